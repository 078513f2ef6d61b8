"""Putting single tasks into a graph that may have others still unsequenced, and judging it.

An unsequenced task waits only for its job. Sequenced by start and then by rank, the tasks are in
topological order, which tells where one can go without closing a cycle.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import Aim, time_tasks
from jsmh.graph.arrays import (
    ANCHOR,
    NEVER,
    NONE,
    OPERATION,
    TRIP,
    Graph,
    Ticks,
    assign,
    duplicate,
    link,
    needs_vehicle,
    option_on,
    unlink,
)
from jsmh.graph.calendars import end_of_work
from jsmh.graph.kernel import inline, kernel, subroutine
from jsmh.graph.paths import sort_topologically
from jsmh.graph.shop import Shop


class Draft(NamedTuple):
    """A graph with its clock times, as of when it was last judged."""

    graph: Graph
    aim: Aim
    starts: Ticks
    ends: Ticks


def draft_of(shop: Shop, graph: Graph) -> Draft:
    """Return a draft with a copy of a graph."""
    return Draft(duplicate(graph), shop.aim, *np.zeros((2, len(graph.nodes)), np.int64))


@kernel
def judge(draft: Draft) -> tuple[int, int]:
    """Time a draft, and return its value and makespan. For a cycle both are NEVER."""
    if not sort_topologically(draft.graph):
        return NEVER, NEVER
    return time_tasks(draft.graph, draft.aim, draft.starts, draft.ends)


@kernel
def move(graph: Graph, task: int, behind: int) -> None:
    """Put a task behind a sequenced node. A trip that a change of machine saves is taken out."""
    node, resource = graph.nodes[task], graph.nodes[behind].resource
    if node.resource_prev != NONE:
        unlink(graph, task)
    if node.kind == OPERATION and node.resource != resource:
        assign(graph, task, option_on(graph, task, resource))
        _redirect(graph, node.job_prev)
        _redirect(graph, node.job_next)
    link(graph, task, behind)


@inline
def take_out(graph: Graph, trip: int) -> None:
    """Take a trip off its vehicle, if it has one."""
    if graph.nodes[trip].resource_prev != NONE:
        unlink(graph, trip)
    graph.nodes[trip].resource = NONE


@subroutine
def _redirect(graph: Graph, task: int) -> None:
    """Work out the empty drives anew around a trip whose places have changed."""
    node = graph.nodes[task]
    behind = node.resource_prev
    if node.kind == TRIP and behind != NONE:
        take_out(graph, task)
        if needs_vehicle(node):
            link(graph, task, behind)


@kernel
def complete(draft: Draft, limit: int) -> tuple[int, int]:
    """Give a vehicle to each trip between sequenced operations that lacks one, and judge the draft.

    It gives up as soon as the value is above `limit`.
    """
    while True:
        value, makespan = judge(draft)
        trip = NONE if value > limit else _first_loose_trip(draft)
        if trip == NONE:
            return value, makespan
        link(draft.graph, trip, _best_slot(draft, trip))


@inline
def _first_loose_trip(draft: Draft) -> int:
    nodes, first = draft.graph.nodes, NONE
    for task in range(draft.graph.first_task, len(nodes)):
        node = nodes[task]
        if (
            node.kind == TRIP
            and node.resource_prev == NONE
            and needs_vehicle(node)
            and _is_settled(draft.graph, node.job_prev)
            and _is_settled(draft.graph, node.job_next)
            and (first == NONE or draft.starts[task] < draft.starts[first])
        ):
            first = task
    return first


@inline
def _is_settled(graph: Graph, node: int) -> bool:
    return bool(graph.nodes[node].kind == ANCHOR or graph.nodes[node].resource_prev != NONE)


@inline
def _best_slot(draft: Draft, trip: int) -> int:
    """Return the node behind which a trip holds up its job and the vehicle's next trip least."""
    graph, node = draft.graph, draft.graph.nodes[trip]
    best, least = NONE, NEVER
    for vehicle in range(graph.first_vehicle, graph.first_job):
        behind = vehicle
        while _can_precede(draft, behind, node.job_next):
            following = int(np.int64(graph.nodes[behind].resource_next))
            if _can_precede(draft, node.job_prev, following):
                delay = _delay(draft, trip, behind)
                if delay < least:
                    best, least = behind, delay
            if following == vehicle:
                break
            behind = following
    return best


@inline
def _can_precede(draft: Draft, earlier: int, later: int) -> bool:
    """Tell whether no path can lead back from one node to the other."""
    nodes, starts = draft.graph.nodes, draft.starts
    if nodes[earlier].kind == ANCHOR or nodes[later].kind == ANCHOR:
        return True
    return bool((starts[earlier], nodes[earlier].rank) < (starts[later], nodes[later].rank))


@inline
def _delay(draft: Draft, trip: int, behind: int) -> int:
    graph, calendars = draft.graph, draft.aim.calendars
    node, previous = graph.nodes[trip], graph.nodes[behind]
    calendar = int(np.int64(calendars.of[previous.resource]))
    drive = graph.setups[previous.destination, node.origin]
    pickup = max(draft.starts[trip], end_of_work(calendars, calendar, draft.ends[behind], drive))
    delivery = end_of_work(calendars, calendar, pickup, node.duration)
    goes_home = graph.nodes[node.job_next].kind == ANCHOR
    delay = max(0, delivery - (draft.ends[trip] if goes_home else draft.starts[node.job_next]))
    following = graph.nodes[previous.resource_next]
    if following.kind != ANCHOR:
        drive = graph.setups[node.destination, following.origin]
        next_pickup = end_of_work(calendars, calendar, delivery, drive)
        delay += max(0, next_pickup - draft.starts[previous.resource_next])
    return int(delay)
