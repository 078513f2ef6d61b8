"""When replanning: counting the operations that have left their places in the old plan."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import NONE, Graph, Indices, Records
from jsmh.graph.editor import Editor
from jsmh.graph.kernel import inline
from jsmh.solvers.search.aims.problem import Problem


class Strays(NamedTuple):
    """Where each operation was, and 1 for each that is elsewhere now."""

    counted: bool
    old_places: Records
    has_strayed: Indices


def strays_of(graph: Graph, problem: Problem) -> Strays:
    """Return a count that `note_all` has yet to begin."""
    return Strays(problem.calm, problem.old_places, np.zeros_like(graph.scratch))


@inline
def note_all(strays: Strays, graph: Graph) -> None:
    """Note where every operation is."""
    if strays.counted:
        for task in range(graph.first_task, len(graph.nodes)):
            _note(strays, graph, task)


@inline
def note_move(strays: Strays, editor: Editor) -> int:
    """Note a move or its undoing, and return how many more operations are out of place."""
    graph, added = editor.window.graph, 0
    if strays.counted:
        for step in editor.steps[: editor.plan[0].steps]:
            added += _note(strays, graph, step.task)
            for neighbour in (step.task, step.behind, step.was_behind):
                added += _note(strays, graph, graph.nodes[neighbour].resource_next)
    return added


@inline
def _note(strays: Strays, graph: Graph, task: int) -> int:
    node, old = graph.nodes[task], strays.old_places[task]
    moved = node.resource != old.resource or node.resource_prev != old.behind
    had_strayed, strays.has_strayed[task] = strays.has_strayed[task], moved and old.resource != NONE
    return int(np.int64(strays.has_strayed[task]) - np.int64(had_strayed))
