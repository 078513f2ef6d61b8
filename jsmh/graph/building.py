"""From a shop to the arrays of its graph."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np

from jsmh.graph.arrays import (
    NODE,
    NOWHERE,
    OPERATION,
    OPTION,
    TRIP,
    Graph,
    Indices,
    Records,
    Ticks,
    assign_all,
)
from jsmh.graph.setups import MachineStates, setup_matrix
from jsmh.model import Time
from jsmh.model.transport import Matrix

if TYPE_CHECKING:
    from jsmh.graph.shop import Shop


def build_graph(shop: "Shop") -> Graph:
    """Build the graph with nothing sequenced, and each operation on its first listed machine."""
    transport = shop.instance.transport
    loaded = _matrix(shop, transport.loaded if transport else ())
    empty = _matrix(shop, transport.empty) if transport and transport.empty else loaded
    setups, states = setup_matrix(empty, shop.instance.setups, _families(shop), shop.ticks)
    nodes = np.zeros(shop.first_task + len(shop.tasks), NODE)
    _set_anchors(shop, nodes, states)
    _chain_jobs(shop, nodes)
    _tie_trips_to_anchors(nodes, loaded)
    options, first_option = _options(shop, states)
    graph = Graph(
        nodes=nodes,
        order=np.arange(shop.first_task, len(nodes), dtype=np.uint32),
        scratch=np.zeros(len(nodes), np.uint32),
        loaded=loaded,
        setups=setups,
        options=options,
        first_option=first_option,
        first_vehicle=shop.first_vehicle,
        first_job=shop.first_job,
        first_task=shop.first_task,
    )
    assign_all(graph, np.append(options["machine"], 0).astype(np.uint32)[first_option[:-1]])
    return graph


def _operations(shop: "Shop") -> Iterator[tuple[Mapping[str, Time], str]]:
    """Yield for each task its machines, of which a trip has none, and its family."""
    jobs = {job.name: job for job, _ in shop.jobs}
    for kind, name, step in shop.tasks:
        job = jobs[name]
        yield (job.operations[step - 1], job.family_of(step)) if kind == OPERATION else ({}, "")


def _families(shop: "Shop") -> dict[str, list[str | None]]:
    """Return for each machine the family that it starts with, and those that it may run."""
    families = defaultdict(list, {name: [start] for name, start in shop.anchors.families.items()})
    for times, family in _operations(shop) if shop.instance.setups else ():
        for machine in times:
            families[machine].append(family)
    return families


def _set_anchors(shop: "Shop", nodes: Records, states: dict[str, MachineStates]) -> None:
    instance, resources = shop.instance, nodes[: shop.first_job]
    nodes["head"][: shop.first_task] = list(map(shop.graph_time, shop.anchors.ready))
    resources["tail"] = -resources["head"]
    for ring in ("resource", "resource_prev", "resource_next"):
        resources[ring] = np.arange(shop.first_job)
    for machine, its in states.items():
        nodes["destination"][shop.machines[machine]] = its.after(shop.anchors.families[machine])
    if transport := instance.transport:
        places = [instance.vehicle_state(n + 1).at for n in range(instance.vehicles)]
        places += [rest.at for _, rest in shop.jobs]
        nodes["destination"][shop.first_vehicle : shop.first_task] = [
            shop.places[place] if place else NOWHERE for place in places
        ]
        station = shop.places[transport.station] if transport.station else NOWHERE
        nodes["origin"][shop.first_job : shop.first_task] = station


def _chain_jobs(shop: "Shop", nodes: Records) -> None:
    anchor_of = {job.name: anchor for anchor, (job, _) in enumerate(shop.jobs, shop.first_job)}
    anchors = np.arange(shop.first_job, shop.first_task)
    nodes["job_prev"][anchors] = nodes["job_next"][anchors] = anchors
    tasks = np.arange(shop.first_task, len(nodes))
    owners = np.array([anchor_of[job] for _, job, _ in shop.tasks], np.int64)
    nodes["kind"][tasks] = [kind for kind, _, _ in shop.tasks]
    nodes["job"][tasks] = owners
    nodes["job_prev"][tasks], nodes["job_next"][tasks] = tasks - 1, tasks + 1
    anchors, firsts, counts = np.unique(owners, return_index=True, return_counts=True)
    firsts, lasts = tasks[firsts], tasks[firsts + counts - 1]
    nodes["job_prev"][firsts] = nodes["job_next"][lasts] = anchors
    nodes["job_next"][anchors], nodes["job_prev"][anchors] = firsts, lasts


def _tie_trips_to_anchors(nodes: Records, loaded: Ticks) -> None:
    """Set the ends of trips that no choice of machine decides. `assign` sets the others."""
    trips = np.flatnonzero(nodes["kind"] == TRIP)
    origins = nodes["origin"][trips] = nodes["destination"][nodes["job_prev"][trips]]
    destinations = nodes["destination"][trips] = nodes["origin"][nodes["job_next"][trips]]
    nodes["duration"][trips] = loaded[origins, destinations]


def _options(shop: "Shop", states: dict[str, MachineStates]) -> tuple[Records, Indices]:
    options = []
    first_option = [0] * (shop.first_task + 1)
    for times, family in _operations(shop):
        for machine, time in times.items():
            its, place = states.get(machine), shop.places.get(machine, NOWHERE)
            before, after = (its.before(family), its.after(family)) if its else (NOWHERE, NOWHERE)
            options.append((shop.ticks(time), shop.machines[machine], place, before, after))
        first_option.append(len(options))
    return np.array(options, OPTION), np.array(first_option, np.uint32)


def _matrix(shop: "Shop", times: Matrix) -> Ticks:
    matrix = np.zeros((len(times) + 1, len(times) + 1), np.int64)
    for place, row in enumerate(times, NOWHERE + 1):
        matrix[place, NOWHERE + 1 :] = list(map(shop.ticks, row))
    return matrix
