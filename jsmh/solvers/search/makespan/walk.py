"""A walk for the makespan, in which annealing and tabu search take turns.

Each is weak where the other is strong. Tabu search drives the critical path down, but cannot touch
the tasks beside it, and those soon block it: a robot's order ties every job to every other.
Annealing moves all tasks, between resources too, and so clears them out of the way.
"""

from functools import partial
from threading import Event

import numpy as np

from jsmh.graph.arrays import TRIP, Graph, Records, duplicate
from jsmh.graph.editor import Editor, editor_on
from jsmh.graph.kernel import kernel
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Quality
from jsmh.graph.window import refresh, restart
from jsmh.solvers.request import Request
from jsmh.solvers.search.makespan.annealing import sweep
from jsmh.solvers.search.makespan.tabu import burst
from jsmh.solvers.search.moves import LARGE
from jsmh.solvers.search.recipes import Annealing
from jsmh.solvers.search.state import STATE, cool
from jsmh.solvers.search.tabu import Tabu, tabu_on
from jsmh.solvers.search.walk import Walk

_SWEEPS_PER_TURN = 3
_MARGIN = 3
"""Paths within so many typical times of the makespan count as nearly critical."""

_STATE = np.dtype(
    [
        *STATE.descr,
        ("burst", np.int64),  # the work of each spell of tabu search
        ("changes_machines", np.int64),  # whether tabu search does
        ("margin", np.float64),  # paths shorter than the makespan by more than this are free
        ("path_price", np.float64),
    ]
)


class MakespanWalk(Walk):
    """A walk that shortens the graph's own longest path."""

    def __init__(self, graph: Graph, annealing: Annealing, seed: int) -> None:
        makespan = evaluate(graph)
        super().__init__(graph, annealing, seed, _STATE)
        self._best = duplicate(graph)
        self._editor = editor_on(graph, hasty=len(graph.order) >= LARGE)
        self._tabu = tabu_on(graph)
        state = self._state
        state["best"] = makespan
        state["burst"] = annealing.tabu_work * _SWEEPS_PER_TURN * len(graph.order)
        has_trips = (graph.nodes["kind"] == TRIP).any()
        state["changes_machines"] = not has_trips and len(graph.options) > len(graph.order)
        state["margin"], state["path_price"] = _MARGIN * self._unit, annealing.slack_price

    @property
    def best(self) -> Graph:
        return self._best

    @property
    def quality(self) -> Quality:
        makespan = int(self._state["best"][0])
        return Quality(makespan, makespan)

    def run(self, request: Request, stop: Event) -> None:
        advance = partial(_advance, self._editor, self._tabu, self._state, self._best.nodes)
        self._anneal(advance, self._annealing.end_temperature, request, stop)


@kernel
def _advance(editor: Editor, tabu: Tabu, states: Records, best: Records, work: int) -> None:
    state, stop = states[0], states[0].work + work
    while state.work < stop and state.best > state.target:
        before = state.work
        restart(editor.window)
        for _ in range(_SWEEPS_PER_TURN):
            sweep(editor, state, best)
        refresh(editor.window, 0, len(tabu.graph.order))
        burst(tabu, editor, state, best)
        cool(state, state.work - before)
