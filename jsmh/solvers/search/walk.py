"""A walk: one local search from one schedule, which cools so as to end cold with its budget."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from threading import Event

import numpy as np

from jsmh.graph.arrays import NEVER, OPERATION, Graph, Records
from jsmh.graph.shop import Quality
from jsmh.solvers.request import Request
from jsmh.solvers.search.recipes import Annealing

WORK_PER_ITERATION = 16
"""An iteration is 16 tries of annealing: about the work of one tabu step on a 15×15 shop."""
NOMINAL_SPEED = 600_000
"""Iterations a second, to plan with until the true speed is known."""
_SLICE = 2_500
"""Iterations between two looks at the clock."""


def goal_of(request: Request) -> Quality:
    """Return what is good enough: the user's target, or else the bounds on aim and makespan."""
    if request.until_target or request.shop.instance.objective == "makespan":
        return Quality(request.target, NEVER)
    return Quality(request.target, request.makespan_bound)


class Walk(ABC):
    """A walk that may change the graph it is given. Other threads may ask how it is doing."""

    def __init__(self, graph: Graph, annealing: Annealing, seed: int, fields: np.dtype) -> None:
        self._unit = _typical_time(graph)
        self._annealing = annealing
        self._state = state = np.zeros(1, fields)
        state["random"] = seed
        state["temperature"] = annealing.start_temperature * self._unit
        vehicles, machines = graph.first_job - graph.first_vehicle, graph.first_vehicle - 1
        state["driving_price"] = annealing.work_price / max(1, vehicles)
        state["processing_price"] = annealing.work_price / machines

    @property
    @abstractmethod
    def best(self) -> Graph:
        """The best schedule, once the walk has ended."""

    @property
    @abstractmethod
    def quality(self) -> Quality:
        """Of the best schedule so far."""

    @property
    def iterations(self) -> int:
        """The work so far."""
        return int(self._state["work"][0]) // WORK_PER_ITERATION

    @abstractmethod
    def run(self, request: Request, stop: Event) -> None:
        """Walk until the request's time or work is used up."""

    def _anneal(
        self, advance: Callable[[int], None], end_temperature: float, request: Request, stop: Event
    ) -> None:
        """Call a kernel for slices of work, between which the clock is read and cooling is set."""
        state, goal, cold = self._state, goal_of(request), end_temperature * self._unit
        state["target"] = request.target
        limit = math.inf if request.iterations is None else request.iterations
        began, done_before, speed = time.perf_counter(), self.iterations, float(NOMINAL_SPEED)
        while self.quality > goal and not stop.is_set():
            left = int(min(limit - self.iterations, speed * request.seconds_left()))
            if left <= 0:
                break
            fall = round(math.log(state["temperature"][0] / cold), 9)
            state["cooling"] = max(0, fall) / (left * WORK_PER_ITERATION)
            advance(min(left, _SLICE) * WORK_PER_ITERATION)
            speed = (self.iterations - done_before) / max(1e-6, time.perf_counter() - began)


def _typical_time(graph: Graph) -> float:
    """Return the mean processing time or, where travel dwarfs that, about the mean drive."""
    nodes: Records = graph.nodes
    operations = nodes["kind"] == OPERATION
    processing = nodes["duration"][operations].sum()
    driving = nodes["duration"].sum() - processing + nodes["setup"].sum()
    return float(max(1.0, max(processing, driving / 2) / max(1, operations.sum())))
