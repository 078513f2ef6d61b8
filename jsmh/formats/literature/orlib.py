"""The OR-Library's format: `jobs machines`, then a line of machine and time pairs for each job."""

from jsmh.formats.literature.listing import (
    Faults,
    Listing,
    Route,
    Steps,
    check_size,
    join_rows,
    machine_numbers,
    parse_machine,
)
from jsmh.formats.numbers import parse_time
from jsmh.model import Instance


def parse(listing: Listing, *, uneven: bool = False) -> Instance:
    """Return the shop. A job has as many operations as there are machines, unless `uneven`."""
    faults, routes = Faults(), []
    listing.check_counts_line(2, faults)
    listing.check_rows(listing.rows, listing.jobs, "jobs", faults)
    operations = 0
    for line, words, _ in listing.rows[: listing.jobs]:
        if len(words) % 2:
            cause = f"{len(words)} numbers do not make pairs of a machine and a time"
            faults.add(
                line, f"{cause}; {listing.machines} machines call for {2 * listing.machines}"
            )
        elif len(words) != 2 * listing.machines and not uneven:
            cause = f"{len(words) // 2} operations for {listing.machines} machines"
            faults.add(line, f"{cause} (if that is meant, give --format orlib)")
        else:
            check_size(operations := operations + len(words) // 2)
            with faults.on(line):
                routes.append(Route(line, _steps(words)))
    return listing.instance(routes, faults, usual_first=0)


def dump(instance: Instance) -> str:
    """Return the file, with machines from 0. Of a choice of machines, the first is written."""
    number = machine_numbers(instance, first=0)
    routes = ([next(iter(step.items())) for step in job.operations] for job in instance.jobs)
    rows = ([n for machine, time in route for n in (number[machine], time)] for route in routes)
    return join_rows([(len(instance.jobs), len(instance.machines)), *rows])


def _steps(words: list[str]) -> Steps:
    pairs = zip(words[::2], words[1::2], strict=True)
    return [{parse_machine(machine): parse_time(time)} for machine, time in pairs]
