"""Longest paths in linear time: heads, tails, the critical path and its blocks."""

from jsmh.graph.arrays import ANCHOR, NONE, Graph, Indices, Node, finish, remaining
from jsmh.graph.kernel import inline, kernel, subroutine
from jsmh.graph.tails import set_tail

CYCLE = -1
"""What `evaluate` returns for a selection that is no schedule."""


@kernel
def evaluate(graph: Graph) -> int:
    """Work out the order, heads and tails from the arcs alone. Return the makespan or CYCLE."""
    if not sort_topologically(graph):
        return CYCLE
    update_heads(graph, 0, len(graph.order))
    update_tails(graph, 0, len(graph.order))
    return makespan(graph)


@subroutine
def sort_topologically(graph: Graph) -> bool:
    """Order the tasks by Kahn's method, and tell whether that was possible."""
    nodes, order, waiting = graph.nodes, graph.order, graph.scratch
    count = 0
    for task in range(graph.first_task, len(nodes)):
        node = nodes[task]
        waiting[task] = (node.job_prev >= graph.first_task) + (
            node.resource_prev >= graph.first_task
        )
        if waiting[task] == 0:
            order[count] = task
            count += 1
    rank = 0
    while rank < count:
        node = nodes[order[rank]]
        node.rank = rank
        rank += 1
        for successor in (node.job_next, node.resource_next):
            if successor >= graph.first_task:
                waiting[successor] -= 1
                if waiting[successor] == 0:
                    order[count] = successor
                    count += 1
    for task in range(len(nodes)):
        waiting[task] = 0
    return count == len(order)


@inline
def earliest_start(graph: Graph, node: Node) -> int:
    """Return a task's head, given the heads of its two predecessors."""
    nodes = graph.nodes
    return max(finish(nodes[node.job_prev]), finish(nodes[node.resource_prev]) + node.setup)


@inline
def update_heads(graph: Graph, start: int, stop: int) -> None:
    """Recompute the heads of order[start:stop], given those of the tasks before."""
    for task in graph.order[start:stop]:
        node = graph.nodes[task]
        node.head = earliest_start(graph, node)


@inline
def update_tails(graph: Graph, start: int, stop: int) -> None:
    """Recompute the tails of order[start:stop], given those of the tasks after."""
    nodes = graph.nodes
    for task in graph.order[start:stop][::-1]:
        node = nodes[task]
        following = nodes[node.resource_next]
        set_tail(node, max(remaining(nodes[node.job_next]), following.setup + remaining(following)))


@inline
def makespan(graph: Graph) -> int:
    """Return when the last job ends, given all heads."""
    nodes = graph.nodes
    latest = 0
    for job in range(graph.first_job, graph.first_task):
        latest = max(latest, finish(nodes[nodes[job].job_prev]))
    return latest


@kernel
def critical_path(graph: Graph, path: Indices, ties: int) -> int:
    """Write one critical path into `path`, first task first, and return its length.

    Where paths part, the bits of `ties` choose: 0 takes the lowest job and stays on the resource.
    """
    nodes, length = graph.nodes, makespan(graph)
    task = NONE
    for job in range(graph.first_job, graph.first_task):
        if finish(nodes[nodes[job].job_prev]) == length:
            if task == NONE or ties & 1:
                task = nodes[job].job_prev
            ties >>= 1
    count = 0
    while nodes[task].kind != ANCHOR:
        path[count] = task
        count += 1
        node = nodes[task]
        by_resource = finish(nodes[node.resource_prev]) + node.setup == node.head
        if by_resource and finish(nodes[node.job_prev]) == node.head:
            by_resource = node.resource_prev != NONE and not ties & 1
            ties >>= 1
        task = node.resource_prev if by_resource and node.resource_prev != NONE else node.job_prev
    for index in range(count // 2):
        path[index], path[count - 1 - index] = path[count - 1 - index], path[index]
    return count


@kernel
def critical_blocks(graph: Graph, path: Indices, length: int, starts: Indices) -> int:
    """Split a critical path into its runs on one resource, and return how many there are.

    Block b is path[starts[b] : starts[b + 1]]: a machine block or a robot block by its tasks' kind.
    """
    count = 0
    for index in range(length):
        if index == 0 or graph.nodes[path[index]].resource_prev != path[index - 1]:
            starts[count] = index
            count += 1
    starts[count] = length
    return count
