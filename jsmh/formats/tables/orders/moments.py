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
from jsmh.formats.tables.cells.units import CLOCKS, unit_named
from jsmh.formats.tables.orders.day_order import DayOrder, swapped_by_the_spreadsheet
from jsmh.formats.tables.orders.typed_dates import time_of_day
from jsmh.formats.tables.shops.durations import Durations, clock_seconds
from jsmh.formats.tables.shops.headings import Table, unit_above
from jsmh.formats.tables.shops.wording import plain
from jsmh.model import Time
from jsmh.model.limits import MAX_YEARS

FOR_DATES = "add --plan-start \"YYYY-MM-DD hh:mm\", or a row 'plan start' to Settings"

_AMOUNT = re.compile(r"[-+]?(?:\d+|\d{1,3}(?:[., ']\d{3})+)?(?:[.,]\d+)?(?:e-?\d+)? ?[^\W\d]*\.?")
_HALF_OF_DAY = re.compile(r"\s*\d\d?(:\d\d){0,2} ?[ap]\.?m\.?\s*", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"\d\d?\.(0[1-9]|1[012])")
_SAYS_DATE = re.compile(r"date|datum|termin|fecha|data|deadline|дата|日期|交期")
_DAY_ZERO = datetime(1899, 12, 30)
_FIRST_DATE = datetime(1904, 1, 2)
"""A time of day under the format of a date falls on a spreadsheet's first day, before this one."""
_SERIAL_NUMBERS = range(36_526, 73_051)
"""The years 2000 to 2099, as a spreadsheet counts days."""
_NEAR = timedelta(days=730)
"""Half the distance between the two ways in which spreadsheets count days, from 1900 and 1904."""


class Moments:
    """Reads the moments of one shop. `start` is the plan's, once that is known."""

    def __init__(self, sheets: Iterable[Sheet], durations: Durations, faults: Faults) -> None:
        self.start: datetime | None = None
        self._sheets, self._durations, self._faults = list(sheets), durations, faults

    def begin(self, flag: date | None, setting: Table | None) -> None:
        """Set the plan's start from the flag, or else from the one cell of a table."""
        if flag is None and setting:
            (name,) = setting.columns
            flag = next(
                (when for _, when in self._dates(setting, name, setting.cells(name), {})), None
            )
            self._faults.stop_if_any()
        self.start = (
            flag if flag is None or isinstance(flag, datetime) else with_time(flag, timedelta())
        )

    def read(
        self, table: Table, name: str, days: Mapping[int, Time | date] | None = None
    ) -> dict[int, Time | date]:
        """Return the moment of each row that has one. A time may be negative.

        A time of day alone is on its row's day among `days`, or without those on the plan's first.
        """
        dates, amounts = _told_apart(table, name, has_start=bool(self.start))
        if not self.start and has_dates(table, name):
            cause = f"{quote(text_of(dates[min(dates)]))} is not a number; for dates, {FOR_DATES}"
            self._faults.add(table.sheet, cause, min(dates))
            return {}
        if self.start and not _unit(table, name):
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
        says_date = _says_date(table, name)
        for at, text in [
            (at, text_of(c)) for at, c in amounts.items() if _bare_number(c) is not None
        ]:
            if among_dates or (says_date and _DAY_AND_MONTH.fullmatch(text)):
                cause = "stands among dates" if among_dates else "has no year"
                self._faults.add(table.sheet, f"{text} {cause}; type it as in 2027-03-01", at)
                del amounts[at]

    def _amounts(
        self, table: Table, name: str, cells: Mapping[Address, Cell]
    ) -> Iterator[tuple[int, Time]]:
        sheet, sizes = table.sheet, {at: _without_sign(cell) for at, cell in cells.items()}
        unit = _unit(table, name) or unit_above(sheet, table.header)
        times = self._durations.read(sheet, sizes, unit, Notation(sheet, table.columns.values()))
        return ((at[0], time if sizes[at] == cells[at] else -time) for at, time in times.items())

    def _dates(
        self, table: Table, name: str, cells: Mapping[Address, Cell], days: Mapping[int, object]
    ) -> Iterator[tuple[int, date]]:
        sheet, heading = table.sheet, table.headings.get(table.columns.get(name, 0), "")
        says_date = _says_date(table, name)
        order = DayOrder(cells.values(), heading, self._cells_of(sheet.source))
        for at, cell in cells.items():
            try:
                when = self._date(cell, order, days.get(at[0]), says_date=says_date)
                yield at[0], self._within_reach(when)
            except ValueError as error:
                self._faults.add(sheet, str(error), at)
        if self.start and (swapped := swapped_by_the_spreadsheet(cells, self.start)):
            cause = "the spreadsheet seems to have swapped day and month here, as it left the"
            advice = "dates after the 12th as text; type them all as in 2027-03-01"
            self._faults.add(sheet, f"{cause} {advice}", swapped)

    def _date(self, cell: Cell, order: DayOrder, day: object, *, says_date: bool) -> date:
        if isinstance(cell, Unreadable):
            raise ValueError(cell.cause)
        if is_clock(cell):
            if not isinstance(day, date):
                raise ValueError("a time of day needs its date, as in 2027-03-01 06:00")
            return with_time(day, as_time_of_day(cell))
        if isinstance(cell, Date):
            return cell.value if cell.has_time else cell.value.date()
        if (days := _serial_number(cell)) is not None:
            return self._from_serial_number(days, says_date)
        return order.settle(text_of(cell))

    def _from_serial_number(self, days: float, says_date: bool) -> date:
        when = _DAY_ZERO + timedelta(seconds=round(days * 86_400))
        if not (says_date and self.start and abs(when - self.start) < _NEAR):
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


def has_dates(table: Table, name: str) -> bool:
    """Tell whether a column holds more than plain times, so that it needs a plan start."""
    dates = _told_apart(table, name, has_start=False)[0].values()
    return any(not isinstance(cell, Unreadable) for cell in dates)


def as_time_of_day(cell: Cell) -> timedelta:
    """Return how long after midnight a cell's time is, or raise ValueError."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Date) and cell.value < _FIRST_DATE:
        return cell.value - with_time(cell.value.date(), timedelta())
    if isinstance(cell, Number) and cell.unit in CLOCKS:
        minutes, seconds = divmod(round(cell.value), 60)
        return time_of_day(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
    if isinstance(cell, Number) and cell.value % 1:
        raise ValueError(f"{text_of(cell)} is not a time of day, such as 06:00")
    return time_of_day(text_of(cell))


def with_time(day: date, time: timedelta) -> datetime:
    """Return the moment that long after a day's beginning."""
    return datetime(day.year, day.month, day.day) + time


def is_clock(cell: Cell) -> bool:
    """Tell whether a cell shows a time of day, or a duration that looks like one."""
    if isinstance(cell, str) and _HALF_OF_DAY.fullmatch(cell):
        return True
    return clock_seconds(cell) is not None or (isinstance(cell, Date) and cell.value < _FIRST_DATE)


def is_dash(cell: Cell) -> bool:
    """Tell whether a cell only says that it is blank on purpose."""
    return isinstance(cell, str) and not cell.strip().strip("-–—")


def _told_apart(
    table: Table, name: str, *, has_start: bool
) -> tuple[dict[Address, Cell], dict[Address, Cell]]:
    """Return the cells that are meant as dates or times of day, and those that are amounts."""
    dates: dict[Address, Cell] = {}
    amounts: dict[Address, Cell] = {}
    unit = _unit(table, name)
    expects_dates = not unit and (has_start or _says_date(table, name))
    for at, cell in table.cells(name).items():
        if is_clock(cell):
            is_amount = unit in CLOCKS or (clock_seconds(cell) or 0) > 86_400
        elif (number := _bare_number(cell)) is not None:
            is_date = _serial_number(cell) is not None or 20_000_101 <= number <= 20_991_231
            is_amount = not (expects_dates and is_date)
        else:
            is_amount = isinstance(cell, Number) or _is_amount(text_of(cell))
        if not is_dash(cell):
            (amounts if is_amount else dates)[at] = cell
    return dates, amounts


def _is_amount(text: str) -> bool:
    """Tell whether a text is a number, with a unit or without."""
    text = narrow(text[:50])
    word = re.sub(r"^.*\d ?", "", text)
    return bool(_AMOUNT.fullmatch(text) and word != text and (not word or unit_named(word)))


def _bare_number(cell: Cell) -> float | None:
    if isinstance(cell, Number):
        return None if cell.unit else cell.value
    text = text_of(cell)
    return (
        float(text.replace(",", ".")) if re.fullmatch(r"[0-9]{1,20}([.,][0-9]+)?", text) else None
    )


def _serial_number(cell: Cell) -> float | None:
    number = _bare_number(cell)
    return number if number is not None and number // 1 in _SERIAL_NUMBERS else None


def _without_sign(cell: Cell) -> Cell:
    if isinstance(cell, Number):
        return cell._replace(value=abs(cell.value))
    return narrow(cell)[1:] if isinstance(cell, str) and narrow(cell).startswith("-") else cell


def _says_date(table: Table, name: str) -> bool:
    return bool(_SAYS_DATE.search(plain(table.headings.get(table.columns.get(name, 0), ""))))


def _unit(table: Table, name: str) -> str | None:
    return unit_named(table.units.get(name) or "")
