"""Trying one group of tasks in its old places, and keeping it there if that costs nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jsmh.graph.arrays import NONE, OPERATION, TRIP, Graph, Indices, Ticks, needs_vehicle
from jsmh.graph.kernel import inline, kernel, subroutine
from jsmh.graph.shop import Shop
from jsmh.replanning.placing import Draft, complete, draft_of, judge, move, take_out

_STAY, _GO_BACK, _ARE_PLACED_ANEW = range(3)
"""What becomes of the trips to and from operations that are put back."""


class Calming(NamedTuple):
    """A schedule on its way back to the old orders."""

    current: Draft
    old: Graph
    """Only the old plan's tasks are sequenced in it."""
    moved: NDArray[np.bool_]
    """Whether each task of `current` has another resource or predecessor than in `old`."""
    quality: Ticks
    """Its value and makespan."""
    distance: Ticks
    """Its three counts of what has moved."""
    trial: Draft
    without_vehicles: Draft


def calming_of(shop: Shop, graph: Graph, old: Graph) -> Calming:
    """Begin with a copy of a graph."""
    current, trial, without_vehicles = (draft_of(shop, graph) for _ in range(3))
    moved = np.zeros(len(old.nodes), np.bool_)
    quality, distance = np.zeros(2, np.int64), np.zeros(3, np.int64)
    calming = Calming(current, old, moved, quality, distance, trial, without_vehicles)
    _adopt(calming, *judge(trial))
    return calming


@kernel
def try_putting_back(calming: Calming, group: Indices) -> bool:
    """Put back operations, or trips, given in their old order, if that is nearer and no worse."""
    graph = calming.current.graph
    if not _any_has_moved(calming, group):
        return False
    with_trips = graph.nodes[group[0]].kind == OPERATION and graph.first_vehicle < graph.first_job
    for behind_new_work in (True, False):
        met_new_work = _begin_trial(calming, group, behind_new_work)
        if not with_trips:
            if _keep_if_free(calming):
                return True
        elif _machines_allow(calming):
            for trips in (_STAY, _GO_BACK, _ARE_PLACED_ANEW):
                if trips != _STAY:
                    _begin_trial(calming, group, behind_new_work)
                    _move_trips(calming, group, trips)
                if _keep_if_free(calming):
                    return True
        if not met_new_work:
            break
    return False


@inline
def _any_has_moved(calming: Calming, group: Indices) -> bool:
    moved = False
    for task in group:
        moved |= calming.moved[task]
    return moved


@subroutine
def _begin_trial(calming: Calming, group: Indices, behind_new_work: bool) -> bool:
    """Make the trial the current schedule with a group put back. Tell whether it met new work."""
    _copy(calming.current.graph, calming.trial.graph)
    met_new_work = False
    for task in group:
        met_new_work |= _put_back(calming.trial.graph, calming.old, task, behind_new_work)
    return met_new_work


@subroutine
def _put_back(graph: Graph, old: Graph, task: int, behind_new_work: bool) -> bool:
    """Put a task behind the nearest of its old predecessors that is still on that resource.

    New work that follows that one can stay ahead of the task. Tell whether there is any.
    """
    nodes, was = graph.nodes, old.nodes[task]
    if _is_new(old, task) or (was.kind == TRIP and not needs_vehicle(nodes[task])):
        return False
    behind = was.resource_prev
    while nodes[behind].resource != was.resource or nodes[behind].resource_prev == NONE:
        behind = old.nodes[behind].resource_prev
    met_new_work = _is_new(old, nodes[behind].resource_next)
    while behind_new_work and _is_new(old, nodes[behind].resource_next):
        behind = nodes[behind].resource_next
    move(graph, int(np.int64(task)), int(np.int64(behind)))
    return met_new_work


@inline
def _machines_allow(calming: Calming) -> bool:
    """Time the trial as if no job waited for a vehicle, and tell whether it is good enough then."""
    graph = calming.without_vehicles.graph
    _copy(calming.trial.graph, graph)
    for vehicle in range(graph.first_vehicle, graph.first_job):
        while graph.nodes[vehicle].resource_next != vehicle:
            take_out(graph, graph.nodes[vehicle].resource_next)
    return bool(judge(calming.without_vehicles)[0] <= calming.quality[0])


@inline
def _move_trips(calming: Calming, operations: Indices, way: int) -> None:
    graph = calming.trial.graph
    for operation in operations:
        for trip in (graph.nodes[operation].job_prev, graph.nodes[operation].job_next):
            if graph.nodes[trip].kind == TRIP and way == _GO_BACK:
                _put_back(graph, calming.old, trip, True)
            elif graph.nodes[trip].kind == TRIP:
                take_out(graph, trip)
    if way == _ARE_PLACED_ANEW:
        # So is each trip for which the job now comes too late, lest its vehicle wait.
        for task in range(graph.first_task, len(graph.nodes)):
            is_late = calming.without_vehicles.starts[task] > calming.current.starts[task]
            if is_late and graph.nodes[task].kind == TRIP:
                take_out(graph, task)


@subroutine
def _keep_if_free(calming: Calming) -> bool:
    value, makespan = complete(calming.trial, calming.quality[0])
    if (value, makespan) > (calming.quality[0], calming.quality[1]):
        return False
    distance = calming.distance
    if _distance(calming.trial.graph, calming.old) >= (distance[0], distance[1], distance[2]):
        return False
    _adopt(calming, value, makespan)
    return True


@kernel
def _adopt(calming: Calming, value: int, makespan: int) -> None:
    """Make the trial, which has just been judged, the current schedule."""
    graph, distance = calming.trial.graph, calming.distance
    _copy(graph, calming.current.graph)
    calming.quality[0], calming.quality[1] = value, makespan
    distance[0], distance[1], distance[2] = _distance(graph, calming.old)
    for task in range(graph.first_task, len(graph.nodes)):
        calming.current.starts[task] = calming.trial.starts[task]
        calming.moved[task] = _has_moved(graph, calming.old, task)


@subroutine
def _distance(graph: Graph, old: Graph) -> tuple[int, int, int]:
    """Count the operations that have moved, those on another machine, and the moved trips."""
    operations = machines = trips = 0
    for task in range(graph.first_task, len(graph.nodes)):
        node = graph.nodes[task]
        if _has_moved(graph, old, task):
            operations += node.kind == OPERATION
            machines += node.kind == OPERATION and node.resource != old.nodes[task].resource
            trips += node.kind == TRIP
    return operations, machines, trips


@inline
def _has_moved(graph: Graph, old: Graph, task: int) -> bool:
    node, was = graph.nodes[task], old.nodes[task]
    previous = node.resource_prev
    while previous != NONE and _is_new(old, previous):
        previous = graph.nodes[previous].resource_prev
    differs = node.resource != was.resource or previous != was.resource_prev
    return bool(differs and not _is_new(old, task))


@inline
def _is_new(old: Graph, node: int) -> bool:
    return bool(old.nodes[node].resource_prev == NONE)


@inline
def _copy(source: Graph, target: Graph) -> None:
    for node in range(len(source.nodes)):
        target.nodes[node] = source.nodes[node]
