"""`search` as its users see it."""

import csv
import signal
from pathlib import Path
from threading import Event

import pytest

import jsmh
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.solvers.request import Request
from jsmh.solvers.search import recipes
from jsmh.solvers.search.flow import flow_of
from jsmh.solvers.search.makespan.walk import MakespanWalk
from jsmh.solvers.sequences import graph_of
from tests.brute_force import optimum
from tests.plain_graph import busy_shop, random_orders, set_orders, small_shop
from tests.random_shops import random_shop

ROOT = Path(__file__).parents[2]
with (ROOT / "tests/cases/best-known.csv").open(encoding="utf-8") as file:
    OPTIMA = {row["instance"]: float(row["upper"]) for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def hard():
    """A shop that no run here solves to its bound."""
    return jsmh.read(ROOT / "benchmarks/single-robot/m10-n10-pror0.2.yaml")


@pytest.mark.parametrize("name", OPTIMA)
def test_it_finds_the_optimum_of_each_case(name):
    instance = jsmh.read(ROOT / f"tests/cases/{name}.yaml")
    assert jsmh.solve(instance, iterations=5_000).makespan == OPTIMA[name]


def test_it_equals_brute_force_on_tiny_shops():
    for seed in range(300):
        best = optimum(instance := random_shop(seed))
        result = jsmh.solve(instance, iterations=50_000, seed=seed, target=best)
        assert result.lower_bound <= result.makespan == best, seed


@pytest.mark.parametrize("burst", [0, 10])
def test_a_walk_knows_the_makespan_of_its_best_schedule(burst):
    # A cycle or a stale head anywhere on the way would show here, on shops full of zero times.
    for seed in range(150):
        shop = Shop(busy_shop(seed))
        graph = shop.graph()
        start = set_orders(graph, random_orders(graph, seed))
        walk = MakespanWalk(graph, recipes.Annealing(1, 0.05, tabu_work=burst), seed)
        walk.run(Request(shop=shop, iterations=300), Event())
        assert walk.quality.makespan == evaluate(walk.best) <= min(start, evaluate(graph))
        assert jsmh.check(shop.instance, shop.schedule(walk.best)) == []


def test_tabu_search_alone_changes_machines_where_there_are_no_trips():
    # Both jobs start on A, and this walk is too cold to anneal its way to the slower machine.
    shop = Shop(small_shop("A9|B10", "A9|B10"))
    graph = graph_of(shop, jsmh.Sequences({"A": [("1", 1), ("2", 1)]}))
    walk = MakespanWalk(graph, recipes.Annealing(1e-6, 1e-6, tabu_work=3, work_price=1e6), 0)
    walk.run(Request(shop=shop, iterations=100), Event())
    assert walk.quality.makespan == 10


def test_stale_estimates_leave_the_makespan_exact(monkeypatch):
    monkeypatch.setattr("jsmh.solvers.search.makespan.walk.LARGE", 0)
    test_a_walk_knows_the_makespan_of_its_best_schedule(burst=10)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_and_an_amount_of_work_fix_the_schedule(hard, workers):
    runs = [jsmh.solve(hard, iterations=30_000, seed=seed, workers=workers) for seed in (1, 1, 2)]
    assert runs[0].schedule == runs[1].schedule != runs[2].schedule
    assert runs[0].iterations == pytest.approx(30_000, rel=0.05)


def test_results_change_only_with_the_version(hard):
    # Stored runs are reused while the version stands: raise it in registry.py with these values.
    assert jsmh.solvers.solver_version("search") == "2"
    makespans = [jsmh.solve(hard, iterations=20_000, seed=seed).makespan for seed in range(3)]
    assert makespans == [924, 909, 927]


def test_it_is_never_worse_than_its_start(hard):
    assert jsmh.solve(hard, iterations=0).makespan <= jsmh.solve(hard, "heuristic").makespan
    good = jsmh.solve(hard, iterations=50_000)
    assert jsmh.solve(hard, iterations=50, start_from=good).makespan <= good.makespan


def test_it_stops_at_the_target(hard):
    result = jsmh.solve(hard, target=960)
    assert result.makespan <= 960
    assert result.iterations < 100_000


def test_a_target_alone_is_pursued_past_the_default_work(hard, monkeypatch):
    monkeypatch.setattr("jsmh.solvers.search.DEFAULT_ITERATIONS", 100)
    assert jsmh.solve(hard).makespan > 940
    assert jsmh.solve(hard, target=940).makespan <= 940


def test_it_stops_at_the_bound():
    # A must work 3 + 4 = 7, and whichever job is last on it needs 1 more on B.
    result = jsmh.solve(small_shop("A3 B1", "A4 B1"), time_limit=3600)
    assert (result.makespan, result.status, result.iterations) == (8, "optimal", 0)


def test_progress_falls_to_the_result(hard):
    seen = []
    result = jsmh.solve(hard, iterations=30_000, on_progress=lambda best, _: seen.append(best))
    assert seen == sorted(seen, reverse=True)
    assert seen[0] > seen[-1] == result.makespan


def test_progress_shows_a_stronger_bound_with_no_better_schedule():
    shop, seen = jsmh.read(ROOT / "benchmarks/single-robot/m6-n6-pror1.0.yaml"), []
    start = jsmh.solve(shop, iterations=100_000)
    result = jsmh.solve(
        shop, iterations=300_000, start_from=start, on_progress=lambda _, bound: seen.append(bound)
    )
    assert result.makespan == start.makespan
    assert seen[0] < seen[-1] == result.lower_bound


def test_ctrl_c_returns_the_best_so_far(hard):
    seen = []

    def press_ctrl_c_at_the_first_gain(makespan, bound):
        seen.append(makespan)
        if makespan < seen[0]:
            signal.raise_signal(signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores Ctrl-C
    result = jsmh.solve(
        hard, time_limit=3600, workers=2, on_progress=press_ctrl_c_at_the_first_gain
    )
    assert (result.status, result.makespan) == ("interrupted", min(seen))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("shop", "recipe"),
    [
        (small_shop("A9 B9", "B9 A9"), recipes.MOSTLY_TABU),
        (small_shop("A9 B9", "B9 A9", loaded=1), recipes.MOSTLY_TABU),
        (small_shop("A9 B9", "B9 A9", loaded=30), recipes.HALF_TABU),
        (small_shop("A9|B9 B9", "B9 A9|B9"), recipes.ANNEALING_THEN_TABU),
        (small_shop("A9|B9 B9", "B9 A9|B9", loaded=1), recipes.SLOW_COOLING),
        (jsmh.read(ROOT / "tests/cases/two-vehicles.yaml"), recipes.HOT_RESTARTS),
    ],
)
def test_the_recipe_follows_the_bottleneck(shop, recipe):
    result = jsmh.solve(shop, "heuristic")
    graph = graph_of(Shop(shop), result.schedule)
    assert recipes.makespan_stages(graph, result.lower_bound)[0].recipe is recipe


def test_a_long_walk_opens_with_a_short_copy_within_the_same_budget():
    stages = [recipes.Stage(recipes.SLOW_COOLING, 0.9), recipes.Stage(recipes.FINAL_DESCENT, 0.1)]
    opening, *rest = recipes.with_opening(stages, tasks=600, iterations=8e6, threads=2)
    assert (opening.recipe.size, [it.recipe for it in rest]) == (1, [it.recipe for it in stages])
    assert opening.share + rest[0].share == pytest.approx(0.9)
    assert recipes.with_opening(stages, tasks=20, iterations=8e6, threads=2) == stages
    assert recipes.with_opening(stages, tasks=600, iterations=6e5, threads=1) == stages


def test_in_a_flow_shop_the_job_with_least_early_work_belongs_first():
    def flow(*routes):
        shop = Shop(small_shop(*routes))
        return flow_of(graph_of(shop, jsmh.solve(shop.instance, "heuristic").schedule))

    line = flow("A9 B1", "A1 B9", "A5 B5")
    assert line.places[-6::2].tolist() == [2 / 3, 0, 1 / 3]
    assert line.strength > 0.4
    assert flow("A5 B5", "B5 A5").strength == 0
