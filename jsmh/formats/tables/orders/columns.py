"""Reading a column of names, numbers, lengths of time or moments, row by row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, TypeVar

from jsmh.formats.tables.cells.notation import Notation
from jsmh.formats.tables.cells.sheet import (
    Address,
    Cell,
    Faults,
    Number,
    Sheet,
    Unreadable,
    text_of,
)
from jsmh.formats.tables.orders.date_cells import as_time_of_day, is_dash, with_time
from jsmh.formats.tables.orders.moments import Moments
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.headings import Column, Table, read_table, unit_above
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.unread import leave_unread_columns
from jsmh.model import Time
from jsmh.model.times import as_time

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class ColumnReader:
    """Reads the order book's columns by the rules of the whole shop, and notes their faults.

    Each method returns a value for every row whose cell is filled in and has no fault.
    """

    spelling: Spelling
    durations: Durations
    dates: Moments
    faults: Faults

    def table(self, sheet: Sheet, wanted: tuple[Column, ...]) -> Table | None:
        """Return the rows that say something in the wanted columns, and leave the other columns."""
        if not (table := read_table(sheet, wanted, self.faults)):
            return None
        leave_unread_columns(table)
        taken = table.columns.values()
        rows = {n: row for n, row in table.rows.items() if not row.keys().isdisjoint(taken)}
        return replace(table, rows=rows)

    def refuse(self, table: Table, line: int, name: str, cause: str) -> None:
        """Note a fault in a row's cell, or at its first if the table has no such column."""
        self.faults.add(table.sheet, cause, (line, table.columns.get(name, min(table.rows[line]))))

    def require(self, table: Table, name: str, what: str) -> None:
        """Note each row in which a column is blank."""
        for line in sorted(table.rows.keys() - _by_row(table.cells(name)).keys()):
            self.refuse(table, line, name, f"{what} is missing")

    def names(self, table: Table, name: str) -> dict[int, str]:
        """Read names."""
        return _by_row(self.spelling.read(table.sheet, table.cells(name), self.faults))

    def take_names(self, table: Table, column: Column) -> dict[int, str]:
        """Read names from one of the spare columns, if there is one that fits."""
        table.take_one(column.name, column.among(table.spare()), self.faults)
        return self.names(table, column.name)

    def numbers(self, table: Table, name: str) -> dict[int, Time]:
        """Read numbers that are no times, such as weights."""
        notation, numbers = Notation(table.sheet, table.columns.values()), {}
        for (line, _), cell in filled(table, name).items():
            try:
                numbers[line] = as_time(_number(cell, notation))
            except ValueError as error:
                self.refuse(table, line, name, str(error).replace("time", name, 1))
        return numbers

    def lengths(self, table: Table, name: str) -> dict[int, Time]:
        """Read lengths of time, in the shop's unit."""
        sheet = table.sheet
        unit = table.units.get(name) or unit_above(sheet, table.header)
        notation = Notation(sheet, table.columns.values())
        return _by_row(self.durations.read(sheet, filled(table, name), unit, notation))

    def moments(
        self, table: Table, name: str, days: Mapping[int, Time | date] | None = None
    ) -> dict[int, Any]:
        """Read moments: times, or dates, which the model takes wherever it is typed for a time.

        Their times of day may have a column of their own, such as "duetime" beside "due".
        """
        moments, hours = self.dates.read(table, name, days), f"{name}time"
        if table.columns.get(name) in (None, table.columns.get(hours)):
            return moments
        for (line, _), cell in filled(table, hours).items():
            try:
                day, time = moments.get(line), as_time_of_day(cell)
                if not isinstance(day, date) or (isinstance(day, datetime) and day.hour):
                    raise ValueError(
                        f"a time of day needs a date alone under {table.heading(name)}"
                    )
                moments[line] = with_time(day, time)
            except ValueError as error:
                self.refuse(table, line, hours, str(error))
        return moments

    def by_key(self, names: Iterable[str]) -> dict[str, str]:
        """Return names by what is left of them without slips of typing."""
        return {self.spelling.key(name): name for name in names}


def filled(table: Table, name: str) -> dict[Address, Cell]:
    """Return the cells of a column that are neither blank nor a dash."""
    return {at: cell for at, cell in table.cells(name).items() if not is_dash(cell)}


def _by_row(values: Mapping[Address, _Value]) -> dict[int, _Value]:
    return {line: value for (line, _), value in values.items()}


def _number(cell: Cell, notation: Notation) -> float:
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Number) and not cell.unit:
        return round(cell.value, 6) if cell.computed else cell.value
    return notation.number(text_of(cell))
