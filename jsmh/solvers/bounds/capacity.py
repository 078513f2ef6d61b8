"""Bounds from the open time that resources have for their work, from when each of them is free."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from jsmh.graph.calendars import ALWAYS_OPEN, time_work, to_open_time
from jsmh.graph.shop import Shop
from jsmh.solvers.bounds.chains import Chains, Numbers
from jsmh.solvers.bounds.loads import machine_loads, machine_set_loads


def capacity_bound(shop: Shop, chains: Chains) -> int:
    """Return the best bound from a load, with its setups, and the least tail after it.

    Without setups, calendars that differ and a floor, the other bounds say as much.
    """
    if not (shop.instance.setups or shop.mixed_calendars or shop.instance.floor):
        return 0
    return max(_bounds(shop, chains), default=0)


def _bounds(shop: Shop, chains: Chains) -> Iterator[int]:
    def bound(resources: Iterable[int], tasks: Numbers, since: int, setups: int = 0) -> int:
        work = int(chains.duration[tasks].sum() + setups)
        return _done_by(shop, resources, int(since), work) + int(chains.tail[tasks].min())

    for machine, tasks in machine_loads(chains):
        yield bound([machine], tasks, chains.head[tasks].min())
        yield bound([machine], tasks, 0, _setups(chains, tasks))
    for machines, tasks in machine_set_loads(chains):
        yield bound(machines, tasks, chains.head[tasks].min())
    if len(trips := chains.trips[~chains.avoidable[chains.trips]]):
        # The first trip of each vehicle may need no approach.
        approaches = np.sort(chains.approach[trips])[: -chains.vehicles].sum()
        yield bound(range(shop.first_vehicle, shop.first_job), trips, 0, approaches)


def _setups(chains: Chains, operations: Numbers) -> int:
    """Return the least time in setups for one machine's operations, which have no choice."""
    first, later, family = (its[chains.graph.first_option[operations]] for its in chains.setups)
    _, one_of_each = np.unique(family, return_index=True)
    return int(later.sum() + (first - later)[one_of_each].sum())


def _done_by(shop: Shop, resources: Iterable[int], since: int, work: int) -> int:
    """Return when some resources can have done so much work between them, in the graph's time."""
    starts = Counter(
        (shop.own_calendar(anchor), max(since, shop.graph_time(shop.anchors.ready[anchor])))
        for anchor in resources
    )

    def open_time(calendar: int, time: int) -> int:
        return time if calendar == ALWAYS_OPEN else to_open_time(shop.calendars, calendar, time)

    def capacity(end: int) -> int:
        return sum(
            count * max(0, open_time(calendar, end) - open_time(calendar, start))
            for (calendar, start), count in starts.items()
        )

    calendar, start = next(iter(starts))
    alone = start + work
    if calendar != ALWAYS_OPEN:
        alone = time_work(shop.calendars, calendar, start, work)[1]
    return alone if starts.total() == 1 else bisect_left(range(alone), work, key=capacity)
