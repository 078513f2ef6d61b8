"""Tabu search on the blocks of a critical path (Theorem 3).

In a machine block, a task moves to either end or an end moves inside: the neighbourhood N7 of
Zhang, Li, Guan and Rao (2007). In a robot block, or on a machine with setups, a change inside the
block counts too, so tasks make short moves anywhere. A move is tabu if it puts two tasks back into
an order that they lately left.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import (
    NEVER,
    NOWHERE,
    TRIP,
    Graph,
    Indices,
    Records,
    Ticks,
    finish,
    remaining,
)
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.moves import move
from jsmh.graph.paths import critical_blocks, critical_path
from jsmh.graph.scores import score_swap
from jsmh.solvers.search.state import State, below, save

_MACHINE_REACH, _SETUP_REACH = 32, 3
"""How many tasks one may pass."""
_TENURE = 5
"""An order stays tabu for between this many steps and twice as many."""

_CHOICE = np.dtype(
    [
        ("clock", np.int64),
        ("scored", np.int64),
        ("score", np.int64),
        ("ties", np.int64),
        ("first", np.int64),  # path[first] moves behind path[last] or,
        ("last", np.int64),  # if not forward, path[last] ahead of path[first]
        ("forward", np.int64),
    ]
)


class Tabu(NamedTuple):
    """A graph, its critical path, the best move on it so far, and what is forbidden."""

    graph: Graph
    path: Indices
    blocks: Indices
    choice: Records
    until: Ticks
    """When each order of two tasks is allowed again, hashed: a clash only forbids a little more."""


def tabu_on(graph: Graph) -> Tabu:
    """Return an empty tabu list, with room for the critical path."""
    path, blocks = np.zeros_like(graph.scratch), np.zeros_like(graph.scratch)
    return Tabu(graph, path, blocks, np.zeros(1, _CHOICE), np.zeros(1 << 14, np.int64))


@subroutine
def burst(tabu: Tabu, state: State, best: Records) -> None:
    """Take the best allowed move again and again. All heads and tails must be right."""
    graph, choice = tabu.graph, tabu.choice[0]
    stop = state.work + state.burst
    while state.work < stop and _choose_move(tabu, state):
        _forbid_return(tabu, state)
        first, last = tabu.path[choice.first], tabu.path[choice.last]
        task = first if choice.forward else last
        makespan = move(graph, task, last if choice.forward else graph.nodes[first].resource_prev)
        if makespan < state.best:
            save(graph, state, best, makespan)
        state.work += 2 + len(graph.order) // 32 + choice.scored // 4  # as measured


@inline
def _choose_move(tabu: Tabu, state: State) -> bool:
    graph, path, choice = tabu.graph, tabu.path, tabu.choice[0]
    choice.clock += 1
    choice.score, choice.ties, choice.scored = NEVER, 0, 0
    length = critical_path(graph, path, below(state, 1 << 32))
    for block in range(critical_blocks(graph, path, length, tabu.blocks)):
        front, back = np.int64(tabu.blocks[block]), tabu.blocks[block + 1] - 1
        opening = graph.nodes[path[front]]
        for first in range(front, back):
            # Tasks pass those up to `near`, and the block's last one if `to_back`.
            near = first + _SETUP_REACH if opening.destination != NOWHERE else first
            to_back = False
            if opening.kind != TRIP:
                # Nothing is gained at the front of a block that starts at 0, or at the path's end.
                if first == front and opening.head > 0:
                    near = first + _MACHINE_REACH
                to_back = back < length - 1 and near < back <= first + _MACHINE_REACH
            near = min(near, back)
            for step in range(first + 1, near + 1 + to_back):
                last = step if step <= near else back
                _consider(tabu, state, first, last, True)
                if last > first + 1:
                    _consider(tabu, state, first, last, False)
    return bool(choice.ties > 0)


@inline
def _consider(tabu: Tabu, state: State, first: int, last: int, forward: bool) -> None:
    """Keep a move if it is the best so far. If all are tabu, one is chosen at random."""
    graph, path, choice = tabu.graph, tabu.path, tabu.choice[0]
    if _may_close_cycle(graph, path[first], path[last], forward):
        return
    choice.scored += 1
    score = score_swap(graph, path[first], path[first if forward else last - 1], path[last]).after
    if score > choice.score:
        return
    if score >= state.best and _is_tabu(tabu, first, last, forward):
        score = NEVER
    if score < choice.score:
        choice.score, choice.ties = score, 0
    if score == choice.score:
        choice.ties += 1
        if below(state, choice.ties) == 0:
            choice.first, choice.last, choice.forward = first, last, forward


@inline
def _may_close_cycle(graph: Graph, first: int, last: int, forward: bool) -> bool:
    """Tell whether a path may join the two tasks by way of the moving one's job."""
    source = graph.nodes[first].job_next if forward else first
    target = last if forward else graph.nodes[last].job_prev
    if source == target:
        return True
    start, stop = graph.nodes[source], graph.nodes[target]
    return bool(
        min(source, target) >= graph.first_task
        and start.rank < stop.rank
        and finish(start) <= stop.head
        and start.tail >= remaining(stop)
    )


@inline
def _is_tabu(tabu: Tabu, first: int, last: int, forward: bool) -> bool:
    for index in range(first, last):
        earlier, later = _reversed_pair(tabu.path, first, last, forward, index)
        if tabu.until[_hash(tabu, later, earlier)] > tabu.choice[0].clock:
            return True
    return False


@inline
def _forbid_return(tabu: Tabu, state: State) -> None:
    choice = tabu.choice[0]
    until = choice.clock + _TENURE + below(state, _TENURE + 1)
    for index in range(choice.first, choice.last):
        earlier, later = _reversed_pair(tabu.path, choice.first, choice.last, choice.forward, index)
        tabu.until[_hash(tabu, earlier, later)] = until


@inline
def _reversed_pair(
    path: Indices, first: int, last: int, forward: bool, index: int
) -> tuple[int, int]:
    return (path[first], path[index + 1]) if forward else (path[index], path[last])


@inline
def _hash(tabu: Tabu, earlier: int, later: int) -> int:
    return (earlier * 40503 + later) & (len(tabu.until) - 1)
