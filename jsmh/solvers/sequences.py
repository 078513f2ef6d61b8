"""Sequences and schedules from outside, turned into graphs."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from jsmh.graph.arrays import (
    NONE,
    OPERATION,
    TRIP,
    Graph,
    Indices,
    assign,
    clear,
    link,
    needs_vehicle,
    option_on,
    set_sequence,
)
from jsmh.graph.kernel import kernel
from jsmh.graph.paths import CYCLE, evaluate
from jsmh.graph.shop import Shop
from jsmh.model import Operation, Schedule, Sequences
from jsmh.solvers.dispatch import dispatch_non_delay
from jsmh.solvers.frontier import EVERY_RESOURCE, new_frontier

_Step: TypeAlias = tuple[str, int]
_SHAPE = "expected (job, step) pairs in a list for each machine by name, and for each vehicle"


class SequenceError(ValueError):
    """Sequences that do not make a schedule."""


class Sequencer:
    """Gives one graph of a shop the orders of one `Sequences` after another."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.graph = shop, shop.graph()
        self._frontier = new_frontier(self.graph)
        self._nodes: dict[int, dict[_Step, int]] = {OPERATION: {}, TRIP: {}}
        for (kind, job, step), node in shop.node_of.items():
            self._nodes[kind][job, step] = node
        self._running = {run.machine: (run.job, run.step) for run in shop.anchors.running}

    def apply(self, plan: Sequences) -> bool:
        """Sequence every task, or return False if the orders form a cycle.

        Raise SequenceError for any other fault. The graph is yet to be evaluated.
        """
        try:
            listing = self._listing(plan)
        except (TypeError, AttributeError):
            raise SequenceError(_SHAPE) from None
        with_trips = plan.vehicles is not None
        if (task := _sequence(self.graph, np.array(listing, np.uint32), with_trips)) != NONE:
            raise SequenceError(self._fault(task, listing))
        if evaluate(self.graph) == CYCLE:
            return False
        if not with_trips and self.shop.instance.vehicles:
            dispatch_non_delay(self.graph, self._frontier, EVERY_RESOURCE)
        return True

    def _listing(self, plan: Sequences) -> list[int]:
        """List each resource's anchor and then its tasks, the machines first."""
        shop, listing = self.shop, []
        for name, steps in plan.machines.items():
            if name not in shop.machines:
                raise SequenceError(f"there is no machine {name!r}")
            if name in self._running:
                steps = list(steps)
                steps = steps[1:] if steps and tuple(steps[0]) == self._running[name] else steps
            listing.append(shop.machines[name])
            listing += self._tasks(OPERATION, steps)
        routes = [] if plan.vehicles is None else list(plan.vehicles)
        if len(routes) > shop.instance.vehicles:
            raise SequenceError(f"{len(routes)} routes for {shop.instance.vehicles} vehicles")
        for vehicle, steps in enumerate(routes, shop.first_vehicle):
            listing.append(vehicle)
            listing += self._tasks(TRIP, steps)
        return listing

    def _tasks(self, kind: int, steps: Iterable[_Step]) -> list[int]:
        nodes = self._nodes[kind]
        try:
            return [nodes[tuple(step)] for step in steps]  # type: ignore[index]
        except KeyError as error:
            (step,) = error.args
        if len(step) != 2:
            raise SequenceError(f"{_SHAPE}, not {step!r}")
        task = _describe(kind, *step)
        if kind == OPERATION and step in self._running.values():
            raise SequenceError(
                f"the {task} is running: list it first on its machine, or not at all"
            )
        left = " left to do" if self.shop.instance.floor else ""
        raise SequenceError(f"the instance has no {task}{left}")

    def _fault(self, task: int, listing: list[int]) -> str:
        """Say what is wrong with the task at which `_sequence` stopped."""
        shop, node, count = self.shop, self.graph.nodes[task], listing.count(task)
        kind, job, step = shop.tasks[task - shop.first_task]
        if kind == OPERATION and count == 1:
            machine = [item for item in listing[: listing.index(task)] if item < shop.first_job][-1]
            return f"job {job!r}, step {step} cannot run on {shop.instance.machines[machine - 1]!r}"
        expected = int(kind == OPERATION or node["origin"] != node["destination"])
        return f"the {_describe(kind, job, step)} is listed {count} times, not {expected}"


@kernel
def _sequence(graph: Graph, listing: Indices, with_trips: bool) -> int:
    """Sequence a graph afresh. Return a task that is missing, repeated or misplaced, or NONE."""
    nodes, resource = graph.nodes, NONE
    for anchor in range(NONE + 1, graph.first_job):
        clear(graph, anchor)
    for item in listing:
        if item < graph.first_task:
            resource = item
        elif nodes[item].resource_prev != NONE:
            return item
        elif resource < graph.first_vehicle:
            option = option_on(graph, item, resource)
            if option < 0:
                return item
            assign(graph, item, option)
            link(graph, item, nodes[resource].resource_prev)
        else:
            link(graph, item, nodes[resource].resource_prev)
    # Which trips are driven is known only if all operations have their machines.
    for task in range(graph.first_task, len(nodes)):
        if nodes[task].kind == OPERATION and nodes[task].resource_prev == NONE:
            return task
    for task in range(graph.first_task, len(nodes)):
        node = nodes[task]
        if with_trips and node.kind == TRIP and needs_vehicle(node) != (node.resource_prev != NONE):
            return task
    return NONE


def graph_of(shop: Shop, plan: Sequences | Schedule) -> Graph:
    """Return the evaluated graph with the orders of sequences, or of a checked schedule."""
    sequencer = Sequencer(shop)
    if not sequencer.apply(_sequences_of(shop, plan) if isinstance(plan, Schedule) else plan):
        raise SequenceError("the orders of the jobs, machines and vehicles form a cycle")
    evaluate(sequencer.graph)
    return sequencer.graph


def _sequences_of(shop: Shop, schedule: Schedule) -> Sequences:
    vehicles: list[list[_Step]] = [[] for _ in range(shop.instance.vehicles)]
    for trip in schedule.trips:
        vehicles[trip.vehicle - 1].append((trip.job, trip.step))
    queues: defaultdict[str, list[Operation]] = defaultdict(list)
    for item in sorted(schedule.operations, key=lambda item: (item.start, item.end)):
        if (OPERATION, item.job, item.step) in shop.node_of:  # or else it is running
            queues[item.machine].append(item)
    # Times cannot order operations of length zero at one instant. Where setups make that order
    # matter, it is the one listed. Elsewhere it follows from those, the jobs and the vehicles.
    orders = {
        shop.machines[name]: [shop.node_of[OPERATION, item.job, item.step] for item in queues[name]]
        for name in shop.instance.setups
    }
    for vehicle, steps in enumerate(vehicles, shop.first_vehicle):
        orders[vehicle] = [shop.node_of[TRIP, job, step] for job, step in steps]
    graph = shop.graph()
    for resource, tasks in orders.items():
        set_sequence(graph, resource, np.array(tasks, np.uint32))
    evaluate(graph)
    rank = graph.nodes["rank"].tolist()

    def key(item: Operation) -> tuple[float, float, int]:
        return item.start, item.end, rank[shop.node_of[OPERATION, item.job, item.step]]

    machines = {
        name: [(item.job, item.step) for item in sorted(queue, key=key)]
        for name, queue in queues.items()
    }
    return Sequences(machines, vehicles)


def _describe(kind: int, job: str, step: int) -> str:
    return f"{'trip' if kind == TRIP else 'operation'} for job {job!r}, step {step!r}"
