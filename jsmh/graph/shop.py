"""From an instance to its graph, and from a graph back to a schedule."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from jsmh.graph.arrays import (
    NODE,
    NONE,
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
from jsmh.model import Instance, Job, Operation, Schedule, Time, Trip
from jsmh.model.times import from_ticks, to_ticks
from jsmh.model.transport import Matrix


class Shop:
    """An instance with the numbers that its graph gives to places, machines and tasks."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        locations = instance.transport.locations if instance.transport else ()
        self.places = {name: place for place, name in enumerate(locations, NOWHERE + 1)}
        self.machines = {name: anchor for anchor, name in enumerate(instance.machines, NONE + 1)}
        self.first_vehicle = NONE + 1 + len(instance.machines)
        self.first_job = self.first_vehicle + instance.vehicles
        self.first_task = self.first_job + len(instance.jobs)
        self.tasks = [task for job in instance.jobs for task in self._route(job)]
        """The kind, job name and step of each task."""
        self.node_of = {task: node for node, task in enumerate(self.tasks, self.first_task)}

    def ticks(self, time: Time) -> int:
        """Convert from the user's units."""
        return to_ticks(time, self.instance.scale)

    def time(self, ticks: int) -> Time:
        """Convert to the user's units."""
        return from_ticks(int(ticks), self.instance.scale)

    def graph(self) -> Graph:
        """Build the graph with nothing sequenced, and each operation on its first listed machine.

        Its order, heads and tails are yet to be evaluated.
        """
        nodes = np.zeros(self.first_task + len(self.tasks), NODE)
        self._set_anchors(nodes)
        self._chain_jobs(nodes)
        options, first_option = self._options()
        transport = self.instance.transport
        loaded = self._matrix(transport.loaded if transport else ())
        graph = Graph(
            nodes=nodes,
            order=np.arange(self.first_task, len(nodes), dtype=np.uint32),
            scratch=np.zeros(len(nodes), np.uint32),
            loaded=loaded,
            empty=self._matrix(transport.empty) if transport and transport.empty else loaded,
            options=options,
            first_option=first_option,
            first_vehicle=self.first_vehicle,
            first_job=self.first_job,
            first_task=self.first_task,
        )
        assign_all(graph, options["machine"].take(first_option[:-1], mode="clip"))
        return graph

    def schedule(self, graph: Graph) -> Schedule:
        """Read off an evaluated graph the schedule that starts everything at its head."""
        field = {name: graph.nodes[name].tolist() for name in NODE.names or ()}
        starts = list(map(self.time, field["head"]))
        ends = list(map(self.time, graph.nodes["head"] + graph.nodes["duration"]))
        machines = self.instance.machines
        operations = tuple(
            Operation(job, step, machines[field["resource"][node] - 1], starts[node], ends[node])
            for (kind, job, step), node in self.node_of.items()
            if kind == OPERATION
        )
        trips = tuple(self._trips(field, starts, ends))
        return Schedule(
            operations, trips, max(ends), machines=machines, vehicles=self.instance.vehicles
        )

    def _trips(self, field: dict[str, Any], starts: list[Time], ends: list[Time]) -> Iterator[Trip]:
        names = ["", *self.places]
        for vehicle, anchor in enumerate(range(self.first_vehicle, self.first_job), 1):
            at, node = names[field["destination"][anchor]], field["resource_next"][anchor]
            while node != anchor:
                _, job, step = self.tasks[node - self.first_task]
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
                    empty_time=self.time(field["setup"][node]),
                )
                at, node = to, field["resource_next"][node]

    def _route(self, job: Job) -> Iterator[tuple[int, str, int]]:
        transport = self.instance.transport
        at = {transport.station} if transport and transport.station else set()
        for step, options in enumerate(job.operations, 1):
            if transport and at and len(at | options.keys()) > 1:
                yield TRIP, job.name, step
            yield OPERATION, job.name, step
            at = set(options)
        if transport and transport.return_to_station and at != {transport.station}:
            yield TRIP, job.name, len(job.operations) + 1

    def _set_anchors(self, nodes: Records) -> None:
        for ring in ("resource", "resource_prev", "resource_next"):
            nodes[ring][: self.first_job] = np.arange(self.first_job)
        jobs = nodes[self.first_job : self.first_task]
        jobs["head"] = [self.ticks(job.release) for job in self.instance.jobs]
        if transport := self.instance.transport:
            station = self.places.get(transport.station or "", NOWHERE)
            jobs["origin"] = jobs["destination"] = station
            places = nodes["destination"]
            places[1 : self.first_vehicle] = [self.places.get(m, NOWHERE) for m in self.machines]
            start = self.places.get(transport.start or "", station)
            places[self.first_vehicle : self.first_job] = start

    def _chain_jobs(self, nodes: Records) -> None:
        anchors = np.arange(self.first_job, self.first_task)
        anchor_of = dict(zip((job.name for job in self.instance.jobs), anchors, strict=True))
        tasks = np.arange(self.first_task, len(nodes))
        owners = np.array([anchor_of[job] for _, job, _ in self.tasks])
        nodes["kind"][tasks] = [kind for kind, _, _ in self.tasks]
        nodes["job"][tasks] = owners
        nodes["job_prev"][tasks], nodes["job_next"][tasks] = tasks - 1, tasks + 1
        firsts = tasks[np.searchsorted(owners, anchors)]
        lasts = tasks[np.searchsorted(owners, anchors, side="right") - 1]
        nodes["job_prev"][firsts] = nodes["job_next"][lasts] = anchors
        nodes["job_next"][anchors], nodes["job_prev"][anchors] = firsts, lasts

    def _options(self) -> tuple[Records, Indices]:
        routes = {job.name: job.operations for job in self.instance.jobs}
        options: list[tuple[int, int]] = []
        first_option = [0] * (self.first_task + 1)
        for kind, job, step in self.tasks:
            if kind == OPERATION:
                times = routes[job][step - 1].items()
                options += [(self.ticks(time), self.machines[machine]) for machine, time in times]
            first_option.append(len(options))
        return np.array(options, OPTION), np.array(first_option, np.uint32)

    def _matrix(self, times: Matrix) -> Ticks:
        matrix = np.zeros((len(times) + 1, len(times) + 1), np.int64)
        for place, row in enumerate(times, NOWHERE + 1):
            matrix[place, NOWHERE + 1 :] = list(map(self.ticks, row))
        return matrix
