"""Routings with pairs of a machine and a time across a row: in columns, or in two lists."""

import re
from itertools import zip_longest

from jsmh.formats.tables.cells.sheet import (
    Cell,
    text_of,
)
from jsmh.formats.tables.shops import vocabulary as words
from jsmh.formats.tables.shops.durations import with_unit
from jsmh.formats.tables.shops.headings import Column, Table
from jsmh.formats.tables.shops.routing.machine_lists import CHOICE_MARKS, split_list
from jsmh.formats.tables.shops.routing.step_labels import by_number
from jsmh.formats.tables.shops.routing.wide.entries import (
    Entry,
    filled,
    is_zero,
    long_table,
    numbered,
    rows_are_steps,
    units_of,
)
from jsmh.formats.tables.shops.wording import plain, split_per

_NUMBERING = re.compile(r"\b(op|operation|step|stage|task|alt|option)?\.? ?\d+(st|nd|rd|th)?\b|\d+")
_ARROW = re.compile(r"\s*(?:-*>|→|[-–])\s*")
ROUTE = Column("route", "routing sequence machinesequence machineorder machineroute 工艺路线")


def from_pairs(table: Table) -> Table | None:
    """Read "Machine 1, Time 1, Machine 2, Time 2": a job's route, or a step's alternatives."""
    names = {p: _NUMBERING.sub(" ", plain(text)).strip() for p, text in table.headings.items()}
    machines = [p for p, name in names.items() if name == "m" or words.MACHINE.fits(name)]
    times = [p for p, n in names.items() if n in ("t", "p") or words.TIME.fits(split_per(n)[0])]
    if not 1 < len(machines) == len(times) or len({names[p] for p in machines}) > 1:
        return None
    # One plain pair beside numbered ones is an ordinary routing with more columns.
    if len(words.MACHINE.among(table.headings)) == 1:
        return None
    machines, times = (
        by_number({p: table.headings[p] for p in kind}) for kind in (machines, times)
    )
    says_choice = re.search("alt|option", plain(table.headings[machines[-1]]))
    is_route = not (says_choice or rows_are_steps(table))
    per, units = units_of({position: table.headings[position] for position in times})
    entries = []
    for line, row in table.rows.items():
        for step, (first, second) in enumerate(zip(machines, times, strict=True), 1):
            machine, time = filled(row, first), filled(row, second)
            if machine or (time and not is_zero(time)):
                places = (table.sheet, (line, first)), (table.sheet, (line, second))
                time = time and with_unit(time, units[second])
                entries.append(Entry(line, step if is_route else None, machine, time, *places))
    return long_table(table, [*machines, *times], numbered(table, entries), per)


def from_lists(table: Table) -> Table | None:
    """Read a row for each job, with "Saw > Mill" under one heading and "4, 6" under another."""
    routes = words.MACHINE.among(table.headings) or ROUTE.among(table.headings)
    times = words.TIME.among({p: split_per(text)[0] for p, text in table.headings.items()})
    if not (routes and times) or rows_are_steps(table, but=routes[0]):
        return None
    route, time, sheet = routes[0], times[0], table.sheet
    lists = {
        n: (_entries(row.get(route)), _entries(row.get(time))) for n, row in table.rows.items()
    }
    says_route = ROUTE.fits(table.headings[route])
    # Two numbers with a comma between them may be one time.
    least = 2 if says_route else 3
    if not any(len(machines) == len(lengths) >= least for machines, lengths in lists.values()):
        return None
    if not says_route:
        remark = "these machines are read as the job's steps, in this order"
        sheet.warn(f"{remark}; if they are alternatives, add a column 'step'", (min(lists), route))
    entries = (
        Entry(line, step, machine, length, (sheet, (line, route)), (sheet, (line, time)))
        for line, (machines, lengths) in lists.items()
        for step, (machine, length) in enumerate(zip_longest(machines or [""], lengths), 1)
    )
    return long_table(table, [route, time], entries, units_of({time: table.headings[time]})[0])


def _entries(cell: Cell | None) -> list[str]:
    text = text_of(cell)
    pieces = split_list(text)
    has_arrows = pieces.mark not in CHOICE_MARKS and _ARROW.search(text)
    return _ARROW.split(text) if has_arrows else [*filter(None, pieces.entries)]
