"""A finished schedule as chains of activities: those of each job, machine and vehicle.

Everything here is read from the schedule alone, so it serves a file without its instance.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from jsmh.model.calendars import Resource, Span
from jsmh.model.changes import Move
from jsmh.model.context import Context
from jsmh.model.floor import Floor, JobState
from jsmh.model.open_time import OpenTime
from jsmh.model.schedule import Operation, Schedule, Trip
from jsmh.model.times import Time, exact, from_exact


@dataclass(frozen=True, slots=True)
class Setup:
    """The change of a machine to the family of a job's `step`. It begins as soon as it can."""

    job: str
    step: int
    machine: str
    from_family: str | None
    to_family: str
    start: Time
    end: Time


@dataclass(frozen=True, slots=True)
class EmptyDrive:
    """The drive to fetch a job for its trip to `step`. It begins as soon as the vehicle is free."""

    job: str
    step: int
    vehicle: int
    origin: str | None
    destination: str
    start: Time
    end: Time


Activity: TypeAlias = Operation | Setup | Trip | EmptyDrive

_NO_CONTEXT, _EMPTY_FLOOR = Context(), Floor()


def context(schedule: Schedule) -> Context:
    """Return a schedule's context. That of a plain shop is empty."""
    return schedule.context or _NO_CONTEXT


def floor(schedule: Schedule) -> Floor:
    """Return a schedule's floor, or an empty one if it has dates that no clock explains."""
    return schedule.floor if schedule.floor and schedule.floor.is_numbered else _EMPTY_FLOOR


def beginning(schedule: Schedule) -> Time:
    """Return the time before which nothing starts: the floor's `now`, or 0."""
    return floor(schedule).now or 0


def ready(schedule: Schedule, job: str) -> Time:
    """Return the time from which a job can be worked on or moved."""
    state = floor(schedule).jobs.get(job) or JobState()
    return max(beginning(schedule), context(schedule).job(job).release, state.free)


def free(schedule: Schedule, resource: Resource) -> Time:
    """Return the time from which a machine, or the vehicle of that number, can work."""
    if isinstance(resource, str):
        return floor(schedule).machine(resource).free
    return floor(schedule).vehicle(resource).free


def resource(activity: Activity) -> Resource:
    """Return the machine that an activity takes, or the number of the vehicle."""
    return activity.machine if isinstance(activity, Operation | Setup) else activity.vehicle


def open_time(schedule: Schedule, activity: Activity) -> OpenTime:
    """Return when the machine or vehicle of an activity is open."""
    return context(schedule).open_time(resource(activity))


def length(activity: Activity) -> Time:
    """Return the time from an activity's start to its end, pauses included."""
    return total((activity.end, -activity.start))


def work(schedule: Schedule, activity: Activity) -> Time:
    """Return the open time that an activity takes."""
    return open_time(schedule, activity).between(activity.start, activity.end)


def pieces(schedule: Schedule, activity: Activity) -> list[Span]:
    """Return the unbroken stretches of an activity. One that takes no time has one of no length."""
    whole = activity.start, activity.end
    return open_time(schedule, activity).open_spans(*whole) or [whole]


def total(times: Iterable[Time]) -> Time:
    """Add times exactly: 0.1 + 0.2 is 0.3."""
    return from_exact(sum(map(exact, times)))


def job_routes(schedule: Schedule) -> dict[str, list[Operation | Trip]]:
    """Return each job's trips and operations in the order that it meets them."""
    routes: dict[str, list[Operation | Trip]] = {item.job: [] for item in schedule.operations}
    items: list[Operation | Trip] = [*schedule.trips, *schedule.operations]
    for item in sorted(items, key=lambda item: item.step):
        routes.setdefault(item.job, []).append(item)
    return routes


def machine_queues(schedule: Schedule) -> dict[str, list[Operation]]:
    """Return each machine's operations in the order run, idle machines included."""
    queues: dict[str, list[Operation]] = {machine: [] for machine in schedule.machines}
    for operation in schedule.operations:
        queues.setdefault(operation.machine, []).append(operation)
    for queue in queues.values():
        queue.sort(key=lambda operation: (operation.start, operation.end))
    return queues


def machine_programmes(schedule: Schedule) -> dict[str, list[Operation | Setup]]:
    """Return each machine's setups and operations in the order run, idle machines included."""
    programmes: dict[str, list[Operation | Setup]] = {}
    for machine, queue in machine_queues(schedule).items():
        programme, state = programmes.setdefault(machine, []), floor(schedule).machine(machine)
        since, family = state.free, state.family
        for operation in queue:
            job, step = operation.job, operation.step
            before, family = family, context(schedule).job(job).family_of(step)
            if operation.setup:
                span = open_time(schedule, operation).fit(since, operation.setup)
                programme.append(Setup(job, step, machine, before, family, *span))
            programme.append(operation)
            since = operation.end
    return programmes


def vehicle_tours(schedule: Schedule) -> dict[int, list[Trip | EmptyDrive]]:
    """Return each vehicle's empty drives and trips in the order driven, idle vehicles included."""
    numbers = {*range(1, schedule.vehicles + 1), *(trip.vehicle for trip in schedule.trips)}
    tours: dict[int, list[Trip | EmptyDrive]] = {vehicle: [] for vehicle in sorted(numbers)}
    for trip in schedule.trips:
        tour = tours[trip.vehicle]
        if trip.empty_time:
            since = tour[-1].end if tour else free(schedule, trip.vehicle)
            span = open_time(schedule, trip).fit(since, trip.empty_time)
            places = trip.empty_from, trip.origin
            tour.append(EmptyDrive(trip.job, trip.step, trip.vehicle, *places, *span))
        tour.append(trip)
    return tours


def moved_operations(schedule: Schedule) -> list[tuple[Move, Operation]]:
    """Pair each operation that replanning has moved with where it was, the earliest first."""
    operations = {(operation.job, operation.step): operation for operation in schedule.operations}
    moves = schedule.changes.moved if schedule.changes else ()
    pairs = [(move, now) for move in moves if (now := operations.get((move.job, move.step)))]
    return sorted(pairs, key=lambda pair: min(pair[0].start, pair[1].start))
