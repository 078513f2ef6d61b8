"""Scoring a change of sequence from heads and tails, along the changed stretch only.

The estimate is that of Balas and Vazacopoulos (1998), with setups: the longest path through
the stretch, taking the heads of what leads into it and the tails of what follows as they are.
"""

from typing import NamedTuple

from jsmh.graph.arrays import NEVER, Graph, finish, no_path, remaining, through
from jsmh.graph.kernel import inline
from jsmh.graph.tails import Length, span_of


class Score(NamedTuple):
    """What a move is expected to do."""

    before: Length
    """The longest path through the tasks that it moves or passes, as they are."""
    after: Length
    """The estimate of that path once they have moved."""
    driving: int
    """The change in the vehicles' driving, loaded and empty, and in the machines' setups."""
    processing: int
    """The change in the machines' work."""


class Stretch(NamedTuple):
    """A resource on its way through a proposed sequence: when it is free and in which state."""

    free: int
    place: int
    before: Length
    after: Length
    driving: int


@inline
def impossible(graph: Graph) -> Score:
    """Return the score of a move that cannot be made."""
    return Score(no_path(graph), max(no_path(graph), NEVER), NEVER, 0)


@inline
def begin(graph: Graph, behind: int) -> Stretch:
    """Start a stretch behind a task or an anchor."""
    node = graph.nodes[behind]
    return Stretch(finish(node), node.destination, no_path(graph), no_path(graph), 0)


@inline
def follow(graph: Graph, stretch: Stretch, first: int, last: int) -> Stretch:
    """Extend a stretch by the run of tasks from `first` to `last` on their present resource."""
    nodes, task = graph.nodes, first
    free, place, before, after, driving = stretch
    setup = graph.setups[place, nodes[first].origin]
    driving += setup - nodes[first].setup
    while True:
        node = nodes[task]
        free = max(free + setup, finish(nodes[node.job_prev])) + span_of(node)
        before = max(before, through(node))
        after = max(after, free + remaining(nodes[node.job_next]))
        if task == last:
            return Stretch(free, node.destination, before, after, driving)
        task = node.resource_next
        setup = nodes[task].setup


@inline
def end(graph: Graph, stretch: Stretch, ahead_of: int) -> Score:
    """End a stretch ahead of a task or an anchor."""
    node = graph.nodes[ahead_of]
    setup = graph.setups[stretch.place, node.origin]
    return Score(
        max(stretch.before, arc_length(graph, node.resource_prev)),
        max(stretch.after, stretch.free + setup + remaining(node)),
        stretch.driving + setup - node.setup,
        0,
    )


@inline
def both(one: Score, other: Score) -> Score:
    """Score a move that changes two stretches."""
    return Score(
        max(one.before, other.before),
        max(one.after, other.after),
        one.driving + other.driving,
        one.processing + other.processing,
    )


@inline
def score_swap(graph: Graph, first: int, middle: int, last: int) -> Score:
    """Score swapping the run from `first` to `middle` with the run behind it, up to `last`."""
    nodes = graph.nodes
    stretch = begin(graph, nodes[first].resource_prev)
    stretch = follow(graph, stretch, nodes[middle].resource_next, last)
    stretch = follow(graph, stretch, first, middle)
    return end(graph, stretch, nodes[last].resource_next)


@inline
def arc_length(graph: Graph, source: int) -> Length:
    """Return the longest path that goes from a node to the next on its resource."""
    target = graph.nodes[graph.nodes[source].resource_next]
    return finish(graph.nodes[source]) + target.setup + remaining(target)
