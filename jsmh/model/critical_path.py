"""The critical path of a finished schedule, read from its times."""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import pairwise
from typing import TypeAlias

from jsmh.model import timeline
from jsmh.model.schedule import Operation, Schedule
from jsmh.model.timeline import Activity, EmptyDrive, Setup
from jsmh.model.times import Time

_Instant: TypeAlias = tuple[str, Time]
"""A machine and a count of its open time, which stands still while the machine is closed."""


def critical_path(schedule: Schedule) -> list[Activity]:
    """Return a chain of activities up to the makespan, each starting as soon as the last allows.

    It begins where a job, machine or vehicle is first free. Its gaps are closed time, unless the
    schedule starts something later than it could: those gaps it crosses along the job.
    """
    arcs = _TightArcs(schedule)
    items: list[Activity] = [*schedule.operations, *schedule.trips]
    last = max(reversed(items), key=lambda item: item.end, default=None)
    path: deque[Activity] = deque()
    # The times of an infeasible schedule can lead round in a circle.
    followed = set()
    while last is not None and last not in followed:
        followed.add(last)
        path.extendleft(reversed(arcs.longest_chain_to(last)))
        last = None if _is_at_once(schedule, path[0]) else arcs.job_prev.get(path[0])
    return list(path)


def _is_at_once(schedule: Schedule, activity: Activity) -> bool:
    """Tell whether an activity starts as soon as the floor frees its machine or vehicle."""
    free = timeline.free(schedule, timeline.resource(activity))
    return not timeline.open_time(schedule, activity).between(free, activity.start)


class _TightArcs:
    """The arcs of a schedule's graph that have no slack. Each can be followed back once."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.job_prev = _predecessors(timeline.job_routes(schedule).values())
        self.vehicle_prev = _predecessors(timeline.vehicle_tours(schedule).values())
        # Times do not tell the order of operations of length zero, so any that ends in time counts.
        self.ending: defaultdict[_Instant, list[Activity]] = defaultdict(list)
        programmes = timeline.machine_programmes(schedule).values()
        setups = [task for tasks in programmes for task in tasks if isinstance(task, Setup)]
        tasks: list[Operation | Setup] = [*schedule.operations, *setups]
        for task in tasks:
            self.ending[self._instant(task, task.end)].append(task)

    def longest_chain_to(self, last: Activity) -> list[Activity]:
        successor: dict[Activity, Activity | None] = {last: None}
        reached = [last]
        for activity in reached:
            for earlier in self._into(activity):
                if earlier not in successor:
                    successor[earlier] = activity
                    reached.append(earlier)
        chain = [min(reached, key=self._earliness)]
        while later := successor[chain[-1]]:
            chain.append(later)
        return chain

    def _earliness(self, activity: Activity) -> tuple[Time, bool, bool]:
        """Of activities that start together, the first of a job may have waited for its release."""
        return activity.start, isinstance(activity, EmptyDrive | Setup), activity in self.job_prev

    def _into(self, activity: Activity) -> list[Activity]:
        between, start = timeline.open_time(self.schedule, activity).between, activity.start
        neighbours = self.job_prev.get(activity), self.vehicle_prev.get(activity)
        tight = [earlier for earlier in neighbours if earlier and not between(earlier.end, start)]
        if isinstance(activity, Operation | Setup):
            ending = self.ending.pop(self._instant(activity, start), ())
            tight += [earlier for earlier in ending if earlier.end <= start]
        return tight

    def _instant(self, task: Operation | Setup, time: Time) -> _Instant:
        return task.machine, timeline.open_time(self.schedule, task).between(0, time)


def _predecessors(chains: Iterable[Iterable[Activity]]) -> dict[Activity, Activity]:
    return {later: earlier for chain in chains for earlier, later in pairwise(chain)}
