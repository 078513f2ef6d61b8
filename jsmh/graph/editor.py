"""Compound moves: planned in a few stores, made, measured and undone."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.arrays import (
    ANCHOR,
    NONE,
    Graph,
    Records,
    assign,
    link,
    no_path,
    option_on,
    through,
    unlink,
)
from jsmh.graph.kernel import inline, subroutine
from jsmh.graph.moves import repair_order
from jsmh.graph.scores import Score, arc_length, impossible
from jsmh.graph.tails import Length
from jsmh.graph.window import Window, last_before, refresh, spoil, window_on

_MOST_SWITCHES, _MOST_RUNS, _MOST_STEPS = 2, 6, 32

_PLAN = np.dtype([(field, np.int64) for field in ("switches", "runs", "steps", "start", "stop")])
_SWITCH = np.dtype([(field, np.uint32) for field in ("operation", "option", "old_option")])
_RUN = np.dtype([(field, np.uint32) for field in ("first", "last", "behind")])
_STEP = np.dtype([(field, np.uint32) for field in ("task", "behind", "was_behind")])


class Editor(NamedTuple):
    """A graph, and the move that is planned on it."""

    window: Window
    plan: Records
    """How much of the three lists is in use, and the ranks that the move touches."""
    switches: Records
    """The changes of machine."""
    runs: Records
    steps: Records
    """The runs spelt out task by task, which is worth doing only for a move that is made."""


def editor_on(graph: Graph, *, hasty: bool = False) -> Editor:
    """Return an editor for an evaluated graph. `restart` its window before the first move."""
    return Editor(
        window_on(graph, hasty=hasty),
        np.zeros(1, _PLAN),
        np.zeros(_MOST_SWITCHES, _SWITCH),
        np.zeros(_MOST_RUNS, _RUN),
        np.zeros(_MOST_STEPS, _STEP),
    )


@inline
def new_plan(editor: Editor) -> None:
    """Forget the planned move."""
    editor.plan[0].switches = editor.plan[0].runs = 0


@inline
def plan_run(editor: Editor, first: int, last: int, behind: int) -> None:
    """Plan a run of tasks behind a node that stays or is planned, or behind NONE to drop a trip."""
    run = editor.runs[editor.plan[0].runs]
    run.first, run.last, run.behind = first, last, behind
    editor.plan[0].runs += 1


@inline
def plan_machine(editor: Editor, operation: int, option: int) -> None:
    """Plan another machine for an operation. It and its two trips must be planned as runs too."""
    switch = editor.switches[editor.plan[0].switches]
    switch.operation, switch.option = operation, option
    editor.plan[0].switches += 1


@subroutine
def make_move(editor: Editor) -> Score:
    """Make the planned move, and measure the longest paths over its old arcs and its new ones.

    If it closes a cycle the score is `impossible`, and the caller must `undo` it.
    """
    window, graph, plan = editor.window, editor.window.graph, editor.plan[0]
    spell_out(editor)
    before = _longest_on_old_arcs(editor)
    if not relink(editor):
        return impossible(graph)
    refresh(window, plan.start, plan.stop)
    after = no_path(graph)
    for step in editor.steps[: plan.steps]:
        after = max(after, through(graph.nodes[step.task]), arc_length(graph, step.was_behind))
    return Score(before, after, 0, 0)


@inline
def relink(editor: Editor) -> bool:
    """Make a move that is spelt out, without measuring it. Return False if it closes a cycle."""
    graph, plan = editor.window.graph, editor.plan[0]
    steps = editor.steps[: plan.steps]
    for step in steps:
        step.was_behind = _take_out(graph, step.task)
    for switch in editor.switches[: plan.switches]:
        assign(graph, switch.operation, switch.option)
    feasible = True
    for step in steps:
        feasible = feasible and _put_in(editor, step.task, step.behind)
    spoil(editor.window, plan.start, plan.stop)
    return feasible


@subroutine
def undo(editor: Editor) -> None:
    """Take back the move that was made last."""
    graph, plan = editor.window.graph, editor.plan[0]
    steps = editor.steps[: plan.steps]
    for step in steps:
        _take_out(graph, step.task)
    for switch in editor.switches[: plan.switches]:
        assign(graph, switch.operation, switch.old_option)
    for step in steps[::-1]:
        _put_in(editor, step.task, step.was_behind)
    spoil(editor.window, plan.start, plan.stop)


@inline
def spell_out(editor: Editor) -> None:
    """List the tasks of the planned runs one by one."""
    graph, plan = editor.window.graph, editor.plan[0]
    plan.steps, plan.start, plan.stop = 0, len(graph.order), 0
    for run in editor.runs[: plan.runs]:
        task, behind = run.first, run.behind
        while True:
            step = editor.steps[plan.steps]
            step.task, step.behind = task, behind
            plan.steps += 1
            _touch(editor, graph.nodes[task].rank)
            if task == run.last:
                break
            task, behind = graph.nodes[task].resource_next, task
    for switch in editor.switches[: plan.switches]:
        machine = graph.nodes[switch.operation].resource
        switch.old_option = option_on(graph, switch.operation, machine)


@inline
def _longest_on_old_arcs(editor: Editor) -> Length:
    """Return the longest path through a task that will move, or over an arc that will be cut."""
    window, graph, plan = editor.window, editor.window.graph, editor.plan[0]
    start, stop, steps = plan.start, plan.stop, editor.steps[: plan.steps]
    for step in steps:
        previous = graph.nodes[step.behind]
        stop = max(stop, previous.rank + 1)
        if previous.resource_next >= graph.first_task:
            start = min(start, graph.nodes[previous.resource_next].rank)
    refresh(window, start, stop)
    longest = no_path(graph)
    for step in steps:
        longest = max(longest, through(graph.nodes[step.task]), arc_length(graph, step.behind))
    return longest


@inline
def _take_out(graph: Graph, task: int) -> int:
    """Unsequence a task, and return what it was behind."""
    node = graph.nodes[task]
    behind = node.resource_prev
    if behind != NONE:
        unlink(graph, task)
        node.resource = NONE
    return behind


@inline
def _put_in(editor: Editor, task: int, behind: int) -> bool:
    """Sequence a task and repair the order, or return False if that closes a cycle."""
    if behind == NONE:
        return True
    graph = editor.window.graph
    node, previous = graph.nodes[task], graph.nodes[behind]
    following = graph.nodes[previous.resource_next]
    link(graph, task, behind)
    if previous.kind != ANCHOR and previous.rank > node.rank:
        _touch(editor, previous.rank)
        return repair_order(graph, node.resource_prev, task)
    if following.kind != ANCHOR and following.rank < node.rank:
        _touch(editor, following.rank)
        return repair_order(graph, task, node.resource_next)
    return True


@inline
def _touch(editor: Editor, rank: int) -> None:
    plan = editor.plan[0]
    plan.start, plan.stop = min(plan.start, rank), max(plan.stop, rank + 1)


@subroutine
def exchange_routes(window: Window, one: int, other: int, rank: int) -> None:
    """Let two vehicles exchange all their trips from a rank on."""
    graph, nodes = window.graph, window.graph.nodes
    cut, other_cut = last_before(window, one, rank), last_before(window, other, rank)
    rest, other_rest = nodes[cut].resource_next, nodes[other_cut].resource_next
    last, other_last = nodes[one].resource_prev, nodes[other].resource_prev
    _end_route_with(graph, one, cut, other_rest, other_last)
    _end_route_with(graph, other, other_cut, rest, last)
    spoil(window, rank, rank)


@inline
def _end_route_with(graph: Graph, vehicle: int, behind: int, first: int, last: int) -> None:
    nodes, task = graph.nodes, behind
    if nodes[first].kind != ANCHOR:
        nodes[behind].resource_next, nodes[first].resource_prev = first, behind
        nodes[first].setup = graph.setups[nodes[behind].destination, nodes[first].origin]
        while task != last:
            task = nodes[task].resource_next
            nodes[task].resource = vehicle
    nodes[task].resource_next, nodes[vehicle].resource_prev = vehicle, task
