"""How far a shop is a flow shop, and the order of jobs that suits one.

Where some machines come early in most routes and others late, a job with little early work should
go first, so that the late machines soon have some (Palmer, 1965). Moves of single tasks take very
long to carry a whole job that far.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import Graph

_STRONGEST = 0.8
_SPREAD_OF_TWO_STAGES = 0.25
"""How far machines lie from the middle of the routes, when half come first and half last."""


class Flow(NamedTuple):
    """The arrays have an entry for each node."""

    strength: float
    """From 0, for routes at random, to nearly 1."""
    places: np.ndarray
    """Where its job belongs among the others, from 0 to 1."""
    work_done: np.ndarray
    """Of its job, when the task is half done."""


def flow_of(graph: Graph) -> Flow:
    """Measure the flow of a graph, with the machines that it has now."""
    jobs, resources, durations = (graph.nodes[field] for field in ("job", "resource", "duration"))
    work = np.bincount(jobs, durations, graph.first_task)
    work_done = np.cumsum(durations) - durations / 2 - (np.cumsum(work) - work)[jobs]
    past_middle = work_done / np.maximum(1, work[jobs]) - 0.5
    loads = np.bincount(resources, durations)
    stages = np.bincount(resources, past_middle * durations) / np.maximum(1, loads)
    slopes = np.bincount(jobs, stages[resources] * durations, graph.first_task)
    order = graph.first_job + np.argsort(-slopes[graph.first_job :], kind="stable")
    places = np.zeros(graph.first_task)
    places[order] = np.arange(len(order)) / len(order)
    spread = round(float((np.abs(stages) * loads).sum() / max(1, loads.sum())), 6)
    return Flow(_STRONGEST * min(1, spread / _SPREAD_OF_TWO_STAGES), places[jobs], work_done)
