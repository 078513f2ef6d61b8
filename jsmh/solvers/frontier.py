"""One pass through a partly sequenced graph, during which a rule sequences a resource.

The pass is Kahn's topological sort, held up at the tasks that the rule has to place. So a task is
a *candidate* only once all tasks of its resource that precede it along a path are placed, and no
choice among candidates can close a cycle. Heads are brought up to date on the way; tails are not.

The fleet counts as one resource here, and goes by the number of the first vehicle.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from jsmh.graph.arrays import (
    NEVER,
    NONE,
    OPERATION,
    Graph,
    Node,
    Records,
    Ticks,
    finish,
    link,
    needs_vehicle,
)
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.paths import earliest_start
from jsmh.solvers.heaps import ENTRY, pop, push

EVERY_RESOURCE = -1

QUEUE = np.dtype(
    [
        ("pending", np.int64),  # a heap of candidates by release time
        ("released", np.int64),  # a heap of candidates by tail
        ("server", np.int64),  # the machine, or the vehicle that can be there first
        ("arrival", np.int64),  # when it can, or NEVER if that is yet to be worked out
    ],
    align=True,
)
Queue: TypeAlias = Any
"""One record of `Frontier.queues`."""


class Frontier(NamedTuple):
    """The work space of a pass. Its stack and heaps are empty between passes."""

    stack: Ticks
    """The tasks whose predecessors are all passed: each names the next, and NONE the first."""
    free: Ticks
    """When each resource ends its last task, or NEVER until the pass has got there."""
    queues: Records
    """One for each machine, then one for the trips from each place."""
    entries: Records
    spare_entries: Records


def new_frontier(graph: Graph) -> Frontier:
    """Allocate the work space for any graph of one shop."""
    return Frontier(
        stack=np.zeros(len(graph.nodes), np.int64),
        free=np.zeros(graph.first_job, np.int64),
        queues=np.zeros(graph.first_vehicle + len(graph.loaded), QUEUE),
        entries=np.zeros(len(graph.nodes), ENTRY),
        spare_entries=np.zeros(len(graph.nodes), ENTRY),
    )


@subroutine
def begin(graph: Graph, frontier: Frontier) -> None:
    """Start a pass at the tasks that have no predecessor."""
    nodes, waiting = graph.nodes, graph.scratch
    for resource in range(graph.first_job):
        anchor = nodes[resource]
        frontier.free[resource] = anchor.head if anchor.resource_next == resource else NEVER
    for task in range(graph.first_task, len(nodes)):
        node = nodes[task]
        waiting[task] = (node.job_prev >= graph.first_task) + (
            node.resource_prev >= graph.first_task
        )
        if waiting[task] == 0:
            frontier.stack[task], frontier.stack[NONE] = frontier.stack[NONE], task


@subroutine
def next_candidate(graph: Graph, frontier: Frontier, resource: int) -> int:
    """Go on to a new candidate and return it, its head untouched, or NONE if there is no more."""
    while frontier.stack[NONE] != NONE:
        task = frontier.stack[NONE]
        frontier.stack[NONE] = frontier.stack[task]
        node = graph.nodes[task]
        if node.resource_prev == NONE:
            needed = resource_needed(graph, node)
            if needed != NONE and (needed == resource or resource == EVERY_RESOURCE):
                return task
        _pass(graph, frontier, node)
    return NONE


@inline
def place(graph: Graph, frontier: Frontier, task: int, resource: int) -> None:
    """Append a candidate to the sequence of a machine or of one vehicle."""
    link(graph, task, graph.nodes[resource].resource_prev)
    _pass(graph, frontier, graph.nodes[task])


@inline
def release(entries: Records, queue: Queue, time: int) -> None:
    """Move the candidates that are released by some time into the queue's heap by tail."""
    while queue.pending != NONE and entries[queue.pending].key <= time:
        task, tail = queue.pending, entries[queue.pending].tail
        queue.pending = pop(entries, task)
        queue.released = push(entries, queue.released, task, -tail, tail)


@inline
def resource_needed(graph: Graph, node: Node) -> int:
    """Return a task's machine, the fleet, or NONE for a trip that is not driven."""
    if node.kind == OPERATION:
        return node.resource
    return graph.first_vehicle if needs_vehicle(node) else NONE


@inline
def arrival(graph: Graph, frontier: Frontier, vehicle: int, origin: int) -> int:
    """Return when a vehicle can be at a place, empty."""
    last = graph.nodes[graph.nodes[vehicle].resource_prev]
    return frontier.free[vehicle] + graph.setups[last.destination, origin]


@inline
def first_to_arrive(graph: Graph, frontier: Frontier, origin: int) -> int:
    """Return the vehicle that can pick up first at a place."""
    first, soonest = graph.first_vehicle, NEVER
    for vehicle in range(graph.first_vehicle, graph.first_job):
        time = arrival(graph, frontier, vehicle, origin)
        if time < soonest:
            first, soonest = vehicle, time
    return first


@inline
def _pass(graph: Graph, frontier: Frontier, node: Node) -> None:
    node.head = earliest_start(graph, node)
    if node.resource_next < graph.first_task:
        frontier.free[node.resource_next] = finish(node)
    for successor in (node.job_next, node.resource_next):
        if successor >= graph.first_task:
            graph.scratch[successor] -= 1
            if graph.scratch[successor] == 0:
                frontier.stack[successor], frontier.stack[NONE] = frontier.stack[NONE], successor
