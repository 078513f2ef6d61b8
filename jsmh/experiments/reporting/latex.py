"""Tables set for LaTeX, within the width of a default `article`.

A longtable may span pages, but cannot be scaled. So the widths are estimated here: long names are
wrapped, and numbers that do not fit beside them go on in a further table.
"""

import re
from collections.abc import Sequence
from functools import cache

from jsmh.experiments.reporting.typeset import Table, one_line

PREAMBLE = "% Needs \\usepackage{booktabs,longtable}"

# All in points.
_PAGE, _BETWEEN_COLUMNS = 345, 6
_NARROWEST_WRAP = 42
_LETTER_WIDTHS = {
    r"[ijl.,:;\[\]']": 2.4,
    r"[ frst()]": 3.4,
    r"[0-9acegoz]": 4.3,
    r"[bdhknpquvxy_]": 4.8,
    r"[^mwMW%@]": 6.7,
    ".": 8.8,
}
"""Of Computer Modern in the size `footnotesize`, rounded up. The first pattern that fits counts."""

_ESCAPES = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        # At the start of a row, these would be taken as arguments of the line break before it.
        **{special: f"{{{special}}}" for special in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "×": r"$\times$",
    }
)


def latex(table: Table) -> str:
    """Set a table for the packages booktabs and longtable. Whatever a cell holds stays text."""
    columns = list(zip(table.header, *table.rows, strict=True))
    texts = [_Column(each, "l") for each in columns[: table.text_columns]]
    numbers = [_Column(each, "r") for each in columns[table.text_columns :]]
    room = _PAGE + _BETWEEN_COLUMNS
    _wrap(texts, room - max((column.room for column in numbers), default=0))
    parts = _split(numbers, room - sum(column.room for column in texts))
    captions = [table.caption, *["The table above, continued."] * (len(parts) - 1)]
    return "\n\n".join(
        _longtable(caption, texts + part) for caption, part in zip(captions, parts, strict=True)
    )


class _Column:
    """Cells flush left or right, below a heading that is stacked to their width."""

    def __init__(self, texts: Sequence[str], side: str) -> None:
        heading, *self.cells = map(one_line, texts)
        self.side, self.wrapped = side, False
        self.width = max(map(_width, self.cells), default=0)
        self.heading = _lines(heading, max(self.width, _NARROWEST_WRAP))
        self.width = max(self.width, *map(_width, self.heading))

    @property
    def room(self) -> float:
        return self.width + _BETWEEN_COLUMNS

    def set(self) -> list[str]:
        """Return the heading and the cells as LaTeX."""
        cells = [
            self._stack(_lines(cell, self.width) if self.wrapped else [cell], "t")
            for cell in self.cells
        ]
        if self.side == "r":
            cells = [re.sub(r"(?<!\w)-(?=\d)", "$-$", cell) for cell in cells]
        return [self._stack(self.heading, "b"), *cells]

    def _stack(self, lines: Sequence[str], aligned_at: str) -> str:
        text = r"\\".join(map(_escaped, lines))
        opening = rf"\begin{{tabular}}[{aligned_at}]{{@{{}}{self.side}@{{}}}}"
        return rf"{opening}{text}\end{{tabular}}" if len(lines) > 1 else text


def _wrap(texts: Sequence[_Column], room: float) -> None:
    """Narrow the widest columns of text until all fit."""
    while texts and sum(column.room for column in texts) > room:
        widest = max(texts, key=lambda column: column.width)
        if widest.width <= _NARROWEST_WRAP:
            return
        widest.width, widest.wrapped = widest.width - 1, True


def _split(numbers: Sequence[_Column], room: float) -> list[list[_Column]]:
    """Share the columns out over the fewest tables, as evenly as can be."""

    def fill(limit: float) -> list[list[_Column]]:
        parts: list[list[_Column]] = [[]]
        for column in numbers:
            if parts[-1] and sum(each.room for each in (*parts[-1], column)) > limit:
                parts.append([])
            parts[-1].append(column)
        return parts

    fewest = fill(room)
    return next(
        (parts for parts in map(fill, range(int(room))) if len(parts) == len(fewest)), fewest
    )


def _longtable(caption: str, columns: Sequence[_Column]) -> str:
    header, *rows = (
        " & ".join(row) + r" \\" for row in zip(*map(_Column.set, columns), strict=True)
    )
    opening = [
        rf"{{\footnotesize\setlength{{\tabcolsep}}{{{_BETWEEN_COLUMNS // 2}pt}}",
        rf"\begin{{longtable}}{{@{{}}{''.join(column.side for column in columns)}@{{}}}}",
        rf"\caption{{{_escaped(one_line(caption))}}} \\",
    ]
    head = [r"\toprule", header, r"\midrule"]
    heads = [*head, r"\endfirsthead", *head, r"\endhead"]
    return "\n".join([*opening, *heads, *rows, r"\bottomrule", r"\end{longtable}}"])


def _lines(text: str, width: float) -> list[str]:
    """Break a text between words, or inside one that is too long for any line."""
    lines = [""]
    for word in re.findall(r"[^ :]*[ :]?", text):
        for piece in [word] if _width(word.rstrip()) <= width else word:
            if lines[-1] and _width((lines[-1] + piece).rstrip()) > width:
                lines.append("")
            lines[-1] += piece
    return [line.strip() for line in lines]


def _width(text: str) -> float:
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    return next(width for kind, width in _LETTER_WIDTHS.items() if re.match(kind, letter))


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES).replace("--", "-{}-{}")
