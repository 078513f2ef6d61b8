"""Steps 10 and 11: a descent through the moves that Theorem 3 leaves on a critical path.

The paper names the two layers and no more, so their moves and their alternation are ours.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import (
    OPERATION,
    TRIP,
    Graph,
    Indices,
    Records,
    finish,
    link,
    overwrite,
    remaining,
    unlink,
)
from jsmh.graph.kernel import inline, kernel
from jsmh.graph.moves import move
from jsmh.graph.paths import CYCLE, critical_blocks, critical_path, evaluate, makespan
from jsmh.solvers.decomposition import Decomposition, take_out
from jsmh.solvers.frontier import Frontier
from jsmh.solvers.heuristic.stage_one import sequence_trips

MOVE = np.dtype(
    [
        ("task", np.int64),
        ("after", np.int64),  # the task or anchor that it goes right behind
        ("rebuild", np.int64),  # whether step 9 then sequences the trips afresh
        ("bound", np.int64),  # the makespan will be no less
    ],
    align=True,
)
_TASKS_PER_SLICE = 500_000
"""Moves times tasks between two looks at the clock."""


class Blocks(NamedTuple):
    """A critical path. Block b is path[starts[b] : starts[b + 1]]."""

    path: Indices
    starts: Indices


Layer = Callable[[Graph, Blocks, Records], int]
"""A kernel that writes its moves into an array, and returns how many there are."""


def descend(work: Decomposition) -> None:
    """Run each layer until it has no improving move, in turn, until neither has one."""
    _exhaust(work, machine_moves)
    while _exhaust(work, trip_exchanges) and _exhaust(work, machine_moves):
        pass


def _exhaust(work: Decomposition, layer: Layer) -> bool:
    before = work.makespan
    while apply_best_move(work, layer):
        pass
    return work.makespan < before


def apply_best_move(work: Decomposition, layer: Layer) -> bool:
    """Make the layer's move that shortens the schedule most, the first of equals, if any does."""
    moves = list_moves(work.graph, layer)
    size = max(1, _TASKS_PER_SLICE // len(work.graph.order))
    best, least = None, work.makespan
    for start in range(0, len(moves), size):
        work.watch_clock()
        index, shortest = _try_moves(
            work.graph, work.trial, work.frontier, moves[start : start + size], least
        )
        if shortest < least:
            best, least = start + index, shortest
    if best is None:
        return False
    _try_moves(work.graph, work.trial, work.frontier, moves[best : best + 1], work.makespan)
    overwrite(work.graph, work.trial)
    work.makespan = evaluate(work.graph)
    return True


def list_moves(graph: Graph, layer: Layer) -> Records:
    """Return a layer's moves on one critical path, in the order of that path."""
    path, starts = np.empty((2, len(graph.nodes)), np.uint32)
    length = critical_path(graph, path, 0)
    count = critical_blocks(graph, path, length, starts)
    moves = np.empty(4 * length, MOVE)
    return moves[: layer(graph, Blocks(path, starts[: count + 1]), moves)]


@kernel
def machine_moves(graph: Graph, blocks: Blocks, moves: Records) -> int:
    """Step 10, Theorem 3 (1): an operation goes before the first or after the last of its block.

    Each move is listed with the robot's order kept, and then with it rebuilt.
    """
    count = 0
    for index in range(len(blocks.starts) - 1):
        block = blocks.path[blocks.starts[index] : blocks.starts[index + 1]]
        first = graph.nodes[block[0]]
        if first.kind == OPERATION:
            for position, task in enumerate(block):
                # In a block of two, both ends give the same exchange.
                if position > 0 and len(block) > 2:
                    count = _add_machine_move(graph, moves, count, task, first.resource_prev)
                if position < len(block) - 1:
                    count = _add_machine_move(graph, moves, count, task, block[-1])
    return count


@inline
def _add_machine_move(graph: Graph, moves: Records, count: int, task: int, after: int) -> int:
    variants = 2 if graph.first_vehicle < graph.first_job else 1
    for rebuild in range(variants):
        entry = moves[count + rebuild]
        entry.task, entry.after, entry.rebuild, entry.bound = task, after, rebuild, 0
    return count + variants


@kernel
def trip_exchanges(graph: Graph, blocks: Blocks, moves: Records) -> int:
    """Step 11, Theorem 3 (2): two adjacent trips of a robot block change places."""
    count = 0
    for index in range(len(blocks.starts) - 1):
        for trip in blocks.path[blocks.starts[index] : blocks.starts[index + 1] - 1]:
            node = graph.nodes[trip]
            if node.kind == TRIP:
                entry = moves[count]
                entry.task, entry.after, entry.rebuild = trip, node.resource_next, False
                entry.bound = _longest_path_after_exchange(graph, trip)
                count += 1
    return count


@inline
def _longest_path_after_exchange(graph: Graph, trip: int) -> int:
    """Return the longest path through a trip or the next, once they have changed places.

    Unless that closes a cycle, their neighbours' heads and tails stay as they are (Taillard, 1994).
    """
    nodes, empty = graph.nodes, graph.setups
    second = nodes[trip]
    first = nodes[second.resource_next]
    before, after = nodes[second.resource_prev], nodes[first.resource_next]
    fetch = finish(before) + empty[before.destination, first.origin]
    first_end = max(finish(nodes[first.job_prev]), fetch) + first.duration
    fetch = first_end + empty[first.destination, second.origin]
    second_end = max(finish(nodes[second.job_prev]), fetch) + second.duration
    return max(
        first_end + remaining(nodes[first.job_next]),
        second_end + remaining(nodes[second.job_next]),
        second_end + empty[second.destination, after.origin] + remaining(after),
    )


@kernel
def _try_moves(
    graph: Graph, trial: Graph, frontier: Frontier, moves: Records, least: int
) -> tuple[int, int]:
    """Return the index and makespan of the best move that ends before `least`, if there is one.

    Each move is made on `trial`, where the last one stays.
    """
    best = 0
    for index, entry in enumerate(moves):
        if entry.bound >= least:
            continue
        _copy(trial, graph)
        if entry.rebuild:
            length = _move_and_rebuild(trial, frontier, entry.task, entry.after, least)
        else:
            length = move(trial, entry.task, entry.after)
        if length != CYCLE and length < least:
            best, least = index, length
    return best, least


@inline
def _move_and_rebuild(graph: Graph, frontier: Frontier, task: int, after: int, least: int) -> int:
    """Return the makespan or CYCLE, or stop early at a lower bound that is not below `least`."""
    take_out(graph, graph.first_vehicle)
    unlink(graph, task)
    link(graph, task, after)
    without_robot = evaluate(graph)
    if without_robot == CYCLE or without_robot >= least:
        return without_robot
    sequence_trips(graph, frontier, graph.first_vehicle)
    return makespan(graph)


@inline
def _copy(graph: Graph, source: Graph) -> None:
    for index in range(len(graph.nodes)):
        graph.nodes[index] = source.nodes[index]
    for rank in range(len(graph.order)):
        graph.order[rank] = source.order[rank]
