"""From a sequenced graph back to a schedule in the user's names and units."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeAlias

from jsmh.graph.arrays import NODE, OPERATION, Graph
from jsmh.model import Operation, Schedule, Time, Trip, context_of

if TYPE_CHECKING:
    from jsmh.graph.shop import Shop

_Fields: TypeAlias = dict[str, list[int]]
"""Each field of the nodes, as a list."""


def schedule_of(shop: "Shop", graph: Graph) -> Schedule:
    """Return the schedule of a graph without a cycle, the running steps included."""
    instance, quality = shop.instance, shop.score(graph)
    field = {name: graph.nodes[name].tolist() for name in NODE.names or ()}
    starts, ends = (list(map(shop.time, times.tolist())) for times in shop.clock_times(graph))
    return Schedule(
        tuple(_operations(shop, field, starts, ends)),
        tuple(_trips(shop, field, starts, ends)),
        shop.time(quality.makespan),
        machines=instance.machines,
        vehicles=instance.vehicles,
        objective=instance.objective,
        value=None if instance.objective == "makespan" else shop.value(quality.value),
        floor=instance.floor,
        context=context_of(instance),
    )


def _operations(
    shop: "Shop", field: _Fields, starts: list[Time], ends: list[Time]
) -> Iterator[Operation]:
    for job, step, machine, start, end in shop.anchors.running:
        yield Operation(job, step, machine, shop.time(start), shop.time(end))
    nodes = [node for (kind, _, _), node in shop.node_of.items() if kind == OPERATION]
    if not shop.instance.is_plain:
        # The list has to show the order of a machine's operations that start and end together.
        nodes.sort(key=lambda node: (starts[node], field["rank"][node]))
    for node in nodes:
        _, job, step = shop.tasks[node - shop.first_task]
        machine = shop.instance.machines[field["resource"][node] - 1]
        setup = shop.time(field["setup"][node])
        yield Operation(job, step, machine, starts[node], ends[node], setup=setup)


def _trips(shop: "Shop", field: _Fields, starts: list[Time], ends: list[Time]) -> Iterator[Trip]:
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
                start=starts[node],
                end=ends[node],
                empty_from=at if at and at != origin else None,
                empty_time=shop.time(field["setup"][node]),
            )
            at, node = to, field["resource_next"][node]
