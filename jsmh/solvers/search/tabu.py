"""A step of tabu search, for any aim: the best of the moves on offer that is not forbidden.

A move takes the first task of a run on one resource behind the last or, if it is not `forward`, the
last ahead of the first. It is tabu if it puts two tasks back into an order that they lately left.
Or it takes an operation to another machine, and is tabu if it has lately left that one.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import NEVER, Graph, Indices, Records, Ticks, finish, remaining
from jsmh.graph.kernel import inline
from jsmh.graph.moves import move
from jsmh.graph.scores import Score, score_swap
from jsmh.graph.tails import tail_of
from jsmh.graph.vectors import greatest
from jsmh.solvers.search.state import State, below

_TENURE, _MACHINE_TENURE = 5, 2
"""An order, or a machine, stays tabu for between so many steps and twice as many."""

_CHOICE = np.dtype(
    [
        ("clock", np.int64),
        ("scored", np.int64),
        ("score", np.int64),
        ("ties", np.int64),
        ("first", np.uint32),
        ("last", np.uint32),
        ("forward", np.int64),
        ("option", np.int64),  # if not -1, the first task takes it, and goes behind the last
    ]
)


class Tabu(NamedTuple):
    """A graph, room for critical paths, the best move so far, and what is forbidden."""

    graph: Graph
    path: Indices
    blocks: Indices
    choice: Records
    until: Ticks
    """When each order of two tasks is allowed again, hashed: a clash only forbids a little more."""


def tabu_on(graph: Graph) -> Tabu:
    """Return an empty tabu list."""
    path, blocks = np.zeros_like(graph.scratch), np.zeros_like(graph.scratch)
    return Tabu(graph, path, blocks, np.zeros(1, _CHOICE), np.zeros(1 << 14, np.int64))


@inline
def begin_step(tabu: Tabu) -> None:
    """Forget the moves that were offered."""
    choice = tabu.choice[0]
    choice.clock += 1
    choice.score, choice.ties, choice.scored = NEVER, 0, 0


@inline
def may_close_cycle(graph: Graph, first: int, last: int, forward: bool) -> bool:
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
        and greatest(remaining(stop) - tail_of(start)) <= 0
    )


@inline
def score_move(tabu: Tabu, first: int, last: int, forward: bool) -> Score:
    """Score a move, and count it as work."""
    tabu.choice[0].scored += 1
    middle = first if forward else tabu.graph.nodes[last].resource_prev
    return score_swap(tabu.graph, first, middle, last)


@inline
def offer(
    tabu: Tabu, state: State, first: int, last: int, forward: bool, score: int, record: int
) -> None:
    """Keep a move if it is the best so far. If all are tabu, one is chosen at random.

    A score below the record lifts the ban.
    """
    choice = tabu.choice[0]
    if score <= choice.score:
        banned = score >= record and _is_tabu(tabu, first, last, forward)
        if _wins(tabu, state, NEVER if banned else score):
            choice.first, choice.last, choice.forward, choice.option = first, last, forward, -1


@inline
def offer_machine(
    tabu: Tabu, state: State, operation: int, option: int, slot: int, score: int
) -> None:
    """Keep a change of machine if it is the best move so far."""
    choice = tabu.choice[0]
    if tabu.until[_hash(tabu, operation, tabu.graph.options[option].machine)] > choice.clock:
        score = NEVER
    if _wins(tabu, state, score):
        choice.first, choice.last, choice.option = operation, slot, option


@inline
def forbid_machine(tabu: Tabu, state: State, operation: int, machine: int) -> None:
    """Keep an operation off a machine for a while."""
    tabu.until[_hash(tabu, operation, machine)] = _end_of_ban(tabu, state, _MACHINE_TENURE)


@inline
def _end_of_ban(tabu: Tabu, state: State, tenure: int) -> int:
    return tabu.choice[0].clock + tenure + below(state, tenure + 1)


@inline
def _wins(tabu: Tabu, state: State, score: int) -> bool:
    choice = tabu.choice[0]
    if score < choice.score:
        choice.score, choice.ties = score, 0
    if score > choice.score:
        return False
    choice.ties += 1
    return below(state, choice.ties) == 0


@inline
def make_best_move(tabu: Tabu, state: State) -> int:
    """Make the chosen move, forbid its return, and return the makespan."""
    graph, choice = tabu.graph, tabu.choice[0]
    task = first = choice.first
    last, until = choice.last, _end_of_ban(tabu, state, _TENURE)
    while task != last:
        following = graph.nodes[task].resource_next
        earlier, later = (first, following) if choice.forward else (task, last)
        tabu.until[_hash(tabu, earlier, later)], task = until, following
    task, behind = (first, last) if choice.forward else (last, graph.nodes[first].resource_prev)
    return move(graph, task, behind)


@inline
def _is_tabu(tabu: Tabu, first: int, last: int, forward: bool) -> bool:
    task = first
    while task != last:
        following = tabu.graph.nodes[task].resource_next
        earlier, later = (first, following) if forward else (task, last)
        if tabu.until[_hash(tabu, later, earlier)] > tabu.choice[0].clock:
            return True
        task = following
    return False


@inline
def _hash(tabu: Tabu, earlier: int, later: int) -> int:
    return (earlier * 40503 + later) & (len(tabu.until) - 1)
