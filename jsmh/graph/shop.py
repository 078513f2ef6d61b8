"""An instance in the graph's terms: its numbers for tasks, its ticks, and the judge of a graph."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import KINDS, TERMS, Aim, time_tasks
from jsmh.graph.arrays import NEVER, NONE, NOWHERE, OPERATION, TRIP, Graph, Ticks, duplicate
from jsmh.graph.building import build_graph
from jsmh.graph.calendar_tables import calendars_of
from jsmh.graph.calendars import ALWAYS_OPEN, time_work, to_open_time
from jsmh.graph.floor import anchors_of
from jsmh.graph.paths import CYCLE, evaluate
from jsmh.graph.timetable import schedule_of
from jsmh.model import Instance, Job, Schedule, Time
from jsmh.model.aims import WEIGHTED_AIMS
from jsmh.model.floor import Remaining
from jsmh.model.times import from_exact, from_ticks, to_ticks


class Quality(NamedTuple):
    """What a schedule achieves, in whole numbers. The lesser of two is the better (rule 12)."""

    value: int
    makespan: int
    """On the clock."""


class Shop:
    """An instance with the numbers that its graph gives to places, machines, jobs and tasks.

    If all resources share a calendar, the graph counts in its open time. Otherwise it counts in
    clock time, and its own heads and tails take no notice of calendars.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        locations = instance.transport.locations if instance.transport else ()
        self.places = {name: place for place, name in enumerate(locations, NOWHERE + 1)}
        self.machines = {name: anchor for anchor, name in enumerate(instance.machines, NONE + 1)}
        rests = ((job, instance.remaining(job)) for job in instance.jobs)
        self.jobs = [(job, rest) for job, rest in rests if rest.has_work]
        """The jobs that have an anchor, each with what is left of it."""
        self.first_vehicle = NONE + 1 + len(instance.machines)
        self.first_job = self.first_vehicle + instance.vehicles
        self.first_task = self.first_job + len(self.jobs)
        self.tasks = [task for job, rest in self.jobs for task in self._route(job, rest)]
        """The kind, job name and step of each task."""
        self.node_of = {task: node for node, task in enumerate(self.tasks, self.first_task)}
        self.calendars = calendars_of(instance)
        self.anchors = anchors_of(instance, self.jobs, self.calendars)
        common = self._common_calendar()
        self.graph_calendar = ALWAYS_OPEN if common is None else common
        self.mixed_calendars = common is None
        """Whether a graph's own heads can be too early."""
        self.makespan_is_aim = instance.objective == "makespan" and not self.mixed_calendars
        """Whether a graph's own makespan ranks schedules just as `score` does."""

    def ticks(self, time: Time) -> int:
        """Convert from the user's units."""
        return to_ticks(time, self.instance.scale)

    def time(self, ticks: int) -> Time:
        """Convert to the user's units."""
        return from_ticks(int(ticks), self.instance.scale)

    def times(self, ticks: Ticks) -> list[Time]:
        """Convert a whole array to the user's units."""
        numbers, scale = ticks.tolist(), self.instance.scale
        return numbers if scale == 1 else [from_ticks(number, scale) for number in numbers]

    def value_ticks(self, value: Time) -> int:
        """Convert a value of the aim from the user's units, rounding down."""
        return to_ticks(value, self._value_scale)

    def value(self, ticks: int) -> Time:
        """Convert a value of the aim to the user's units."""
        return from_exact(Decimal(int(ticks)) / self._value_scale)

    def graph_time(self, clock_time: int) -> int:
        """Convert ticks on the clock to the graph's."""
        if self.graph_calendar == ALWAYS_OPEN:
            return clock_time
        return to_open_time(self.calendars, self.graph_calendar, int(clock_time))

    def clock_time(self, end: int) -> int:
        """Convert an end of work, such as a makespan, from the graph's ticks to the clock's."""
        if self.graph_calendar == ALWAYS_OPEN:
            return end
        return time_work(self.calendars, self.graph_calendar, 0, int(end))[1]

    def own_calendar(self, resource: int) -> int:
        """Return a resource's calendar, unless the graph's time has already allowed for it."""
        return int(self.calendars.of[resource]) if self.mixed_calendars else ALWAYS_OPEN

    def graph(self) -> Graph:
        """Return a graph with nothing sequenced, and each operation on its first listed machine.

        Its order, heads and tails are yet to be evaluated.
        """
        return duplicate(self._blank_graph)

    @cached_property
    def aim(self) -> Aim:
        """What kernels need to judge a graph under all rules."""
        anchors = np.zeros(self.first_task, TERMS)
        anchors["ready"] = self.anchors.ready
        terms, jobs = anchors[self.first_job :], [job for job, _ in self.jobs]
        terms["due"] = [NEVER if job.due is None else self.ticks(job.due) for job in jobs]
        terms["weight"] = [to_ticks(job.weight, self.instance.weight_scale) for job in jobs]
        terms["release"] = [self.ticks(job.release) for job in jobs]
        return Aim(KINDS[self.instance.objective], anchors, self.calendars, self.graph_calendar)

    def score(self, graph: Graph) -> Quality:
        """Evaluate a graph, and judge it under all rules. For a cycle, both figures are CYCLE."""
        makespan = evaluate(graph)
        if makespan == CYCLE:
            return Quality(CYCLE, CYCLE)
        if self.makespan_is_aim:
            makespan = self.clock_time(makespan)
            return Quality(makespan, makespan)
        return Quality(*time_tasks(graph, self.aim, *np.empty((2, len(graph.nodes)), np.int64)))

    def clock_times(self, graph: Graph) -> tuple[Ticks, Ticks]:
        """Return when each node of an evaluated graph starts and ends under all rules."""
        if not self.instance.calendars:
            return graph.nodes["head"].copy(), graph.nodes["head"] + graph.nodes["duration"]
        starts, ends = np.empty((2, len(graph.nodes)), np.int64)
        time_tasks(graph, self.aim, starts, ends)
        return starts, ends

    def schedule(self, graph: Graph) -> Schedule:
        """Return the schedule that starts everything as early as a graph's sequences allow."""
        return schedule_of(self, graph)

    @cached_property
    def _blank_graph(self) -> Graph:
        return build_graph(self)

    @cached_property
    def _value_scale(self) -> int:
        instance = self.instance
        of_time = 1 if instance.objective == "late-jobs" else instance.scale
        return of_time * (instance.weight_scale if instance.objective in WEIGHTED_AIMS else 1)

    def _route(self, job: Job, rest: Remaining) -> Iterator[tuple[int, str, int]]:
        transport = self.instance.transport
        at = set() if rest.at is None else {rest.at}
        for step, options in enumerate(
            rest.operations[rest.running :], rest.done + 1 + rest.running
        ):
            if transport and at and len(at | options.keys()) > 1:
                yield TRIP, job.name, step
            yield OPERATION, job.name, step
            at = set(options)
        if transport and transport.return_to_station and at != {transport.station}:
            yield TRIP, job.name, len(job.operations) + 1

    def _common_calendar(self) -> int | None:
        """Return the calendar in whose open time the graph is exact, if there is one."""
        if not self.calendars.of.any():
            return ALWAYS_OPEN
        names = {name for _, rest in self.jobs for options in rest.operations for name in options}
        used = [self.machines[name] for name in names]
        if any(kind == TRIP for kind, _, _ in self.tasks):
            used += range(self.first_vehicle, self.first_job)
        common, *others = set(self.calendars.of[used].tolist()) or {ALWAYS_OPEN}
        # A task of length zero can happen in closed time, all of which is one moment of open time.
        # That matters only where it decides when a job is complete.
        inexact = common != ALWAYS_OPEN and any(self._may_end_at_once(r) for _, r in self.jobs)
        return None if others or inexact else common

    def _may_end_at_once(self, rest: Remaining) -> bool:
        """Tell whether a job's last operation, or its trip back, can have length zero."""
        last = rest.operations[-1] if rest.operations else {}
        transport = self.instance.transport
        if transport and transport.return_to_station and (station := transport.station):
            places = set(last or [rest.at or station]) - {station}
            if not all(transport.loaded_time(place, station) for place in places):
                return True
        return not all(last.values())
