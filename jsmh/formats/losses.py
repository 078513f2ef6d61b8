"""What a copy of a shop lacks. Orders of machines and places, and spelt-out defaults, are free."""

from collections.abc import Iterator

from jsmh.model import Instance, Job, Transport
from jsmh.model.calendars import Resource, calendar_of


def losses(original: Instance, copy: Instance) -> list[str]:
    """Name all that differs in the copy, other than the shop's own name and `meta`."""
    if renamed := list(_lost_names(original, copy)):
        return renamed
    lost = list(_lost_from_jobs(original, copy))
    if original.transport and copy.transport:
        lost += _lost_from_transport(original.transport, copy.transport)
    elif original.transport or copy.transport:
        lost.append("the vehicles and their travel times")
    return lost + list(_lost_from_rules(original, copy))


def _lost_names(original: Instance, copy: Instance) -> Iterator[str]:
    jobs = [job.name for job in original.jobs]
    names = [name for name, job in zip(jobs, copy.jobs, strict=False) if name != job.name]
    names += jobs[len(copy.jobs) :]
    names += [machine for machine in original.machines if machine not in copy.machines]
    if names:
        yield f"names such as {names[0]!r}"


def _lost_from_jobs(original: Instance, copy: Instance) -> Iterator[str]:
    pairs = list(zip(original.jobs, copy.jobs, strict=False))
    for term, what in (("release", "release times"), ("due", "due dates"), ("weight", "weights")):
        if any(getattr(job, term) != getattr(other, term) for job, other in pairs):
            yield f"the {what}"
    # A copy without the setups is refused for that, and needs no word on their families.
    if not (original.setups and not copy.setups) and any(
        _families(job) != _families(other) for job, other in pairs
    ):
        yield "the families"
    if changed := next((job for job, other in pairs if job.operations != other.operations), None):
        flexible = any(len(options) > 1 for options in changed.operations)
        yield "the choices of machine" if flexible else f"the operations of {changed.name!r}"


def _families(job: Job) -> list[str]:
    return [job.family_of(step + 1) for step in range(len(job.operations))]


def _lost_from_rules(original: Instance, copy: Instance) -> Iterator[str]:
    if original.objective != copy.objective:
        yield f"the aim {original.objective}"
    if original.setups != copy.setups:
        yield "the setups"
    if original.clock != copy.clock:
        yield "the clock"
    resources: list[Resource] = [*original.machines, *range(1, original.vehicles + 1)]
    if any(_hours(original, resource) != _hours(copy, resource) for resource in resources):
        yield "the calendars"
    if _floor(original) != _floor(copy):
        yield "the floor"


def _hours(instance: Instance, resource: Resource) -> object:
    calendar = calendar_of(instance.calendars, resource)
    clock = instance.clock
    shifts = {span for shift in calendar.shifts if clock for span in shift.spans(clock)}
    return shifts, set(calendar.closed)


def _floor(instance: Instance) -> object:
    """Return what a floor means, whichever of its defaults it spells out."""
    if not (floor := instance.floor):
        return None
    jobs = [instance.remaining(job) for job in instance.jobs]
    machines = {machine: floor.machine(machine) for machine in instance.machines}
    vehicles = [instance.vehicle_state(number + 1) for number in range(instance.vehicles)]
    return floor.now, jobs, machines, vehicles


def _lost_from_transport(original: Transport, copy: Transport) -> Iterator[str]:
    if original.vehicles != copy.vehicles:
        yield f"the size of the fleet ({original.vehicles}, where it would read {copy.vehicles})"
    if original.station != copy.station:
        yield f"the station {original.station!r}"
    elif (original.start or original.station) != (copy.start or copy.station):
        yield f"the vehicles' start at {original.start!r}"
    if original.return_to_station != copy.return_to_station:
        yield "the return to the station"
    kept = set(copy.locations)
    if dropped := [p for p in original.locations if p not in kept and p != original.station]:
        yield f"the travel times of {dropped[0]!r}"
    shared = [place for place in original.locations if place in kept]
    drives = [(origin, destination) for origin in shared for destination in shared]
    if any(original.loaded_time(*drive) != copy.loaded_time(*drive) for drive in drives):
        yield "the loaded travel times"
    if any(original.empty_time(*drive) != copy.empty_time(*drive) for drive in drives):
        yield "the empty travel times"
