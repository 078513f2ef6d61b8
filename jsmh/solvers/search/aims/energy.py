"""What annealing minimises: the aim, made smooth enough to show which way is down.

Every aim becomes a penalty on each job's tardiness, in ticks of a job of typical weight.

- Flow time is tardiness with each job due at its release.
- A greatest tardiness, or a makespan, is the tardiness left when all jobs get a *leeway* of a
  little less than the best value so far.
- A late job pays a lump sum, and then ever less for each tick. So a job that is nearly on time is
  pulled in, and a hopeless one makes room.

Jobs on time may pay a little for each tick too, so that they do not drift to their due dates.
"""

from typing import Any, TypeAlias

import numpy as np

from jsmh.graph.aim import LATE_JOBS, is_sum
from jsmh.graph.kernel import inline
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.state import STATE, State

ENERGY_STATE = np.dtype(
    [
        *STATE.descr,
        ("best_makespan", np.int64),
        ("makespan", np.int64),  # of the present schedule, on the clock
        ("tabu_work", np.float64),  # for each unit of annealing's
        ("leeway", np.int64),
        ("lump_sum", np.float64),  # 0 unless late jobs are counted
        ("slack_price", np.float64),  # of a tick of any job's completion
        ("makespan_price", np.float64),
        ("stiffness", np.float64),  # multiplies the penalties
        ("stray_price", np.float64),  # of an operation that leaves its place in the old plan
        ("holds_value", np.int64),  # whether to shorten the makespan though the aim might yet fall
        ("next_rank", np.int64),  # where the next segment starts, or the next move of jobs
        ("exact", np.int64),  # whether moves are timed under calendars that differ
        ("looked", np.int64),  # the gaps looked at for jobs, and not yet counted as work
    ]
)
Job: TypeAlias = Any
"""One record of `Problem.jobs`."""

_LUMP_SUM = 6
"""Typical times."""
_MARGIN = 3
"""The leeway lies so many temperatures below the best value."""
_MAKESPAN_PRICE = 1.0
_STIFFENING, _STIFFEST = 1.1, 1_000


def lump_sum(problem: Problem, unit: float) -> float:
    """Return what a job pays for being late at all, given the typical time of a task."""
    return _LUMP_SUM * unit if problem.aim.kind == LATE_JOBS else 0


@inline
def adapt(problem: Problem, state: State, value: int) -> None:
    """Fit the energy to the best value so far, and to that of the present schedule.

    Once the aim can fall no further, the makespan gets a price. The penalties then stiffen for as
    long as the walk trades the aim away for it.
    """
    holding = state.holds_value or state.best <= problem.bound
    if not is_sum(problem.aim):
        margin = 0 if holding else 1 + int(_MARGIN * state.temperature)
        state.leeway = max(problem.bound, state.best - margin)
    if holding:
        state.makespan_price = _MAKESPAN_PRICE
        factor = _STIFFENING if value > state.best else 1 / _STIFFENING
        state.stiffness = min(max(1.0, factor * state.stiffness), _STIFFEST)


@inline
def energy(state: State, job: Job, completion: int) -> float:
    """Return what a job pays if it is complete at a clock time."""
    tardiness = penalty = float(max(0, completion - job.due - state.leeway))
    if state.lump_sum and tardiness:
        half = state.lump_sum / 2
        penalty = state.lump_sum + half * tardiness / (tardiness + half)
    return state.stiffness * job.weight * penalty + state.slack_price * completion


@inline
def slope(state: State, job: Job, tardiness: int) -> float:
    """Return what one more tick adds to the penalty of a job that is so late."""
    half = state.lump_sum / 2
    share = half / (tardiness + half) if half else 1.0
    return state.stiffness * job.weight * share * share
