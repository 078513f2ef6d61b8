"""Tabu search on the blocks of a critical path (Theorem 3).

In a machine block, a task moves to either end or an end moves inside: the neighbourhood N7 of
Zhang, Li, Guan and Rao (2007). In a robot block, or on a machine with setups, a change inside the
block counts too, so tasks make short moves anywhere.
"""

import numpy as np

from jsmh.graph.arrays import NOWHERE, TRIP, Records
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.paths import critical_blocks, critical_path
from jsmh.solvers.search.state import State, below, save
from jsmh.solvers.search.tabu import (
    Tabu,
    begin_step,
    make_best_move,
    may_close_cycle,
    offer,
    score_move,
)

_MACHINE_REACH, _SETUP_REACH = 32, 3
"""How many tasks one may pass."""


@subroutine
def burst(tabu: Tabu, state: State, best: Records) -> None:
    """Take the best allowed move again and again. All heads and tails must be right."""
    graph, choice = tabu.graph, tabu.choice[0]
    stop = state.work + state.burst
    while state.work < stop and _choose_move(tabu, state):
        makespan = make_best_move(tabu, state)
        if makespan < state.best:
            save(graph, state, best, makespan)
        state.work += 2 + len(graph.order) // 32 + choice.scored // 4  # as measured


@inline
def _choose_move(tabu: Tabu, state: State) -> bool:
    graph, path, choice = tabu.graph, tabu.path, tabu.choice[0]
    begin_step(tabu)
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
                _consider(tabu, state, path[first], path[last], True)
                if last > first + 1:
                    _consider(tabu, state, path[first], path[last], False)
    return bool(choice.ties > 0)


@inline
def _consider(tabu: Tabu, state: State, first: int, last: int, forward: bool) -> None:
    if not may_close_cycle(tabu.graph, first, last, forward):
        makespan = score_move(tabu, first, last, forward).after
        offer(tabu, state, first, last, forward, makespan, state.best)
