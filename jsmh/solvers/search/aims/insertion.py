"""A schedule from an order of the jobs: each in turn takes the best gaps that are left."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import (
    NEVER,
    NONE,
    OPERATION,
    TRIP,
    Graph,
    Ticks,
    assign,
    clear,
    link,
    needs_vehicle,
    setups_around,
    unlink,
)
from jsmh.graph.calendars import Calendars, calendar_of, end_of_work, start_of_work
from jsmh.graph.kernel import inline, subroutine
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.state import State

_LOOK_BACK = 40
"""A task may go ahead of so many others."""
_PRICE_OF_TIME = 0.3
"""What a tick of a resource's time counts against a tick of the task's end."""


class Timetable(NamedTuple):
    """A graph with some jobs sequenced, and clock times that their tasks will not exceed."""

    graph: Graph
    calendars: Calendars
    starts: Ticks
    ends: Ticks


class _Gap(NamedTuple):
    cost: float
    """The task's end, plus the price of the resource's time that it takes."""
    behind: int
    ready: int
    end: int


def empty_timetable(graph: Graph, problem: Problem) -> Timetable:
    """Return a timetable on a graph. `remove_all` makes it ready."""
    starts, ends = np.zeros((2, len(graph.nodes)), np.int64)
    ends[: graph.first_task] = problem.aim.anchors["ready"]
    return Timetable(graph, problem.aim.calendars, starts, ends)


@inline
def remove_all(table: Timetable) -> None:
    """Unsequence every task."""
    for resource in range(NONE + 1, table.graph.first_job):
        clear(table.graph, resource)


@inline
def remove_job(table: Timetable, job: int) -> None:
    """Unsequence the job that was inserted last."""
    nodes = table.graph.nodes
    task = nodes[job].job_next
    while task != job:
        if nodes[task].resource_prev != NONE:
            unlink(table.graph, task)
        task = nodes[task].job_next


@subroutine
def insert_job(table: Timetable, state: State, job: int) -> int:
    """Sequence a job without delaying any other, and return its completion."""
    nodes = table.graph.nodes
    task, ready = nodes[job].job_next, table.ends[job]
    while task != job:
        node = nodes[task]
        if node.kind == TRIP or nodes[node.job_prev].kind != TRIP:
            _choose_machine(table, state, node.job_next if node.kind == TRIP else task, ready)
        task, ready = node.job_next, _place(table, state, task, ready)
    return ready


@inline
def _place(table: Timetable, state: State, task: int, ready: int) -> int:
    """Put a task into the best gap of its machine or of any vehicle, and return its end."""
    graph, node = table.graph, table.graph.nodes[task]
    if node.kind == TRIP and not needs_vehicle(node):
        node.resource, table.starts[task], table.ends[task] = NONE, ready, ready
        return ready
    first = np.int64(node.resource) if node.kind == OPERATION else graph.first_vehicle
    best = _Gap(np.inf, NONE, 0, 0)
    for resource in range(first, first + 1 if node.kind == OPERATION else graph.first_job):
        gap = _best_gap(table, state, resource, ready, node.duration, node.origin, node.destination)
        best = gap if gap.cost < best.cost else best
    link(graph, task, best.behind)
    calendar = calendar_of(table.calendars, node.resource)
    table.starts[task] = start_of_work(table.calendars, calendar, best.ready, node.duration)
    table.ends[task] = best.end
    return best.end


@inline
def _choose_machine(table: Timetable, state: State, operation: int, ready: int) -> None:
    """Choose as if a vehicle were at hand."""
    graph = table.graph
    first, stop = graph.first_option[operation], graph.first_option[operation + 1]
    if stop > first + 1:
        trip, best, least = graph.nodes[graph.nodes[operation].job_prev], first, np.inf
        for option in range(first, stop):
            it = graph.options[option]
            arrival = ready + (graph.loaded[trip.origin, it.place] if trip.kind == TRIP else 0)
            gap = _best_gap(
                table, state, it.machine, arrival, it.duration, it.origin, it.destination
            )
            if gap.cost < least:
                best, least = option, gap.cost
        assign(graph, operation, best)


@subroutine
def _best_gap(
    table: Timetable, state: State, resource: int, ready: int, length: int, origin: int, to: int
) -> _Gap:
    """Return the best place for a task on a resource, looking back from the end of its sequence.

    A task never goes ahead of one that starts by the time it is ready, so no cycle can close.
    """
    graph, nodes, calendars = table.graph, table.graph.nodes, table.calendars
    calendar = calendar_of(calendars, resource)
    best, following, limit, looked = _Gap(np.inf, NONE, 0, 0), resource, NEVER, 0
    while limit > ready and limit >= ready + length and looked < _LOOK_BACK:
        slot = nodes[following].resource_prev
        looked += 1
        if table.ends[slot] + length <= limit:
            before, after = setups_around(graph, slot, origin, to)
            if max(ready, table.ends[slot] + before) + length + after <= limit:
                begin = max(ready, end_of_work(calendars, calendar, table.ends[slot], before))
                end = end_of_work(calendars, calendar, begin, length)
                cost = end + _PRICE_OF_TIME * (before + length + after - nodes[following].setup)
                if cost <= best.cost and end_of_work(calendars, calendar, end, after) <= limit:
                    best = _Gap(cost, int(np.int64(slot)), begin, end)
        if slot == resource:
            break
        following, limit = slot, table.starts[slot]
    state.looked += 4 + looked
    return best
