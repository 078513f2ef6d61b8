"""The second judge's estimates and pushed times, against timing the whole schedule afresh."""

from dataclasses import replace
from random import Random

import numba
import numpy as np
import pytest

import jsmh
from jsmh.graph.arrays import NEVER, NONE, duplicate
from jsmh.graph.editor import make_move, undo
from jsmh.graph.shop import Shop
from jsmh.graph.window import restart, spoil
from jsmh.solvers.request import Request
from jsmh.solvers.search.aims.annealing import annealer_on
from jsmh.solvers.search.aims.energy import ENERGY_STATE
from jsmh.solvers.search.aims.lanes import estimate, hand_out, narrow_part
from jsmh.solvers.search.aims.problem import problem_of
from jsmh.solvers.search.aims.timing import retime, time_all
from jsmh.solvers.search.moves import propose
from jsmh.solvers.sequences import graph_of
from tests.random_real_shops import crowded_shop

LIMIT = 5.0


@numba.njit(_nrt=False)
def try_move(annealer, states, task):
    """Return whether a move was possible, whether it was kept, and its estimated change."""
    editor, problem, state = annealer.editor, annealer.problem, states[0]
    graph, tasks = editor.window.graph, len(editor.window.graph.order)
    time_all(annealer.timing, graph, problem)
    restart(editor.window)
    hand_out(annealer.lanes, graph, problem, state, 0, tasks)
    spoil(editor.window, tasks, tasks)
    score = propose(editor, state, task)
    if score.driving > NEVER // 2:
        return False, False, 0.0
    measured = make_move(editor)
    if measured.driving == NEVER:
        undo(editor)
        return False, False, 0.0
    _, change = estimate(annealer.lanes.prices[0], measured if editor.plan[0].switches else score)
    return True, retime(annealer.timing, editor, problem, state, LIMIT), float(change)


def audit(instance, seed):
    """Make random moves, and yield the estimated and the true change in tardiness of each."""
    shop, random = Shop(instance), Random(seed)
    graph = graph_of(shop, jsmh.solve(instance, iterations=0).schedule)
    state = np.zeros(1, ENERGY_STATE)
    state["random"], state["stiffness"] = seed, 1
    problem, value = problem_of(Request(shop=shop)), shop.score(graph).value
    for _ in range(60):
        annealer, moved = annealer_on(graph, problem, graph.nodes), duplicate(graph)
        task = random.choice([t for t in graph.order if graph.nodes[t]["resource_prev"] != NONE])
        possible, kept, estimated = try_move(annealer, state, int(task))
        if possible:
            narrow_part(moved.nodes)[:] = annealer.present
            for field in ("head", "tail"):
                moved.nodes[field] = graph.nodes[field]
            true = shop.score(moved).value - value
            assert kept == (true <= LIMIT)
            ends = shop.clock_times(moved if kept else graph)[1]
            assert np.array_equal(annealer.timing.ends[graph.order], ends[graph.order])
            yield estimated, true


@pytest.mark.parametrize("calendars", ["common", "mixed"])
def test_pushed_times_are_those_of_a_full_recomputation_or_are_taken_back(calendars):
    shops = (crowded_shop(seed, calendars=calendars, objective="tardiness") for seed in range(6))
    changes = [true for seed, shop in enumerate(shops) for _, true in audit(shop, seed)]
    assert min(changes) < 0 < LIMIT < max(changes)


@pytest.mark.parametrize("aim", ["tardiness", "flow-time"])
@pytest.mark.parametrize("closed", [[], [(40, 55)]])
def test_lanes_mostly_foresee_a_gain_and_the_very_size_of_a_loss(aim, closed):
    # A gain can be overrated, since another path may take over. So can a move that changes the
    # heads and tails around itself be misjudged.
    shops = [crowded_shop(seed, jobs=20, calendars=None, objective=aim) for seed in range(24)]
    pairs = [
        pair
        for seed, shop in enumerate(shops)
        for pair in audit(replace(shop, calendars=[{"closed": closed}] * len(closed)), seed)
    ]
    estimated, true = np.array(pairs).T
    assert np.mean(np.isclose(estimated, true, atol=0.01)[true > 0]) > 0.6
    assert np.mean(estimated[true < 0] < 0) > 0.75
