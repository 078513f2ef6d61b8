"""CSV files with a record in each row, such as results and best known values."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, islice
from typing import TypeAlias

from jsmh.formats.files import FilePath, write_text
from jsmh.formats.tables.cells.delimited import (
    csv_text,
    find_shifted_rows,
    read_delimited,
    unguarded,
)
from jsmh.formats.tables.cells.notation import Notation
from jsmh.formats.tables.cells.sheet import MAX_TITLE_ROWS, Faults, Row, Sheet, cell_name, text_of
from jsmh.model.errors import hint

MAX_RECORDS = 1_000_000
MAX_FIELDS = 25_000_000

Record: TypeAlias = dict[str, str | int | float | None]

_NO_VALUE = {"-", "na", "n/a", "#n/a", "nan", "none", "null"}


def read_records(
    path: FilePath, *, required: Collection[str] = (), numeric: Collection[str] = ()
) -> list[Record]:
    """Read a table that may have been through a spreadsheet. A blank cell is None.

    The `required` columns must be there. The `numeric` ones hold numbers, and all others text.
    Headings come back as these two spell them, or else in lower case with underscores.
    """
    sheet = read_delimited(path, max_rows=MAX_RECORDS + MAX_TITLE_ROWS, max_cells=MAX_FIELDS)
    with Faults.collected() as faults:
        header, columns = _find_header(sheet, required, numeric, faults)
        find_shifted_rows(sheet, header, faults)
        faults.stop_if_any()
        notation = Notation(sheet, (columns[name] for name in numeric if name in columns))

        @cache
        def number(text: str) -> int | float | None:
            return None if text.strip().lower() in _NO_VALUE else notation.number(text)

        readers = [
            (name, c, number if name in numeric else unguarded) for name, c in columns.items()
        ]
        records = []
        for line, row in sheet.rows.items():
            if line <= header or row == sheet.rows[header]:
                continue
            record: Record = dict.fromkeys(columns)
            for name, column, read in readers:
                if column in row:
                    try:
                        record[name] = read(str(row[column]))
                    except ValueError as error:
                        faults.add(sheet, f"{name}: {error}", (line, column))
            records.append(record)
    return records


def write_records(
    path: FilePath, columns: Sequence[str], rows: Iterable[Mapping[str, object]]
) -> None:
    """Write the given columns of each row, leaving a cell blank where there is no value."""
    write_text(path, csv_text(chain([columns], ([row.get(c) for c in columns] for row in rows))))


def _find_header(
    sheet: Sheet, required: Collection[str], numeric: Collection[str], faults: Faults
) -> tuple[int, dict[str, int]]:
    if not sheet.rows:
        raise sheet.error("the file is empty")
    known = {name.casefold(): name for name in (*required, *numeric)}
    top = {line: _names(row, known) for line, row in islice(sheet.rows.items(), MAX_TITLE_ROWS)}
    header = max(top, key=lambda line: len(set(top[line].values()) & set(known.values())))
    columns: dict[str, int] = {}
    for column, name in top[header].items():
        if (first := columns.setdefault(name, column)) != column:
            cause = f"the column {name!r} is also in {cell_name((header, first))}"
            faults.add(sheet, cause, (header, column))
    if missing := [name for name in required if name not in columns]:
        unknown = columns.keys() - known.values()
        listed = ", ".join(f"{name!r}{hint(name, unknown)}" for name in missing)
        faults.add(sheet, f"line {header}: there is no column {listed}")
        faults.stop_if_any()  # This may be no table at all, with a fault in every row.
    return header, columns


def _names(row: Row, known: Mapping[str, str]) -> dict[int, str]:
    def name(heading: str) -> str:
        full, without_unit = (
            "_".join(re.findall(r"[^\W_]+", text.casefold())) or heading
            for text in (heading, heading.partition("(")[0])
        )
        return known.get(full) or known.get(without_unit) or full

    return {column: name(text_of(cell)) for column, cell in row.items()}
