"""Every kind of move against a plain recomputation: its score, its makespan and its undoing."""

from collections import Counter
from dataclasses import replace
from graphlib import CycleError
from random import Random

import numba
import numpy as np
import pytest

from jsmh.graph.arrays import NEVER, NONE, OPERATION, TRIP, duplicate
from jsmh.graph.editor import editor_on, exchange_routes, make_move, new_plan, undo
from jsmh.graph.moves import move
from jsmh.graph.paths import CYCLE, evaluate
from jsmh.graph.shop import Shop
from jsmh.graph.window import makespan_after, restart
from jsmh.solvers.search.moves.machine_swap import swap_machines
from jsmh.solvers.search.moves.reassignment import reassign
from jsmh.solvers.search.moves.sequences import reorder, score_exchange, trade
from jsmh.solvers.search.state import STATE
from tests.plain_graph import PlainGraph, busy_shop, orders_of, random_orders, set_orders

REORDER, TRADE, REASSIGN, SWAP = range(4)


# Python cannot call subroutines, so these kernels call them for it.
@numba.njit(_nrt=False)
def propose(editor, states, kind, task):
    new_plan(editor)
    if kind == REORDER:
        return reorder(editor, states[0], task)
    if kind == TRADE:
        return trade(editor, states[0], task)
    if kind == REASSIGN:
        return reassign(editor, states[0], task)
    return swap_machines(editor, states[0], task)


@numba.njit(_nrt=False)
def make(editor):
    return makespan_after(editor.window, make_move(editor), editor.plan[0].start)


@numba.njit(_nrt=False)
def exchange(window, one, other, rank):
    score = score_exchange(window, one, other, rank)
    exchange_routes(window, one, other, rank)
    return score, makespan_after(window, score, rank)


take_back = numba.njit(_nrt=False)(lambda editor: undo(editor))
begin = numba.njit(_nrt=False)(lambda window: restart(window))


def random_schedule(seed, transport=True):
    instance = busy_shop(seed)
    graph = Shop(instance if transport else replace(instance, transport=None)).graph()
    set_orders(graph, random_orders(graph, seed))
    editor = editor_on(graph)
    begin(editor.window)
    return graph, editor


def recompute(graph):
    return PlainGraph(graph, orders_of(graph))


def driving(plain):
    routes = [[vehicle, *plain.orders[vehicle]] for vehicle in plain.vehicles]
    legs = [leg for route in routes for leg in zip(route, route[1:], strict=False)]  # noqa: RUF007
    return sum(plain.empty(previous, trip) + plain.duration[trip] for previous, trip in legs)


def processing(plain):
    return sum(plain.duration[task] for task in plain.tasks if plain.kind[task] == OPERATION)


def movable(graph, kind):
    nodes, choices = graph.nodes, np.diff(graph.first_option)
    sequenced = [task for task in graph.order.tolist() if nodes[task]["resource_prev"] != NONE]
    if kind == TRADE:
        fleet = graph.first_job - graph.first_vehicle
        return [task for task in sequenced if nodes[task]["kind"] == TRIP and fleet > 1]
    return [task for task in sequenced if kind == REORDER or choices[task] > 1]


def assert_window_is_right(graph, window, plain):
    heads_until, tails_from = window.state[["heads_until", "tails_from"]][0].item()
    order = graph.order.tolist()
    assert all(graph.nodes[task]["rank"] == rank for rank, task in enumerate(order))
    assert all(order.index(u) < order.index(task) for task in order for u in plain.arcs[task])
    assert all(graph.nodes[task]["head"] == plain.head[task] for task in order[:heads_until])
    assert all(graph.nodes[task]["tail"] == plain.tail[task] for task in order[tails_from:])


def audit(seed, kind, transport=True):
    """Make moves of one kind, keep or undo each at random, and yield what each did."""
    graph, editor = random_schedule(seed, transport)
    random, state = Random(seed), np.zeros(1, STATE)
    state["random"] = seed
    before = recompute(graph)
    for _ in range(25):
        if not (tasks := movable(graph, kind)):
            return
        score = propose(editor, state, kind, random.choice(tasks))
        if score.after >= NEVER:
            continue
        makespan = make(editor)
        after = None if makespan >= NEVER else recompute(graph)
        if after:
            assert makespan == after.makespan
            assert sorted(after.trips()) == sorted(
                t for v in after.vehicles for t in after.orders[v]
            )
            assert_window_is_right(graph, editor.window, after)
        yield score, before, after
        if after and random.random() < 0.5:
            editor.window.state["makespan"], before = makespan, after
        else:
            take_back(editor)
            restored = recompute(graph)
            assert (restored.orders, restored.duration) == (before.orders, before.duration)
            assert_window_is_right(graph, editor.window, restored)


@pytest.mark.parametrize("kind", [REORDER, TRADE, REASSIGN, SWAP])
def test_a_move_gives_its_exact_makespan_and_is_undone_exactly(kind):
    seen = Counter()
    for seed in range(100):
        for score, before, after in audit(seed, kind):
            seen[
                "cycle" if not after else "shorter" if after.makespan < before.makespan else ""
            ] += 1
            if after:
                assert score.processing == processing(after) - processing(before)
                # A swap prices its four trips one by one, which is off where two are neighbours.
                assert kind == SWAP or score.driving == driving(after) - driving(before)
    assert seen["shorter"] >= 3
    assert kind == SWAP or seen["cycle"] >= 3


def test_a_change_of_machine_makes_trips_appear_and_vanish():
    changes = {
        len(after.trips()) - len(before.trips())
        for seed in range(60)
        for _, before, after in audit(seed, REASSIGN)
        if after
    }
    assert changes == {-2, -1, 0, 1, 2}


@pytest.mark.parametrize(
    ("kind", "least"), [(REORDER, 0.9), (TRADE, 0.7), (REASSIGN, 0.5), (SWAP, 0.5)]
)
def test_a_score_mostly_foresees_the_very_makespan_of_a_move_that_does_harm(kind, least):
    # A longer makespan lies on a path through the move. The score takes the heads and tails around
    # the move as they were, so it is off only where the move changes those too.
    # A swap's score charges all new driving to the job, so only without trips can it be exact.
    hits = [
        score.after == after.makespan
        for seed in range(100)
        for score, before, after in audit(seed, kind, transport=kind != SWAP)
        if after and after.makespan > before.makespan
    ]
    assert np.mean(hits) >= least


def test_an_exchange_of_routes_is_scored_exactly():
    changed = 0
    for seed in range(100):
        graph, editor = random_schedule(seed)
        random, before = Random(seed), recompute(graph)
        for _ in range(10 if len(before.vehicles) > 1 else 0):
            one, other = random.sample(before.vehicles, 2)
            score, makespan = exchange(
                editor.window, one, other, random.choice(range(len(graph.order)))
            )
            editor.window.state["makespan"], after = makespan, recompute(graph)
            assert makespan == after.makespan >= score.after
            assert makespan <= before.makespan or makespan == score.after
            assert score.driving == driving(after) - driving(before)
            assert all(graph.nodes[trip]["resource"] == one for trip in after.orders[one])
            assert_window_is_right(graph, editor.window, after)
            changed += makespan != before.makespan
            before = after
    assert changed > 100


def test_a_single_move_is_refused_exactly_when_it_closes_a_cycle():
    outcomes = Counter()
    for seed in range(100):
        graph, _ = random_schedule(seed)
        random = Random(seed)
        for resource, _ in orders_of(graph).items():
            before = recompute(graph)
            order = list(before.orders[resource])
            if len(order) < 2:
                continue
            old, new = random.sample(range(len(order)), 2)
            order.insert(new, task := order.pop(old))
            try:
                expected = before.with_orders({resource: order})
            except CycleError:
                expected = None
            makespan = move(graph, task, order[new - 1] if new else resource)
            assert makespan == (expected.makespan if expected else CYCLE)
            assert orders_of(graph) == (expected or before).orders
            evaluate(fresh := duplicate(graph))
            assert np.array_equal(graph.nodes[["head", "tail"]], fresh.nodes[["head", "tail"]])
            outcomes[bool(expected)] += 1
    assert min(outcomes[True], outcomes[False]) > 50
