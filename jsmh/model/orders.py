"""How each job fares in a schedule: when it is complete, how late, and what it waits for."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from jsmh.model import timeline
from jsmh.model.aims import tardiness
from jsmh.model.context import JobContext
from jsmh.model.schedule import Operation, Schedule, Trip
from jsmh.model.timeline import Setup, total
from jsmh.model.times import Time, exact, from_exact


@dataclass(frozen=True, kw_only=True)
class Waits:
    """The time in which a job is neither worked on nor moved, by cause."""

    queues: Mapping[str, Time]
    """Before each machine while that is open and not being set up, the longest first."""
    setups: Time
    """Before a machine that is being set up, for this job or for one ahead of it."""
    vehicle: Time
    closed: Time
    """While the machine or vehicle that it needs is closed, in mid-task too."""

    @property
    def total(self) -> Time:
        """All waiting."""
        return total((*self.queues.values(), self.setups, self.vehicle, self.closed))


@dataclass(frozen=True, kw_only=True)
class Order:
    """A job with work in the schedule. From `ready` to `completion` it works, moves or waits."""

    job: JobContext
    ready: Time
    start: Time
    completion: Time
    working: Time
    moving: Time
    waits: Waits

    @property
    def late_by(self) -> Time:
        """How far it completes after its due time, or 0."""
        return tardiness(self.job, self.completion)


def orders(schedule: Schedule) -> dict[str, Order]:
    """Return the jobs that have work, in the shop's order where that is known."""
    routes, context = timeline.job_routes(schedule), timeline.context(schedule)
    setups = {
        machine: _SetupTime(schedule, [task for task in tasks if isinstance(task, Setup)])
        for machine, tasks in timeline.machine_programmes(schedule).items()
    }
    names = [name for name in {**context.jobs, **routes} if name in routes]
    return {name: _order(schedule, routes[name], setups) for name in names}


def longest_queues(schedule: Schedule) -> dict[str, int]:
    """Return the most jobs that wait before each machine at once."""
    changes: dict[str, list[tuple[Time, int]]] = {
        machine: [] for machine in timeline.machine_queues(schedule)
    }
    for route in timeline.job_routes(schedule).values():
        for since, task in ready_times(schedule, route):
            if isinstance(task, Operation) and since < task.start:
                changes[task.machine] += (since, 1), (task.start, -1)
    return {
        machine: max(accumulate(change for _, change in sorted(events)), default=0)
        for machine, events in changes.items()
    }


def ready_times(
    schedule: Schedule, route: Sequence[Operation | Trip]
) -> Iterator[tuple[Time, Operation | Trip]]:
    """Pair each task of a job with the time from which the job is ready for it.

    A schedule without a context does not hold release times, so there the first has no wait.
    """
    first = route[0]
    ready = timeline.ready(schedule, first.job) if schedule.context else first.start
    return zip([ready, *(task.end for task in route)], route, strict=False)


class _SetupTime:
    """The open time that one machine spends being set up."""

    def __init__(self, schedule: Schedule, setups: Sequence[Setup]) -> None:
        self._schedule, self._setups = schedule, setups
        self._before = [0, *accumulate(exact(timeline.work(schedule, each)) for each in setups)]

    def between(self, start: Time, end: Time) -> Time:
        return total((self._until(end), -self._until(start)))

    def _until(self, time: Time) -> Time:
        begun = bisect_left(self._setups, time, key=lambda setup: setup.start)
        if not begun:
            return 0
        last = self._setups[begun - 1]
        to_go = timeline.open_time(self._schedule, last).between(min(time, last.end), last.end)
        return from_exact(self._before[begun] - exact(to_go))


def _order(
    schedule: Schedule, route: Sequence[Operation | Trip], setups: Mapping[str, _SetupTime]
) -> Order:
    stays = list(ready_times(schedule, route))
    at_machine: defaultdict[str, list[Time]] = defaultdict(list)
    for_setups, for_vehicle, closed = [], [], []
    for since, task in stays:
        between = timeline.open_time(schedule, task).between
        closed += [task.end, -since, -between(since, task.end)]
        if isinstance(task, Operation):
            for_setups.append(setups[task.machine].between(since, task.start))
            at_machine[task.machine] += between(since, task.start), -for_setups[-1]
        else:
            for_vehicle.append(between(since, task.start))
    queues = {machine: time for machine, times in at_machine.items() if (time := total(times))}
    return Order(
        job=timeline.context(schedule).job(route[0].job),
        ready=stays[0][0],
        start=route[0].start,
        completion=route[-1].end,
        working=total(timeline.work(schedule, t) for t in route if isinstance(t, Operation)),
        moving=total(timeline.work(schedule, t) for t in route if isinstance(t, Trip)),
        waits=Waits(
            queues=dict(sorted(queues.items(), key=lambda item: item[1], reverse=True)),
            setups=total(for_setups),
            vehicle=total(for_vehicle),
            closed=total(closed),
        ),
    )
