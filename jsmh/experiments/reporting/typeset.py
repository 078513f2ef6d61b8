"""Tables of text, set for a terminal or Markdown. Whatever a cell holds stays text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan

from jsmh.model.text import display_width

NOTHING = "-"

_HTML = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


@dataclass(frozen=True)
class Table:
    """A caption, headings and rows. The first `text_columns` are flush left, the numbers right."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int

    def plain(self) -> str:
        """Set the table in columns of spaces."""
        rows = [[one_line(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
        sides = self._sides("<", ">")
        lines = ("  ".join(map(_padded, row, sides, widths)).rstrip() for row in rows)
        return "\n".join([one_line(self.caption), *lines])

    def markdown(self) -> str:
        """Set the table as a pipe table below its caption."""
        header, *rows = ([_markdown(cell) for cell in row] for row in (self.header, *self.rows))
        lines = (f"| {' | '.join(row)} |" for row in (header, self._sides("---", "--:"), *rows))
        return "\n".join([_markdown(self.caption), "", *lines])

    def _sides(self, left: str, right: str) -> list[str]:
        return [left] * self.text_columns + [right] * (len(self.header) - self.text_columns)


def fixed(number: float, decimals: int = 1) -> str:
    """Write a number that may be missing."""
    return NOTHING if isnan(number) else f"{number:z.{decimals}f}"


def counted(number: int, noun: str) -> str:
    """Write a number of things, such as 1 job or 1,200 jobs."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def with_interval(mean: float, low: float, high: float) -> str:
    """Write a mean, and its interval if it has one."""
    return fixed(mean) if isnan(low) else f"{fixed(mean)} [{fixed(low)}, {fixed(high)}]"


def _padded(cell: str, side: str, width: int) -> str:
    padding = " " * (width - display_width(cell))
    return cell + padding if side == "<" else padding + cell


def one_line(text: str) -> str:
    """Replace line breaks, and whatever else cannot be printed, with spaces."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def _markdown(text: str) -> str:
    # Brackets stay legible: only what follows one can make a link of it.
    escaped = re.sub(r"[\\`*_|~$#]|(?<=\])[(\[:]", r"\\\g<0>", one_line(text))
    return re.sub("[&<>]", lambda match: _HTML[match[0]], escaped)
