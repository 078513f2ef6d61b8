"""A walk: one local search from one schedule, in which annealing and tabu search take turns.

Each is weak where the other is strong. Tabu search drives the critical path down, but cannot touch
the tasks beside it, and those soon block it: a robot's order ties every job to every other.
Annealing moves all tasks, between resources too, and so clears them out of the way.
"""

import math
import time
from threading import Event

import numpy as np

from jsmh.graph.arrays import OPERATION, Graph, Records, duplicate
from jsmh.graph.editor import Editor, editor_on
from jsmh.graph.kernel import kernel
from jsmh.graph.paths import evaluate
from jsmh.graph.window import refresh, restart
from jsmh.solvers.request import Request
from jsmh.solvers.search.annealing import sweep
from jsmh.solvers.search.recipes import Climate
from jsmh.solvers.search.state import STATE
from jsmh.solvers.search.tabu import Tabu, burst, tabu_on

WORK_PER_ITERATION = 16
"""An iteration is 16 tries of annealing: about the work of one tabu step on a 15×15 shop."""
NOMINAL_SPEED = 600_000
"""Iterations a second, to plan with until the true speed is known."""
_SLICE = 2_500
"""Iterations between two looks at the clock."""
_SWEEPS_PER_TURN = 3
_MARGIN = 3
"""Paths within so many typical times of the makespan count as nearly critical."""


class Walk:
    """A walk that changes the graph it is given, and keeps the best schedule in `best`."""

    def __init__(self, graph: Graph, climate: Climate, seed: int) -> None:
        makespan = evaluate(graph)
        self.best = duplicate(graph)
        self._editor, self._tabu = editor_on(graph), tabu_on(graph)
        unit = _typical_time(graph)
        self._cold = climate.cold * unit
        self._state = state = np.zeros(1, STATE)
        state["random"], state["best"] = seed, makespan
        state["burst"] = climate.burst * _SWEEPS_PER_TURN * len(graph.order)
        state["temperature"], state["margin"] = climate.hot * unit, _MARGIN * unit
        state["path_price"] = climate.caution
        state["driving_price"] = climate.thrift / max(1, graph.first_job - graph.first_vehicle)
        state["processing_price"] = climate.thrift / (graph.first_vehicle - 1)

    @property
    def makespan(self) -> int:
        """The best so far. Another thread may ask."""
        return int(self._state["best"][0])

    @property
    def iterations(self) -> int:
        """The work so far."""
        return int(self._state["work"][0]) // WORK_PER_ITERATION

    def run(self, request: Request, stop: Event) -> None:
        """Walk until the request's time or work is used up, cooling so as to end cold."""
        state, began, speed = self._state, time.perf_counter(), float(NOMINAL_SPEED)
        state["target"] = request.target
        limit = math.inf if request.iterations is None else request.iterations
        while self.makespan > request.target and not stop.is_set():
            left = int(min(limit - self.iterations, speed * request.seconds_left()))
            if left <= 0:
                break
            fall = round(math.log(state["temperature"][0] / self._cold), 9)
            state["cooling"] = max(0, fall) / (left * WORK_PER_ITERATION)
            work = min(left, _SLICE) * WORK_PER_ITERATION
            _advance(self._editor, self._tabu, state, self.best.nodes, work)
            speed = self.iterations / max(1e-6, time.perf_counter() - began)


def _typical_time(graph: Graph) -> float:
    """Return the mean processing time or, where travel dwarfs that, about the mean drive."""
    nodes = graph.nodes
    operations = nodes["kind"] == OPERATION
    processing = nodes["duration"][operations].sum()
    driving = nodes["duration"].sum() - processing + nodes["setup"].sum()
    return max(1.0, max(processing, driving / 2) / max(1, operations.sum()))


@kernel
def _advance(editor: Editor, tabu: Tabu, states: Records, best: Records, work: int) -> None:
    state, stop = states[0], states[0].work + work
    while state.work < stop and state.best > state.target:
        before = state.work
        restart(editor.window)
        for _ in range(_SWEEPS_PER_TURN):
            sweep(editor, state, best)
        refresh(editor.window, 0, len(tabu.graph.order))
        burst(tabu, state, best)
        state.temperature /= 1 + state.cooling * (state.work - before)
