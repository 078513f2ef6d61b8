"""Routings whose cells hold a machine with its time in brackets, as in "Saw (3)"."""

import re
from collections.abc import Iterator
from dataclasses import replace

from jsmh.formats.tables.cells.sheet import text_of
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.headings import Table, missing_columns
from jsmh.formats.tables.shops.routing.step_labels import by_number
from jsmh.formats.tables.shops.routing.wide.entries import (
    Entry,
    filled,
    long_table,
    rows_are_steps,
    units_of,
)
from jsmh.formats.tables.shops.routing.wide.pairs import ROUTE

_TIMED = re.compile(r"(.*)\((\s*\d[^()]*)\)")
_THEN = re.compile(r"(?<=\))\s*(?:-*>|[-–→])")
_OR = re.compile(r"(?<=\))\s*(?:[/|]|or )")
_COMMA = re.compile(r"(?<=\))\s*[,;]")


def from_timed_cells(table: Table) -> Table | None:
    """Read "Saw (3)" under each of "Op 1" and "Op 2", or "Saw (3) > Mill (4)" under "Route"."""
    if not missing_columns(table.headings, (words.TIME,)) or not (columns := _columns(table)):
        return None
    others = {p: text for p, text in table.headings.items() if p not in columns}
    if rows_are_steps(replace(table, headings=others)):
        return None
    remark = "the numbers in brackets are read as the times on these machines"
    table.sheet.warn(remark, (min(table.rows), columns[0]))
    per, _ = units_of({position: table.headings[position] for position in columns})
    return long_table(table, columns, _entries(table, columns), per)


def _columns(table: Table) -> list[int]:
    """Return the columns of the route in order, or none if such cells stand elsewhere too."""
    cells = ((p, cell) for row in table.rows.values() for p, cell in row.items())
    timed = {position for position, cell in cells if _TIMED.fullmatch(text_of(cell))}
    stems = {p: re.sub(r"\d+(st|nd|rd|th)?", "", text) for p, text in table.headings.items()}
    stem = stems.get(min(timed, default=0))
    headings = {p: table.headings[p] for p in stems if stems[p] == stem}
    is_route = len(headings) > 1 or ROUTE.among(headings)
    return by_number(headings) if is_route and timed <= headings.keys() else []


def _entries(table: Table, columns: list[int]) -> Iterator[Entry]:
    for line, row in table.rows.items():
        texts = [(p, text_of(row[p])) for p in columns if filled(row, p)] or [(columns[0], "")]
        steps = [(p, step) for p, text in texts for step in _steps(text, alone=len(columns) == 1)]
        for number, (position, step) in enumerate(steps, 1):
            at = table.sheet, (line, position)
            for choice in _OR.split(step):
                timed = _TIMED.fullmatch(choice.strip())
                machine, time = timed.groups() if timed and ")" not in timed[1] else (choice, "")
                yield Entry(line, number, machine.strip(), time.strip(), at, at)


def _steps(text: str, *, alone: bool) -> list[str]:
    """Split a cell into steps. Commas part them only if the cell is a whole route with no arrow."""
    steps = _THEN.split(text)
    return _COMMA.split(text) if alone and len(steps) == 1 else [_COMMA.sub("|", s) for s in steps]
