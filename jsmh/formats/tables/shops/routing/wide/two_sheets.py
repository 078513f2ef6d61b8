"""A sheet of machine sequences beside a sheet of times, each with a row for each job."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Address, Cell, Row, Sheet, text_of
from jsmh.formats.tables.shops.headings import Column, Table, unit_above
from jsmh.formats.tables.shops.routing.step_labels import numbers_in
from jsmh.formats.tables.shops.routing.wide.entries import (
    Entry,
    filled,
    is_amount,
    long_table,
    units_of,
)
from jsmh.formats.tables.shops.vocabulary import JOB, TIME, TOTAL, is_total_row
from jsmh.formats.tables.shops.wording import split_per

_SEQUENCES = Column(
    "machinesequence",
    "machinessequence machinesequences machinessequences machineorder machinesorder machineorders "
    "machineroute machinerouting maschinenfolge 机器顺序",
    vague="sequence sequences route routes routing routings",
    rare="machines machine",
)


class _Matrix(NamedTuple):
    """The cells of each job under their headings, which are "" if the sheet has none."""

    sheet: Sheet
    header: int
    headings: list[str]
    jobs: dict[str, list[Address]]

    def cell(self, at: Address) -> Cell | None:
        return filled(self.sheet.rows[at[0]], at[1])


def find_pair(names: Sequence[str]) -> tuple[str, str] | None:
    """Return the sheets named like "Machines Sequence" and "Processing Time", if there are such."""
    bare = {position: split_per(name)[0] for position, name in enumerate(names)}
    sequences, times = _SEQUENCES.among(bare), TIME.among(bare)
    return (names[sequences[0]], names[times[0]]) if len(sequences) == len(times) == 1 else None


def joined(sequences: Sheet, times: Sheet) -> Sheet:
    """Return the two sheets as one routing. Machines that are numbers become M1, M2 and so on."""
    lengths = _matrix(times, *(sides := _sides(times)))
    routes = _matrix(sequences, *sides)
    for one, other in ((routes, lengths), (lengths, routes)):
        for job in [job for job in one.jobs if job not in other.jobs][:1]:
            raise other.sheet.error(f"{job!r} is in sheet {one.sheet.name!r}, but not here")
    jobs = Table(
        sequences,
        1,
        {line: {1: job} for line, job in enumerate(routes.jobs, 2)},
        headings={1: "job"},
    )
    per, _ = units_of({1: f"{times.name} ({unit_above(times, lengths.header + 1) or ''})"})
    long = long_table(jobs, [2], _entries(routes, lengths), per)
    return replace(long.sheet, rows={1: dict(long.headings), **long.rows}, unread=[])


def _entries(routes: _Matrix, lengths: _Matrix) -> Iterator[Entry]:
    typed = {text_of(routes.cell(at)) for cells in routes.jobs.values() for at in cells} - {""}
    columns = _columns_by_machine(routes, lengths, typed)
    names = {m: lengths.headings[column] for m, column in columns.items()} or _names(
        typed, routes.sheet
    )
    for line, (job, cells) in enumerate(routes.jobs.items(), 2):
        own = lengths.jobs[job]
        if len(own) != len(cells) and not columns:
            cause = f"there are {len(own)} columns of times, for {len(cells)} of machines"
            raise lengths.sheet.error(f"{cause} in sheet {routes.sheet.name!r}")
        for step, at in enumerate(cells):
            machine = text_of(routes.cell(at))
            if columns and not machine:
                continue
            time_at = own[columns.get(machine, step)]
            time = lengths.cell(time_at)
            if routes.cell(at) or text_of(time) not in ("", "0"):
                name = names.get(machine) or routes.cell(at)
                yield Entry(
                    line, step + 1, name, time, (routes.sheet, at), (lengths.sheet, time_at)
                )


def _columns_by_machine(routes: _Matrix, lengths: _Matrix, typed: set[str]) -> dict[str, int]:
    """Return each machine's column, if the times are listed by machine and not by step."""
    headings = {text.casefold(): column for column, text in enumerate(lengths.headings)}
    if (
        all(text.isdecimal() or not text for text in headings)
        and routes.headings == lengths.headings
    ):
        return {}
    columns = {
        machine: headings[key]
        for machine in typed
        for key in (
            f"{word}{machine}".casefold() for word in ("", "m", "m ", "machine ", "machine")
        )
        if key in headings
    }
    is_by_machine = any(re.fullmatch(r"m(achine)? ?\d+", text) for text in headings)
    if (columns or is_by_machine) and (
        routes.headings == lengths.headings or len(columns) < len(typed)
    ):
        cause = "it is open whether these times are listed by step or by machine"
        advice = "head the sequences O1, O2 and so on, and the times either so or by their machines"
        raise lengths.sheet.error(f"{cause}; {advice}")
    return columns


def _names(typed: set[str], sheet: Sheet) -> dict[str, str]:
    if not all(machine.isascii() and machine.isdecimal() and len(machine) < 9 for machine in typed):
        return {}
    if shift := int("0" in typed):
        sheet.warn("the machines count from 0, and machine 0 is called M1")
    return {machine: f"M{int(machine) + shift}" for machine in typed}


def _body(sheet: Sheet) -> dict[int, Row]:
    """Return the rows below any title."""
    rows = dict(dropwhile(lambda item: len(item[1]) < 2, sheet.rows.items()))
    if not rows:
        raise sheet.error("expected a row for each job, and a column for each step")
    return rows


def _sides(times: Sheet) -> tuple[bool, bool]:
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


def _matrix(sheet: Sheet, has_headings: bool, has_names: bool) -> _Matrix:
    rows = {line: row for line, row in _body(sheet).items() if not is_total_row(row)}
    columns = sorted({position for row in rows.values() for position in row})
    lines, header = list(rows), min(rows)
    edge, lines, columns = columns[0], lines[has_headings:], columns[has_names:]
    top = [text_of(rows[header].get(p)) if has_headings else "" for p in columns]
    columns, top = (
        [p for p, text in zip(columns, top, strict=True) if not TOTAL.fits(text)],
        [text for text in top if not TOTAL.fits(text)],
    )
    side = [text_of(rows[line].get(edge)) if has_names else "" for line in lines]
    cells = [[(line, position) for position in columns] for line in lines]
    if top and all(re.fullmatch(r"j(ob)?[ _]?\d+", text, re.IGNORECASE) for text in top):
        top, side, cells = side, top, [[*column] for column in zip(*cells, strict=True)]
    jobs: dict[str, list[Address]] = {}
    for number, (name, own) in enumerate(zip(side, cells, strict=True), 1):
        if jobs.setdefault(name or f"J{number}", own) is not own:
            raise sheet.error(f"the job {quote(name)} is listed twice", own[0])
    return _Matrix(sheet, header, top, jobs)
