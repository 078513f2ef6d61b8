"""Finding a table's columns by their headings, under any title and in any usual wording."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.delimited import find_shifted_rows
from jsmh.formats.tables.cells.sheet import (
    MAX_TITLE_ROWS,
    Address,
    Cell,
    Faults,
    Row,
    Sheet,
    text_of,
)
from jsmh.formats.tables.cells.units import unit_named, units_in_titles
from jsmh.model.errors import hint

_FILLERS = {"no", "nr", "number", "id", "name", "code"}
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "备注"}


@dataclass(frozen=True)
class Column:
    """A column's usual headings, and `vague` ones that count only if none of those is there."""

    name: str
    synonyms: str
    vague: str = ""
    required: bool = True


@dataclass(frozen=True)
class Table:
    """The part of a sheet below a header, with the position and unit of each column found."""

    sheet: Sheet
    header: int
    rows: Mapping[int, Row]
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str | None] = field(default_factory=dict)

    def cells(self, name: str) -> dict[Address, Cell]:
        """Return the cells of a column that are not blank."""
        column = self.columns.get(name, 0)
        return {(line, column): row[column] for line, row in self.rows.items() if column in row}


def split_heading(text: str) -> tuple[str, str | None]:
    """Return "worktime" and "min" for "Work time (min)", "work_time_min" and the like."""
    text = unicodedata.normalize("NFKC", text[:200]).casefold()
    name, *bracketed = re.split(r"[(\[]", text, maxsplit=1)
    words = re.findall(r"[^\W_]+", name)
    unit = None
    if remark := " ".join("".join(bracketed).strip(")] ").split()):
        known = (unit_named(word) for word in (remark, *re.split(r"[ /,]", remark)))
        unit = next(filter(None, known), remark)
    elif len(words) > 1 and (unit := unit_named(words[-1])):
        words = words[: -2 if words[-2] == "in" else -1]
    elif len(words) == 1:
        unit = unit_named(words[0])
    return "".join(word for word in words if word not in _FILLERS), unit


def find_header(sheet: Sheet, wanted: tuple[Column, ...]) -> tuple[int, bool]:
    """Return the row that looks most like the header, and whether it has all that is required."""
    found = {
        line: [column for column in wanted if _candidates(row, column)]
        for line, row in islice(sheet.rows.items(), MAX_TITLE_ROWS)
    }
    if not found:
        return 0, False
    header = max(found, key=lambda line: sum(column.required for column in found[line]))
    return header, all(column in found[header] for column in wanted if column.required)


def read_table(sheet: Sheet, wanted: tuple[Column, ...], faults: Faults) -> Table | None:
    """Find the wanted columns, or note why that cannot be done."""
    header, complete = find_header(sheet, wanted)
    if not complete:
        faults.add(sheet, _what_is_missing(sheet, header, wanted))
        return None
    headings = sheet.rows[header]
    rows = {line: row for line, row in sheet.rows.items() if line > header and row != headings}
    units_row = _take_units_row(rows)
    table = Table(sheet, header, rows)
    for column in wanted:
        positions = _candidates(headings, column)
        for other in positions[1:]:
            pair = f"{quote(text_of(headings[positions[0]]))} and {quote(text_of(headings[other]))}"
            cause = f"both {pair} could be the {column.name}; rename or remove one"
            faults.add(sheet, cause, (header, other))
        if positions:
            table.columns[column.name] = position = positions[0]
            unit = split_heading(text_of(headings[position]))[1]
            table.units[column.name] = unit or unit_named(text_of(units_row.get(position)))
    find_shifted_rows(sheet, header, faults)
    return table


def warn_of_unread_columns(table: Table) -> None:
    """Name the columns left aside, since one of them may be a set-up time or a quantity."""
    unread = [
        quote(text_of(cell))
        for position, cell in table.sheet.rows[table.header].items()
        if position not in table.columns.values()
        and split_heading(text_of(cell))[0] not in _REMARKS
    ]
    if unread:
        more = f" and {len(unread) - 10} more" if len(unread) > 10 else ""
        table.sheet.warn(f"columns that are not read: {', '.join(unread[:10])}{more}")


def unit_above(sheet: Sheet, header: int) -> str | None:
    """Return the unit that the sheet's name or its title states, if they state just one."""
    units = units_in_titles(_titles(sheet, header))
    return units.pop() if len(units) == 1 else None


def _titles(sheet: Sheet, header: int) -> Iterator[str]:
    yield sheet.name or ""
    for line, row in islice(sheet.rows.items(), MAX_TITLE_ROWS):
        if line < header:
            yield " ".join(map(text_of, row.values()))


def _candidates(headings: Row, column: Column) -> list[int]:
    keys = {position: split_heading(text_of(cell))[0] for position, cell in headings.items()}
    for names in (f"{column.name} {column.synonyms}".split(), column.vague.split()):
        if positions := [position for position, key in keys.items() if key in names]:
            return positions
    return []


def _take_units_row(rows: dict[int, Row]) -> Row:
    """Remove and return a first row that holds only units and dashes."""
    for line, row in islice(rows.items(), 1):
        texts = [text_of(cell) for cell in row.values()]
        if all(unit_named(text) or text in ("-", "(-)", "[-]", "#") for text in texts):
            return rows.pop(line)
    return {}


def _what_is_missing(sheet: Sheet, header: int, wanted: tuple[Column, ...]) -> str:
    required = [column for column in wanted if column.required]
    expected = f"expected the headings {', '.join(column.name for column in required)}"
    if not header:
        return f"the table is empty; {expected}"
    texts = [text_of(cell) for cell in sheet.rows[header].values()]
    missing = ", ".join(
        f"{column.name!r}{hint(column.name, texts)}"
        for column in required
        if not _candidates(sheet.rows[header], column)
    )
    found = ", ".join(map(quote, texts[:8]))
    return f"there is no column {missing}; {expected}, but row {header} has {found}"
