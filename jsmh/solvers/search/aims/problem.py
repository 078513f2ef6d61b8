"""A request in the arrays that the kernels of this judge read."""

from collections import Counter
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import FLOW_TIME, MAKESPAN, Aim
from jsmh.graph.arrays import NEVER, NONE, OPERATION, Graph, Records
from jsmh.graph.shop import Shop
from jsmh.model.aims import WEIGHTED_AIMS
from jsmh.solvers.request import Request

JOB = np.dtype(
    [
        ("due", np.int64),  # on the clock: the penalty begins here
        ("weight", np.float64),  # 1 for a typical job
        ("family", np.int64),  # of its first step; 0 in a shop without setups
    ]
)
PLACE = np.dtype([("resource", np.uint32), ("behind", np.uint32)])


class Problem(NamedTuple):
    """All that stays the same while a shop is searched."""

    aim: Aim
    jobs: Records
    """By anchor."""
    bound: int
    calendar: int
    """The calendar in whose open time moves are estimated."""
    mixed: bool
    """Whether some resource has another, so that a move must be timed afresh to be sure of it."""
    old_places: Records
    """By node, where the plan that is being replaced has each operation. NONE for all else."""
    calm: bool
    """Whether there is such a plan."""


def problem_of(request: Request) -> Problem:
    """Gather the terms of a request."""
    shop, near = request.shop, request.stay_near
    calendar = _commonest_calendar(shop) if shop.mixed_calendars else shop.graph_calendar
    return Problem(
        aim=shop.aim,
        jobs=_jobs(shop),
        bound=int(request.bound),
        calendar=int(calendar),
        mixed=shop.mixed_calendars,
        old_places=_places(shop, near),
        calm=near is not None,
    )


def _jobs(shop: Shop) -> Records:
    instance, terms = shop.instance, shop.aim.anchors
    jobs = np.zeros(shop.first_task, JOB)
    jobs["due"] = {MAKESPAN: 0, FLOW_TIME: terms["release"]}.get(shop.aim.kind, terms["due"])
    weights = terms["weight"][(jobs["due"] < NEVER) & (terms["weight"] > 0)]
    if instance.objective not in WEIGHTED_AIMS:
        jobs["weight"] = 1
    elif len(weights):
        # Unlike the plain mean, this one is not ruled by a single rush order. Rounded, it is the
        # same on every platform.
        jobs["weight"] = terms["weight"] / float(f"{geometric_mean(weights.tolist()):.6g}")
    if instance.setups:
        numbers: dict[str, int] = {}
        families = (job.family_of(1) for job, _ in shop.jobs)
        jobs["family"][shop.first_job :] = [
            numbers.setdefault(family, len(numbers) + 1) for family in families
        ]
    return jobs


def _commonest_calendar(shop: Shop) -> int:
    """Return the calendar of the most resources. Of equals, the first is open the longest."""
    of = shop.calendars.of[NONE + 1 :].tolist()
    return max(sorted(set(of)), key=Counter(of).__getitem__)


def _places(shop: Shop, graph: Graph | None) -> Records:
    places = np.zeros(shop.first_task + len(shop.tasks), PLACE)
    if graph is not None:
        operations = graph.nodes["kind"] == OPERATION
        places["resource"] = np.where(operations, graph.nodes["resource"], NONE)
        places["behind"] = np.where(operations, graph.nodes["resource_prev"], NONE)
    return places
