"""A change of machine, with the trips on either side growing, appearing or vanishing."""

from typing import NamedTuple

from jsmh.graph.arrays import (
    NEVER,
    NONE,
    TRIP,
    Graph,
    finish,
    no_path,
    remaining,
    setups_around,
    through,
)
from jsmh.graph.editor import Editor, plan_machine, plan_run
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.scores import Score
from jsmh.graph.tails import Length
from jsmh.graph.vectors import greatest
from jsmh.graph.window import Window, glance, last_before
from jsmh.solvers.search.moves.sequences import ahead
from jsmh.solvers.search.state import State, below, chance, short


class _Passage(NamedTuple):
    """A trip as it would lie in a vehicle's route. Nothing, for a trip that is not driven."""

    pickup: int
    """When the vehicle can be there."""
    carry: int
    rest: Length
    """The vehicle's longest path from the drop-off."""
    driving: int
    """What it adds to the route."""


@subroutine
def reassign(editor: Editor, state: State, operation: int) -> Score:
    """Plan and score moving an operation to the best place on another of its machines."""
    window, graph, nodes = editor.window, editor.window.graph, editor.window.graph.nodes
    node, option = nodes[operation], other_option(graph, state, operation)
    duration = graph.options[option].duration
    inbound = node.job_prev if nodes[node.job_prev].kind == TRIP else NONE
    outbound = node.job_next if nodes[node.job_next].kind == TRIP else NONE
    source = nodes[nodes[inbound].job_prev if inbound else node.job_prev]
    sink = nodes[nodes[outbound].job_next if outbound else node.job_next]
    origin, destination = nodes[inbound].origin, nodes[outbound].destination
    here = graph.options[option].place
    fetched, delivered = (
        inbound != NONE and origin != here,
        outbound != NONE and destination != here,
    )
    in_slot = _trip_slot(window, state, inbound, outbound, delivered) if fetched else NONE
    out_slot = _trip_slot(window, state, outbound, inbound, fetched) if delivered else NONE

    stop = max(node.rank, nodes[outbound].rank, nodes[in_slot].rank, nodes[out_slot].rank) + 1
    glance(window, nodes[inbound].rank if inbound else node.rank, stop)
    coming = _passage(graph, in_slot, inbound, outbound, origin, here)
    going = _passage(graph, out_slot, inbound, outbound, here, destination)
    if fetched and in_slot == out_slot:  # one vehicle brings the job, waits and takes it away
        coming, going = _back_to_back(graph, in_slot, inbound, outbound, coming, going, here)
        out_slot = inbound
    arrival = max(finish(source), coming.pickup) + coming.carry
    rest = going.carry + max(remaining(sink), going.rest)
    slot, around, setting_up = machine_slot(window, option, node.rank, arrival, rest)
    setting_up -= _saving(graph, operation, NONE) - node.duration

    plan_machine(editor, operation, option)
    if inbound:
        plan_run(editor, inbound, inbound, in_slot)
    plan_run(editor, operation, operation, slot)
    if outbound:
        plan_run(editor, outbound, outbound, out_slot)
    in_driving = coming.driving - _saving(graph, inbound, NONE)
    out_driving = going.driving - _saving(graph, outbound, inbound)
    # The heads and tails around one trip do not show what the move saves on the other.
    in_path = arrival + coming.rest + min(0, out_driving)
    out_path = going.pickup + rest + min(0, in_driving)
    return Score(
        max(through(nodes[inbound]), through(node), through(nodes[outbound])),
        max(in_path, around + duration, out_path),
        in_driving + out_driving + setting_up,
        duration - node.duration,
    )


@inline
def other_option(graph: Graph, state: State, operation: int) -> int:
    """Draw one of an operation's other options."""
    first, last = graph.first_option[operation], graph.first_option[operation + 1] - 1
    option = first + below(state, last - first)
    return last if graph.options[option].machine == graph.nodes[operation].resource else option


@inline
def _trip_slot(window: Window, state: State, trip: int, twin: int, twin_driven: bool) -> int:
    """Choose what a trip will follow: mostly what it, or its vanishing twin, follows now."""
    graph, nodes = window.graph, window.graph.nodes
    slot = nodes[trip].resource_prev
    if slot == NONE and not twin_driven and chance(state, 50):
        slot = nodes[twin].resource_prev
    if slot == NONE or chance(state, 30):
        vehicle = graph.first_vehicle + below(state, graph.first_job - graph.first_vehicle)
        slot = ahead(graph, last_before(window, vehicle, nodes[trip].rank), short(state, 4))
    while slot == trip or slot == twin:  # noqa: SIM109
        slot = nodes[slot].resource_prev
    return slot


@inline
def _passage(
    graph: Graph, slot: int, inbound: int, outbound: int, origin: int, to: int
) -> _Passage:
    if slot == NONE:
        return _Passage(0, 0, no_path(graph), 0)
    previous, following = graph.nodes[slot], graph.nodes[_behind(graph, slot, inbound, outbound)]
    fetch, carry = graph.setups[previous.destination, origin], graph.loaded[origin, to]
    onward = graph.setups[to, following.origin]
    detour = fetch + carry + onward - graph.setups[previous.destination, following.origin]
    return _Passage(finish(previous) + fetch, carry, onward + remaining(following), detour)


@inline
def _back_to_back(
    graph: Graph, slot: int, inbound: int, outbound: int, coming: _Passage, going: _Passage, at: int
) -> tuple[_Passage, _Passage]:
    """Join two passages through one slot: the drives from and to the machine fall away."""
    before = graph.nodes[slot].destination
    after = graph.nodes[_behind(graph, slot, inbound, outbound)].origin
    spared = graph.setups[before, at] + graph.setups[at, after] - graph.setups[before, after]
    return (
        _Passage(coming.pickup, coming.carry, no_path(graph), coming.driving),
        _Passage(0, going.carry, going.rest, going.driving - spared),
    )


@inline
def _behind(graph: Graph, slot: int, inbound: int, outbound: int) -> int:
    """Return what follows a slot once both trips are taken out."""
    following = graph.nodes[slot].resource_next
    while following == inbound or following == outbound:  # noqa: SIM109
        following = graph.nodes[following].resource_next
    return following


@inline
def _saving(graph: Graph, task: int, gone: int) -> int:
    """Return the time that a resource saves without a task, once the task `gone` is out."""
    node = graph.nodes[task]
    if node.resource_prev == NONE:
        return 0
    previous = graph.nodes[gone].resource_prev if node.resource_prev == gone else node.resource_prev
    at, following = graph.nodes[previous].destination, graph.nodes[node.resource_next]
    detour = graph.setups[at, node.origin] + node.duration + following.setup
    return detour - graph.setups[at, following.origin]


@inline
def machine_slot(
    window: Window, option: int, rank: int, arrival: int, rest: Length
) -> tuple[int, Length, int]:
    """Find an option's slot with the least head plus tail, that sum, and the setups that it adds.

    Without setups, it lies between the last operation to end before the job arrives and the first
    whose own path is the shorter (Mastrolilli and Gambardella, 2000).
    """
    graph, nodes, choice = window.graph, window.graph.nodes, window.graph.options[option]
    machine = choice.machine
    slot = last_before(window, machine, rank)
    while slot != machine and finish(nodes[slot]) > arrival:
        slot = nodes[slot].resource_prev
    best, least, added = slot, max(no_path(graph), NEVER), 0
    while True:
        following = nodes[slot].resource_next
        start = rank if following == machine else nodes[following].rank
        glance(window, start, nodes[slot].rank + 1)
        before, after = setups_around(graph, slot, choice.origin, choice.destination)
        head = max(arrival, finish(nodes[slot]) + before)
        around = head + max(rest, after + remaining(nodes[following]))
        if greatest(around) < greatest(least):
            best, least, added = slot, around, before + after - nodes[following].setup
        if greatest(remaining(nodes[following])) <= greatest(rest) or nodes[slot].rank > rank:
            return best, least, added
        slot = following
