"""After the search: put back every old machine and place in a queue that costs nothing."""

from collections.abc import Callable, Iterator
from enum import Enum, auto
from itertools import product

import numpy as np
from numpy.typing import NDArray

from jsmh.graph.arrays import NONE, OPERATION, TRIP, Graph, Indices, needs_vehicle, overwrite
from jsmh.graph.kernel import inline, kernel
from jsmh.graph.shop import Shop
from jsmh.replanning.placing import complete, draft_of, judge, move, take_out

_CUTS = 8
"""At how many moments all that comes later, or earlier, is put back in one piece."""


class _Trips(Enum):
    """What becomes of the trips when operations are put back."""

    STAY = auto()
    GO_BACK = auto()
    ARE_PLACED_ANEW = auto()


def calm(shop: Shop, graph: Graph, old: Graph, expired: Callable[[], bool]) -> Graph:
    """Return a graph that is no worse, and as near to the orders in `old` as it could be brought.

    Nearness counts first the operations that have another machine or predecessor, then those on
    another machine, then the trips that have moved.
    """
    calming = _Calming(shop, graph, old, expired)
    while not expired() and (
        calming.put_back_operations(_Trips.STAY, _Trips.GO_BACK)
        or calming.put_back_operations(_Trips.ARE_PLACED_ANEW)
        or calming.put_back_trips()
    ):
        pass
    return calming.current.graph


def warm_up_calm(shop: Shop, graph: Graph) -> None:
    """Run each kernel once."""
    calming, nothing = _Calming(shop, graph, graph, lambda: False), np.zeros(0, np.uint32)
    _put_back(calming.current.graph, graph, nothing, True)
    take_out(calming.current.graph, nothing)


class _Calming:
    """A schedule on its way back to the old orders."""

    def __init__(self, shop: Shop, graph: Graph, old: Graph, expired: Callable[[], bool]) -> None:
        self.current, self._trial, self._bare = (draft_of(shop, graph) for _ in range(3))
        self._quality, self._expired = judge(self.current), expired
        self._moved, self._trial_moved = np.zeros((2, len(old.nodes)), np.bool_)
        self._distance = _distance(graph, old, self._moved)

        timed = draft_of(shop, old)
        judge(timed)
        self._old, nodes = old, timed.graph.nodes
        self._position = np.argsort(np.lexsort((nodes["rank"], timed.starts)))
        tasks = self._in_old_order(np.arange(old.first_task, len(nodes)))
        self._operations = tasks[nodes["kind"][tasks] == OPERATION]
        self._trips = tasks[nodes["kind"][tasks] == TRIP]
        self._all_trips = np.flatnonzero(nodes["kind"] == TRIP).astype(np.uint32)
        has_new_work = len(self._operations) < np.count_nonzero(nodes["kind"] == OPERATION)
        self._sides_of_new_work = (True, False) if has_new_work else (True,)

    def put_back_operations(self, *ways: _Trips) -> bool:
        """Try groups of operations from large to small, and tell whether any went back."""
        before = self._distance
        for group in self._groups():
            if self._expired():
                break
            for trips, after_new_work in product(ways, self._sides_of_new_work):
                if not self._moved[group].any() or self._try(group, trips, after_new_work):
                    break
        return self._distance < before

    def put_back_trips(self) -> bool:
        """Do the same for the trips alone."""
        before = self._distance
        for groups in (self._cuts(self._trips), self._runs(self._trips)):
            for group in groups:
                if not self._expired() and self._moved[group].any():
                    self._try(group, _Trips.STAY, True)
        return self._distance < before

    def _groups(self) -> Iterator[Indices]:
        operations, old, nodes = self._operations, self._old.nodes, self.current.graph.nodes
        yield from self._cuts(operations)
        # Like machines may have exchanged their work, and neither can take its own back alone.
        machines = old["resource"][operations]
        moved = operations[self._moved[operations]]
        pairs = zip(old["resource"][moved].tolist(), nodes["resource"][moved].tolist(), strict=True)
        for one, other in sorted({(min(pair), max(pair)) for pair in pairs}):
            yield operations[(machines == one) | (machines == other)]
        jobs = old["job"][operations]
        for job in np.unique(old["job"][moved]):
            yield operations[jobs == job]
        yield from self._runs(operations)
        for operation in operations[self._moved[operations]]:
            intruder = nodes["resource_next"][old["resource_prev"][operation]]
            if intruder >= self._old.first_task and intruder != operation:
                yield self._in_old_order(np.array([operation, intruder]))

    def _cuts(self, tasks: Indices) -> Iterator[Indices]:
        cuts = sorted({len(tasks) * cut // _CUTS for cut in range(_CUTS)})
        yield from (tasks[cut:] for cut in cuts)
        yield from (tasks[:cut] for cut in reversed(cuts))

    def _runs(self, tasks: Indices) -> Iterator[Indices]:
        """Yield each moved task with those that have followed it as before, and then alone."""
        old_next, next_now = (it.nodes["resource_next"] for it in (self._old, self.current.graph))
        for task in tasks[self._moved[tasks]].tolist():
            run = [task]
            while self._old.first_task <= old_next[run[-1]] == next_now[run[-1]]:
                run.append(old_next[run[-1]])
            if len(run) > 1:
                yield np.array(run, np.uint32)
            yield np.array([task], np.uint32)

    def _try(self, group: Indices, trips: _Trips, after_new_work: bool) -> bool:
        """Put a group back, and keep that if the schedule is nearer and no worse."""
        trial, nodes = self._trial.graph, self._old.nodes
        overwrite(trial, self.current.graph)
        _put_back(trial, self._old, group, after_new_work)
        if trips is not _Trips.STAY:
            beside = np.union1d(nodes["job_prev"][group], nodes["job_next"][group])
            beside = beside[nodes["kind"][beside] == TRIP]
            if not len(self._all_trips):
                return False
            if trips is _Trips.GO_BACK:
                _put_back(trial, self._old, self._in_old_order(beside), after_new_work)
            elif not self._take_out_trips(beside):
                return False
        if _distance(trial, self._old, self._trial_moved) >= self._distance:
            return False
        if (quality := complete(self._trial, self._quality[0])) > self._quality:
            return False
        if (distance := _distance(trial, self._old, self._trial_moved)) >= self._distance:
            return False
        overwrite(self.current.graph, trial)
        self.current.starts[:], self._moved[:] = self._trial.starts, self._trial_moved
        self._quality, self._distance = quality, distance
        return True

    def _take_out_trips(self, beside: Indices) -> bool:
        """Take out these trips and those whose job is now late for them, unless all is lost."""
        overwrite(self._bare.graph, self._trial.graph)
        take_out(self._bare.graph, self._all_trips)
        if judge(self._bare)[0] > self._quality[0]:
            return False
        is_late = (self._bare.starts > self.current.starts)[self._all_trips]
        take_out(self._trial.graph, np.append(beside, self._all_trips[is_late]))
        return True

    def _in_old_order(self, tasks: NDArray[np.integer]) -> Indices:
        """Return those of the tasks that the old plan has, in its order."""
        kept = tasks[self._old.nodes["resource_prev"][tasks] != NONE]
        return np.asarray(kept[np.argsort(self._position[kept])], np.uint32)


@kernel
def _put_back(graph: Graph, old: Graph, tasks: Indices, after_new_work: bool) -> None:
    """Put each task behind the nearest of its old predecessors that is still on that resource."""
    nodes = graph.nodes
    for task in tasks:
        was = old.nodes[task]
        if was.kind == TRIP and not needs_vehicle(nodes[task]):
            continue
        behind = int(np.int64(was.resource_prev))
        while nodes[behind].resource != was.resource or nodes[behind].resource_prev == NONE:
            behind = int(np.int64(old.nodes[behind].resource_prev))
        while after_new_work and _is_new(old, nodes[behind].resource_next):
            behind = int(np.int64(nodes[behind].resource_next))
        move(graph, int(np.int64(task)), behind)


@kernel
def _distance(graph: Graph, old: Graph, moved: NDArray[np.bool_]) -> tuple[int, int, int]:
    """Mark the tasks that have moved. Count such operations, changes of machine, and such trips."""
    nodes = graph.nodes
    operations = machines = trips = 0
    for task in range(graph.first_task, len(nodes)):
        node, was = nodes[task], old.nodes[task]
        previous = node.resource_prev
        while previous != NONE and _is_new(old, previous):
            previous = nodes[previous].resource_prev
        elsewhere = node.resource != was.resource
        moved[task] = not _is_new(old, task) and (elsewhere or previous != was.resource_prev)
        if moved[task]:
            operations += node.kind == OPERATION
            machines += node.kind == OPERATION and elsewhere
            trips += node.kind == TRIP
    return operations, machines, trips


@inline
def _is_new(old: Graph, node: int) -> bool:
    return bool(old.nodes[node].resource_prev == NONE)
