"""Estimating what a move does to the completion of every job, at the cost of a few tails.

A makespan needs one tail for each task. A sum needs one for each task and job: the longest path
from the task to that job's completion (Mati, Dauzère-Pérès and Lahlou, 2011). Here those are the
lanes of one vector, so a move's `Score` holds the longest paths to all jobs, before and after.

A large shop has more jobs than lanes, and is annealed one segment of time after another. The jobs
that end soonest after a segment begins get a lane each. Later ones share a lane if their critical
paths leave the segment on one resource, since they then tend to gain and lose together. One lane
leads to all jobs, for the makespan. A lane counts from its jobs' *deadlines*: the later of
completion and due date.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from jsmh.graph.arrays import NEVER, NODE, NONE, Graph, Indices, Records, Ticks, finish, no_path
from jsmh.graph.calendars import ALWAYS_OPEN, end_at, open_time, span_around, start_at
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.scores import Score
from jsmh.graph.tails import tail_of
from jsmh.graph.vectors import LANES, WIDTH, Vector, greatest, if_above, load, store, total
from jsmh.solvers.search.aims.energy import Job, slope
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.state import State

_MAKESPAN_LANE, JOB_LANES, _SHARED_LANES = 0, WIDTH - 1, 12
_NO_PATH = np.float32(-1e30)
_ROUNDING = 4e-6
"""Lanes that differ by less than this share of the makespan count as equal."""

# Each field keeps its offset, and `pause` takes that of the single tail.
WIDE_NODE = np.dtype(
    [
        *(("pause", np.int64) if field[0] == "tail" else field for field in NODE.descr),
        ("lanes", LANES),
    ]
)

_PRICES = np.dtype(
    [
        ("lateness", LANES),  # how far past its deadline the lane is thought to end now
        ("paid", LANES),  # the cost of that
        ("due", LANES),
        ("slope", LANES),  # the cost of a tick past `due`
        ("slack_price", LANES),  # the cost of any tick
        ("next_step", LANES),  # a lump sum is due past these two, as for the night after closing
        ("next_sum", LANES),
        ("last_step", LANES),
        ("last_sum", LANES),
        ("late_jobs", LANES),
        ("tolerance", np.float32),
    ]
)
Prices: TypeAlias = Any
"""One record of that type."""


class Lanes(NamedTuple):
    """What each lane costs, and work space for handing the lanes out."""

    prices: Records
    exits: Indices
    """For each task, the resource on which its critical path leaves the segment."""


def lanes_for(graph: Graph) -> Lanes:
    """Return lanes that are yet to be handed out."""
    return Lanes(np.zeros(1, _PRICES), np.zeros_like(graph.scratch))


def widened(graph: Graph) -> Graph:
    """Return a copy of a graph whose nodes have lanes."""
    memory = np.empty((len(graph.nodes) + 1) * WIDE_NODE.itemsize, np.uint8)
    to_cache_line = -memory.ctypes.data % NODE.itemsize
    nodes = memory[to_cache_line : to_cache_line - WIDE_NODE.itemsize].view(WIDE_NODE)
    narrow_part(nodes)[:] = narrow_part(graph.nodes)
    nodes["pause"], nodes["lanes"] = 0, _NO_PATH
    return graph._replace(nodes=nodes, order=graph.order.copy(), scratch=graph.scratch.copy())


def narrow_part(nodes: Records) -> Ticks:
    """Return the words that both layouts of a node begin with, as a row for each node."""
    return nodes.view(np.int64).reshape(len(nodes), -1)[:, : NODE.itemsize // 8]


@inline
def estimate(prices: Prices, score: Score) -> tuple[Vector, float]:
    """Return the lanes' lateness after a move, and the change in energy.

    A lane whose critical path runs through the move takes the new length of that path, although
    another path may then be longer. That is put right when a later move comes upon the other path.
    """
    now = load(prices.lateness)
    if greatest(score.before - now) > prices.tolerance:
        now = max(now, score.before)
        settle(prices, now)
    after = if_above(now - prices.tolerance, score.before, max(now, score.after), score.after)
    return after, total(_cost(prices, after) - load(prices.paid))


@inline
def settle(prices: Prices, lateness: Vector) -> None:
    """Take a lateness for the present one."""
    store(prices.lateness, lateness)
    store(prices.paid, _cost(prices, lateness))


@inline
def read_lateness(prices: Prices, graph: Graph) -> float:
    """Settle on the true lateness, and return its energy. All heads must be right."""
    nodes, lateness = graph.nodes, no_path(graph)
    for job in range(graph.first_job, graph.first_task):
        lateness = max(lateness, finish(nodes[nodes[job].job_prev]) + tail_of(nodes[job]))
    settle(prices, if_above(lateness, _NO_PATH, lateness, 0))
    return total(load(prices.paid))


@inline
def is_late(prices: Prices, graph: Graph, job: int) -> bool:
    """Tell whether a job with a lane of its own would pay less if it ended sooner."""
    anchor = graph.nodes[job]
    tardiness = finish(graph.nodes[anchor.job_prev]) + tail_of(anchor) - load(prices.due)
    return bool(greatest(if_above(load(prices.slope), 0, tardiness, 0)) > prices.tolerance)


@inline
def _cost(prices: Prices, lateness: Vector) -> Vector:
    return (
        load(prices.slope) * max(lateness - load(prices.due), 0)
        + load(prices.slack_price) * lateness
        + if_above(lateness, load(prices.next_step), load(prices.next_sum), 0)
        + if_above(lateness, load(prices.last_step), load(prices.last_sum), 0)
    )


@subroutine
def hand_out(
    lanes: Lanes, graph: Graph, problem: Problem, state: State, start: int, stop: int
) -> None:
    """Give lanes to the jobs that order[start:stop] can delay. All heads must be right."""
    nodes, prices = graph.nodes, lanes.prices[0]
    horizon = jobs = 0
    for job in range(graph.first_job, graph.first_task):
        store(nodes[job].lanes, _NO_PATH)
        horizon = max(horizon, finish(nodes[nodes[job].job_prev]))
        jobs += nodes[job].job_prev != job and nodes[nodes[job].job_prev].rank >= start
    _clear(prices, horizon)
    prices.slack_price[_MAKESPAN_LANE] = state.makespan_price
    own_lanes = JOB_LANES if jobs <= JOB_LANES else JOB_LANES - _SHARED_LANES
    lane = _MAKESPAN_LANE
    for rank in range(start, len(graph.order)):
        task = graph.order[rank]
        node = nodes[task]
        if own_lanes < jobs:
            lanes.exits[task] = node.resource if rank < stop else _exit(lanes, graph, task, start)
        if node.job_next < graph.first_task:
            nodes[node.job].lanes[_MAKESPAN_LANE] = -horizon
            lane += 1
            if lane <= own_lanes:
                _give(prices, graph, problem, state, node.job, lane, horizon)
            else:
                shared = own_lanes + 1 + lanes.exits[task] % _SHARED_LANES
                _share(prices, graph, problem, state, node.job, shared, horizon)
    read_lateness(prices, graph)


@inline
def _clear(prices: Prices, horizon: int) -> None:
    prices.tolerance = _ROUNDING * horizon
    for field in (prices.due, prices.slope, prices.slack_price, prices.late_jobs):
        store(field, 0)
    for field in (prices.next_step, prices.next_sum, prices.last_step, prices.last_sum):
        store(field, 0)


@inline
def _exit(lanes: Lanes, graph: Graph, task: int, start: int) -> int:
    node = graph.nodes[task]
    by_job = finish(graph.nodes[node.job_prev]) == node.head
    previous = node.job_prev if by_job else node.resource_prev
    inside = previous >= graph.first_task and graph.nodes[previous].rank >= start
    return lanes.exits[previous] if inside else NONE


@inline
def _lead(
    prices: Prices, graph: Graph, problem: Problem, state: State, job: int, lane: int, horizon: int
) -> tuple[int, int]:
    """Let a lane lead to a job. Return the job's deadline and its tardiness, in open time."""
    anchor, due = graph.nodes[job], problem.jobs[job].due + state.leeway
    if due < NEVER and problem.calendar != ALWAYS_OPEN:
        due = open_time(problem.aim.calendars, problem.calendar, due)
    completion = finish(graph.nodes[anchor.job_prev])
    deadline = max(completion, min(due, 4 * horizon))
    anchor.lanes[lane] = -deadline
    return deadline, max(0, completion - due)


@inline
def _give(
    prices: Prices, graph: Graph, problem: Problem, state: State, job: int, lane: int, horizon: int
) -> None:
    terms = problem.jobs[job]
    deadline, tardiness = _lead(prices, graph, problem, state, job, lane, horizon)
    prices.due[lane], prices.slack_price[lane] = -tardiness, state.slack_price
    prices.slope[lane] = slope(state, terms, tardiness)
    if state.lump_sum:
        prices.last_step[lane] = prices.tolerance - tardiness
        prices.last_sum[lane] = state.lump_sum * slope(state, terms, 0)
    elif problem.calendar != ALWAYS_OPEN:
        opening, closing = span_around(problem.aim.calendars, problem.calendar, deadline)
        price = prices.slope[lane]
        prices.last_step[lane] = prices.tolerance + opening - deadline
        prices.last_sum[lane] = price * _closed_while_late(problem, state, terms, opening)
        prices.next_step[lane] = prices.tolerance + closing - deadline
        prices.next_sum[lane] = price * _closed_while_late(problem, state, terms, closing)


@inline
def _closed_while_late(problem: Problem, state: State, job: Job, moment: int) -> int:
    """Return the clock time that a late job loses at a moment of open time."""
    calendars, calendar = problem.aim.calendars, problem.calendar
    closes = max(end_at(calendars, calendar, moment), job.due + state.leeway)
    return max(0, start_at(calendars, calendar, moment) - closes)


@inline
def _share(
    prices: Prices, graph: Graph, problem: Problem, state: State, job: int, lane: int, horizon: int
) -> None:
    """Add a job to a lane, which costs what its late jobs do together, or else its dearest job."""
    terms, anchor = problem.jobs[job], graph.nodes[job]
    _, tardiness = _lead(prices, graph, problem, state, job, lane, horizon)
    if state.lump_sum and tardiness:  # it stays late whatever the segment does
        anchor.lanes[lane] = _NO_PATH
        return
    price = slope(state, terms, tardiness) * state.makespan / max(1, horizon)
    late_jobs = prices.late_jobs[lane]
    prices.slack_price[lane] += state.slack_price
    if tardiness:
        prices.slope[lane] = price + (prices.slope[lane] if late_jobs else 0)
        prices.due[lane] = (late_jobs * prices.due[lane] - tardiness) / (late_jobs + 1)
        prices.late_jobs[lane] += 1
    elif not late_jobs:
        prices.slope[lane] = max(prices.slope[lane], price)
        prices.next_step[lane] = prices.tolerance
        prices.next_sum[lane] = state.lump_sum * prices.slope[lane]
