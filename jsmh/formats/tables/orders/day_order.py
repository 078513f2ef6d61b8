"""Whether 01/02/2027 is in January or in February."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime
from functools import cached_property

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Address, Cell, Date, text_of
from jsmh.formats.tables.orders.typed_dates import typed_date

_SWAPPABLE = re.compile(r"\s*\d\d?([-/.])\d\d?\1\d{4}\b")
_STATED_ORDER = re.compile(r"\b(?:(dd?|tt|jj)([-/.])mm?|mm?([-/.])dd?)[-/.][yja]{2}")


class DayOrder:
    """Whether day or month comes first. Clear dates, such as 13/01/2027, settle the others."""

    def __init__(self, column: Iterable[Cell], heading: str, others: Iterable[Cell]) -> None:
        self._column, self._heading, self._others = column, heading, others

    def settle(self, text: str) -> date:
        """Return the date that a text stands for, or raise ValueError."""
        day_first, month_first, mark = typed_date(text)
        readings = {"day": day_first, "month": month_first}
        if len(dates := set(filter(None, readings.values()))) == 1:
            return dates.pop()
        if len(firsts := self._firsts[mark]) == 1 and (when := readings[min(firsts)]):
            return when
        raise ValueError(
            f"day and month could be swapped in {quote(text)}, and the other dates do not settle "
            f"it; type {str(day_first)[:10]} or {str(month_first)[:10]}, or put "
            f"(dd{mark}mm{mark}yyyy) or (mm{mark}dd{mark}yyyy) in the heading"
        )

    @cached_property
    def _firsts(self) -> Mapping[str | None, set[str]]:
        """What comes first in the clear dates, for each mark that parts day and month."""
        firsts = defaultdict(set)
        if stated := _STATED_ORDER.search(self._heading.casefold()):
            firsts[stated[2] or stated[3]].add("day" if stated[1] else "month")
        for cell in {*self._column, *(() if stated else filter(_is_swappable, self._others))}:
            with suppress(ValueError):
                day_first, month_first, mark = typed_date(text_of(cell))
                if not (day_first and month_first):
                    firsts[mark].add("day" if day_first else "month")
        return firsts


def swapped_by_the_spreadsheet(cells: Mapping[Address, Cell], start: datetime) -> Address | None:
    """Find a date that was typed day first into a spreadsheet that expects the month, or so.

    Such a spreadsheet stores 03/01/2027 as the wrong date, and keeps 13/01/2027 as text.
    """
    stored = {at: cell.value for at, cell in cells.items() if isinstance(cell, Date)}
    has_typed = any(map(_is_swappable, cells.values()))
    if not has_typed or any(when.day > 12 for when in stored.values()):
        return None
    for at, when in stored.items():
        if abs(when.replace(month=when.day, day=when.month) - start) < abs(when - start):
            return at
    return None


def _is_swappable(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_SWAPPABLE.match(cell))
