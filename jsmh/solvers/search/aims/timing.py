"""Times on the clock under calendars that differ, which tails can only estimate.

The graph then counts in the open time of the commonest calendar, and each task gets the *pause*
that makes it end when it really does. A move that looks good by those is timed afresh: changed ends
are pushed forward through the order, until none changes or the move is already lost.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import time_tasks
from jsmh.graph.arrays import Graph, Indices, Records, Ticks
from jsmh.graph.calendars import calendar_of, end_of_work, open_time
from jsmh.graph.editor import Editor
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.paths import earliest_start, update_heads
from jsmh.solvers.search.aims.energy import energy
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.state import State

_PUSH = np.dtype(
    [
        ("number", np.int64),  # of this push, which marks the tasks that it must visit
        ("first", np.int64),  # their least and greatest rank
        ("last", np.int64),
        ("last_hope", np.int64),  # beyond this rank no task can end sooner than it did
        ("changed", np.int64),
    ]
)


class Timing(NamedTuple):
    """The clock times of a graph, and the ends that the last push replaced."""

    starts: Ticks
    ends: Ticks
    marks: Ticks
    push: Records
    changed_tasks: Indices
    old_ends: Ticks


def timing_for(graph: Graph) -> Timing:
    """Return room for the times of a graph."""
    starts, ends, marks, old_ends = np.zeros((4, len(graph.nodes)), np.int64)
    return Timing(starts, ends, marks, np.zeros(1, _PUSH), np.zeros_like(graph.scratch), old_ends)


@subroutine
def time_all(timing: Timing, graph: Graph, problem: Problem) -> tuple[int, int]:
    """Work out all ends, heads and pauses. Return the aim's value and the makespan."""
    quality = time_tasks(graph, problem.aim, timing.starts, timing.ends)
    if not problem.mixed:
        update_heads(graph, 0, len(graph.order))
        return quality
    calendars, calendar = problem.aim.calendars, problem.calendar
    for anchor in range(graph.first_task):
        graph.nodes[anchor].head = open_time(calendars, calendar, timing.ends[anchor])
    for task in graph.order:
        node = graph.nodes[task]
        node.head = earliest_start(graph, node)
        span = max(0, open_time(calendars, calendar, timing.ends[task]) - node.head)
        node.pause = span - node.duration
    return quality


@subroutine
def retime(timing: Timing, editor: Editor, problem: Problem, state: State, limit: float) -> bool:
    """Time the move that was just made, unless it adds more energy than a limit."""
    graph, nodes, push = editor.window.graph, editor.window.graph.nodes, timing.push[0]
    calendars, ends = problem.aim.calendars, timing.ends
    push.number += 1
    push.first, push.last, push.last_hope, push.changed = len(graph.order), -1, -1, 0
    for step in editor.steps[: editor.plan[0].steps]:
        for task in (
            step.task,
            nodes[step.task].resource_next,
            nodes[step.was_behind].resource_next,
        ):
            _mark(timing, graph, task, True)
    rank, change = push.first, 0.0
    while rank <= push.last and (change <= limit or rank <= push.last_hope):
        task = graph.order[rank]
        rank += 1
        if timing.marks[task] != push.number:
            continue
        node, old_end = nodes[task], ends[task]
        calendar = calendar_of(calendars, node.resource)
        set_up = end_of_work(calendars, calendar, ends[node.resource_prev], node.setup)
        end = end_of_work(calendars, calendar, max(ends[node.job_prev], set_up), node.duration)
        if end != old_end:
            timing.changed_tasks[push.changed], timing.old_ends[push.changed] = task, old_end
            push.changed += 1
            ends[task] = end
            _mark(timing, graph, node.job_next, end < old_end)
            _mark(timing, graph, node.resource_next, end < old_end)
            if node.job_next < graph.first_task:
                job = problem.jobs[node.job]
                change += energy(state, job, end) - energy(state, job, old_end)
    state.work += (rank - push.first) // 8  # as measured
    makespan = _makespan(timing, graph) if state.makespan_price else state.makespan
    if rank > push.last and change + state.makespan_price * (makespan - state.makespan) <= limit:
        state.makespan = makespan
        return True
    for index in range(push.changed):
        ends[timing.changed_tasks[index]] = timing.old_ends[index]
    return False


@inline
def _mark(timing: Timing, graph: Graph, task: int, may_gain: bool) -> None:
    if task >= graph.first_task:
        push, rank = timing.push[0], np.int64(graph.nodes[task].rank)
        timing.marks[task] = push.number
        push.first, push.last = min(push.first, rank), max(push.last, rank)
        push.last_hope = max(push.last_hope, rank if may_gain else -1)


@inline
def _makespan(timing: Timing, graph: Graph) -> int:
    latest = 0
    for job in range(graph.first_job, graph.first_task):
        latest = max(latest, timing.ends[graph.nodes[job].job_prev])
    return latest
