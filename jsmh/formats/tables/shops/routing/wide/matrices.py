"""A sheet with a row for each job and a column for each step, with or without names for them."""

import re
from itertools import dropwhile
from typing import NamedTuple

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Address, Cell, Row, Sheet, text_of
from jsmh.formats.tables.shops.routing.step_labels import by_number, numbers_in
from jsmh.formats.tables.shops.routing.wide.entries import (
    filled,
    is_amount,
)
from jsmh.formats.tables.shops.vocabulary import JOB, TIME, TOTAL, is_total_row

_EXPECTED = "expected a row for each job, and a column for each step"
_JOB_HEADING = re.compile(r"j(ob)?[ _]?\d+", re.IGNORECASE)


class Matrix(NamedTuple):
    """The cells of each job under their headings, which are "" if the sheet has none."""

    sheet: Sheet
    header: int
    headings: list[str]
    jobs: dict[str, list[Address]]

    def cell(self, at: Address) -> Cell | None:
        """Return a cell, unless it is blank or holds a dash or the like."""
        return filled(self.sheet.rows[at[0]], at[1])


def sides_of(times: Sheet) -> tuple[bool, bool]:
    """Tell whether the matrices have headings, and names down the side. The times show it."""
    first, *rest = _body(times).values()
    edge = min(min(row) for row in (first, *rest))
    if edge not in first:
        return True, True
    side = [row[edge] for row in rest if edge in row]
    corner = text_of(first[edge])
    is_caption = (JOB.is_mentioned(corner) or TIME.is_mentioned(corner)) and not numbers_in(corner)
    top = [cell for position in first if position > edge and (cell := filled(first, position))]
    has_headings = is_caption or not all(map(is_amount, top))
    names = side if has_headings else [corner, *side]
    return has_headings, is_caption or not all(map(is_amount, names))


def matrix_in(sheet: Sheet, has_headings: bool, has_names: bool) -> Matrix:
    """Find each job's cells. Jobs without names are J1, J2 and so on."""
    rows = _body(sheet)
    header, lines = min(rows), [*rows][has_headings:]
    edge, *_ = positions = sorted({position for row in rows.values() for position in row})
    headings = {
        p: text_of(rows[header].get(p)) if has_headings else "" for p in positions[has_names:]
    }
    columns = by_number({p: text for p, text in headings.items() if not TOTAL.fits(text)})
    top = [headings[position] for position in columns]
    side = [text_of(rows[line].get(edge)) if has_names else "" for line in lines]
    cells = [[(line, position) for position in columns] for line in lines]
    if not (lines and columns):
        raise sheet.error(_EXPECTED)
    if all(map(_JOB_HEADING.fullmatch, top)):
        top, side, cells = side, top, [[*column] for column in zip(*cells, strict=True)]
    jobs: dict[str, list[Address]] = {}
    for number, (name, own) in enumerate(zip(side, cells, strict=True), 1):
        if jobs.setdefault(name or f"J{number}", own) is not own:
            raise sheet.error(f"the job {quote(name)} is listed twice", own[0])
    return Matrix(sheet, header, top, jobs)


def _body(sheet: Sheet) -> dict[int, Row]:
    """Return the rows below any title, and without totals."""
    below = dropwhile(lambda item: len(item[1]) < 2, sheet.rows.items())
    if not (rows := {line: row for line, row in below if not is_total_row(row)}):
        raise sheet.error(_EXPECTED)
    return rows
