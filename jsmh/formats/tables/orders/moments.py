"""Columns of moments: dates as spreadsheets store them or people type them, or plain times."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, timedelta

from jsmh.formats.faults import quote
from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.notation import Notation, narrow
from jsmh.formats.tables.cells.sheet import (
    Address,
    Cell,
    Date,
    Faults,
    Number,
    Sheet,
    Unreadable,
    text_of,
)
from jsmh.formats.tables.orders.date_cells import (
    as_time_of_day,
    bare_number,
    has_dates,
    is_clock,
    says_date,
    serial_number,
    told_apart,
    unit_of,
    with_time,
)
from jsmh.formats.tables.orders.day_order import DayOrder, swapped_by_the_spreadsheet
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.headings import Table, unit_above
from jsmh.model import Time
from jsmh.model.limits import MAX_YEARS

FOR_DATES = "add --plan-start \"YYYY-MM-DD hh:mm\", or a row 'plan start' to Settings"

_DAY_AND_MONTH = re.compile(r"\d\d?\.(0[1-9]|1[012])")
_DAY_ZERO = datetime(1899, 12, 30)
_NEAR = timedelta(days=730)
"""Half the distance between the two ways in which spreadsheets count days, from 1900 and 1904."""


class Moments:
    """Reads the moments of one shop. `start` is the plan's, once that is known."""

    def __init__(self, sheets: Iterable[Sheet], durations: Durations, faults: Faults) -> None:
        self.start: datetime | None = None
        self._sheets, self._durations, self._faults = list(sheets), durations, faults

    def begin(self, flag: date | None, setting: Table | None) -> None:
        """Set the plan's start from the flag, or else from the one cell of a table."""
        start = flag
        if flag is None and setting:
            (name,) = setting.columns
            dates = dict(self._dates(setting, name, setting.cells(name), {}))
            self._faults.stop_if_any()
            (start,) = dates.values()
        if start is not None:
            self.start = start if isinstance(start, datetime) else with_time(start, timedelta())

    def read(
        self, table: Table, name: str, days: Mapping[int, Time | date] | None = None
    ) -> dict[int, Time | date]:
        """Return the moment of each row that has one. A time may be negative.

        A time of day alone is on its row's day among `days`, or without those on the plan's first.
        """
        dates, amounts = told_apart(table, name, has_start=bool(self.start))
        if not self.start and has_dates(table, name):
            cause = f"{quote(text_of(dates[min(dates)]))} is not a number; for dates, {FOR_DATES}"
            self._faults.add(table.sheet, cause, min(dates))
            return {}
        if self.start and not unit_of(table, name):
            self._refuse_bare_numbers(table, name, amounts, among_dates=bool(dates))
        if days is None and self.start:
            days = dict.fromkeys(table.rows, self.start)
            for at in [at for at, cell in dates.items() if is_clock(cell)][:1]:
                table.sheet.warn(f"a time of day alone is read as on {self.start.date()}", at)
        moments = [
            *self._dates(table, name, dates, days or {}),
            *self._amounts(table, name, amounts),
        ]
        return dict(sorted(moments))

    def _refuse_bare_numbers(
        self, table: Table, name: str, amounts: dict[Address, Cell], *, among_dates: bool
    ) -> None:
        """Take out the numbers that are more likely dates gone wrong than times."""
        is_dated = says_date(table, name)
        bare = {at: text_of(cell) for at, cell in amounts.items() if bare_number(cell) is not None}
        for at, text in bare.items():
            if among_dates or (is_dated and _DAY_AND_MONTH.fullmatch(text)):
                cause = "stands among dates" if among_dates else "has no year"
                self._faults.add(table.sheet, f"{text} {cause}; type it as in 2027-03-01", at)
                del amounts[at]

    def _amounts(
        self, table: Table, name: str, cells: Mapping[Address, Cell]
    ) -> Iterator[tuple[int, Time]]:
        sheet, sizes = table.sheet, {at: _without_sign(cell) for at, cell in cells.items()}
        unit = unit_of(table, name) or unit_above(sheet, table.header)
        times = self._durations.read(sheet, sizes, unit, Notation(sheet, table.columns.values()))
        return ((at[0], time if sizes[at] == cells[at] else -time) for at, time in times.items())

    def _dates(
        self, table: Table, name: str, cells: Mapping[Address, Cell], days: Mapping[int, object]
    ) -> Iterator[tuple[int, date]]:
        sheet, heading = table.sheet, table.headings.get(table.columns.get(name, 0), "")
        order = DayOrder(cells.values(), heading, self._cells_of(sheet.source))
        for at, cell in cells.items():
            try:
                when = self._date(cell, order, days.get(at[0]))
                yield at[0], self._within_reach(when)
            except ValueError as error:
                self._faults.add(sheet, str(error), at)
        numbers = [at for at, cell in cells.items() if serial_number(cell) is not None]
        if numbers and not says_date(table, name):
            remark = "numbers like this are read as dates that have lost their format"
            sheet.warn(f"{remark}; if they are times, give the heading a unit", numbers[0])
        if self.start and (swapped := swapped_by_the_spreadsheet(cells, self.start)):
            cause = "the spreadsheet seems to have swapped day and month here, as it left the"
            advice = "dates after the 12th as text; type them all as in 2027-03-01"
            self._faults.add(sheet, f"{cause} {advice}", swapped)

    def _date(self, cell: Cell, order: DayOrder, day: object) -> date:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        if is_clock(cell):
            if not isinstance(day, date):
                raise ValueError("a time of day needs its date, as in 2027-03-01 06:00")
            return with_time(day, as_time_of_day(cell))
        if isinstance(cell, Date):
            return cell.value if cell.has_time else cell.value.date()
        if (days := serial_number(cell)) is not None:
            return self._from_serial_number(days)
        return order.settle(text_of(cell))

    def _from_serial_number(self, days: float) -> date:
        when = _DAY_ZERO + timedelta(seconds=round(days * 86_400))
        if not (self.start and abs(when - self.start) < _NEAR):
            advice = "give the cell the format of a date, or the heading a unit such as (min)"
            raise ValueError(f"{days:.15g} may be a date that has lost its format; {advice}")
        return when if days % 1 else when.date()

    def _within_reach(self, when: date) -> date:
        if self.start and abs(when.year - self.start.year) >= MAX_YEARS:
            raise ValueError(f"{when} is {MAX_YEARS} years or more from the plan start")
        return when

    def _cells_of(self, source: FilePath) -> Iterator[Cell]:
        for sheet in (sheet for sheet in self._sheets if sheet.source == source):
            for row in sheet.rows.values():
                yield from row.values()


def _without_sign(cell: Cell) -> Cell:
    if isinstance(cell, Number):
        return cell._replace(value=abs(cell.value))
    return narrow(cell)[1:] if isinstance(cell, str) and narrow(cell).startswith("-") else cell
