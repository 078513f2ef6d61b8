"""A sheet of machine sequences beside a sheet of times, each with a row for each job."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import narrow
from jsmh.formats.tables.cells.sheet import Address, Row, Sheet, text_of
from jsmh.formats.tables.shops.headings import Column, Table, unit_above
from jsmh.formats.tables.shops.routing.wide.entries import (
    Entry,
    is_zero,
    long_table,
    units_of,
)
from jsmh.formats.tables.shops.routing.wide.matrices import Matrix, matrix_in, sides_of
from jsmh.formats.tables.shops.vocabulary import TIME
from jsmh.formats.tables.shops.wording import split_per

_SEQUENCES = Column(
    "machinesequence",
    "machinessequence machinesequences machinessequences machineorder machinesorder machineorders "
    "machineroute machinerouting maschinenfolge 机器顺序",
    vague="sequence sequences route routes routing routings",
    rare="machines machine",
)
_MACHINE_HEADING = re.compile(r"m(?:achine)? ?(\d+)", re.IGNORECASE)
_NUMBER = re.compile("[0-9]{1,9}")


def find_pair(names: Sequence[str]) -> tuple[str, str] | None:
    """Return the sheets named like "Machines Sequence" and "Processing Time", if there are such."""
    bare = {position: split_per(name)[0] for position, name in enumerate(names)}
    sequences, times = _SEQUENCES.among(bare), TIME.among(bare)
    return (names[sequences[0]], names[times[0]]) if len(sequences) == len(times) == 1 else None


def joined(sequences: Sheet, times: Sheet) -> Sheet:
    """Return the two sheets as one routing. Machines that are numbers become M1, M2 and so on."""
    sides = sides_of(times)
    routes, lengths = matrix_in(sequences, *sides), matrix_in(times, *sides)
    for one, other in ((routes, lengths), (lengths, routes)):
        if lacking := [job for job in one.jobs if job not in other.jobs]:
            raise other.sheet.error(f"{lacking[0]!r} is in sheet {one.sheet.name!r}, but not here")
    rows: dict[int, Row] = {line: {1: job} for line, job in enumerate(routes.jobs, 2)}
    per, _ = units_of({1: f"{times.name} ({unit_above(times, lengths.header + 1) or ''})"})
    long = long_table(
        Table(sequences, 1, rows, headings={1: "job"}), [2], _entries(routes, lengths), per
    )
    return replace(long.sheet, rows={1: dict(long.headings), **long.rows})


def _entries(routes: Matrix, lengths: Matrix) -> Iterator[Entry]:
    typed = {at: narrow(text_of(routes.cell(at))) for cells in routes.jobs.values() for at in cells}
    columns = _columns_by_machine(routes, lengths, {*typed.values()} - {""})
    names = {machine: lengths.headings[column] for machine, column in columns.items()}
    names = names or _numbered_machines(routes.sheet, typed)
    if not columns and len(lengths.headings) != len(routes.headings):
        counts = f"{len(lengths.headings)} columns of times, for {len(routes.headings)} of machines"
        raise lengths.sheet.error(f"there are {counts} in sheet {routes.sheet.name!r}")
    for line, (job, cells) in enumerate(routes.jobs.items(), 2):
        for step, at in enumerate(cells):
            if columns and not typed[at]:
                continue
            time_at = lengths.jobs[job][columns.get(typed[at], step)]
            machine, time = names.get(typed[at]) or routes.cell(at), lengths.cell(time_at)
            if machine or (time and not is_zero(time)):
                places = (routes.sheet, at), (lengths.sheet, time_at)
                yield Entry(line, step + 1, machine, time, *places)


def _columns_by_machine(routes: Matrix, lengths: Matrix, machines: set[str]) -> dict[str, int]:
    """Return each machine's column, if the times are listed by machine and not by step."""
    are_headed_alike = routes.headings == lengths.headings
    if are_headed_alike and all(text.isdecimal() or not text for text in lengths.headings):
        return {}
    known = {text.casefold(): column for column, text in enumerate(lengths.headings)}
    numbered = {m[1]: known[text] for text in known if (m := _MACHINE_HEADING.fullmatch(text))}
    known |= numbered
    columns = {m: known[m.casefold()] for m in machines if m.casefold() in known}
    if (columns or numbered) and (are_headed_alike or len(columns) < len(machines)):
        cause = "it is open whether these times are listed by step or by machine"
        advice = "head the sequences O1, O2 and so on, and the times either so or by their machines"
        raise lengths.sheet.error(f"{cause}; {advice}")
    return columns


def _numbered_machines(sheet: Sheet, typed: Mapping[Address, str]) -> dict[str, str]:
    """Name machines that are numbers as the literature does, if most of them are numbers."""
    others = [at for at, text in typed.items() if text and not _NUMBER.fullmatch(text)]
    numbers = [text for text in typed.values() if _NUMBER.fullmatch(text)]
    if len(numbers) <= len(others):
        return {}
    if others:
        raise sheet.error(f"expected a machine's number, not {quote(typed[others[0]])}", others[0])
    if shift := int("0" in numbers):
        sheet.warn("the machines count from 0, and machine 0 is called M1")
    return {number: f"M{int(number) + shift}" for number in numbers}
