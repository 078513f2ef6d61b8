"""The disjunctive graph in plain Python, to compare the kernels with, and small shops to try."""

from graphlib import TopologicalSorter
from itertools import pairwise
from random import Random

import numpy as np

from jsmh import Instance, Job, Transport
from jsmh.graph.arrays import OPERATION, TRIP, set_sequence
from jsmh.graph.paths import evaluate


class PlainGraph:
    """Takes the tasks from a graph, and works out everything else from `orders`.

    `orders` maps machines and vehicles to lists of tasks. A cycle raises graphlib's CycleError.
    """

    def __init__(self, graph, orders):
        self.graph, self.orders = graph, orders
        field = {name: graph.nodes[name].tolist() for name in graph.nodes.dtype.names}
        self.duration, self.job, self.kind = field["duration"], field["job"], field["kind"]
        self.origin, self.destination = field["origin"], field["destination"]
        self.machine = field["resource"]
        self.tasks = range(graph.first_task, len(graph.nodes))
        self.vehicles = range(graph.first_vehicle, graph.first_job)
        self.earliest = {task: field["head"][self.job[task]] for task in self.tasks}
        self.arcs = {task: {} for task in self.tasks}
        """The weight of each arc into a task, by where it comes from."""
        self._add_arcs()
        self._find_longest_paths()

    def _add_arcs(self):
        for task, following in pairwise(self.tasks):
            if self.job[task] == self.job[following]:
                self.arcs[following][task] = self.duration[task]
        for resource, order in self.orders.items():
            for first in order[:1]:
                self.earliest[first] = max(self.earliest[first], self.empty(resource, first))
            for task, following in pairwise(order):
                self.arcs[following][task] = self.duration[task] + self.empty(task, following)

    def _find_longest_paths(self):
        order = list(TopologicalSorter(self.arcs).static_order())
        self.head, self.tail, self.ancestors = {}, dict.fromkeys(order, 0), {}
        for task in order:
            arcs = self.arcs[task]
            self.head[task] = max([self.earliest[task], *(self.head[u] + arcs[u] for u in arcs)])
            self.ancestors[task] = set(arcs).union(*(self.ancestors[u] for u in arcs))
        for task in reversed(order):
            for source, weight in self.arcs[task].items():
                path = weight - self.duration[source] + self.duration[task] + self.tail[task]
                self.tail[source] = max(self.tail[source], path)
        self.makespan = max(self.head[task] + self.duration[task] for task in self.tasks)

    def with_orders(self, changes):
        return PlainGraph(self.graph, self.orders | changes)

    def empty(self, previous, task):
        return int(self.graph.setups[self.destination[previous], self.origin[task]])

    def is_critical(self, task):
        return self.head[task] + self.duration[task] + self.tail[task] == self.makespan

    def operations(self, machine):
        return [t for t in self.tasks if self.kind[t] == OPERATION and self.machine[t] == machine]

    def trips(self):
        return [
            task
            for task in self.tasks
            if self.kind[task] == TRIP and self.origin[task] != self.destination[task]
        ]


def orders_of(graph):
    """Read the sequence of each machine and vehicle off a graph."""
    following = graph.nodes["resource_next"].tolist()
    orders = {resource: [] for resource in range(1, graph.first_job)}
    for resource, order in orders.items():
        while (task := following[order[-1] if order else resource]) != resource:
            order.append(task)
    return orders


def set_orders(graph, orders):
    """Give a graph these sequences and no others, and return what `evaluate` makes of them."""
    for resource in range(1, graph.first_job):
        set_sequence(graph, resource, np.zeros(0, np.uint32))
    for resource, order in orders.items():
        set_sequence(graph, resource, np.array(order, np.uint32))
    return evaluate(graph)


def random_orders(graph, seed):
    """Return the sequences of a random schedule, by shuffling the jobs into each other."""
    random, plain = Random(seed), PlainGraph(graph, {})
    upcoming = {plain.job[task]: task for task in reversed(plain.tasks)}
    orders = {resource: [] for resource in range(1, graph.first_job)}
    trips = plain.trips()
    for job in random.sample([plain.job[task] for task in plain.tasks], len(plain.tasks)):
        task = upcoming[job]
        upcoming[job] += 1
        if plain.kind[task] == OPERATION:
            orders[plain.machine[task]].append(task)
        elif task in trips:
            orders[random.choice(plain.vehicles)].append(task)
    return orders


def busy_shop(seed):
    """Return a shop with all features that is too large for brute force, so that rules differ."""
    random = Random(seed)
    machines = list("ABCD")
    longest, choice = random.choice([1, 4, 20]), random.choice([1, 1, 2])

    def operation():
        options = random.sample(machines, random.randint(1, choice))
        return {machine: random.randint(0, longest) for machine in options}

    def matrix(most):
        return [[random.randint(0, most) for _ in range(5)] for _ in range(5)]

    jobs = [
        Job(name, [operation() for _ in range(random.randint(2, 5))], random.choice([0, 0, 5]))
        for name in "12345"
    ]
    station = random.choice([None, "Dock"])
    transport = Transport(
        [*machines, "Dock"],
        matrix(random.choice([1, 6])),
        matrix(random.choice([1, 6])),
        vehicles=random.choice([1, 1, 2, 3]),
        station=station,
        start=random.choice([None, "B"]),
        return_to_station=bool(station) and random.random() < 0.5,
    )
    return Instance(machines, jobs, random.choice([None, *[transport] * 7]))


def small_shop(*routes, loaded=None, empty=0, releases=(), vehicles=1):
    """Return jobs 1, 2, ... with routes such as "A3 B2|C4". All places are equally far apart."""
    operations = [
        [{option[0]: int(option[1:]) for option in step.split("|")} for step in route.split()]
        for route in routes
    ]
    machines = sorted({machine for route in operations for step in route for machine in step})
    jobs = [
        Job(str(index + 1), route, releases[index] if releases else 0)
        for index, route in enumerate(operations)
    ]
    if loaded is None:
        return Instance(machines, jobs)
    matrices = ([[time] * len(machines)] * len(machines) for time in (loaded, empty))
    return Instance(machines, jobs, Transport(machines, *matrices, vehicles=vehicles))


def labels(shop, tasks):
    """Name tasks as "job.step". A trip has the step that it delivers to."""
    return " ".join("{1}.{2}".format(*shop.tasks[task - shop.first_task]) for task in tasks)


def tasks(shop, labels, *, trips=False):
    """Return the operations, or the trips, with these labels."""
    steps = (label.split(".") for label in labels.split())
    return [shop.node_of[TRIP if trips else OPERATION, job, int(step)] for job, step in steps]


def sequence(shop, graph, resource):
    """Name the tasks of a machine, given by name, or of a vehicle, counted from 1."""
    anchor = shop.machines.get(resource) or shop.first_vehicle + resource - 1
    return labels(shop, orders_of(graph)[anchor])
