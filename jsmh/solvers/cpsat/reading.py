"""From a solution of the model back to a graph."""

from collections import defaultdict

import numpy as np

from jsmh.graph.arrays import Graph, assign_all, duplicate, set_sequence
from jsmh.solvers.cpsat.fleet import Assignment
from jsmh.solvers.cpsat.model import ShopModel
from jsmh.solvers.cpsat.variables import Solution


def graph_of_solution(solution: Solution, model: ShopModel, assignment: Assignment) -> Graph:
    """Return the graph with a solution's machines, vehicles and orders."""
    graph = duplicate(model.graph)
    resource_of = np.zeros(len(graph.nodes), np.uint32)
    for operation, choice in model.machines.items():
        resource_of[operation] = next(key for key, chosen in choice.items() if solution(chosen))
    assign_all(graph, resource_of)
    for trip, vehicle in assignment(solution).items():
        resource_of[trip] = vehicle
    sequences = defaultdict(list)
    for task in _topological_order(solution, model):
        if resource_of[task]:
            sequences[int(resource_of[task])].append(task)
    for resource, tasks in sequences.items():
        set_sequence(graph, resource, np.array(tasks, np.uint32))
    return graph


def _topological_order(solution: Solution, model: ShopModel) -> list[int]:
    """Order tasks by their ends, and those of length zero by the rank their job has reached."""
    keys, ranks = {}, defaultdict[int, int](lambda: -1)
    for number, task in sorted(model.tasks.items()):
        job = task.node["job"]
        if task.rank is not None:
            ranks[job] = solution(task.rank)
        keys[number] = solution(task.elapsed.end), solution(task.duration) == 0, ranks[job]
    return sorted(keys, key=keys.__getitem__)
