"""Columns of times, brought to one unit."""

import math
import re
from collections.abc import Mapping
from itertools import islice

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import Notation, narrow
from jsmh.formats.tables.cells.sheet import (
    DATE_IN_PLACE,
    NOT_CALCULATED,
    Address,
    Cell,
    Date,
    Faults,
    Number,
    Sheet,
    Unreadable,
    text_of,
    uncalculated,
)
from jsmh.formats.tables.cells.units import (
    CLOCKS,
    HOURS_CLOCK,
    LENGTHS,
    MINUTES_CLOCK,
    unit_named,
)
from jsmh.model.clock import SECONDS
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.times import Time, as_time

_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,6})?))?", re.ASCII)
_WITH_UNIT = re.compile(r"(.{0,40}\d) ?([^\W\d]{1,12}\.?)")
_HOURS_AND_MINUTES = re.compile(
    r"(\d{1,9}) ?(?:h|hrs?|hours?|std)\.? ?([0-5]\d|\d(?= ?m)) ?(?:m|mins?|minutes?)?\.?",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")


class Durations:
    """Reads all the times of one shop. They come back in the first unit that is stated.

    Unless it `keeps_hours`, hours come back as minutes.
    """

    def __init__(self, faults: Faults, *, keeps_hours: bool = True) -> None:
        self._faults, self._keeps_hours = faults, keeps_hours
        self._units: list[str] = []
        self._without_unit: list[tuple[Sheet, Address, str | None]] = []
        self._rounded: list[tuple[Sheet, Address]] = []

    @property
    def stated(self) -> str | None:
        """The first unit that a table has stated."""
        return self._units[0] if self._units else None

    @property
    def unit(self) -> str | None:
        """The unit of the times that have been read, if a table has stated any."""
        return "min" if self.stated == "h" and not self._keeps_hours else self.stated

    def read(
        self,
        sheet: Sheet,
        cells: Mapping[Address, Cell],
        unit: str | None,
        notation: Notation,
        *,
        rounded: bool = True,
    ) -> dict[Address, Time]:
        """Return the time in each cell that has a usable one. `unit` is that of their heading.

        A time that is yet to be multiplied is not `rounded`, or the error would grow with it.
        """
        if formula := uncalculated(sheet, cells):
            sheet.warn(NOT_CALCULATED, formula)
        first: dict[Cell, Address] = {}
        for at, cell in cells.items():
            first.setdefault(cell, at)
        if first and unit in LENGTHS:
            cause = f"the unit {unit!r} is a distance, but times are needed (minutes are 'min')"
            self._faults.add(sheet, cause, min(cells))
            return {}
        numbers: dict[Cell, Number] = {}
        causes: dict[Cell, str] = {}
        for cell in first:
            try:
                numbers[cell] = _number(cell, unit, notation)
            except ValueError as error:
                causes[cell] = str(error)
        causes |= _doubt_clocks(sheet, first, unit)
        causes |= self._find_bare_numbers(sheet, numbers, first)
        if first and unit and unit not in CLOCKS:
            self._note_unit(unit)
        times = {}
        for cell, number in numbers.items():
            try:
                times[cell] = self._in_shop_unit(number, sheet, first[cell], rounded)
            except ValueError as error:
                causes[cell] = str(error)
        for at, cell in cells.items() if causes else ():
            if cell in causes:
                self._faults.add(sheet, causes[cell], at)
        return {at: times[cell] for at, cell in cells.items() if cell in times}

    def report(self) -> None:
        """Say what was assumed about units, or note that nothing could be."""
        for sheet, at, read_as in self._without_unit:
            if len(self._units) > 1 or (read_as is None and self.unit != self.stated):
                cause = f"these times have no unit, and others are in {' and '.join(self._units)}"
                self._faults.add(sheet, f"{cause}; add one to the heading, as in 'Time (min)'", at)
            elif self._units:
                sheet.warn(f"these times have no unit, and are read as {self._units[0]}", at)
        for sheet, at in self._rounded[:1]:
            sheet.warn(f"this time, and any like it, is rounded to {MAX_DECIMALS} decimals", at)

    def _find_bare_numbers(
        self, sheet: Sheet, numbers: Mapping[Cell, Number], first: Mapping[Cell, Address]
    ) -> dict[Cell, str]:
        """Remember a column with no unit, and refuse one where only some cells have their own."""
        bare = [cell for cell, number in numbers.items() if number.value and not number.unit]
        if other := next((number.unit for number in numbers.values() if number.unit), None):
            advice = (
                f"has no unit, beside times in {other}; give the heading one, as in 'Time (min)'"
            )
            return {cell: f"{text_of(cell)} {advice}" for cell in bare}
        if bare:
            self._without_unit.append((sheet, first[bare[0]], self.stated))
        return {}

    def _note_unit(self, unit: str) -> None:
        if unit not in self._units:
            self._units.append(unit)

    def _in_shop_unit(self, number: Number, sheet: Sheet, at: Address, rounded: bool) -> Time:
        value, unit, computed, _ = number
        if unit in CLOCKS:
            unit = "s"
            self._note_unit(self.stated or "min")
        elif unit:
            self._note_unit(unit)
        unit, target = unit or self.stated, self.unit
        if value and unit and target and unit != target:
            if unit not in SECONDS or target not in SECONDS:
                raise ValueError(f"cannot convert {unit!r} to {target!r}; use s, min or h in both")
            value, computed = value * SECONDS[unit] / SECONDS[target], True
        if not rounded:
            as_time(round(value, MAX_DECIMALS))
            return value
        if computed:
            value, unrounded = round(value, MAX_DECIMALS), value
            if not math.isclose(value, unrounded, rel_tol=1e-14, abs_tol=1e-11):
                self._rounded.append((sheet, at))
        return as_time(value)


def clock_seconds(cell: Cell) -> float | None:
    """Return the seconds in a cell such as 10:30, which may be a duration or a time of day."""
    if isinstance(cell, Number):
        return cell.value if cell.unit in CLOCKS else None
    clock = _CLOCK.fullmatch(narrow(cell)) if isinstance(cell, str) else None
    return 3600 * int(clock[1]) + 60 * int(clock[2]) if clock else None


def with_unit(cell: Cell, unit: str | None) -> Cell:
    """Return a bare number with a unit that is stated beside it."""
    if isinstance(cell, Number):
        return cell._replace(unit=cell.unit or unit)
    is_bare = isinstance(cell, str) and narrow(cell)[-1:].isdigit() and ":" not in cell
    return f"{text_of(cell)} {unit}" if unit and is_bare else cell


def _doubt_clocks(sheet: Sheet, first: Mapping[Cell, Address], unit: str | None) -> dict[Cell, str]:
    """A spreadsheet takes 4:30 for hours and minutes, even under a heading that says minutes."""
    if unit not in ("min", "s"):
        return {}
    numbers = [cell for cell in first if isinstance(cell, Number)]
    causes: dict[Cell, str] = {
        cell: f"{int(cell.value // 3600)}:{int(cell.value % 3600 // 60):02} can be read two ways "
        f"under a heading in {unit}, as h:mm or as mm:ss; type a plain number"
        for cell in numbers
        if cell.unit == HOURS_CLOCK and cell.value >= 3600 and not cell.value % 60
    }
    if any(cell.value and not cell.unit for cell in numbers):
        return causes
    for cell, cause in islice(causes.items(), 1):
        sheet.warn(f"{cause} if h:mm is not meant", first[cell])
    return {}


def _number(cell: Cell, heading_unit: str | None, notation: Notation) -> Number:
    """Return a cell's amount with its unit. That of a clock is in seconds."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Date):
        raise ValueError(DATE_IN_PLACE)
    number = cell if isinstance(cell, Number) else _parse(narrow(cell), heading_unit, notation)
    if number.unit == HOURS_CLOCK and heading_unit == MINUTES_CLOCK:
        raise ValueError("the heading says mm:ss, but the cell holds hours and minutes")
    if not number.unit and heading_unit in CLOCKS and number.value:
        raise ValueError(f"{text_of(cell)} is not a duration in {heading_unit}")
    return number if number.unit else number._replace(unit=heading_unit)


def _parse(text: str, heading_unit: str | None, notation: Notation) -> Number:
    if clock := _CLOCK.fullmatch(text):
        large, small = int(clock[1]), int(clock[2])
        if heading_unit == MINUTES_CLOCK and not clock[3]:
            return Number(60 * large + small, MINUTES_CLOCK)
        if heading_unit in ("min", "s") and not clock[3]:
            raise ValueError(f"{text!r} could be h:mm or mm:ss; say which in the heading")
        seconds = float((clock[3] or "0").replace(",", "."))
        return Number(
            3600 * large + 60 * small + seconds, MINUTES_CLOCK if clock[3] else HOURS_CLOCK
        )
    if both := _HOURS_AND_MINUTES.fullmatch(text):
        return Number(60 * int(both[1]) + int(both[2]), "min")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError(f"the cell holds the error {text}")
    if (amount := _WITH_UNIT.fullmatch(text)) and (unit := unit_named(amount[2])):
        if unit in LENGTHS:
            raise ValueError(f"{quote(text)} reads as a distance; write minutes as 'min'")
        return Number(notation.number(amount[1]), unit)
    return Number(notation.number(text))
