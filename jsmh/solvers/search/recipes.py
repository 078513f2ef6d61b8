"""How to search which kind of shop."""

import math
from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import OPERATION, TRIP, Graph


class Climate(NamedTuple):
    """How one walk goes. Temperatures are in typical times of a task."""

    hot: float
    cold: float
    burst: float = 0
    """The work of tabu search for each unit of annealing's."""
    caution: float = 0.4
    """The price of a tick on a nearly critical path, where a tick of makespan costs 1."""
    thrift: float = 0
    """The price of making all vehicles, or all machines, a tick busier."""


class Recipe(NamedTuple):
    """How a population evolves."""

    climates: tuple[Climate, ...]
    """The founders walk in the first, and the children in each in turn."""
    size: float
    power: float
    """A shop of `size` tasks gets √work walks. Larger shops get fewer and longer, by this power."""
    shortest: int = 20
    """The fewest iterations of a walk, for each task."""
    scattered: bool = True
    """Whether the founders start far from the best schedule."""

    def walks(self, tasks: int, iterations: float) -> float:
        """Return how many walks should share so much work."""
        most = iterations / (self.shortest * tasks)
        return min(math.sqrt(iterations) * (self.size / tasks) ** self.power, most)


TABU = Recipe((Climate(0.04, 0.02, burst=3),), size=12, power=1)
MIX = Recipe((Climate(0.1, 0.03, burst=1),), size=12, power=1)
_WARM = Climate(0.15, 0.025, caution=0.3, thrift=0.3)
_COOL = Climate(0.06, 0.012, caution=0.2, thrift=0.3)
_HOT = Climate(0.25, 0.1, thrift=0.3)
_SLOW = Climate(0.3, 0.018, thrift=0.4)
ANNEAL = Recipe((_SLOW, _WARM, _COOL, _WARM), size=38, power=4, shortest=100)
SIMMER = Recipe((_HOT, _HOT, _HOT, _WARM), size=38, power=4)
POLISH = Recipe((Climate(0.04, 0.01, burst=1, thrift=0.4),), size=4, power=1, scattered=False)

_TINY, _SMALL, _MEDIUM = 50, 80, 250
"""Tasks."""
_FLEXIBLE = 1.3
"""Machines for each operation, on average."""
_BUSY = 0.5
"""The share of the lower bound that a busy fleet spends loaded."""


def stages(graph: Graph, bound: int) -> list[tuple[Recipe, float]]:
    """Choose the recipes to follow one after another, each with its share of the budget.

    Where machines are the bottleneck, many short walks led by tabu search do best. Routes and
    choices of machine settle only under slow cooling, and on a large shop one long walk beats
    several short ones. A tiny fleet shop passes through its optimum while still hot, and freezing
    it only traps it.
    """
    nodes, tasks, vehicles = graph.nodes, len(graph.order), graph.first_job - graph.first_vehicle
    choices = len(graph.options) / max(1, np.count_nonzero(nodes["kind"] == OPERATION))
    busy = int(nodes["duration"][nodes["kind"] == TRIP].sum()) > _BUSY * bound * vehicles
    assigning = choices > 1 or vehicles > 1
    flexible = choices > _FLEXIBLE
    if vehicles > 1 and tasks <= _TINY and not flexible:
        return [(SIMMER, 0.92), (POLISH, 0.08)]
    if flexible or (assigning and (busy or tasks <= _SMALL)) or (busy and tasks > _MEDIUM):
        return [(ANNEAL, 0.92), (POLISH, 0.08)]
    return [(MIX if busy else TABU, 1.0)]
