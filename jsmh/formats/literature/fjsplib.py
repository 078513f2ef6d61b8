"""FJSPLIB's format for shops with a choice of machine, and the same with travel times (.dat).

A job is its count of operations, then for each its count of machines and that many pairs of a
machine and a time. The travel times are a square matrix with the station first.
"""

from collections.abc import Iterator
from itertools import chain

from jsmh.formats.faults import quote
from jsmh.formats.literature.listing import (
    STATION,
    Faults,
    Listing,
    Route,
    Row,
    Steps,
    check_size,
    join_rows,
    machine_numbers,
    numbered,
    parse_count,
    parse_machine,
)
from jsmh.formats.numbers import NUMBER, parse_time
from jsmh.model import InputError, Instance, Time, Transport
from jsmh.model.limits import MAX_OPERATIONS, MAX_PLACES

USUAL_FLEET = 2
"""The files do not say how many vehicles there are. Bilge and Ulusoy had two."""


def parse_fjs(listing: Listing) -> Instance:
    """Return the shop of a file without travel times."""
    faults = Faults()
    rows = _unwrapped(listing, rows_after=0)
    listing.check_rows(rows, listing.jobs, "jobs", faults)
    return listing.instance(_routes(listing, rows, faults), faults, usual_first=1)


def parse_dat(listing: Listing) -> Instance:
    """Return the shop of a file with travel times."""
    faults, places = Faults(), [STATION, *numbered("M", listing.machines)]
    rows = _unwrapped(listing, rows_after=len(places))
    listing.check_rows(rows, listing.jobs + len(places), "jobs and travel times", faults)
    routes = _routes(listing, rows[: listing.jobs], faults)
    matrix = _travel_times(rows[listing.jobs :][: len(places)], len(places), faults)
    transport = None if faults else Transport(places, matrix, vehicles=USUAL_FLEET, station=STATION)
    return listing.instance(routes, faults, usual_first=1, transport=transport)


def dump_fjs(instance: Instance) -> str:
    """Return the file, with machines from 1."""
    number = machine_numbers(instance, first=1)
    choices = [len(step) for job in instance.jobs for step in job.operations]
    rows: list[list[Time]] = [
        [len(instance.jobs), len(instance.machines), round(sum(choices) / len(choices), 2)]
    ]
    for job in instance.jobs:
        rows.append([len(job.operations)])
        for step in job.operations:
            pairs = ((number[machine], time) for machine, time in step.items())
            rows[-1] += [len(step), *chain.from_iterable(pairs)]
    return join_rows(rows)


def dump_dat(instance: Instance) -> str:
    """Return the file, with the loaded times as its travel times."""
    transport = instance.transport
    if transport is None or transport.station is None:
        raise InputError("a .dat file needs travel times and a station")
    places = [transport.station, *instance.machines]
    if lacking := [place for place in places if place not in transport.locations]:
        raise InputError(f"a .dat file needs travel times for every machine, and for {lacking[0]}")
    matrix = ([transport.loaded_time(origin, to) for to in places] for origin in places)
    return dump_fjs(instance) + join_rows(matrix)


def _routes(listing: Listing, rows: list[Row], faults: Faults) -> list[Route]:
    listing.check_counts_line(3, faults)
    # Published files round the mean flexibility in every way, so its value is not checked.
    for word in listing.counts.words[2:3]:
        if not NUMBER.fullmatch(word.replace(",", ".")):
            faults.add(listing.counts.line, f"expected the mean flexibility, not {quote(word)}")
    routes, operations, options = [], 0, 0
    for line, words, _ in rows:
        with faults.on(line):
            rest = iter(words)
            steps = _steps(rest)
            if extra := sum(1 for _ in rest):
                raise ValueError(
                    f"{extra} numbers are left after the job's {len(steps)} operations"
                )
            routes.append(Route(line, steps))
            operations, options = operations + len(steps), options + sum(map(len, steps))
        check_size(operations, options)
    return routes


def _steps(words: Iterator[str]) -> Steps:
    """Take one job from the words."""
    count = parse_count(next(words, ""), "operations", MAX_OPERATIONS)
    steps: Steps = []
    try:
        while len(steps) < count:
            options: dict[int, Time] = {}
            for _ in range(parse_count(next(words), "machines for an operation", MAX_PLACES)):
                if (machine := parse_machine(next(words))) in options:
                    raise ValueError(f"operation {len(steps) + 1} lists machine {machine} twice")
                options[machine] = parse_time(next(words))
            steps.append(options)
    except StopIteration:
        raise ValueError(f"the line ends in operation {len(steps) + 1} of {count}") from None
    return steps


def _unwrapped(listing: Listing, *, rows_after: int) -> list[Row]:
    """Give each job one row, if jobs run on over several lines and all the counts then fit."""
    if len(listing.rows) <= listing.jobs + rows_after:
        return listing.rows
    words = [word for row in listing.rows for word in row.words]
    rows, end = iter(listing.rows), 0
    jobs: list[Row] = []
    try:
        while len(jobs) < listing.jobs:
            start, end = end, _end_of_job(words, end)
            line, taken = (row := next(rows)).line, len(row.words)
            while taken < end - start:
                taken += len(next(rows).words)
            if taken != end - start:
                return listing.rows
            jobs.append(Row(line, words[start:end]))
    except (ValueError, IndexError, StopIteration):
        return listing.rows
    rest = list(rows)
    return jobs + rest if len(rest) == rows_after else listing.rows


def _end_of_job(words: list[str], start: int) -> int:
    end = start + 1
    for _ in range(parse_count(words[start], "operations", MAX_OPERATIONS)):
        end += 1 + 2 * parse_count(words[end], "machines", MAX_PLACES)
    return end


def _travel_times(rows: list[Row], size: int, faults: Faults) -> list[list[Time]]:
    matrix = []
    for row, (line, words, _) in enumerate(rows):
        with faults.on(line):
            if len(words) != size:
                places = f"the station and {size - 1} machines"
                raise ValueError(f"expected {size} travel times, for {places}, not {len(words)}")
            matrix.append([0 if k == row else parse_time(word) for k, word in enumerate(words)])
    return matrix
