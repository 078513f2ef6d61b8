"""Rule 12 in kernels: what a job's completion costs, and the exact value of a sequenced graph.

A value is a whole number: ticks, times the jobs' weights made whole by a power of ten.
"""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import Graph, Records, Ticks
from jsmh.graph.calendars import Calendars, calendar_of, end_of_work, start_of_work
from jsmh.graph.kernel import inline, kernel

MAKESPAN, TARDINESS, LATE_JOBS, MAX_TARDINESS, FLOW_TIME = range(5)
KINDS = {
    "makespan": MAKESPAN,
    "tardiness": TARDINESS,
    "late-jobs": LATE_JOBS,
    "max-tardiness": MAX_TARDINESS,
    "flow-time": FLOW_TIME,
}

TERMS = np.dtype(
    [
        ("ready", np.int64),  # the anchor's head; resources have this field too
        ("due", np.int64),  # NEVER for a job without a due date
        ("weight", np.int64),
        ("release", np.int64),
    ]
)


class Aim(NamedTuple):
    """All that judges a graph beyond its own arcs. Its times are the clock's, in ticks."""

    kind: int
    anchors: Records
    """The terms of each job, by its anchor."""
    calendars: Calendars
    graph_calendar: int
    """The calendar in whose open time the graph counts: ALWAYS_OPEN, unless all share another."""


@inline
def cost(aim: Aim, job: int, completion: int) -> int:
    """Return what it costs if a job is complete at a clock time."""
    terms = aim.anchors[job]
    tardiness = max(0, completion - terms.due)
    if aim.kind == TARDINESS:
        return terms.weight * tardiness
    if aim.kind == LATE_JOBS:
        return terms.weight * (tardiness > 0)
    if aim.kind == FLOW_TIME:
        return terms.weight * (completion - terms.release)
    return tardiness if aim.kind == MAX_TARDINESS else completion


@inline
def is_sum(aim: Aim) -> bool:
    """Tell whether the aim's value is the sum of the jobs' costs, and not the greatest."""
    return aim.kind != MAKESPAN and aim.kind != MAX_TARDINESS


@kernel
def time_tasks(graph: Graph, aim: Aim, starts: Ticks, ends: Ticks) -> tuple[int, int]:
    """Write each node's clock times under all rules. Return the aim's value and the makespan.

    The graph's order must be topological. Its heads and tails are neither read nor changed.
    """
    nodes, calendars = graph.nodes, aim.calendars
    for anchor in range(graph.first_task):
        starts[anchor] = ends[anchor] = aim.anchors[anchor].ready
    for task in graph.order:
        node = nodes[task]
        calendar = calendar_of(calendars, node.resource)
        set_up = end_of_work(calendars, calendar, ends[node.resource_prev], node.setup)
        ready = max(ends[node.job_prev], set_up)
        starts[task] = start_of_work(calendars, calendar, ready, node.duration)
        ends[task] = end_of_work(calendars, calendar, ready, node.duration)
    value = makespan = 0
    for job in range(graph.first_job, graph.first_task):
        completion = ends[nodes[job].job_prev]
        its_cost = cost(aim, job, completion)
        value = value + its_cost if is_sum(aim) else max(value, its_cost)
        makespan = max(makespan, completion)
    return value, makespan
