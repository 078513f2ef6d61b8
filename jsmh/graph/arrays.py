"""The graph's layout in memory, and the edits that keep its arcs consistent.

Operations and trips are *tasks*; machines and vehicles are *resources*. Every task lies on the
chain of its job and, once sequenced, on the chain of a resource. Each chain is a ring through an
*anchor* node, so that a first or last task is no special case. Nodes are numbered:

    NONE | machines' anchors | vehicles' anchors | jobs' anchors | tasks, job by job

A task needs its resource in the state `origin`, and leaves it in the state `destination`: a place
for a trip, and a family for an operation. Going from one state to another is a *setup*, be it an
empty drive or a change of tools.

A resource goes by the number of its anchor, whose head and destination say when it is free and in
which state. That anchor's tail is minus its head, so the ring of an idle resource has no length.
A job's anchor has the time and the place at which the job is ready, and the station as its origin.

A job has a trip node wherever some choice of machines needs a trip. While the job stays where it
is, that node takes no time and lies on no vehicle's chain.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jsmh.graph.kernel import inline, kernel
from jsmh.graph.tails import Length, span_of, tail_of

NONE = 0
"""The node that stands for no node and no resource. All its fields stay 0."""
NOWHERE = 0
"""The state from and to which every setup takes no time."""
ANCHOR, OPERATION, TRIP = range(3)
NEVER = 1 << 60
"""Later than any time, with room to add to it."""

# 64 bytes, one cache line. Unsigned indices spare numba's test for negative ones.
NODE = np.dtype(
    [
        ("head", np.int64),  # the longest path to the node's start
        ("tail", np.int64),  # the longest path from its end
        ("duration", np.int64),
        ("setup", np.int64),  # the time to get ready after its resource predecessor
        ("job_prev", np.uint32),
        ("job_next", np.uint32),
        ("resource_prev", np.uint32),  # NONE while unsequenced
        ("resource_next", np.uint32),
        ("rank", np.uint32),  # its index in the topological order
        ("job", np.uint32),  # its job's anchor
        ("resource", np.uint16),
        ("kind", np.uint16),
        ("origin", np.uint16),  # a column of `Graph.setups`
        ("destination", np.uint16),  # a row
    ],
    align=True,
)
OPTION = np.dtype(
    [
        ("duration", np.int64),
        ("machine", np.uint16),
        ("place", np.uint16),
        ("origin", np.uint16),
        ("destination", np.uint16),
    ],
    align=True,
)

Node: TypeAlias = Any
"""One record of `Graph.nodes`."""
Records: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.uint32]
Ticks: TypeAlias = NDArray[np.int64]


class Graph(NamedTuple):
    """A shop and one selection of its disjunctive arcs. Nothing is sized nodes × nodes."""

    nodes: Records
    order: Indices
    """The tasks in topological order."""
    scratch: Indices
    """Work space of one entry for each node, all 0 between calls."""
    loaded: Ticks
    setups: Ticks
    """From each state to each. The states begin with the places."""
    options: Records
    first_option: Indices
    """Operation v can run as any of options[first_option[v] : first_option[v + 1]]."""
    first_vehicle: int
    first_job: int
    first_task: int

    @property
    def empty(self) -> Ticks:
        """The empty drives between places. Kernels read them from `setups`."""
        return self.setups[: len(self.loaded), : len(self.loaded)]


def duplicate(graph: Graph) -> Graph:
    """Return a graph that can be changed without changing this one."""
    return graph._replace(
        nodes=graph.nodes.copy(), order=graph.order.copy(), scratch=graph.scratch.copy()
    )


def overwrite(graph: Graph, source: Graph) -> None:
    """Give a graph the selection of another graph of the same shop."""
    graph.nodes.view(np.int64)[:] = source.nodes.view(np.int64)
    graph.order[:] = source.order


@inline
def finish(node: Node) -> int:
    """Return the earliest time at which a node ends."""
    return node.head + span_of(node)


@inline
def remaining(node: Node) -> Length:
    """Return the longest path from a node's start."""
    return span_of(node) + tail_of(node)


@inline
def through(node: Node) -> Length:
    """Return the longest path through a node."""
    return finish(node) + tail_of(node)


@inline
def no_path(graph: Graph) -> Length:
    """Return a length that no path is shorter than."""
    return tail_of(graph.nodes[NONE])


@inline
def needs_vehicle(node: Node) -> bool:
    """Tell whether a trip is driven, given the machines on either side."""
    return bool(node.origin != node.destination and node.origin != NOWHERE)


@inline
def link(graph: Graph, task: int, after: int) -> None:
    """Sequence a task right behind a task or an anchor."""
    nodes = graph.nodes
    node, previous = nodes[task], nodes[after]
    following = nodes[previous.resource_next]
    node.resource = previous.resource
    node.resource_prev, node.resource_next = after, previous.resource_next
    previous.resource_next = following.resource_prev = task
    node.setup = graph.setups[previous.destination, node.origin]
    following.setup = graph.setups[node.destination, following.origin]


@inline
def unlink(graph: Graph, task: int) -> None:
    """Take a sequenced task off its resource's chain. It still names that resource."""
    nodes = graph.nodes
    node = nodes[task]
    previous, following = nodes[node.resource_prev], nodes[node.resource_next]
    previous.resource_next, following.resource_prev = node.resource_next, node.resource_prev
    following.setup = graph.setups[previous.destination, following.origin]
    node.resource_prev = node.resource_next = NONE
    node.setup = 0


@inline
def option_on(graph: Graph, operation: int, machine: int) -> int:
    """Return an operation's option for a machine, or -1 if it cannot run there."""
    for option in range(np.int64(graph.first_option[operation]), graph.first_option[operation + 1]):
        if graph.options[option].machine == machine:
            return option
    return -1


@inline
def setups_around(graph: Graph, slot: int, origin: int, destination: int) -> tuple[int, int]:
    """Return the setups before and after a task with these states, were it put behind `slot`."""
    previous = graph.nodes[slot]
    following = graph.nodes[previous.resource_next]
    return graph.setups[previous.destination, origin], graph.setups[destination, following.origin]


@inline
def assign(graph: Graph, operation: int, option: int) -> None:
    """Give an operation a machine, and route its trips. All three must be unsequenced."""
    nodes = graph.nodes
    node, choice = nodes[operation], graph.options[option]
    node.resource, node.duration = choice.machine, choice.duration
    node.origin, node.destination = choice.origin, choice.destination
    inbound, outbound = nodes[node.job_prev], nodes[node.job_next]
    if inbound.kind == TRIP:
        inbound.destination = choice.place
        inbound.duration = graph.loaded[inbound.origin, choice.place]
    if outbound.kind == TRIP:
        outbound.origin = choice.place
        outbound.duration = graph.loaded[choice.place, outbound.destination]


@kernel
def assign_all(graph: Graph, machine_of: Indices) -> None:
    """Give each operation the machine that an array names for it, and unsequence every task."""
    for resource in range(1, graph.first_job):
        clear(graph, resource)
    for task in range(graph.first_task, len(graph.nodes)):
        if graph.nodes[task].kind == OPERATION:
            assign(graph, task, option_on(graph, task, machine_of[task]))


@inline
def clear(graph: Graph, resource: int) -> None:
    """Unsequence all tasks of a resource."""
    anchor = graph.nodes[resource]
    while anchor.resource_next != resource:
        unlink(graph, anchor.resource_next)


@kernel
def set_sequence(graph: Graph, resource: int, tasks: Indices) -> None:
    """Replace a resource's sequence by tasks that lie on no other resource."""
    clear(graph, resource)
    for task in tasks:
        link(graph, task, graph.nodes[resource].resource_prev)
