"""A shop in words, as it was understood."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from jsmh.cli.columns import SHOWN, aligned, first
from jsmh.experiments.reporting.typeset import NOTHING, counted
from jsmh.model import Calendar, Floor, Instance, Job, Setups, Transport
from jsmh.model.calendars import Resource, calendar_of
from jsmh.model.clock import SECONDS
from jsmh.model.context import JobContext, full_context
from jsmh.model.load import loads, open_until, overloads
from jsmh.model.times import format_time
from jsmh.model.transport import Matrix
from jsmh.model.wording import AIM_NAMES, Wording


def describe(shop: Instance, format: str) -> Iterator[str]:
    """Yield the lines that describe a shop, which was read in the format of that title."""
    wording = Wording.of(shop)
    yield from _summary(shop, format)
    yield from _fleet(shop.transport)
    if wording.clock:
        yield f"Clock: time 0 is {wording.moment(0)}, and times are in {wording.unit}"
    elif wording.unit:
        yield f"Times are in {wording.unit}"
    if not shop.is_plain:
        yield from _aim(shop, wording)
        yield from _load(shop, wording)
    yield from _calendars(shop, wording)
    yield from _section("Setups:", [_setups(*each, wording) for each in shop.setups.items()])
    yield from _floor(shop, shop.floor, wording) if shop.floor else ()
    labels = full_context(shop).jobs
    routes = [_route(job, labels[job.name], wording) for job in shop.jobs]
    yield from _section("Routes, with each machine's time:", routes)
    if transport := shop.transport:
        for kind, matrix in {"Loaded": transport.loaded, "Empty": transport.empty}.items():
            yield f"\n{kind} travel times" + (", from row to column:" if matrix else ": as loaded")
            yield from _matrix(transport.locations, matrix) if matrix else ()


def _summary(shop: Instance, format: str) -> Iterator[str]:
    steps = [options for job in shop.jobs for options in job.operations]
    sizes = [
        counted(len(shop.jobs), "job"),
        counted(len(shop.machines), "machine"),
        counted(len(steps), "operation"),
    ]
    if flexible := sum(len(options) > 1 for options in steps):
        sizes.append(f"{flexible:,} with a choice of machine")
    yield f"{shop.name}: {', '.join(sizes)}"
    yield f"Format: {format}"
    yield f"Machines: {_listed(shop.machines)}"
    used = {machine for options in steps for machine in options}
    if idle := [machine for machine in shop.machines if machine not in used]:
        yield f"Machines that no job uses: {_listed(idle)}"


def _fleet(transport: Transport | None) -> Iterator[str]:
    if transport is None:
        yield "Transport: none"
        return
    start = transport.start or transport.station or "the first pickup"
    yield f"Transport: {counted(transport.vehicles, 'vehicle')}, starting at {start}"
    if transport.station is None:
        yield "Station: none, so each job starts at its first machine"
    else:
        back = "start and end" if transport.return_to_station else "start"
        yield f"Station: {transport.station}, where the jobs {back}"


def _aim(shop: Instance, wording: Wording) -> Iterator[str]:
    meaning = AIM_NAMES[shop.objective]
    yield f"Aim: {shop.objective}" + f", the least {meaning}" * (meaning != shop.objective)
    if dues := [job.due for job in shop.jobs if job.due is not None]:
        dates = " to ".join(map(wording.deadline, sorted({min(dues), max(dues)})))
        yield f"Due dates: {len(dues):,} of {counted(len(shop.jobs), 'job')}, {dates}"
    rests = ((job, shop.remaining(job)) for job in shop.jobs if job.due is not None)
    if overdue := [job.name for job, rest in rests if rest.has_work and (job.due or 0) < rest.free]:
        yield f"Due before they can begin: {_listed(overdue)}"


def _load(shop: Instance, wording: Wording) -> Iterator[str]:
    per_hour, unit = (3600 / SECONDS[wording.unit], " h") if wording.unit else (1, "")
    dues = (job.due for job in shop.jobs if job.due is not None and shop.remaining(job).has_work)
    last_due = max(dues, default=None)
    rows = [["", "work", "setups", *(() if last_due is None else ("open", "load"))]]
    for machine, load in loads(shop).items():
        rows.append([machine, *(f"{time / per_hour:.1f}" for time in (load.work, load.setups))])
        if last_due is not None:
            available = open_until(shop, machine, last_due)
            share = f"{(load.work + load.setups) / available:.0%}" if available else NOTHING
            rows[-1] += f"{available / per_hour:.1f}", share
    until = "" if last_due is None else f", and open time up to {wording.deadline(last_due)}"
    yield f"\nLoad{' in hours' if unit else ''}{until}:"
    yield from aligned(rows)
    yield "  A choice of machine is split evenly, and each family is set up once."
    yield from first(
        [
            f"Overloaded: {' and '.join(first(each.machines))}. The work due by "
            f"{wording.deadline(each.due)} needs at least {each.needed / per_hour:.1f}{unit}, "
            f"with {each.available / per_hour:.1f}{unit} open."
            for each in overloads(shop)
        ]
    )


def _calendars(shop: Instance, wording: Wording) -> Iterator[str]:
    if not shop.calendars:
        return
    sharing: defaultdict[Calendar, list[str]] = defaultdict(list)
    resources: list[Resource] = [*shop.machines, *range(1, shop.vehicles + 1)]
    for resource in resources:
        name = resource if isinstance(resource, str) else f"vehicle {resource}"
        sharing[calendar_of(shop.calendars, resource)].append(name)
    lines = []
    for calendar, names in sharing.items():
        hours = _listed([*map(str, dict.fromkeys(calendar.shifts))]) or "round the clock"
        closed = [
            f"\n    closed from {wording.moment(start)} to {wording.deadline(end)}"
            for start, end in sorted(set(calendar.closed))
        ]
        more = f"\n    and {len(closed) - SHOWN:,} more" if closed[SHOWN:] else ""
        who = "All" if len(sharing) == 1 else _listed(names)
        lines.append(f"{who}: {hours}{''.join(closed[:SHOWN])}{more}")
    yield from _section("Open time:", lines)


def _setups(machine: str, setups: Setups, wording: Wording) -> str:
    times = sorted(set(setups.times())) or [0]
    lengths = " to ".join(map(wording.length, sorted({times[0], times[-1]})))
    families = f"{len(setups.families):,} {'family' if len(setups.families) == 1 else 'families'}"
    pairs = sum(map(len, setups.between.values()))
    exceptions = f", with {counted(pairs, 'time')} for a pair of them" if pairs else ""
    return f"{machine}: {lengths} for {families}{exceptions}"


def _floor(shop: Instance, floor: Floor, wording: Wording) -> Iterator[str]:
    now = floor.now or 0

    def line(name: str, free: float, *facts: str | None) -> list[str]:
        known = [*filter(None, facts), *[f"free from {wording.moment(free)}"] * (free > now)]
        return [f"{name}: {', '.join(known)}"] if known else []

    jobs, resources = [], []
    for job in (job for job in shop.jobs if job.name in floor.jobs):
        state, rest = floor.jobs[job.name], shop.remaining(job)
        place = rest.at and f"at {rest.at}"
        if state.left is not None:
            place = f"running on {rest.at} with {wording.length(state.left)} left"
        done = f"{rest.done} of {counted(len(job.operations), 'step')} done"
        jobs += line(job.name, state.free, done, place if rest.has_work else "nothing left")
    for name, machine in floor.machines.items():
        resources += line(name, machine.free, machine.family and f"set up for {machine.family}")
    for number, vehicle in floor.vehicles.items():
        resources += line(f"vehicle {number}", vehicle.free, vehicle.at and f"at {vehicle.at}")
    yield f"\nThe floor at {wording.moment(now)}" + (":" if jobs or resources else " is empty")
    yield from (f"  {each}" for each in (*first(jobs), *first(resources)))


def _route(job: Job, labels: JobContext, wording: Wording) -> str:
    steps = [
        " or ".join(first([f"{machine} {format_time(time)}" for machine, time in options.items()]))
        for options in job.operations
    ]
    quantity = None if labels.quantity is None else format_time(labels.quantity)
    families = set(labels.families)
    terms = [
        " x ".join(filter(None, (quantity, labels.product))),
        f"{len(families)} families" if len(families) > 1 else "",
        f"family {labels.families[0]}" if len(families) == 1 else "",
        f"released at {wording.moment(job.release)}" if job.release else "",
        "" if job.due is None else f"due {wording.deadline(job.due)}",
        "" if job.weight == 1 else f"weight {format_time(job.weight)}",
    ]
    known = ", ".join(filter(None, terms))
    return f"{job.name}{f' ({known})' if known else ''}: {' -> '.join(first(steps))}"


def _matrix(places: Sequence[str], matrix: Matrix) -> Iterator[str]:
    rows = [["", *places[:SHOWN]]]
    for place, times in zip(places[:SHOWN], matrix, strict=False):
        rows.append([place, *map(format_time, times[:SHOWN])])
    yield from aligned(rows, sides=">")
    if len(places) > SHOWN:
        yield f"  and {len(places) - SHOWN:,} more places"


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return [f"\n{title}", *(f"  {line}" for line in first(lines))] if lines else []


def _listed(items: Sequence[str]) -> str:
    return ", ".join(first(items))
