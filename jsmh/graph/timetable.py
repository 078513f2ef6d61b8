"""From a sequenced graph back to a schedule in the user's names and units."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from jsmh.graph.arrays import OPERATION, Graph
from jsmh.model import Operation, Schedule, Time, Trip, context_of

if TYPE_CHECKING:
    from jsmh.graph.shop import Shop

_FIELDS = "rank", "resource", "resource_next", "origin", "destination"
_Fields: TypeAlias = dict[str, list[int]]
"""Each of those fields of the nodes as a list, which is far quicker to read than a record."""


class _Times(NamedTuple):
    """By node, in the user's units."""

    setup: list[Time]
    start: list[Time]
    end: list[Time]


def schedule_of(shop: "Shop", graph: Graph) -> Schedule:
    """Return the schedule of a graph without a cycle, the running steps included."""
    instance, quality = shop.instance, shop.score(graph)
    field = {name: graph.nodes[name].tolist() for name in _FIELDS}
    starts, ends = map(shop.times, shop.clock_times(graph))
    times = _Times(shop.times(graph.nodes["setup"]), starts, ends)
    return Schedule(
        tuple(_operations(shop, field, times)),
        tuple(_trips(shop, field, times)),
        shop.time(quality.makespan),
        machines=instance.machines,
        vehicles=instance.vehicles,
        objective=instance.objective,
        value=None if instance.objective == "makespan" else shop.value(quality.value),
        floor=instance.floor,
        context=context_of(instance),
    )


def _operations(shop: "Shop", field: _Fields, times: _Times) -> Iterator[Operation]:
    for run in shop.anchors.running:
        yield Operation(run.job, run.step, run.machine, shop.time(run.start), shop.time(run.end))
    nodes = [node for (kind, _, _), node in shop.node_of.items() if kind == OPERATION]
    if not shop.instance.is_plain:
        # The list has to show the order of a machine's operations that start and end together.
        nodes.sort(key=lambda node: (times.start[node], field["rank"][node]))
    for node in nodes:
        _, job, step = shop.tasks[node - shop.first_task]
        machine = shop.instance.machines[field["resource"][node] - 1]
        start, end = times.start[node], times.end[node]
        yield Operation(job, step, machine, start, end, setup=times.setup[node])


def _trips(shop: "Shop", field: _Fields, times: _Times) -> Iterator[Trip]:
    names = ["", *shop.places]
    for vehicle, anchor in enumerate(range(shop.first_vehicle, shop.first_job), 1):
        at, node = names[field["destination"][anchor]], field["resource_next"][anchor]
        while node != anchor:
            _, job, step = shop.tasks[node - shop.first_task]
            origin, to = names[field["origin"][node]], names[field["destination"][node]]
            yield Trip(
                job=job,
                step=step,
                vehicle=vehicle,
                origin=origin,
                destination=to,
                start=times.start[node],
                end=times.end[node],
                empty_from=at if at and at != origin else None,
                empty_time=times.setup[node],
            )
            at, node = to, field["resource_next"][node]
