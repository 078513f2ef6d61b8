"""Telling which cells hold a date, which a time of day, and which a plain amount of time."""

import re
from datetime import date, datetime, timedelta

from jsmh.formats.tables.cells.notation import narrow
from jsmh.formats.tables.cells.sheet import (
    Address,
    Cell,
    Date,
    Number,
    Unreadable,
    text_of,
)
from jsmh.formats.tables.cells.units import CLOCKS, unit_named
from jsmh.formats.tables.orders.typed_dates import time_of_day
from jsmh.formats.tables.shops.durations import clock_seconds
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.wording import plain

_AMOUNT = re.compile(r"[-+]?(?:\d+|\d{1,3}(?:[., ']\d{3})+)?(?:[.,]\d+)?(?:e-?\d+)? ?[^\W\d]*\.?")
_HALF_OF_DAY = re.compile(r"\s*\d\d?(:\d\d){0,2} ?[ap]\.?m\.?\s*", re.IGNORECASE)
_SAYS_DATE = re.compile(r"date|datum|termin|fecha|data|deadline|дата|日期|交期")
_FIRST_DATE = datetime(1904, 1, 2)
"""A time of day under the format of a date falls on a spreadsheet's first day, before this one."""
_SERIAL_NUMBERS = range(36_526, 73_051)
"""The years 2000 to 2099, as a spreadsheet counts days."""


def has_dates(table: Table, name: str) -> bool:
    """Tell whether a column holds more than plain times, so that it needs a plan start."""
    dates = told_apart(table, name, has_start=False)[0].values()
    return any(not isinstance(cell, Unreadable) for cell in dates)


def as_time_of_day(cell: Cell) -> timedelta:
    """Return how long after midnight a cell's time is, or raise ValueError."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Date) and is_clock(cell):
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
    if isinstance(cell, Date):
        return cell.has_time and cell.value < _FIRST_DATE
    return clock_seconds(cell) is not None


def is_dash(cell: Cell) -> bool:
    """Tell whether a cell only says that it is blank on purpose."""
    return isinstance(cell, str) and not cell.strip().strip("-–—")


def told_apart(
    table: Table, name: str, *, has_start: bool
) -> tuple[dict[Address, Cell], dict[Address, Cell]]:
    """Return the cells that are meant as dates or times of day, and those that are amounts."""
    dates: dict[Address, Cell] = {}
    amounts: dict[Address, Cell] = {}
    unit = unit_of(table, name)
    expects_dates = not unit and (has_start or says_date(table, name))
    for at, cell in table.cells(name).items():
        if is_clock(cell):
            is_amount = unit in CLOCKS or (clock_seconds(cell) or 0) > 86_400
        elif (number := bare_number(cell)) is not None:
            is_date = serial_number(cell) is not None or 20_000_101 <= number <= 20_991_231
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


def bare_number(cell: Cell) -> float | None:
    """Return the number in a cell that has no unit."""
    if isinstance(cell, Number):
        return None if cell.unit else cell.value
    text = text_of(cell)
    return (
        float(text.replace(",", ".")) if re.fullmatch(r"[0-9]{1,20}([.,][0-9]+)?", text) else None
    )


def serial_number(cell: Cell) -> float | None:
    """Return a number that may be a date, as spreadsheets count days."""
    number = bare_number(cell)
    return number if number is not None and number // 1 in _SERIAL_NUMBERS else None


def says_date(table: Table, name: str) -> bool:
    """Tell whether a heading has a word such as "date"."""
    return bool(_SAYS_DATE.search(plain(table.headings.get(table.columns.get(name, 0), ""))))


def unit_of(table: Table, name: str) -> str | None:
    """Return the unit of time in a column's heading, as against any other remark in brackets."""
    return unit_named(table.units.get(name) or "")
