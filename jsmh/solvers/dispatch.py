"""Greedy decisions: a machine for each operation, and non-delay dispatching on the longest tail."""

from jsmh.graph.arrays import NEVER, NONE, OPERATION, TRIP, Graph, Node, Ticks, assign, finish
from jsmh.graph.kernel import inline, kernel
from jsmh.graph.paths import evaluate
from jsmh.solvers.frontier import (
    EVERY_RESOURCE,
    Frontier,
    arrival,
    begin,
    first_to_arrive,
    new_frontier,
    next_candidate,
    place,
    release,
)
from jsmh.solvers.heaps import pop, precedes, push


def choose_machines(graph: Graph) -> None:
    """Give each operation of a graph with nothing sequenced a machine, job by job.

    It takes the one where its own time, the trip there and the load so far add up to the least.
    """
    _choose_machines(graph, graph.nodes["head"][: graph.first_vehicle].copy())


def dispatch(graph: Graph) -> None:
    """Append all unsequenced tasks to the sequences of an acyclic graph, and evaluate it."""
    evaluate(graph)
    dispatch_non_delay(graph, new_frontier(graph), EVERY_RESOURCE)
    evaluate(graph)


@kernel
def _choose_machines(graph: Graph, load: Ticks) -> None:
    nodes, options, first_option = graph.nodes, graph.options, graph.first_option
    for task in range(graph.first_task, len(nodes)):
        if first_option[task + 1] == first_option[task] + 1:
            load[nodes[task].resource] += nodes[task].duration
    for task in range(graph.first_task, len(nodes)):
        if first_option[task + 1] > first_option[task] + 1:
            previous = nodes[nodes[task].job_prev]
            least = NEVER
            for option in range(first_option[task], first_option[task + 1]):
                machine = options[option].machine
                cost = load[machine] + options[option].duration
                if previous.kind == TRIP:
                    cost += graph.loaded[previous.origin, options[option].place]
                if cost < least:
                    least = cost
                    assign(graph, task, option)
            load[nodes[task].resource] += nodes[task].duration


@kernel
def dispatch_non_delay(graph: Graph, frontier: Frontier, resource: int) -> int:
    """Of the candidates that can start first, place the one with the longest tail, and repeat.

    Sequence one resource or EVERY_RESOURCE, and return the largest finish + tail. Release times
    follow from the decisions made: with fixed ones, a late robot would take the job that it has
    just delivered for ready, and wait out its whole operation. A machine's setup delays the
    candidate that it takes, but has no say in the choice.
    """
    first, stop = _queues_of(graph, frontier, resource)
    for index in range(first, stop):
        frontier.queues[index].arrival = NEVER
    begin(graph, frontier)
    now = longest = 0
    while True:
        task = next_candidate(graph, frontier, resource)
        if task != NONE:
            node = graph.nodes[task]
            node.head = finish(graph.nodes[node.job_prev])
            queue = frontier.queues[_queue_of(graph, node)]
            queue.pending = push(frontier.entries, queue.pending, task, node.head, node.tail)
            continue
        now = max(now, _next_start(graph, frontier, first, stop))
        if now >= NEVER:
            return longest
        task = _longest_tail(frontier, first, stop, now)
        longest = max(longest, _serve(graph, frontier, task) + graph.nodes[task].tail)


@inline
def _queues_of(graph: Graph, frontier: Frontier, resource: int) -> tuple[int, int]:
    first = NONE + 1 if resource == EVERY_RESOURCE else resource
    return first, resource + 1 if NONE < resource < graph.first_vehicle else len(frontier.queues)


@inline
def _queue_of(graph: Graph, node: Node) -> int:
    return node.resource if node.kind == OPERATION else graph.first_vehicle + node.origin


@inline
def _next_start(graph: Graph, frontier: Frontier, first: int, stop: int) -> int:
    """Return the earliest time at which a candidate of these queues can start, or NEVER."""
    earliest = NEVER
    for index in range(first, stop):
        queue = frontier.queues[index]
        if queue.released == NONE and queue.pending == NONE:
            continue
        if index < graph.first_vehicle:
            queue.server, queue.arrival = index, frontier.free[index]
        elif queue.arrival >= NEVER:
            origin = index - graph.first_vehicle
            queue.server = first_to_arrive(graph, frontier, origin)
            queue.arrival = arrival(graph, frontier, queue.server, origin)
        ready = 0 if queue.released != NONE else frontier.entries[queue.pending].key
        earliest = min(earliest, max(ready, queue.arrival))
    return earliest


@inline
def _longest_tail(frontier: Frontier, first: int, stop: int, now: int) -> int:
    """Return the candidate with the longest tail among those that can start now."""
    entries, best = frontier.entries, NONE
    for index in range(first, stop):
        queue = frontier.queues[index]
        if queue.arrival > now:
            continue
        release(entries, queue, now)
        if queue.released != NONE and (best == NONE or precedes(entries, queue.released, best)):
            best = queue.released
    return best


@inline
def _serve(graph: Graph, frontier: Frontier, task: int) -> int:
    """Give the first released task of a queue to its server, and return when it is done."""
    node = graph.nodes[task]
    queue = frontier.queues[_queue_of(graph, node)]
    server = queue.server
    queue.released = pop(frontier.entries, task)
    place(graph, frontier, task, server)
    frontier.free[server] = finish(node)
    if node.kind == TRIP:
        for origin in range(len(graph.loaded)):
            queue = frontier.queues[graph.first_vehicle + origin]
            if queue.server == server or arrival(graph, frontier, server, origin) <= queue.arrival:
                queue.arrival = NEVER
    return finish(node)
