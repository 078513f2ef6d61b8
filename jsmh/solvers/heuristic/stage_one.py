"""Steps 2 to 9: the machines one by one, with trips as plain delays, and then the robot."""

import numpy as np

from jsmh.graph.arrays import NEVER, NONE, OPERATION, Graph, finish, remaining
from jsmh.graph.kernel import inline, kernel
from jsmh.solvers.decomposition import Decomposition
from jsmh.solvers.frontier import Frontier, begin, first_to_arrive, next_candidate, place, release
from jsmh.solvers.heaps import pop, push


def sequence_machines(work: Decomposition) -> None:
    """Steps 2 to 7: after each machine, the critical ones before it get a second chance."""
    machines = machines_by_load(work.graph)
    for count, machine in enumerate(machines):  # step 7
        work.sequence(machine, sequence_operations)  # steps 3 to 5
        for earlier in machines[:count]:  # step 6
            if is_critical(work.graph, earlier, work.makespan):
                work.resequence(earlier, sequence_operations)


def machines_by_load(graph: Graph) -> list[int]:
    """Step 2: list the machines that have operations, by falling total processing time."""
    operations = graph.nodes["kind"] == OPERATION
    machines = graph.nodes["resource"][operations]
    load = np.bincount(machines, weights=graph.nodes["duration"][operations])
    return sorted(np.unique(machines).tolist(), key=lambda machine: -load[machine])


@kernel
def sequence_operations(graph: Graph, frontier: Frontier, machine: int) -> None:
    """Steps 3 and 4: of the operations that Theorem 1 allows, place the one due first, and repeat.

    An operation's release time is its head, and its due date is the makespan less its tail.
    """
    queue, entries = frontier.queues[machine], frontier.entries
    _list_unsequenced(graph, frontier, machine)
    begin(graph, frontier)
    free = graph.nodes[machine].head
    while True:
        task = next_candidate(graph, frontier, machine)
        if task != NONE:
            node = graph.nodes[task]
            queue.pending = push(entries, queue.pending, task, node.head, node.tail)
            continue
        release(entries, queue, _theorem_1_earliest_end(graph, frontier, free))
        task = queue.released
        if task == NONE:
            return
        queue.released = pop(entries, task)
        free = max(free, graph.nodes[task].head) + graph.nodes[task].duration
        place(graph, frontier, task, machine)


@inline
def _list_unsequenced(graph: Graph, frontier: Frontier, machine: int) -> None:
    """Put all of a machine's operations, candidates or not, into the spare queue."""
    queue = frontier.queues[NONE]
    for task in range(graph.first_task, len(graph.nodes)):
        node = graph.nodes[task]
        if node.resource == machine:
            queue.pending = push(frontier.spare_entries, queue.pending, task, node.head, node.tail)


@inline
def _theorem_1_earliest_end(graph: Graph, frontier: Frontier, free: int) -> int:
    """Return the least max(free, release) + duration of the unsequenced operations.

    By Theorem 1 an operation released later than this should not go next. Whatever is released by
    then is also released when the machine is next free, and is kept by duration from here on.
    """
    nodes, queue, entries = graph.nodes, frontier.queues[NONE], frontier.spare_entries
    while queue.released != NONE and nodes[queue.released].resource_prev != NONE:
        queue.released = pop(entries, queue.released)
    earliest = free + nodes[queue.released].duration if queue.released != NONE else NEVER
    while queue.pending != NONE and entries[queue.pending].key <= earliest:
        task, node = queue.pending, nodes[queue.pending]
        earliest = min(earliest, max(free, node.head) + node.duration)
        queue.pending = pop(entries, task)
        queue.released = push(entries, queue.released, task, node.duration, node.tail)
    return earliest


@kernel
def is_critical(graph: Graph, machine: int, makespan: int) -> bool:
    """Tell whether a sequenced machine has an operation on any critical path."""
    node = graph.nodes[graph.nodes[machine].resource_next]
    while node.kind == OPERATION and node.head + remaining(node) < makespan:
        node = graph.nodes[node.resource_next]
    return node.kind == OPERATION


@kernel
def sequence_trips(graph: Graph, frontier: Frontier, fleet: int) -> None:
    """Steps 8 and 9: append the trip with the least dynamic release time, and repeat.

    By Theorem 2 this makes no cycle. Ours: the trip goes to the vehicle that can pick it up first.
    """
    nodes, queue = graph.nodes, frontier.queues[fleet]
    begin(graph, frontier)
    while True:
        trip = next_candidate(graph, frontier, fleet)
        if trip != NONE:
            ready = finish(nodes[nodes[trip].job_prev])
            queue.pending = push(frontier.entries, queue.pending, trip, ready, nodes[trip].tail)
            continue
        trip = queue.pending
        if trip == NONE:
            return
        queue.pending = pop(frontier.entries, trip)
        place(graph, frontier, trip, first_to_arrive(graph, frontier, nodes[trip].origin))
