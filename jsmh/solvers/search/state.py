"""What the kernels of one walk share: its settings, its best schedule and its random numbers."""

import math
from typing import Any, TypeAlias

import numpy as np

from jsmh.graph.arrays import Graph, Records
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.scores import Score

STATE = np.dtype(
    [
        ("random", np.uint64),
        ("best", np.int64),  # the value of the saved schedule
        ("target", np.int64),
        ("work", np.int64),  # done so far, in units of one move tried by annealing
        ("temperature", np.float64),
        ("cooling", np.float64),  # the share of the temperature lost in one unit of work
        ("driving_price", np.float64),
        ("processing_price", np.float64),
    ]
)
State: TypeAlias = Any
"""One record of that type, which each kind of walk extends by fields of its own."""

# Knuth's MMIX generator gives the same numbers on every platform. Only its high bits are good.
_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)
# A table is faster than a logarithm, and rounded it is the same on every platform.
_EXPONENTIAL = np.array([round(-math.log((k + 0.5) / 1024), 6) for k in range(1024)])


@inline
def below(state: State, bound: int) -> int:
    """Draw a number from 0 to `bound` - 1."""
    state.random = state.random * _MULTIPLIER + _INCREMENT
    return int(np.int64((state.random >> _HALF) * np.uint64(bound) >> _HALF))


@inline
def short(state: State, bound: int) -> int:
    """Draw a number from 0 to `bound` - 1, mostly a small one."""
    return below(state, 1 + below(state, bound))


@inline
def chance(state: State, per_cent: int) -> bool:
    """Return True so many times in a hundred."""
    return below(state, 100) < per_cent


@inline
def draw_allowance(state: State) -> float:
    """Draw how much worse a move may be and still be accepted, by the rule of Metropolis."""
    return state.temperature * _EXPONENTIAL[below(state, len(_EXPONENTIAL))]


@inline
def work_cost(state: State, score: Score) -> float:
    """Return the price of the driving, setups and processing that a move adds."""
    return state.driving_price * score.driving + state.processing_price * score.processing


@inline
def cool(state: State, work: int) -> None:
    """Cool down by so much work."""
    state.temperature /= 1 + state.cooling * work


@subroutine
def save(graph: Graph, state: State, best: Records, value: int) -> None:
    """Keep the graph's nodes as the best schedule. `evaluate` gets all the rest from them."""
    state.best = value
    for node in range(len(best)):
        best[node] = graph.nodes[node]
