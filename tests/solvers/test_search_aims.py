"""`search` on aims other than the makespan, and on calendars that differ."""

from dataclasses import replace
from threading import Event

import pytest

import jsmh
from jsmh import Instance, Job
from jsmh.graph.shop import Shop
from jsmh.solvers.request import Request
from jsmh.solvers.search.aims.problem import problem_of
from jsmh.solvers.search.aims.walk import CompletionWalk
from jsmh.solvers.search.recipes import Annealing
from jsmh.solvers.sequences import graph_of
from tests.random_real_shops import AIMS, crowded_shop, random_real_shop


@pytest.mark.parametrize("exact", [True, False])
def test_a_walk_knows_the_value_and_makespan_of_its_best_schedule(exact):
    annealing = Annealing(1, 0.05, tabu_work=1, exact=exact)
    shops = [*map(random_real_shop, range(60)), *map(crowded_shop, range(5))]
    for seed, instance in enumerate(shops):
        if not (shop := Shop(instance)).tasks:
            continue
        graph = graph_of(shop, jsmh.solve(instance, "msbh-plain").schedule)
        request, start = Request(shop=shop, iterations=300), shop.score(graph)
        walk = CompletionWalk(problem_of(request), graph, annealing, seed, job_share=seed % 2 / 2)
        walk.run(request, Event())
        assert walk.quality == shop.score(walk.best) <= start
        assert jsmh.check(instance, shop.schedule(walk.best)) == []


@pytest.mark.parametrize("calendars", [None, "common", "mixed"])
@pytest.mark.parametrize("aim", AIMS[1:])
def test_it_improves_on_dispatching_with_more_jobs_than_lanes(aim, calendars):
    shops = [crowded_shop(seed, calendars=calendars, objective=aim) for seed in range(3)]
    plain = sum(jsmh.solve(shop, "msbh-plain").value for shop in shops)
    dispatched, searched = (
        sum(jsmh.solve(shop, iterations=work).value for shop in shops) for work in (0, 10_000)
    )
    assert searched < dispatched < plain


def test_dispatching_alone_puts_a_rush_order_first_and_keeps_families_together():
    jobs = [Job(f"J{n}", [{"A": 5}], due=100, family="ab"[n % 2]) for n in range(6)]
    jobs.append(Job("rush", [{"A": 5}], due=25, family="b"))
    setups = {"A": {"into": {"a": 20, "b": 20}}}
    result = jsmh.solve(Instance(["A"], jobs, objective="tardiness", setups=setups), iterations=0)
    # Seven operations and two setups. A third setup would make it 95.
    assert (result.value, result.makespan) == (0, 7 * 5 + 2 * 20)


def test_once_no_job_is_late_it_shortens_the_makespan():
    shop = crowded_shop(0, jobs=12, calendars=None, objective="makespan")
    shortest = jsmh.solve(shop, iterations=50_000).makespan
    easy = replace(shop, objective="tardiness", jobs=[replace(j, due=10**4) for j in shop.jobs])
    first, last = (jsmh.solve(easy, iterations=work) for work in (0, 50_000))
    assert (first.value, last.value, last.status) == (0, 0, "optimal")
    assert last.makespan <= 1.05 * shortest < first.makespan


def test_it_stops_at_a_target_in_the_aim_and_reports_that_aim():
    shop, seen = crowded_shop(1, jobs=20), []
    target = 0.95 * jsmh.solve(shop, iterations=0).value
    result = jsmh.solve(shop, target=target, on_progress=lambda value, _: seen.append(value))
    assert seen == sorted(seen, reverse=True)
    assert seen[0] > target >= seen[-1] == result.value
    assert result.iterations < 100_000


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_and_an_amount_of_work_fix_the_schedule(workers):
    shop = crowded_shop(1, jobs=20)
    runs = [jsmh.solve(shop, iterations=20_000, seed=seed, workers=workers) for seed in (1, 1, 2)]
    assert runs[0].schedule == runs[1].schedule != runs[2].schedule
