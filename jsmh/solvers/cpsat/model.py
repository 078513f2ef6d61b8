"""The jobs and machines as a CP-SAT model, and the variables that the fleet's part builds on."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LinearExprT

from jsmh.graph.arrays import NONE, Node
from jsmh.graph.paths import evaluate
from jsmh.solvers.bounds.chains import Chains
from jsmh.solvers.request import Request

_Key = TypeVar("_Key")
Choice: TypeAlias = dict[_Key, IntVar]
"""A literal for each alternative, of which exactly one is true."""
Solution: TypeAlias = Callable[[LinearExprT], int]
"""Gives the value of each variable."""


class NoScheduleError(RuntimeError):
    """CP-SAT has no schedule to give. The text says why, for the user."""


@dataclass
class Task:
    """The times of an operation or a trip."""

    number: int
    node: Node
    """Its record in the graph that the hints come from."""
    start: IntVar
    duration: IntVar | int
    end: LinearExpr


@dataclass
class Trip(Task):
    """A task that needs a vehicle if it is driven."""

    origins: Choice[int]
    destinations: Choice[int]
    driven: IntVar
    rank: IntVar | None = None
    """Its place in an order of all trips that can take no time, which rules out their cycles."""


class ShopModel:
    """Rules 1 to 3, 5 and 7. Each variable is hinted its value in the schedule to start from."""

    def __init__(self, request: Request, chains: Chains) -> None:
        self.request, self.chains, self.graph = request, chains, chains.graph
        self.cp = CpModel()
        self.true = self.cp.new_constant(1)
        self.hint(self.true, 1)
        self.horizon = evaluate(self.graph) if request.start else _serial_makespan(chains)
        self.makespan = self.integer(request.bound, self.horizon, self.horizon)
        self.machines: dict[int, Choice[int]] = {}
        self.tasks: dict[int, Task] = {}
        self._add_operations()
        self.trips = [self._add_trip(number) for number in self.in_time(chains.trips.tolist())]
        self._chain_jobs()
        self.cp.minimize(self.makespan)

    def in_time(self, items: list[_Key]) -> Iterator[_Key]:
        """Yield items, but raise NoScheduleError once the request has expired."""
        for item in items:
            if self.request.expired():
                raise NoScheduleError("The time ran out before CP-SAT could start.")
            yield item

    def hint(self, variable: IntVar, value: int) -> None:
        if self.request.start:
            self.cp.add_hint(variable, int(value))

    def integer(self, least: int, most: int, hint: int) -> IntVar:
        variable = self.cp.new_int_var(int(least), int(most), "")
        self.hint(variable, hint)
        return variable

    def literal(self, hint: bool) -> IntVar:
        return self.integer(0, 1, hint)

    def choice(self, alternatives: list[_Key], hint: _Key) -> Choice[_Key]:
        if len(alternatives) == 1:
            return {alternatives[0]: self.true}
        choice = {key: self.literal(key == hint) for key in alternatives}
        self.cp.add_exactly_one(choice.values())
        return choice

    def _add_operations(self) -> None:
        graph = self.graph
        intervals: defaultdict[int, list[IntervalVar]] = defaultdict(list)
        for number in self.in_time(self.chains.operations.tolist()):
            options = graph.options[graph.first_option[number] : graph.first_option[number + 1]]
            times = {machine: time for time, machine, *_ in options.tolist()}
            choice = self.choice(list(times), graph.nodes[number]["resource"])
            task = self._timed(number, choice, times)
            self.machines[number], self.tasks[number] = choice, task
            for machine, chosen in choice.items():
                intervals[machine].append(
                    self.cp.new_optional_fixed_size_interval_var(
                        task.start, times[machine], chosen, ""
                    )
                )
        for on_machine in intervals.values():
            # It keeps intervals of size zero out of the others too, as rule 2 demands.
            self.cp.add_no_overlap(on_machine)

    def _add_trip(self, number: int) -> Trip:
        node = self.graph.nodes[number]
        origins, destinations = self._places(node["job_prev"]), self._places(node["job_next"])
        ways = self._ways(origins, destinations, (node["origin"], node["destination"]))
        times = {way: int(self.graph.loaded[way]) for way in ways}
        driven = self.true
        if stays := [chosen for (origin, to), chosen in ways.items() if origin == to]:
            driven = self.literal(node["resource_prev"] != NONE)
            self.cp.add_exactly_one(driven, *stays)
        trip = Trip(
            **vars(self._timed(number, ways, times)),
            origins=origins,
            destinations=destinations,
            driven=driven,
        )
        if self.chains.duration[number] == 0:
            trip.rank = self.integer(0, len(self.graph.order), node["rank"])
        self.tasks[number] = trip
        return trip

    def _places(self, stage: int) -> Choice[int]:
        """Return where a job is during an operation or, given its anchor, the station."""
        graph = self.graph
        if stage not in self.machines:
            return {int(graph.nodes["destination"][stage]): self.true}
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

    def _timed(self, number: int, choice: Choice[_Key], times: Mapping[_Key, int]) -> Task:
        node, chains = self.graph.nodes[number], self.chains
        certain = not chains.avoidable[number]
        earliest = chains.head[number] * certain
        deadline = self.horizon - chains.tail[number] * certain
        shortest, longest = min(times.values()), max(times.values())
        start = self.integer(earliest, deadline - shortest, node["head"])
        if shortest == longest:
            return Task(number, node, start, shortest, start + shortest)
        duration = self.integer(shortest, longest, node["duration"])
        end = self.integer(earliest + shortest, deadline, node["head"] + node["duration"])
        self.cp.add(duration == value_of(choice, times.__getitem__))
        self.cp.add(end == start + duration)
        return Task(number, node, start, duration, end)

    def _chain_jobs(self) -> None:
        nodes = self.graph.nodes
        for job in self.in_time(list(range(self.graph.first_job, self.graph.first_task))):
            ready: LinearExprT = int(nodes[job]["head"])
            rank: LinearExprT = -1
            for number in range(nodes[job]["job_next"], nodes[job]["job_prev"] + 1):
                task = self.tasks[number]
                self.cp.add(task.start >= ready)
                ready = task.end
                if isinstance(task, Trip) and task.rank is not None:
                    self.cp.add(task.rank > rank)
                    rank = task.rank
            self.cp.add(self.makespan >= ready)


def value_of(choice: Choice[_Key], value: Callable[[_Key], int]) -> LinearExpr:
    """Return the value of whichever alternative is chosen."""
    return LinearExpr.weighted_sum(list(choice.values()), [int(value(key)) for key in choice])


def _serial_makespan(chains: Chains) -> int:
    """Return a time in which the tasks can be done one by one, on any machines."""
    graph = chains.graph
    longest = np.maximum.reduceat(graph.options["duration"], graph.first_option[chains.operations])
    trip = graph.empty.max() + graph.loaded.max()
    return int(graph.nodes["head"].max() + longest.sum() + trip * len(chains.trips))
