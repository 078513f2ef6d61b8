"""The order in which an old plan's tasks can be followed, if there is one."""

from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TypeAlias

from jsmh.model import Instance, Operation, Schedule, Time, Trip, timeline
from jsmh.replanning.errors import OldPlanError

_Item: TypeAlias = Operation | Trip


def in_order(instance: Instance, schedule: Schedule) -> list[_Item]:
    """Return the operations and trips by their start, each after all that it has to wait for."""
    items: list[_Item] = [*schedule.operations, *schedule.trips]
    for (_, job, step), count in Counter((type(it), it.job, it.step) for it in items).items():
        if count > 1 or step < 1:
            raise _infeasible(f"job {job!r} has a step {step}{' twice' * (count > 1)}")
    chains: list[Sequence[_Item]] = [*timeline.job_routes(schedule).values()]
    for route in chains:
        steps = [item.step for item in route if isinstance(item, Operation)]
        for step in (step + 1 for step, later in pairwise(steps) if later > step + 1):
            raise _infeasible(f"job {route[0].job!r} lacks its step {step}")
    for tour in timeline.vehicle_tours(schedule).values():
        chains.append([trip for trip in tour if isinstance(trip, Trip)])
    queues = timeline.machine_queues(schedule)
    for chain in [*chains, *queues.values()]:
        _check_times(chain)
    # The list gives the order of operations at one instant only where setups depend on it.
    chains += [queue for machine, queue in queues.items() if machine in instance.setups]
    order: TopologicalSorter[_Item] = TopologicalSorter(dict.fromkeys(items, ()))
    for chain in chains:
        for earlier, later in pairwise(chain):
            order.add(later, earlier)
    try:
        return sorted(order.static_order(), key=lambda item: (item.start, item.end))
    except CycleError:
        raise _infeasible("the orders of its jobs, machines and vehicles form a cycle") from None


def _check_times(chain: Sequence[_Item]) -> None:
    free: Time = 0
    for item in chain:
        if not free <= item.start <= item.end:
            cause = "starts before the work ahead of it ends, or ends before it starts"
            raise _infeasible(f"job {item.job!r}, step {item.step} {cause}")
        free = item.end


def _infeasible(cause: str) -> OldPlanError:
    return OldPlanError(f"it cannot have been followed: {cause}")
