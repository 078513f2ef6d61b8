"""Bounds on the aim. No job's cost falls as it completes later, so early completions bound it."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import Aim, cost
from jsmh.graph.arrays import NEVER, Ticks
from jsmh.graph.calendars import ALWAYS_OPEN, Calendars, end_of_work
from jsmh.graph.kernel import kernel
from jsmh.graph.shop import Shop
from jsmh.model.aims import WEIGHTED_AIMS
from jsmh.solvers.bounds.chains import Chains, Numbers
from jsmh.solvers.bounds.driving import least_cost
from jsmh.solvers.bounds.loads import machine_loads

_MOST_MACHINES = 4
_MOST_JOBS = 400
_WORK_OF_ASSIGNMENT = 5_000_000
_MOST_COST = 2**40
"""Higher costs are counted in a coarser unit, so that sums along paths cannot overflow."""


class Costs:
    """What the jobs cost at least, each with the shop to itself. Here jobs count from 0."""

    def __init__(self, shop: Shop, chains: Chains) -> None:
        self.shop, self.is_sum = shop, shop.instance.objective in WEIGHTED_AIMS
        self.jobs = np.arange(len(shop.jobs))
        self.earliest = np.array(list(map(shop.clock_time, chains.completion.tolist())))
        self.least = self.at(self.jobs, self.earliest[:, None])[:, 0]

    def at(self, jobs: Numbers, completions: Ticks) -> Ticks:
        """Return the costs for a row of clock times for each job. None is below the job's least."""
        table = np.maximum(completions, self.earliest[jobs, None])
        if self.shop.instance.objective != "makespan":
            _to_costs(self.shop.aim, jobs + self.shop.first_job, table)
        return table

    def given_all(self, completion: int) -> int:
        """Return the value of a schedule in which every job takes until this clock time."""
        costs = self.at(self.jobs, np.full((1, 1), completion))
        return int(costs.sum() if self.is_sum else costs.max())

    def given_makespan(self, makespan: int) -> int:
        """Return the least value of a schedule in which some job takes until this clock time."""
        as_last = self.at(self.jobs, np.full((1, 1), makespan))[:, 0]
        if self.is_sum:
            return int(self.least.sum() + (as_last - self.least).min())
        return int(max(self.least.max(), as_last.min()))


class _Queue(NamedTuple):
    """The jobs that cannot do without one machine, each with its work there and its last tail."""

    machine: int
    since: int
    """None of them can start there before this clock time."""
    jobs: Numbers
    work: Ticks
    tail: Ticks


def queue_bound(costs: Costs, chains: Chains) -> int:
    """Return the best bound from jobs that must leave one of the busiest machines in turn."""
    queues = [_queue(costs.shop, chains, *load) for load in machine_loads(chains)]
    queues.sort(key=lambda queue: -queue.work.sum())
    bound = _assignment_bound if costs.is_sum else _due_date_bound
    busiest = (queue for queue in queues[:_MOST_MACHINES] if len(queue.jobs))
    return max((bound(costs, queue) for queue in busiest), default=0)


def _queue(shop: Shop, chains: Chains, machine: int, operations: Numbers) -> _Queue:
    operations = operations[chains.duration[operations] > 0]
    jobs, job_of = np.unique(chains.graph.nodes["job"][operations], return_inverse=True)
    work, tail = np.zeros(len(jobs), np.int64), np.full(len(jobs), NEVER)
    np.add.at(work, job_of, chains.duration[operations])
    np.minimum.at(tail, job_of, chains.tail[operations])
    since = shop.clock_time(int(min(chains.head[operations], default=0)))
    return _Queue(machine, since, jobs.astype(np.int64) - shop.first_job, work, tail)


def _due_date_bound(costs: Costs, queue: _Queue) -> int:
    """Return the greatest tardiness in the order of due dates less tails (Jackson's rule)."""
    due = costs.shop.aim.anchors["due"][costs.shop.first_job + queue.jobs]
    order = np.argsort(due - queue.tail)
    completions = _ends(costs.shop, queue, queue.work[order]) + queue.tail[order]
    return int(costs.at(queue.jobs[order], completions[:, None]).max())


def _assignment_bound(costs: Costs, queue: _Queue) -> int:
    """Give each job the turn that makes the sum least, where turn k ends with the k shortest."""
    jobs, work, tail = (its[:_MOST_JOBS] for its in (queue.jobs, queue.work, queue.tail))
    completions = _ends(costs.shop, queue, np.sort(work)) + tail[:, None]
    extra = costs.at(jobs, completions) - costs.least[jobs, None]
    unit, one_each = int(extra.max()) // _MOST_COST + 1, np.ones(len(jobs), np.int64)
    assigned = least_cost(extra // unit, one_each, one_each, _WORK_OF_ASSIGNMENT)
    return int(costs.least.sum()) + unit * assigned


def _ends(shop: Shop, queue: _Queue, work: Ticks) -> Ticks:
    """Return the clock times at which the machine ends pieces of work, done one after another."""
    times, calendar = np.cumsum(work), int(shop.calendars.of[queue.machine])
    if calendar == ALWAYS_OPEN:
        return queue.since + times
    _to_ends(shop.calendars, calendar, queue.since, times)
    return times


@kernel
def _to_ends(calendars: Calendars, calendar: int, ready: int, lengths: Ticks) -> None:
    for index in range(len(lengths)):
        lengths[index] = end_of_work(calendars, calendar, ready, lengths[index])


@kernel
def _to_costs(aim: Aim, anchors: Numbers, completions: Ticks) -> None:
    for row in range(len(anchors)):
        for column in range(completions.shape[1]):
            completions[row, column] = cost(aim, anchors[row], completions[row, column])
