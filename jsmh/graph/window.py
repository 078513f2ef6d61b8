"""Heads and tails on demand, so that a move costs no pass over the graph.

A move touches a short window of the topological order. It spoils the heads from that window on
and the tails up to it, but nothing needs those until a later move comes near. So a `Window` only
notes how far heads and tails are still right, and extends that when asked. Moves made close to one
another then cost a window each, and their makespans are still exact. A window is as wide as the
time between a move's tasks, so it does grow with the number of resources and with their queues.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import Graph, Indices, Records, finish, remaining
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.paths import makespan, update_heads, update_tails
from jsmh.graph.scores import Score, arc_length

_STATE = np.dtype(
    [
        ("makespan", np.int64),
        ("heads_until", np.int64),  # heads are right below this rank
        ("tails_from", np.int64),  # tails are right from this rank on
        ("hasty", np.int64),  # whether estimates make do with stale heads and tails
    ]
)


class Window(NamedTuple):
    """A fully sequenced graph whose heads and tails are right only in part."""

    graph: Graph
    state: Records
    finger: Indices
    """For each anchor, where on its chain the last look-up ended."""


def window_on(graph: Graph, *, hasty: bool = False) -> Window:
    """Return a window on an evaluated graph. Call `restart` before the first move."""
    graph.order[:] = graph.order[np.argsort(graph.nodes["head"][graph.order], kind="stable")]
    state = np.zeros(1, _STATE)
    state["hasty"] = hasty
    return Window(graph, state, np.arange(graph.first_task, dtype=np.uint32))


@subroutine
def restart(window: Window) -> None:
    """Take up a graph whose heads and tails are all right, and sort its order by time.

    That keeps windows short. The order is nearly sorted already, so insertion is quick.
    """
    nodes, order, state = window.graph.nodes, window.graph.order, window.state[0]
    state.makespan, state.heads_until, state.tails_from = makespan(window.graph), len(order), 0
    for unsorted in range(len(order)):
        task, rank = order[unsorted], unsorted
        while rank > 0 and nodes[order[rank - 1]].head > nodes[task].head:
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = task
    for rank in range(len(order)):
        nodes[order[rank]].rank = rank


@inline
def refresh(window: Window, start: int, stop: int) -> None:
    """Make the tails right from rank `start` on, and the heads below rank `stop`."""
    state = window.state[0]
    if state.heads_until < stop:
        update_heads(window.graph, state.heads_until, stop)
        state.heads_until = stop
    if state.tails_from > start:
        update_tails(window.graph, start, state.tails_from)
        state.tails_from = start


@inline
def glance(window: Window, start: int, stop: int) -> None:
    """Refresh for an estimate, unless the window is hasty.

    In a large shop a job may wait for thousands of ranks, and most moves are never made. Those
    that are made are still measured exactly.
    """
    if not window.state[0].hasty:
        refresh(window, start, stop)


@inline
def spoil(window: Window, start: int, stop: int) -> None:
    """Note that arcs have changed at the tasks of order[start:stop]."""
    state = window.state[0]
    state.heads_until = min(state.heads_until, start)
    state.tails_from = max(state.tails_from, stop)


@inline
def last_before(window: Window, resource: int, rank: int) -> int:
    """Return a resource's last task below a rank, or its anchor if it has none."""
    nodes, task = window.graph.nodes, window.finger[resource]
    if nodes[task].resource != resource:
        task = resource
    while task != resource and nodes[task].rank >= rank:
        task = nodes[task].resource_prev
    following = nodes[task].resource_next
    while following != resource and nodes[following].rank < rank:
        task, following = following, nodes[following].resource_next
    window.finger[resource] = task
    return task


@inline
def makespan_after(window: Window, measured: Score, rank: int) -> int:
    """Return the makespan after a move, given the longest paths over its old and new arcs.

    Other paths are as they were. Only if a critical arc is gone can the makespan have fallen.
    """
    before = window.state[0].makespan
    if measured.after >= before or measured.before < before:
        return max(measured.after, before)
    return _longest_across(window, rank)


@subroutine
def _longest_across(window: Window, rank: int) -> int:
    """Return the makespan from the one arc of each chain that crosses a rank, as all paths do."""
    graph, nodes = window.graph, window.graph.nodes
    longest = 0
    for resource in range(1, graph.first_job):
        longest = max(longest, arc_length(graph, last_before(window, resource, rank)))
    for job in range(graph.first_job, graph.first_task):
        task = window.finger[job]
        while task != job and nodes[task].rank >= rank:
            task = nodes[task].job_prev
        following = nodes[task].job_next
        while following != job and nodes[following].rank < rank:
            task, following = following, nodes[following].job_next
        window.finger[job] = task
        longest = max(longest, finish(nodes[task]) + remaining(nodes[following]))
    return longest
