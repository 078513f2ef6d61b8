"""What holds for each job on its own: shortest paths over its choices of machine."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jsmh.graph.arrays import NEVER, NONE, NOWHERE, OPERATION, TRIP, Graph, Ticks
from jsmh.graph.calendars import Calendars, end_of_work
from jsmh.graph.kernel import inline, kernel
from jsmh.graph.shop import Shop
from jsmh.solvers.bounds.setups import LeastSetups, least_setups

Numbers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True)
class Chains:
    """The least head, duration and tail of each node: for a trip, given that it is driven."""

    graph: Graph
    operations: Numbers
    trips: Numbers
    head: Ticks
    duration: Ticks
    tail: Ticks
    origin: Numbers
    """NOWHERE, like `destination`, if it depends on a choice of machine."""
    destination: Numbers
    flexible: Flags
    """Marks the operations with a choice of machine."""
    avoidable: Flags
    """Marks the trips that some choice of machines does without."""
    completion: Ticks
    """When each job would be complete if it had the shop to itself."""
    setups: LeastSetups
    haul: int
    """The least loaded driving of all jobs together."""

    @property
    def vehicles(self) -> int:
        """How many vehicles can be of use."""
        return min(self.graph.first_job - self.graph.first_vehicle, len(self.trips))

    @cached_property
    def chosen_places(self) -> Numbers:
        """The places of the machines that some operation may choose between."""
        graph = self.graph
        places = graph.options["place"][self.flexible.repeat(np.diff(graph.first_option))]
        return np.flatnonzero(np.bincount(places))

    @cached_property
    def approach(self) -> Ticks:
        """The shortest empty drive from the end of any trip to each trip's pickup."""
        places = self.destination[self.trips]
        drop_offs = np.union1d(places[places != NOWHERE], self.chosen_places)
        return self.graph.empty[drop_offs].min(axis=0)[self.origin]


class _Routes(NamedTuple):
    """Each job's ring of stages: its anchor, and its operations."""

    legs: Numbers
    """Rows of a stage, the trip from it or NONE, and the next stage, in the order travelled."""
    first_stop: Numbers
    """At stage v a job takes one of the stops first_stop[v] to first_stop[v + 1]."""
    entry: Numbers
    """The place at which the job comes to a stop, and `exit` that from which it goes on."""
    exit: Numbers
    duration: Ticks
    loaded: Ticks


class _Waits(NamedTuple):
    """What a job may have to wait for, even with the shop to itself."""

    machine: Ticks
    """By stop: when its machine can first be set up for it."""
    vehicle: Ticks
    """By place: when a vehicle can first be there."""


class _Hours(NamedTuple):
    """The calendars that the graph's time does not allow for."""

    calendars: Calendars
    of_stop: Numbers
    of_fleet: Numbers
    """Each of them once."""


class _Paths(NamedTuple):
    """The shortest paths in one direction, and what they show about each trip."""

    to_stop: Ticks
    to_trip: Ticks
    drive: Ticks
    avoidable: Flags


def follow_chains(shop: Shop) -> Chains:
    """Follow each job forwards for its heads and backwards for its tails, in the graph's time."""
    graph = shop.graph()
    nodes, setups = graph.nodes, least_setups(graph)
    operations, trips = (np.flatnonzero(nodes["kind"] == kind) for kind in (OPERATION, TRIP))
    routes = _routes(graph, operations)
    releases = nodes["head"][graph.first_job : graph.first_task]
    no_releases = np.zeros_like(releases)
    set_up = nodes["head"][graph.options["machine"]] + setups.first
    waits = _Waits(np.append(no_releases, set_up), _earliest_arrivals(graph))
    at_once = _Waits(*map(np.zeros_like, waits))
    backwards = routes._replace(
        legs=routes.legs[::-1, ::-1].copy(),
        entry=routes.exit,
        exit=routes.entry,
        loaded=graph.loaded.T.copy(),
    )
    heads = _shortest_paths(routes, releases, waits, _hours(shop, graph))
    tails = _shortest_paths(backwards, no_releases, at_once)
    only_driving = routes._replace(duration=np.zeros_like(routes.duration))
    hauls = _shortest_paths(only_driving, no_releases, at_once)
    head, duration, tail = heads.to_trip, heads.drive, tails.to_trip
    first_stops = routes.first_stop[operations]
    head[operations] = np.minimum.reduceat(heads.to_stop, first_stops)
    duration[operations] = np.minimum.reduceat(routes.duration, first_stops)
    tail[operations] = np.minimum.reduceat(tails.to_stop, first_stops)
    flexible = np.diff(routes.first_stop) > 1
    origin, destination = np.zeros((2, len(nodes)), np.int64)
    trip = nodes[trips]
    origin[trips] = np.where(flexible[trip["job_prev"]], NOWHERE, trip["origin"])
    destination[trips] = np.where(flexible[trip["job_next"]], NOWHERE, trip["destination"])
    return Chains(
        graph=graph,
        operations=operations,
        trips=trips,
        head=head,
        duration=duration,
        tail=tail,
        origin=origin,
        destination=destination,
        flexible=flexible,
        avoidable=heads.avoidable,
        completion=heads.to_stop[: len(releases)],
        setups=setups,
        haul=int(hauls.to_stop[: len(releases)].sum()),
    )


def _routes(graph: Graph, operations: Numbers) -> _Routes:
    nodes, jobs = graph.nodes, np.arange(graph.first_job, graph.first_task)
    stages = np.concatenate([operations, jobs])
    previous = nodes["job_prev"][stages]
    by_trip = nodes["kind"][previous] == TRIP
    sources = np.where(by_trip, nodes["job_prev"][previous], previous)
    anchors_before = np.clip(np.arange(len(nodes) + 1) - graph.first_job, 0, len(jobs))
    return _Routes(
        legs=np.stack([sources, np.where(by_trip, previous, NONE), stages], 1, dtype=np.int64),
        first_stop=graph.first_option + anchors_before,
        entry=np.append(nodes["origin"][jobs], graph.options["place"]).astype(np.int64),
        exit=np.append(nodes["destination"][jobs], graph.options["place"]).astype(np.int64),
        duration=np.append(0 * jobs, graph.options["duration"]),
        loaded=graph.loaded,
    )


def _hours(shop: Shop, graph: Graph) -> _Hours | None:
    if not shop.mixed_calendars:
        return None
    of = shop.calendars.of.astype(np.int64)
    of_stop = np.append(np.zeros(len(shop.jobs), np.int64), of[graph.options["machine"]])
    return _Hours(shop.calendars, of_stop, np.unique(of[graph.first_vehicle :]))


def _earliest_arrivals(graph: Graph) -> Ticks:
    """Return when a vehicle can first be at each place, by any detour, loaded or empty."""
    drives = np.minimum(graph.loaded, graph.empty)
    fleet = graph.nodes[graph.first_vehicle : graph.first_job]
    arrivals = (fleet["head"][:, None] + drives[fleet["destination"]]).min(axis=0, initial=NEVER)
    improved = np.arange(NOWHERE + 1, len(arrivals))
    while len(improved):
        by_detour = (arrivals[improved, None] + drives[improved]).min(axis=0)
        improved = np.flatnonzero(by_detour < arrivals)
        arrivals[improved] = by_detour[improved]
    return arrivals


def _shortest_paths(
    routes: _Routes, releases: Ticks, waits: _Waits, hours: _Hours | None = None
) -> _Paths:
    """Go once round each job's ring, which leaves the length of the whole job at its anchor."""
    node_count = len(routes.first_stop) - 1
    paths = _Paths(
        to_stop=np.zeros(len(routes.entry), np.int64),
        to_trip=np.full(node_count, NEVER),
        drive=np.full(node_count, NEVER),
        avoidable=np.zeros(node_count, np.bool_),
    )
    paths.to_stop[: len(releases)] = releases
    _travel(routes, waits, hours, paths)
    return paths


@kernel
def _travel(routes: _Routes, waits: _Waits, hours: _Hours | None, paths: _Paths) -> None:
    """Without `hours`, numba compiles none of the calendars' arithmetic."""
    legs, first_stop = routes.legs, routes.first_stop
    for leg in range(len(legs)):
        source, trip, stage = legs[leg, 0], legs[leg, 1], legs[leg, 2]
        for stop in range(first_stop[stage], first_stop[stage + 1]):
            earliest, destination = NEVER, routes.entry[stop]
            for previous in range(first_stop[source], first_stop[source + 1]):
                origin = routes.exit[previous]
                ready = _end_of_stop(
                    hours, previous, paths.to_stop[previous], routes.duration[previous]
                )
                if trip != NONE and origin != destination:
                    pickup = max(ready, waits.vehicle[origin])
                    drive = routes.loaded[origin, destination]
                    paths.to_trip[trip] = min(paths.to_trip[trip], pickup)
                    paths.drive[trip] = min(paths.drive[trip], drive)
                    ready = _end_of_drive(hours, pickup, drive)
                else:
                    paths.avoidable[trip] = True
                earliest = min(earliest, ready)
            paths.to_stop[stop] = max(earliest, waits.machine[stop])


@inline
def _end_of_stop(hours: _Hours | None, stop: int, ready: int, length: int) -> int:
    if hours is None:
        return ready + length
    return end_of_work(hours.calendars, hours.of_stop[stop], ready, length)


@inline
def _end_of_drive(hours: _Hours | None, ready: int, length: int) -> int:
    if hours is None:
        return ready + length
    end = NEVER
    for calendar in hours.of_fleet:
        end = min(end, end_of_work(hours.calendars, calendar, ready, length))
    return end
