"""A swap of two operations between machines, for when neither has room for one more."""

from jsmh.graph.arrays import NEVER, NONE, TRIP, Graph, Node, finish, option_on, remaining, through
from jsmh.graph.editor import Editor, plan_machine, plan_run
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.scores import Score, both, impossible
from jsmh.graph.window import glance, last_before
from jsmh.solvers.search.moves.reassignment import other_option
from jsmh.solvers.search.moves.sequences import ahead
from jsmh.solvers.search.state import State, below


@subroutine
def swap_machines(editor: Editor, state: State, one: int) -> Score:
    """Plan and score two operations taking each other's places. Their trips keep theirs."""
    graph, nodes = editor.window.graph, editor.window.graph.nodes
    option = other_option(graph, state, one)
    machine = graph.options[option].machine
    other = ahead(graph, last_before(editor.window, machine, nodes[one].rank), below(state, 2))
    if other == machine or nodes[other].job == nodes[one].job:
        return impossible(graph)
    its_option = option_on(graph, other, nodes[one].resource)
    if its_option < 0:
        return impossible(graph)

    trips = (nodes[one].job_prev, nodes[one].job_next, nodes[other].job_prev, nodes[other].job_next)
    start, stop = min(nodes[one].rank, nodes[other].rank), max(nodes[one].rank, nodes[other].rank)
    for index in range(len(trips)):
        trip = nodes[trips[index]]
        if trip.kind == TRIP:
            start, stop = min(start, trip.rank), max(stop, trip.rank)
            plan_run(editor, trips[index], trips[index], _slot_of(graph, trips, index))
    glance(editor.window, start, stop + 1)
    return both(_replace(editor, one, option, other), _replace(editor, other, its_option, one))


@inline
def _slot_of(graph: Graph, trips: tuple[int, ...], index: int) -> int:
    """Return what one of the trips follows, passing over the later ones, which are not back yet."""
    slot = graph.nodes[trips[index]].resource_prev
    while slot in trips and trips.index(slot) > index:
        slot = graph.nodes[slot].resource_prev
    return slot


@inline
def _replace(editor: Editor, operation: int, option: int, replaced: int) -> Score:
    graph, nodes = editor.window.graph, editor.window.graph.nodes
    node, place = nodes[operation], nodes[replaced]
    plan_machine(editor, operation, option)
    plan_run(editor, operation, operation, place.resource_prev)
    choice = graph.options[option]
    inbound, outbound, here = nodes[node.job_prev], nodes[node.job_next], choice.place
    coming = _rerouted(graph, inbound, inbound.origin, here)
    going = _rerouted(graph, outbound, here, outbound.destination)
    previous, following = nodes[place.resource_prev], nodes[place.resource_next]
    before = graph.setups[previous.destination, choice.origin]
    after = graph.setups[choice.destination, following.origin]
    start = max(finish(inbound) + coming, finish(previous) + before)
    rest = max(remaining(outbound) + going, after + remaining(following))
    return Score(
        through(node),
        start + choice.duration + rest,
        coming + going + before + after - place.setup - following.setup,
        choice.duration - node.duration,
    )


@inline
def _rerouted(graph: Graph, trip: Node, origin: int, destination: int) -> int:
    """Return the driving that new ends add to a trip, or NEVER if it would appear or vanish."""
    if trip.kind != TRIP:
        return 0
    if trip.resource_prev == NONE or origin == destination:
        return NEVER
    previous, following = graph.nodes[trip.resource_prev], graph.nodes[trip.resource_next]
    fetch = graph.setups[previous.destination, origin] - trip.setup
    onward = graph.setups[destination, following.origin] - following.setup
    return fetch + graph.loaded[origin, destination] - trip.duration + onward
