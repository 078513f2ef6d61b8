"""Simulated annealing that sweeps through the schedule in time order, judged by lanes."""

from typing import NamedTuple

import numpy as np

from jsmh.graph.aim import time_tasks
from jsmh.graph.arrays import NEVER, NONE, TRIP, Graph, Records, Ticks
from jsmh.graph.editor import (
    Editor,
    editor_on,
    exchange_routes,
    make_move,
    relink,
    spell_out,
    undo,
)
from jsmh.graph.kernel import inline, kernel, subroutine
from jsmh.graph.window import refresh, restart, spoil
from jsmh.solvers.search.aims.energy import adapt
from jsmh.solvers.search.aims.lanes import (
    JOB_LANES,
    Lanes,
    estimate,
    hand_out,
    lanes_for,
    narrow_part,
    read_lateness,
    settle,
    widened,
)
from jsmh.solvers.search.aims.problem import Problem
from jsmh.solvers.search.aims.strays import Strays, note_all, note_move, strays_of
from jsmh.solvers.search.aims.tabu import choose_move
from jsmh.solvers.search.aims.timing import Timing, retime, time_all, timing_for
from jsmh.solvers.search.moves import draws_exchange, propose
from jsmh.solvers.search.moves.sequences import other_vehicle, score_exchange
from jsmh.solvers.search.state import State, below, cool, draw_allowance, work_cost
from jsmh.solvers.search.tabu import Tabu, make_best_move, tabu_on

_SEGMENT, _OVERLAP = 256, 32
"""Tasks. Moves reach a little beyond their segment, so the lanes do too."""
_SWEEPS = 4
"""Between two passes that put the estimates right. A large shop gets more, to pay for the pass."""
_TRIPS_TEMPERATURE = 0.6
"""Trips are kept cooler than operations, so that routes stay tidy while queues still change."""
_DOUBT = 2
"""A move is still timed exactly if its estimate fails by up to so many temperatures."""


class Annealer(NamedTuple):
    """A graph with lanes, and all that judges its moves."""

    editor: Editor
    problem: Problem
    lanes: Lanes
    timing: Timing
    tabu: Tabu
    strays: Strays
    present: Ticks
    best: Ticks
    """The narrow parts of the nodes, now and in the best schedule."""


def annealer_on(graph: Graph, problem: Problem, best: Records) -> Annealer:
    """Return an annealer on a copy of an evaluated graph, which keeps better nodes in `best`."""
    wide = widened(graph)
    strays = strays_of(graph, problem)
    parts = narrow_part(wide.nodes), narrow_part(best)
    return Annealer(
        editor_on(wide), problem, lanes_for(wide), timing_for(wide), tabu_on(wide), strays, *parts
    )


@kernel
def anneal_tasks(annealer: Annealer, states: Records, work: int) -> None:
    """Sweep one segment after another, and work out the true times afresh after each."""
    state, graph = states[0], annealer.editor.window.graph
    tasks, stop_work = len(graph.order), states[0].work + work
    segment = _SEGMENT if graph.first_task - graph.first_job > JOB_LANES else tasks
    _take_stock(annealer, state)
    while state.work < stop_work:
        before = state.work
        start, stop = _next_segment(state, segment, tasks)
        lanes, problem = annealer.lanes, annealer.problem
        hand_out(lanes, graph, problem, state, max(0, start - _OVERLAP), stop + _OVERLAP)
        spoil(annealer.editor.window, tasks, tasks)  # every tail, and no head
        sweeps = _SWEEPS + tasks // (2 * segment)
        for _ in range(sweeps):
            for rank in range(start, stop):
                _try_move(annealer, state, rank)
        state.work += sweeps * (stop - start) + tasks // 4  # as measured
        if state.tabu_work and segment == tasks:
            _burst(annealer, state, int(state.tabu_work * (state.work - before)))
        _take_stock(annealer, state)
        cool(state, state.work - before)


@subroutine
def _burst(annealer: Annealer, state: State, work: int) -> None:
    """Take steps of tabu search, and look at the true value in each deepest valley so far."""
    tabu, prices, timing = annealer.tabu, annealer.lanes.prices[0], annealer.timing
    graph, stop = tabu.graph, state.work + work
    refresh(annealer.editor.window, 0, len(graph.order))
    energy, lowest = read_lateness(prices, graph), np.inf
    while state.work < stop and choose_move(tabu, prices, state, min(0, lowest - energy)):
        if tabu.choice[0].score >= 0 and energy < lowest:
            lowest = energy
            value, makespan = time_tasks(graph, annealer.problem.aim, timing.starts, timing.ends)
            _keep_if_best(annealer, state, value, makespan)
        make_best_move(tabu, state)
        energy = read_lateness(prices, graph)
        state.work += 2 + len(graph.order) // 20 + tabu.choice[0].scored // 2  # as measured


@inline
def _next_segment(state: State, length: int, tasks: int) -> tuple[int, int]:
    """Return the ranks of the next segment. Each pass over the schedule cuts it in other places."""
    start = state.next_rank
    stop = start + length if start or length >= tasks else 1 + below(state, length)
    state.next_rank = stop if stop < tasks else 0
    return start, min(stop, tasks)


@subroutine
def _take_stock(annealer: Annealer, state: State) -> None:
    """Put all estimates right, and keep the schedule if it is the best."""
    graph, problem = annealer.editor.window.graph, annealer.problem
    value, makespan = time_all(annealer.timing, graph, problem)
    state.makespan = makespan
    _keep_if_best(annealer, state, value, makespan)
    adapt(problem, state, value)
    restart(annealer.editor.window)
    note_all(annealer.strays, graph)


@inline
def _keep_if_best(annealer: Annealer, state: State, value: int, makespan: int) -> None:
    if value < state.best or (value == state.best and makespan < state.best_makespan):
        state.best, state.best_makespan = value, makespan
        for node in range(len(annealer.best)):
            for word in range(annealer.best.shape[1]):
                annealer.best[node, word] = annealer.present[node, word]


@inline
def _try_move(annealer: Annealer, state: State, rank: int) -> None:
    editor, prices = annealer.editor, annealer.lanes.prices[0]
    graph = editor.window.graph
    task = graph.order[rank]
    if graph.nodes[task].resource_prev == NONE:
        return
    allowance = draw_allowance(state)
    if graph.nodes[task].kind == TRIP:
        allowance *= _TRIPS_TEMPERATURE
    if not state.exact and draws_exchange(graph, state, task):
        _try_exchange(annealer, state, rank, allowance)
        return
    score = propose(editor, state, task)
    if score.driving > NEVER // 2:
        return
    allowance -= work_cost(state, score)
    lateness, change = estimate(prices, score)
    if _is_lost(state, change, allowance):
        return
    # A change of machine is scored by its new paths alone, so what it cuts and joins is measured.
    if editor.plan[0].switches:
        measured = make_move(editor)
        feasible = measured.driving < NEVER
        if feasible:
            lateness, change = estimate(prices, measured)
    else:
        spell_out(editor)
        feasible = relink(editor)
    if feasible and _accepts(annealer, state, change, allowance):
        settle(prices, lateness)
    else:
        undo(editor)
        note_move(annealer.strays, editor)


@inline
def _is_lost(state: State, change: float, allowance: float) -> bool:
    return bool(change > allowance + state.exact * _DOUBT * state.temperature)


@inline
def _accepts(annealer: Annealer, state: State, change: float, allowance: float) -> bool:
    """Judge a move that has been made, given the estimate of its change in energy."""
    allowance -= state.stray_price * note_move(annealer.strays, annealer.editor)
    if _is_lost(state, change, allowance):
        return False
    timing, editor = annealer.timing, annealer.editor
    return not state.exact or retime(timing, editor, annealer.problem, state, allowance)


@inline
def _try_exchange(annealer: Annealer, state: State, rank: int, allowance: float) -> None:
    window, prices = annealer.editor.window, annealer.lanes.prices[0]
    one = window.graph.nodes[window.graph.order[rank]].resource
    other = other_vehicle(window.graph, state, one)
    score = score_exchange(window, one, other, rank)
    lateness, change = estimate(prices, score)
    if change + work_cost(state, score) <= allowance:
        exchange_routes(window, one, other, rank)
        settle(prices, lateness)
