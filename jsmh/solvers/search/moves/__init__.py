"""The moves of annealing, which are the same for every aim. Each is drawn, planned and scored."""

from jsmh.graph.arrays import TRIP, Graph
from jsmh.graph.editor import Editor, new_plan
from jsmh.graph.kernel import inline
from jsmh.graph.scores import Score
from jsmh.solvers.search.moves.machine_swap import swap_machines
from jsmh.solvers.search.moves.reassignment import reassign
from jsmh.solvers.search.moves.sequences import reorder, trade
from jsmh.solvers.search.state import State, below, chance

LARGE = 2_000
"""From so many tasks on, whatever costs a pass over the graph is rationed."""


@inline
def propose(editor: Editor, state: State, task: int) -> Score:
    """Plan and score a random move of a sequenced task."""
    graph = editor.window.graph
    new_plan(editor)
    if _can_trade(graph, task) and chance(state, 50):
        return trade(editor, state, task)
    if graph.first_option[task + 1] > graph.first_option[task] + 1 and chance(state, 60):
        if chance(state, 35):
            return swap_machines(editor, state, task)
        return reassign(editor, state, task)
    return reorder(editor, state, task)


@inline
def draws_exchange(graph: Graph, state: State, task: int) -> bool:
    """Draw whether the move at a task is an exchange of routes, which needs no plan."""
    return _can_trade(graph, task) and below(state, 10 * (1 + len(graph.order) // LARGE)) == 0


@inline
def _can_trade(graph: Graph, task: int) -> bool:
    return bool(graph.nodes[task].kind == TRIP and graph.first_job - graph.first_vehicle > 1)
