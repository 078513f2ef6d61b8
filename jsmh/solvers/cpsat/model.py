"""The jobs as a CP-SAT model: each task's times and choices, which the resources build on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr, LinearExprT

from jsmh.graph.arrays import NONE, Node
from jsmh.solvers.cpsat.calendars import Pauses
from jsmh.solvers.cpsat.scope import Scope
from jsmh.solvers.cpsat.variables import Choice, HintedModel, Key, value_of
from jsmh.solvers.request import Request


class Span(NamedTuple):
    """When a task starts and ends."""

    start: LinearExpr
    end: LinearExpr


@dataclass
class Task:
    """The times of an operation or a trip."""

    number: int
    node: Node
    """Its record in the graph that the hints come from."""
    duration: IntVar | int
    work: Span
    """In the open time of whichever resource it gets. Resources are constrained in this."""
    elapsed: Span
    """In the graph's time, in which jobs are constrained. It is `work`, unless calendars differ."""
    rank: IntVar | None
    """Its place in an order of the tasks that can take no time, which rules out their cycles."""


@dataclass
class Visit(Task):
    """A task with the state in which it needs its resource, and that in which it leaves it."""

    origins: Choice[int]
    destinations: Choice[int]
    present: IntVar
    """False for a trip that is not driven, and for an operation that runs on another machine."""


class ShopModel(HintedModel):
    """Rules 1 to 3, 5 and 7, and what rules 14 and 17 ask of each task."""

    def __init__(self, request: Request, scope: Scope) -> None:
        super().__init__(request)
        self.scope, self.chains, self.horizon = scope, scope.chains, scope.horizon
        self.graph = graph = request.start or scope.chains.graph
        self.hinted_starts = graph.nodes["head"]
        self.hinted_ends = graph.nodes["head"] + graph.nodes["duration"]
        if request.start and self.shop.mixed_calendars:
            self.hinted_starts, self.hinted_ends = self.shop.clock_times(graph)
        self.hinted_makespan = int(self.hinted_ends[graph.first_job :].max())
        least = self.shop.graph_time(request.makespan_bound)
        self.makespan = self.integer(least, self.horizon, self.hinted_makespan)
        self.machines: dict[int, Choice[int]] = {}
        self.tasks: dict[int, Task] = {}
        self._add_operations()
        self.trips = [self._add_trip(number) for number in self.in_time(self.chains.trips.tolist())]
        jobs = range(graph.first_job, graph.first_task)
        self.completions = [self._chain(job) for job in self.in_time(jobs)]

    def run_on(self, task: Task, resources: Mapping[int, IntVar]) -> None:
        """Let a task wait until its resource is free, and pause while that is closed."""
        for resource, chosen in resources.items():
            if free := int(self.graph.nodes["head"][resource]):
                self.cp.add(task.work.start >= self.free(resource)).only_enforce_if(chosen)
                # A task of length zero may be in closed time, all of which is one open moment.
                self.cp.add(task.elapsed.end >= free).only_enforce_if(chosen)
        if self.shop.mixed_calendars:
            self._tie_to_clock(task, resources)

    def free(self, resource: int) -> int:
        """Return when a resource is first free, in its open time."""
        return self._pauses(resource).open_time(self.graph.nodes["head"][resource])

    def hinted_work(self, number: int) -> int:
        """Return the hint for the start of a task's work."""
        pauses = self._pauses(self.graph.nodes["resource"][number])
        return pauses.open_time(self.hinted_starts[number])

    def _pauses(self, resource: int) -> Pauses:
        return self.scope.pauses(self.shop.own_calendar(resource))

    def _tie_to_clock(self, task: Task, resources: Mapping[int, IntVar]) -> None:
        """Start the work after `elapsed` does, and end both together unless the work is none."""
        start = self.hinted_work(task.number)
        end = start + task.node["duration"]
        done = self.integer(0, self.horizon, self._pauses(task.node["resource"]).end_of(end))
        self.cp.add_max_equality(task.elapsed.end, [task.elapsed.start, done])
        on_clock = {
            pauses: Span(
                pauses.start_at(self, task.work.start, start),
                pauses.end_at(self, task.work.end, end),
            )
            for pauses in dict.fromkeys(map(self._pauses, resources))
        }
        for resource, chosen in resources.items():
            span = on_clock[self._pauses(resource)]
            self.cp.add(task.elapsed.start <= span.start).only_enforce_if(chosen)
            self.cp.add(done == span.end).only_enforce_if(chosen)

    def _add_operations(self) -> None:
        graph = self.graph
        intervals: defaultdict[int, list[IntervalVar]] = defaultdict(list)
        for number in self.in_time(self.chains.operations.tolist()):
            options = graph.options[graph.first_option[number] : graph.first_option[number + 1]]
            times = dict(options[["machine", "duration"]].tolist())
            choice = self.choice(list(times), graph.nodes[number]["resource"])
            # Without setups, operations of one instant can follow whatever order the rest has.
            task = self._timed(number, choice, times, ranked=bool(self.shop.instance.setups))
            self.machines[number], self.tasks[number] = choice, task
            self.run_on(task, choice)
            for machine, chosen in choice.items():
                intervals[machine].append(
                    self.cp.new_optional_fixed_size_interval_var(
                        task.work.start, times[machine], chosen, ""
                    )
                )
        for on_machine in intervals.values():
            # It keeps intervals of size zero out of the others too, as rule 2 demands.
            self.cp.add_no_overlap(on_machine)

    def _add_trip(self, number: int) -> Visit:
        node = self.graph.nodes[number]
        origins = self._places(node["job_prev"], node["origin"])
        destinations = self._places(node["job_next"], node["destination"])
        ways = self._ways(origins, destinations, (node["origin"], node["destination"]))
        times = {way: int(self.graph.loaded[way]) for way in ways}
        driven = self.true
        if stays := [chosen for (origin, to), chosen in ways.items() if origin == to]:
            driven = self.literal(node["resource_prev"] != NONE)
            self.cp.add_exactly_one(driven, *stays)
        task = self._timed(number, ways, times, ranked=True)
        self.tasks[number] = task
        return Visit(**vars(task), origins=origins, destinations=destinations, present=driven)

    def _places(self, stage: int, fixed: int) -> Choice[int]:
        """Return where a job is during an operation. Next to its anchor, a trip's end is fixed."""
        if stage not in self.machines:
            return {int(fixed): self.true}
        graph = self.graph
        places = graph.options["place"][graph.first_option[stage] : graph.first_option[stage + 1]]
        return dict(zip(places.tolist(), self.machines[stage].values(), strict=True))

    def _ways(
        self, origins: Choice[int], destinations: Choice[int], hint: tuple[int, int]
    ) -> Choice[tuple[int, int]]:
        ways = self.choice([(origin, to) for origin in origins for to in destinations], hint)
        if len(ways) > 1:
            for origin, chosen in origins.items():
                self.cp.add(sum(ways[origin, to] for to in destinations) == chosen)
            for to, chosen in destinations.items():
                self.cp.add(sum(ways[origin, to] for origin in origins) == chosen)
        return ways

    def _timed(
        self, number: int, choice: Choice[Key], times: Mapping[Key, int], *, ranked: bool
    ) -> Task:
        node, chains, mixed = self.graph.nodes[number], self.chains, self.shop.mixed_calendars
        certain = not chains.avoidable[number]
        head, deadline = chains.head[number] * certain, self.horizon - chains.tail[number] * certain
        # Open time runs behind the clock, so a head on the clock does not bound it.
        earliest, hint = 0 if mixed else head, self.hinted_work(number)
        shortest, longest = min(times.values()), max(times.values())
        start = self.integer(earliest, deadline - shortest, hint)
        duration: IntVar | int = shortest
        work = elapsed = Span(start, start + shortest)
        if shortest < longest:
            duration = self.integer(shortest, longest, node["duration"])
            end = self.integer(earliest + shortest, deadline, hint + node["duration"])
            self.cp.add(duration == value_of(choice, times.__getitem__))
            self.cp.add(end == start + duration)
            work = elapsed = Span(start, end)
        if mixed:
            hints = self.hinted_starts[number], self.hinted_ends[number]
            elapsed = Span(*(self.integer(head, deadline, hint) for hint in hints))
            self.cp.add(elapsed.end >= elapsed.start + duration)
        ranked = ranked and chains.duration[number] == 0
        rank = self.integer(0, len(self.graph.order), node["rank"]) if ranked else None
        return Task(number, node, duration, work, elapsed, rank)

    def _chain(self, job: int) -> LinearExpr:
        """Put a job's tasks in order, and return its completion."""
        anchor = self.graph.nodes[job]
        ready = LinearExpr.constant(int(anchor["head"]))
        rank: LinearExprT = -1
        has_tasks = anchor["job_next"] != job
        for number in range(anchor["job_next"], anchor["job_prev"] + has_tasks):
            task = self.tasks[number]
            self.cp.add(task.elapsed.start >= ready)
            ready = task.elapsed.end
            if task.rank is not None:
                self.cp.add(task.rank > rank)
                rank = task.rank
        self.cp.add(self.makespan >= ready)
        return ready
