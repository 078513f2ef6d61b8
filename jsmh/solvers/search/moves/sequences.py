"""Changes of sequence. Each is drawn at random, planned on the editor, and scored."""

from jsmh.graph.arrays import NOWHERE, TRIP, Graph
from jsmh.graph.editor import Editor, plan_run
from jsmh.graph.kernel import inline
from jsmh.graph.scores import Score, begin, both, end, follow, impossible
from jsmh.graph.window import Window, glance, last_before, refresh
from jsmh.solvers.search.state import State, below, chance, short

# The longest runs that move as one.
_OPERATIONS, _BATCH, _TRIPS, _TRADED_TRIPS = 4, 12, 6, 3


@inline
def reorder(editor: Editor, state: State, first: int) -> Score:
    """Swap the run of tasks that begins at `first` with a later run on the same resource.

    On a machine one task passes its neighbours. Trips move in runs, which keeps their empty drives
    short, and sometimes over a run that stays. With setups, so do batches of one family.
    """
    graph, nodes = editor.window.graph, editor.window.graph.nodes
    if nodes[first].kind == TRIP:
        length, later_length = short(state, _TRIPS), short(state, _TRIPS)
        gap = (1 + short(state, _TRIPS)) * chance(state, 20)
    elif nodes[first].origin != NOWHERE and chance(state, 40):
        length, gap = _rest_of_batch(graph, first), 0
        later_length = _rest_of_batch(graph, ahead(graph, first, length + 1))
        if chance(state, 40):
            third_batch = ahead(graph, first, length + later_length + 2)
            later_length += 1 + _rest_of_batch(graph, third_batch)
    else:
        length, later_length, gap = short(state, _OPERATIONS), 0, 0
        if chance(state, 50):
            length, later_length = later_length, length
    last = ahead(graph, first, length)
    between = ahead(graph, last, gap)
    later_first = nodes[between].resource_next
    if later_first < graph.first_task:
        return impossible(graph)
    later_last = ahead(graph, later_first, later_length)

    glance(editor.window, nodes[first].rank, nodes[later_last].rank + 1)
    stretch = follow(graph, begin(graph, nodes[first].resource_prev), later_first, later_last)
    if between != last:
        stretch = follow(graph, stretch, nodes[last].resource_next, between)
        plan_run(editor, later_first, later_last, nodes[first].resource_prev)
        plan_run(editor, first, last, between)
    elif later_length < length:
        plan_run(editor, later_first, later_last, nodes[first].resource_prev)
    else:
        plan_run(editor, first, last, later_last)
    return end(graph, follow(graph, stretch, first, last), nodes[later_last].resource_next)


@inline
def trade(editor: Editor, state: State, first: int) -> Score:
    """Hand a run of trips to another vehicle, for a run of its own from about then or for none."""
    window, graph, nodes = editor.window, editor.window.graph, editor.window.graph.nodes
    last = ahead(graph, first, short(state, _TRADED_TRIPS))
    vehicle = other_vehicle(graph, state, nodes[first].resource)
    slot, nudge = last_before(window, vehicle, nodes[first].rank), below(state, 4)
    if nudge == 0 and slot != vehicle:
        slot = nodes[slot].resource_prev
    elif nudge == 1:
        slot = ahead(graph, slot, 1)
    other_first = nodes[slot].resource_next
    other_last = ahead(graph, slot, short(state, _TRADED_TRIPS + 1) + below(state, 2))

    start = min(nodes[first].rank, nodes[first if other_first == vehicle else other_first].rank)
    glance(window, start, max(nodes[last].rank, nodes[other_last].rank) + 1)
    plan_run(editor, first, last, slot)
    taker = follow(graph, begin(graph, slot), first, last)
    giver = begin(graph, nodes[first].resource_prev)
    if other_last != slot:
        plan_run(editor, other_first, other_last, nodes[first].resource_prev)
        giver = follow(graph, giver, other_first, other_last)
    return both(
        end(graph, taker, nodes[other_last].resource_next),
        end(graph, giver, nodes[last].resource_next),
    )


@inline
def score_exchange(window: Window, one: int, other: int, rank: int) -> Score:
    """Score `exchange_routes`. Nothing that it relies on changes, so this is exact."""
    graph, nodes = window.graph, window.graph.nodes
    refresh(window, rank, rank)
    cut, other_cut = last_before(window, one, rank), last_before(window, other, rank)
    return both(
        end(graph, begin(graph, cut), nodes[other_cut].resource_next),
        end(graph, begin(graph, other_cut), nodes[cut].resource_next),
    )


@inline
def other_vehicle(graph: Graph, state: State, vehicle: int) -> int:
    """Draw one of the other vehicles."""
    other = graph.first_vehicle + below(state, graph.first_job - graph.first_vehicle - 1)
    return other + (other >= vehicle)


@inline
def _rest_of_batch(graph: Graph, task: int) -> int:
    """Count the tasks of the same family that follow a task."""
    nodes, count = graph.nodes, 0
    following = nodes[task].resource_next
    while count < _BATCH and nodes[following].origin == nodes[task].origin:
        following, count = nodes[following].resource_next, count + 1
    return count


@inline
def ahead(graph: Graph, node: int, steps: int) -> int:
    """Return the task so many steps further on a resource, or that resource's last."""
    for _ in range(steps):
        following = graph.nodes[node].resource_next
        if following < graph.first_task:
            break
        node = following
    return node
