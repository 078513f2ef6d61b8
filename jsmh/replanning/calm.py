"""After the search: put back every old machine and place in a queue that costs nothing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, combinations, takewhile

import numpy as np

from jsmh.graph.arrays import NONE, OPERATION, TRIP, Graph, Indices
from jsmh.graph.shop import Shop
from jsmh.replanning.placing import draft_of, judge
from jsmh.replanning.putting_back import Calming, calming_of, try_putting_back

_CUTS = 8
"""At how many moments all that comes later, or earlier, is put back in one piece."""
_FEW = 8
"""If no more operations than this have moved, every set of them is tried."""


def calm(shop: Shop, graph: Graph, old: Graph, expired: Callable[[], bool]) -> Graph:
    """Return a graph that is no worse, and as near to the orders in `old` as it could be brought.

    Nearness counts first the operations that have another machine or predecessor, then those on
    another machine, then the trips that have moved.
    """
    calming = calming_of(shop, graph, old)
    operations, trips = _in_old_order(shop, old)

    def put_back(groups: Iterable[Indices]) -> int:
        in_time = takewhile(lambda _: not expired(), groups)
        return sum(try_putting_back(calming, group) for group in in_time)

    # Each task that goes back can make room for another.
    while put_back(_groups(calming, operations)) or put_back(
        chain(_cuts(trips), _runs(calming, trips))
    ):
        pass
    return calming.current.graph


def _in_old_order(shop: Shop, old: Graph) -> tuple[Indices, Indices]:
    """Return the old plan's operations and its trips, each by their start."""
    judge(timed := draft_of(shop, old))
    nodes = timed.graph.nodes
    tasks = np.lexsort((nodes["rank"], timed.starts)).astype(np.uint32)
    tasks = tasks[nodes["resource_prev"][tasks] != NONE]
    return tasks[nodes["kind"][tasks] == OPERATION], tasks[nodes["kind"][tasks] == TRIP]


def _groups(calming: Calming, operations: Indices) -> Iterator[Indices]:
    """Yield operations that may be free to go back together, though none of them is alone."""
    old, nodes = calming.old.nodes, calming.current.graph.nodes
    yield from _cuts(operations)
    moved, machines = operations[calming.moved[operations]], old["resource"][operations]
    pairs = zip(old["resource"][moved].tolist(), nodes["resource"][moved].tolist(), strict=True)
    for one, other in sorted({(min(pair), max(pair)) for pair in pairs}):
        yield operations[(machines == one) | (machines == other)]
    yield from _runs(calming, operations)
    jobs = old["job"][operations]
    for job in np.unique(old["job"][moved]):
        yield operations[jobs == job]
    for operation in operations[calming.moved[operations]]:
        in_its_place = nodes["resource_next"][old["resource_prev"][operation]]
        if calming.moved[in_its_place] and in_its_place != operation:
            yield operations[(operations == operation) | (operations == in_its_place)]
    if len(moved := operations[calming.moved[operations]]) <= _FEW:
        for size in range(len(moved), 1, -1):
            yield from map(np.array, combinations(moved, size))


def _cuts(tasks: Indices) -> Iterator[Indices]:
    cuts = sorted({len(tasks) * cut // _CUTS for cut in range(_CUTS)})
    yield from (tasks[cut:] for cut in cuts)
    yield from (tasks[:cut] for cut in reversed(cuts))


def _runs(calming: Calming, tasks: Indices) -> Iterator[Indices]:
    """Yield each moved task with those that still follow it as they did, and then alone."""
    old_next, next_now = (it.nodes["resource_next"] for it in (calming.old, calming.current.graph))
    for task in tasks[calming.moved[tasks]].tolist():
        run = [task]
        while calming.old.first_task <= old_next[run[-1]] == next_now[run[-1]]:
            run.append(old_next[run[-1]])
        if len(run) > 1:
            yield np.array(run, np.uint32)
        yield np.array([task], np.uint32)
