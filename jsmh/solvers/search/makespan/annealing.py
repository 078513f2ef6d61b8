"""Simulated annealing that sweeps through the schedule in time order, one try at each task.

Sweeping keeps successive moves close to one another, which is what makes a `Window` cheap. The
makespan alone is a poor guide, since most moves leave it as it is. So a move also pays for
lengthening a path that is nearly critical, and for any driving or processing that it adds.
"""

from jsmh.graph.arrays import NONE, Records
from jsmh.graph.editor import Editor, exchange_routes, make_move, undo
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.scores import Score
from jsmh.graph.window import Window, makespan_after
from jsmh.solvers.search.moves import LARGE, draws_exchange, propose
from jsmh.solvers.search.moves.sequences import other_vehicle, score_exchange
from jsmh.solvers.search.state import State, draw_allowance, save, work_cost


@subroutine
def sweep(editor: Editor, state: State, best: Records) -> None:
    """Try one move at each rank of the order."""
    window, tasks = editor.window, len(editor.window.graph.order)
    for rank in range(tasks):
        _try_move(editor, state, rank)
        makespan = window.state[0].makespan
        if makespan < state.best and (tasks < LARGE or rank == tasks - 1):
            save(window.graph, state, best, makespan)
    state.work += tasks


@inline
def _try_move(editor: Editor, state: State, rank: int) -> None:
    window, graph = editor.window, editor.window.graph
    task = graph.order[rank]
    if graph.nodes[task].resource_prev == NONE:
        return
    allowance = draw_allowance(state)
    if draws_exchange(graph, state, task):
        _try_exchange(window, state, rank, allowance)
        return
    score = propose(editor, state, task)
    ceiling = _ceiling(window, state, score, allowance)
    if _expected_makespan(window, score) <= ceiling:
        makespan = makespan_after(window, make_move(editor), editor.plan[0].start)
        if makespan <= ceiling:
            window.state[0].makespan = makespan
        else:
            undo(editor)


@inline
def _try_exchange(window: Window, state: State, rank: int, allowance: float) -> None:
    one = window.graph.nodes[window.graph.order[rank]].resource
    other = other_vehicle(window.graph, state, one)
    score = score_exchange(window, one, other, rank)
    if _expected_makespan(window, score) <= _ceiling(window, state, score, allowance):
        exchange_routes(window, one, other, rank)
        window.state[0].makespan = makespan_after(window, score, rank)


@inline
def _ceiling(window: Window, state: State, score: Score, allowance: float) -> float:
    """Return the longest makespan with which a move is accepted."""
    makespan = window.state[0].makespan
    free = makespan - state.margin
    path = max(free, min(score.after, makespan)) - max(free, score.before)
    return makespan + allowance - state.path_price * path - work_cost(state, score)


@inline
def _expected_makespan(window: Window, score: Score) -> int:
    makespan = window.state[0].makespan
    return score.after if score.before == makespan else max(score.after, makespan)
