"""The schedules that the search keeps, and the new ones that it makes from them."""

from dataclasses import dataclass
from itertools import combinations
from random import Random
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from jsmh.graph.arrays import (
    NONE,
    OPERATION,
    Graph,
    Indices,
    Ticks,
    assign_all,
    duplicate,
    link,
    needs_vehicle,
)
from jsmh.graph.kernel import kernel
from jsmh.graph.shop import Quality
from jsmh.solvers.search.flow import flow_of

_DISTANCE = 0.55
"""The least distance between members at the start, as a share of that between founders."""
_SPLICES = 0.15
"""The share of children that are spliced, not blended."""


@dataclass(frozen=True, eq=False)
class Member:
    """An evaluated schedule."""

    graph: Graph
    quality: Quality
    times: Ticks
    """For each task, its start plus its end."""

    def distance(self, other: "Member") -> float:
        """Add up how far the tasks lie from where the other has them."""
        return float(np.abs(self.times - other.times).sum(dtype=float))


class Population:
    """The best schedules that keep a distance, which shrinks to nothing as the search goes on.

    The idea is from Constantino and Segura (2022): explore first, and converge only at the end.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._members: list[Member] = []
        self._spread: float | None = None
        """The mean distance among the founders, once they are all there."""

    def admit(self, child: Member, progress: float) -> None:
        """Let a child in, unless a better member is too close to it."""
        if self._spread is None:
            self._members.append(child)
            if len(self._members) == self._size:
                self._spread = fmean(a.distance(b) for a, b in combinations(self._members, 2))
            return
        least = _DISTANCE * self._spread * (1 - progress)
        close = [member for member in self._members if child.distance(member) <= least]
        if all(child.quality <= member.quality for member in close):
            kept = [child, *(member for member in self._members if member not in close)]
            self._members = sorted(kept, key=lambda member: member.quality)[: self._size]

    def is_founded(self) -> bool:
        """Tell whether the founders are in."""
        return self._spread is not None

    def can_breed(self) -> bool:
        """Tell whether the founders are in, and there are two parents."""
        return self.is_founded() and len(self._members) > 1

    def breed(self, random: Random) -> Graph:
        """Return a child of two members."""
        one, other = sorted(self._members, key=lambda _: random.random())[:2]
        crossover = _splice if random.random() < _SPLICES else _blend
        return crossover(one, other, 0.25 + 0.5 * random.random(), random)


def scatter(member: Member, random: Random) -> Graph:
    """Return a schedule far from a member's, with jobs staggered and machines drawn anew."""
    graph, resources = member.graph, member.graph.nodes["resource"].copy()
    choices = np.diff(graph.first_option)
    for operation in np.flatnonzero(choices > 1):
        option = graph.first_option[operation] + int(random.random() * choices[operation])
        resources[operation] = graph.options[option]["machine"]
    flow = flow_of(graph)
    shifts = flow.strength * flow.places + (1 - flow.strength) * _for_each_job(graph, random)
    return _ordered_by(graph, 2 * flow.work_done + shifts * member.quality.makespan, resources)


def _splice(one: Member, other: Member, share: float, random: Random) -> Graph:
    """Take the start or the end of one schedule, and the rest in the other's order."""
    apart = 2 * max(one.quality.makespan, other.quality.makespan) + 1
    taken = one.times < 2 * share * one.quality.makespan
    if random.random() < 0.5:
        taken, apart = ~taken, -apart
    times = np.where(taken, one.times - apart, other.times)
    return _ordered_by(one.graph, times, _resources(one, other, taken))


def _blend(one: Member, other: Member, share: float, random: Random) -> Graph:
    """Average the times: a point on the path between two schedules, keeping what they agree on."""
    taken = _for_each_job(one.graph, random) < share
    times = share * one.times + (1 - share) * other.times
    return _ordered_by(one.graph, times, _resources(one, other, taken))


def _resources(one: Member, other: Member, from_one: ArrayLike) -> np.ndarray:
    return np.where(from_one, one.graph.nodes["resource"], other.graph.nodes["resource"])


def _for_each_job(graph: Graph, random: Random) -> np.ndarray:
    """Draw a number from 0 to 1 for each job, and return it at each of its nodes."""
    return np.array([random.random() for _ in range(graph.first_task)])[graph.nodes["job"]]


def _ordered_by(graph: Graph, times: np.ndarray, resources: np.ndarray) -> Graph:
    """Sequence all tasks by times that never fall along a job, which can make no cycle."""
    child, chosen = duplicate(graph), resources.astype(np.uint32)
    child.order[:] = graph.first_task + np.argsort(times[graph.first_task :], kind="stable")
    assign_all(child, chosen)
    _append_in_order(child, chosen)
    return child


@kernel
def _append_in_order(graph: Graph, resources: Indices) -> None:
    for task in graph.order:
        if graph.nodes[task].kind == OPERATION or needs_vehicle(graph.nodes[task]):
            resource = resources[task] if resources[task] != NONE else graph.first_vehicle
            link(graph, task, graph.nodes[resource].resource_prev)
