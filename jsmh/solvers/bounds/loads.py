"""Bounds from the work that a machine, a set of machines or the fleet cannot avoid."""

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush, heapreplace
from itertools import pairwise

import numpy as np

from jsmh.graph.arrays import NEVER, Ticks
from jsmh.solvers.bounds.chains import Chains, Numbers

_MOST_SETS = 64
_OPERATIONS_IN_ALL_SETS = 100_000


def machine_loads(chains: Chains) -> list[tuple[int, Numbers]]:
    """Return each machine with the operations that have no other, if there are any."""
    fixed = chains.operations[~chains.flexible[chains.operations]]
    machines = chains.graph.nodes["resource"][fixed]
    groups = np.split(fixed[np.argsort(machines)], np.cumsum(np.bincount(machines)))
    return [(machine, group) for machine, group in enumerate(groups) if len(group)]


def machine_set_loads(chains: Chains) -> Iterator[tuple[frozenset[int], Numbers]]:
    """Yield some sets of machines, each with the operations that are confined to it."""
    graph, operations = chains.graph, chains.operations
    for machines in _busiest_sets(chains) if chains.flexible.any() else ():
        is_member = np.zeros(graph.first_vehicle, np.bool_)
        is_member[list(machines)] = True
        inside = is_member[graph.options["machine"]]
        yield machines, operations[np.logical_and.reduceat(inside, graph.first_option[operations])]


def machine_bound(chains: Chains) -> int:
    """Return the best bound from one machine or a set of machines."""
    loads = [(tasks, 1) for _, tasks in machine_loads(chains)]
    loads += [(tasks, len(machines)) for machines, tasks in machine_set_loads(chains)]
    return max((_shared_load(chains, *load) for load in loads), default=0)


def fleet_bound(chains: Chains) -> int:
    """Return the bound from the trips that must be driven, each after its shortest approach."""
    trips = chains.trips[~chains.avoidable[chains.trips]]
    if not len(trips):
        return 0
    approach = chains.approach[trips]
    head, duration = chains.head[trips] - approach, chains.duration[trips] + approach
    return _preemptive_bound(head, duration, chains.tail[trips], chains.vehicles)


def _busiest_sets(chains: Chains) -> list[frozenset[int]]:
    """Return all machines in use, and the choices that have the most work for each machine."""
    machines, first = chains.graph.options["machine"].tolist(), chains.graph.first_option
    spans = pairwise([*first[chains.operations].tolist(), len(machines)])
    work: Counter[frozenset[int]] = Counter()
    for (start, stop), duration in zip(spans, chains.duration[chains.operations], strict=True):
        if stop - start > 1:
            work[frozenset(machines[start:stop])] += int(duration) // (stop - start)
    count = min(_MOST_SETS, _OPERATIONS_IN_ALL_SETS // len(chains.operations))
    return [frozenset(machines), *(choice for choice, _ in work.most_common(count))]


def _shared_load(chains: Chains, tasks: Numbers, resources: int) -> int:
    head, duration, tail = chains.head[tasks], chains.duration[tasks], chains.tail[tasks]
    bound = _preemptive_bound(head, duration, tail, resources)
    if 1 < resources <= len(tasks):
        # Each resource also waits for its first task, and leaves its last one's tail (Carlier).
        idle = np.sort(head)[:resources].sum() + np.sort(tail)[:resources].sum()
        bound = max(bound, -(-int(idle + duration.sum()) // resources))
    return bound


def _preemptive_bound(head: Ticks, duration: Ticks, tail: Ticks, speed: int) -> int:
    """Return the makespan of Jackson's preemptive schedule: the longest tail always runs first.

    One resource that is `speed` times as fast can do whatever that many resources can.
    """
    arrivals = np.stack([speed * head, -speed * tail, duration], 1)[np.argsort(head)].tolist()
    waiting: list[tuple[int, int]] = []
    now = makespan = -NEVER
    for arrival, priority, work in [*arrivals, (4 * NEVER, 0, 0)]:
        while waiting and now + waiting[0][1] <= arrival:
            negative_tail, left = heappop(waiting)
            now += left
            makespan = max(makespan, now - negative_tail)
        if waiting:
            heapreplace(waiting, (waiting[0][0], waiting[0][1] - (arrival - now)))
        heappush(waiting, (priority, work))
        now = arrival
    return -(-makespan // speed)
