"""Indented tables and shortened lists for the terminal."""

from collections.abc import Iterator, Sequence

from jsmh.model.text import display_width

SHOWN = 20
"""The most items of a list that are printed."""


def aligned(rows: Sequence[Sequence[str]], sides: str = "<") -> Iterator[str]:
    """Lay out a table. `sides` has "<" or ">" for its first columns; the rest are flush right."""
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(["", *map(_padded, row, widths, sides.ljust(len(row), ">"))]).rstrip()


def first(items: Sequence[str]) -> list[str]:
    """Return the first items, and then how many are left out."""
    more = [f"and {len(items) - SHOWN:,} more"] if len(items) > SHOWN else []
    return [*items[:SHOWN], *more]


def _padded(cell: str, width: int, side: str) -> str:
    padding = " " * (width - display_width(cell))
    return cell + padding if side == "<" else padding + cell
