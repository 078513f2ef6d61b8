"""Taillard's format: a matrix of times and one of machines, each with a row for each job.

His own files have a heading, and the labels Times and Machines. Many copies leave these out.
"""

import re
from collections.abc import Callable
from typing import TypeVar

from jsmh.formats.literature.listing import (
    Faults,
    Listing,
    Route,
    Row,
    check_size,
    join_rows,
    machine_numbers,
    parse_machine,
)
from jsmh.formats.numbers import parse_time
from jsmh.model import Instance

_Cell = TypeVar("_Cell")

_LABEL = re.compile(
    r"(?:(?P<times>(?:processing )?times)"
    r"|(?P<machines>machines|machines? (?:sequence|order)s?)) ?:?",
    re.IGNORECASE,
)
_HEADING = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound"


def parse(listing: Listing) -> Instance:
    """Return the shop. The seeds and bounds after the counts are no part of it."""
    faults = Faults()
    time_rows, machine_rows = _split(listing, faults)
    times = _matrix(time_rows[: listing.jobs], listing.machines, "times", parse_time, faults)
    machines = _matrix(
        machine_rows[: listing.jobs], listing.machines, "machines", parse_machine, faults
    )
    faults.stop_if_any()
    routes = [
        Route(row.line, [{machine: time} for machine, time in zip(order, lengths, strict=True)])
        for row, order, lengths in zip(machine_rows, machines, times, strict=True)
    ]
    return listing.instance(routes, faults, usual_first=1)


def dump(instance: Instance) -> str:
    """Return the file, with 0 for the seeds and bounds. Of a choice, the first is written."""
    number = machine_numbers(instance, first=1)
    routes = [[next(iter(step.items())) for step in job.operations] for job in instance.jobs]
    counts = join_rows([(len(instance.jobs), len(instance.machines), 0, 0, 0, 0)])
    times = join_rows([time for _, time in route] for route in routes)
    machines = join_rows([number[machine] for machine, _ in route] for route in routes)
    return f"{_HEADING}\n{counts}Times\n{times}Machines\n{machines}"


def is_labelled(listing: Listing) -> bool:
    """Tell whether the matrices have their labels, which no other format has."""
    return any(map(_label, listing.rows[: listing.jobs + 2]))


def _label(row: Row) -> str | None:
    match = _LABEL.fullmatch(" ".join(row.words[:5]))
    return match.lastgroup if match else None


def _unlabelled(listing: Listing, faults: Faults) -> tuple[list[Row], list[Row]]:
    """Take the times first, unless comments say otherwise or they look like machines."""
    listing.check_rows(listing.rows, 2 * listing.jobs, "times and machines", faults)
    first, second = listing.rows[: listing.jobs], listing.rows[listing.jobs :]
    if faults:
        return first, second
    above_first, above_second = (_named_in(rows[0].remark) for rows in (first, second))
    if above_first != above_second:
        is_swapped = above_first == "machines" or above_second == "times"
        return (second, first) if is_swapped else (first, second)
    if _are_routes(first, listing) and not _are_routes(second, listing):
        cause = "the two matrices look swapped: the times come first, and then the machines"
        faults.add(second[0].line, f"{cause}, unless lines 'Machines' and 'Times' stand above them")
        faults.stop_if_any()
    return first, second


def _named_in(remark: str) -> str | None:
    """Return which of the matrices a comment announces."""
    times = re.search("time|duration", remark, re.IGNORECASE)
    machines = re.search(
        r"^\W*machines?\W*$|machine.*(seq|order|matrix)|rout", remark, re.IGNORECASE
    )
    return None if bool(times) == bool(machines) else "times" if times else "machines"


def _are_routes(rows: list[Row], listing: Listing) -> bool:
    """Tell whether each row names every machine once."""
    everyone = [{*map(str, range(first, first + listing.machines))} for first in (0, 1)]
    return listing.machines > 1 and any(
        all({*row.words} == machines for row in rows) for machines in everyone
    )


def _split(listing: Listing, faults: Faults) -> tuple[list[Row], list[Row]]:
    """Return the rows of times and the rows of machines."""
    if not is_labelled(listing):
        return _unlabelled(listing, faults)
    matrices: dict[str, list[Row]] = {"times": [], "machines": []}
    current = "times"
    for row in listing.rows:
        if label := _label(row):
            current = label
        else:
            matrices[current].append(row)
    for label, rows in matrices.items():
        listing.check_rows(rows, listing.jobs, label, faults)
    return matrices["times"], matrices["machines"]


def _matrix(
    rows: list[Row], width: int, what: str, parse_cell: Callable[[str], _Cell], faults: Faults
) -> list[list[_Cell]]:
    matrix: list[list[_Cell]] = []
    for line, words, _ in rows:
        if len(words) != width:
            faults.add(line, f"expected {width} {what}, not {len(words)}")
            continue
        check_size((len(matrix) + 1) * width)
        with faults.on(line):
            matrix.append([parse_cell(word) for word in words])
    return matrix
