"""The moves that tabu search weighs for a sum: those on the critical paths of a few late jobs.

A change inside a block counts too, since the block's other tasks lead to other jobs.
"""

import numpy as np

from jsmh.graph.arrays import finish
from jsmh.graph.kernel import inline
from jsmh.solvers.search.aims.lanes import Prices, estimate, is_late
from jsmh.solvers.search.state import State, below
from jsmh.solvers.search.tabu import Tabu, begin_step, may_close_cycle, offer, score_move

_PATHS = 4
_RESOLUTION = 16
"""Scores are whole numbers, so many to a tick of energy."""


@inline
def choose_move(tabu: Tabu, prices: Prices, state: State, record: float) -> bool:
    """Offer the moves, and tell whether there was any. A change below `record` is never tabu."""
    graph, paths = tabu.graph, 0
    begin_step(tabu)
    jobs = graph.first_task - graph.first_job
    for _ in range(2 * jobs):
        job = graph.first_job + below(state, jobs)
        if is_late(prices, graph, job):
            _follow_path(tabu, prices, state, graph.nodes[job].job_prev, int(_RESOLUTION * record))
            paths += 1
            if paths == _PATHS:
                break
    return bool(tabu.choice[0].ties > 0)


@inline
def _follow_path(tabu: Tabu, prices: Prices, state: State, task: int, record: int) -> None:
    """Go back along a critical path, until it joins one that this step has been along."""
    graph, nodes = tabu.graph, tabu.graph.nodes
    visited, step, block_end = tabu.path, np.uint32(tabu.choice[0].clock), task
    while task >= graph.first_task and visited[task] != step:
        visited[task], node = step, nodes[task]
        previous = node.resource_prev
        if previous < graph.first_task or finish(nodes[previous]) + node.setup < node.head:
            task = block_end = node.job_prev
            continue
        # It passes its neighbour or the rest of the block, or the block's end passes it.
        for kind in range(1 if task == block_end else 3):
            last, forward = task if kind == 0 else block_end, kind < 2
            if not may_close_cycle(graph, previous, last, forward):
                _, change = estimate(prices, score_move(tabu, previous, last, forward))
                offer(tabu, state, previous, last, forward, int(_RESOLUTION * change), record)
        task = previous
