"""Tabu search on the blocks of a critical path (Theorem 3).

In a machine block, a task moves to either end or an end moves inside: the neighbourhood N7 of
Zhang, Li, Guan and Rao (2007). In a robot block, or on a machine with setups, a change inside the
block counts too, so tasks make short moves anywhere. In a shop without trips, a critical operation
may also go to its best place on another machine (Mastrolilli and Gambardella, 2000).
"""

import numpy as np

from jsmh.graph.arrays import NEVER, NOWHERE, TRIP, Records, finish, remaining
from jsmh.graph.editor import Editor, make_move, new_plan, plan_machine, plan_run, undo
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.paths import critical_blocks, critical_path, makespan
from jsmh.graph.window import Window, refresh
from jsmh.solvers.search.moves.reassignment import machine_slot, other_option
from jsmh.solvers.search.state import State, below, save
from jsmh.solvers.search.tabu import (
    Tabu,
    begin_step,
    forbid_machine,
    make_best_move,
    may_close_cycle,
    offer,
    offer_machine,
    score_move,
)

_MACHINE_REACH, _SETUP_REACH = 32, 3
"""How many tasks one may pass."""
_MACHINES_TRIED = 2
"""For each critical operation, in one step."""


@subroutine
def burst(tabu: Tabu, editor: Editor, state: State, best: Records) -> None:
    """Take the best allowed move again and again. All heads and tails must be right."""
    graph, choice = tabu.graph, tabu.choice[0]
    stop = state.work + state.burst
    while state.work < stop and _choose_move(tabu, editor.window, state):
        if choice.option < 0:
            length = make_best_move(tabu, state)
        else:
            length = _change_machine(tabu, editor, state)
        if length < state.best:
            save(graph, state, best, length)
        state.work += 2 + len(graph.order) // 32 + choice.scored // 4  # as measured


@inline
def _choose_move(tabu: Tabu, window: Window, state: State) -> bool:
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
    if state.changes_machines:
        for task in path[:length]:
            _consider_machines(tabu, window, state, task)
    return bool(choice.ties > 0)


@inline
def _consider_machines(tabu: Tabu, window: Window, state: State, operation: int) -> None:
    """Offer an operation's best place on a few other machines."""
    graph, nodes = tabu.graph, tabu.graph.nodes
    node = nodes[operation]
    others = np.int64(graph.first_option[operation + 1]) - graph.first_option[operation] - 1
    previous, following = nodes[node.job_prev], nodes[node.job_next]
    gap = finish(nodes[node.resource_prev]) + remaining(nodes[node.resource_next])
    for _ in range(min(others, _MACHINES_TRIED)):
        option = other_option(graph, state, operation)
        duration = graph.options[option].duration
        slot, around, _ = machine_slot(
            window, option, node.rank, finish(previous), remaining(following)
        )
        tabu.choice[0].scored += 2
        score = max(gap, around + duration) + duration - node.duration  # added work counts twice
        offer_machine(tabu, state, operation, option, slot, score)


@inline
def _change_machine(tabu: Tabu, editor: Editor, state: State) -> int:
    """Make the chosen change of machine, unless it closes a cycle, and return the makespan."""
    graph, choice = tabu.graph, tabu.choice[0]
    left = graph.nodes[choice.first].resource
    new_plan(editor)
    plan_machine(editor, choice.first, choice.option)
    plan_run(editor, choice.first, choice.first, choice.last)
    if make_move(editor).driving == NEVER:
        undo(editor)
        left = graph.options[choice.option].machine
    forbid_machine(tabu, state, choice.first, left)
    refresh(editor.window, 0, len(graph.order))
    return makespan(graph)


@inline
def _consider(tabu: Tabu, state: State, first: int, last: int, forward: bool) -> None:
    if not may_close_cycle(tabu.graph, first, last, forward):
        length = score_move(tabu, first, last, forward).after
        offer(tabu, state, first, last, forward, length, state.best)
