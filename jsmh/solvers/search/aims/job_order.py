"""Moves of whole jobs and batches: dispatching an order of the jobs, and annealing that order.

Which job comes first decides most of a sum, and single tasks cannot change it quickly: a job that
is half-way past another is worse off than before or after.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import NEVER, Graph, Indices, Records, Ticks
from jsmh.graph.kernel import inline, kernel, subroutine
from jsmh.solvers.search.aims.energy import adapt, energy
from jsmh.solvers.search.aims.insertion import (
    Timetable,
    empty_timetable,
    insert_job,
    remove_all,
    remove_job,
)
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.state import State, chance, cool, draw_allowance, short

_GAPS_PER_WORK = 16
_JOBS_AHEAD, _HOPE = 10, 0.1
"""A move that is behind may yet win back this share of what the next so many jobs pay."""


class JobOrder(NamedTuple):
    """An order of the jobs, another that is on trial, and the one that the timetable holds."""

    table: Timetable
    problem: Problem
    present: Indices
    trial: Indices
    inserted: Indices
    """Ends with 0 after the last job that is in."""
    present_energy: np.ndarray
    inserted_energy: np.ndarray
    """Of the first so many jobs."""


def job_order_on(graph: Graph, problem: Problem, jobs: np.ndarray) -> JobOrder:
    """Return an order of the jobs' anchors, which will be scheduled on the graph itself."""
    jobs = jobs.astype(np.uint32)
    inserted, energies = np.zeros(len(jobs) + 1, np.uint32), np.zeros((2, len(jobs) + 1))
    return JobOrder(
        empty_timetable(graph, problem), problem, jobs, jobs.copy(), inserted, *energies
    )


@kernel
def anneal_jobs(order: JobOrder, states: Records, work: int) -> None:
    """Try a move at one position after another, and leave the present order in the graph."""
    state, count, stop = states[0], len(order.present), states[0].work + work
    if not order.inserted[0]:
        remove_all(order.table)
    _schedule(order, state, order.present, count, 0.0)
    adapt(order.problem, state, state.best)
    for position, job in enumerate(order.present):
        completion = order.table.ends[order.table.graph.nodes[job].job_prev]
        paid = order.present_energy[position] + energy(state, order.problem.jobs[job], completion)
        order.present_energy[position + 1] = order.inserted_energy[position + 1] = paid
    while state.work < stop:
        first = state.next_rank = (state.next_rank + 1) % (count - 1)
        last = _draw_move(order, state, first)
        if _schedule(order, state, order.trial, last, draw_allowance(state)):
            for position in range(first, count):
                order.present[position] = order.trial[position]
                order.present_energy[position + 1] = order.inserted_energy[position + 1]
        spent, state.looked = 1 + state.looked // _GAPS_PER_WORK, 0
        state.work += spent
        cool(state, spent)
    _schedule(order, state, order.present, count, 0.0)


@inline
def _draw_move(order: JobOrder, state: State, first: int) -> int:
    """Write a trial order that differs from a position on, and return the last one that differs."""
    present, trial, count = order.present, order.trial, len(order.present)
    for position in range(count):
        trial[position] = present[position]
    last = first + 1 + short(state, count - first - 1)
    if chance(state, 30):
        trial[first], trial[last] = present[last], present[first]
        return last
    # The jobs up to `middle` change places with those behind it.
    jobs, forward, to_batch = order.problem.jobs, chance(state, 50), chance(state, 50)
    while (
        to_batch and last < count - 1 and jobs[present[last]].family != jobs[present[first]].family
    ):
        last += 1
    middle, step = (first, 1) if forward else (last, -1)
    family = jobs[present[middle]].family
    if family and chance(state, 40):
        while first < middle + step < last and jobs[present[middle + step]].family == family:
            middle += step
    passed = middle - first + forward
    for offset in range(last - first + 1):
        trial[first + offset] = present[first + (offset + passed) % (last - first + 1)]
    return last


@subroutine
def _schedule(order: JobOrder, state: State, jobs: Indices, last: int, allowance: float) -> bool:
    """Schedule an order, unless from position `last` on it falls behind the present one."""
    inserted, count, kept = order.inserted, len(jobs), 0
    while kept < count and inserted[kept] == jobs[kept]:
        kept += 1
    for position in range(count - 1, kept - 1, -1):
        if inserted[position]:
            remove_job(order.table, inserted[position])
            inserted[position] = 0
    paid, paid_before = order.inserted_energy, order.present_energy
    for position in range(kept, count):
        job = inserted[position] = jobs[position]
        completion = insert_job(order.table, state, job)
        paid[position + 1] = paid[position] + energy(state, order.problem.jobs[job], completion)
        ahead = paid_before[min(position + 1 + _JOBS_AHEAD, count)] - paid_before[position + 1]
        if (
            position >= last
            and paid[position + 1] > paid_before[position + 1] + allowance + _HOPE * ahead
        ):
            return False
    return True


@kernel
def dispatch_jobs(
    jobs: Records,
    waiting: Indices,
    loads: Ticks,
    leads: Ticks,
    releases: Ticks,
    urgency: float,
    bonus: float,
) -> None:
    """Sort jobs by weighted modified due date (Kanet and Li, 2004), as for a single machine.

    A job keeps that machine busy for its `load`, and needs its `lead` time to get through the shop.
    One of the last job's family seems more urgent by a factor, since it saves setups.
    """
    now, family = 0, 0
    for position in range(len(waiting)):
        best, least = position, np.inf
        for index in range(position, len(waiting)):
            job, terms = waiting[index], jobs[waiting[index]]
            slack = min(terms.due, NEVER // 4) - leads[job] - now
            priority = max(loads[job], urgency * slack, releases[job] - now) / max(
                terms.weight, 1e-9
            )
            if family and terms.family == family:
                priority /= bonus
            if priority < least:
                best, least = index, priority
        waiting[position], waiting[best] = waiting[best], waiting[position]
        now, family = now + loads[waiting[position]], jobs[waiting[position]].family
