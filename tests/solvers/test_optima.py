"""Under all rules, the solvers reach the optima that brute force finds."""

from importlib.util import find_spec

import pytest

import jsmh
from jsmh.graph.shop import Shop
from jsmh.solvers.request import Request
from jsmh.solvers.sequences import graph_of
from tests.brute_force import best
from tests.random_real_shops import random_real_shop
from tests.real_cases import REAL_OPTIMA, real_case

needs_ortools = pytest.mark.skipif(not find_spec("ortools"), reason="OR-Tools is not installed")


def cpsat(instance):
    result = jsmh.solve(instance, "cpsat")
    assert (result.status, result.value_bound, result.notes) == ("optimal", result.value, ())
    return result.value, result.makespan


def model_alone(instance):
    """Give CP-SAT a poor start and no bounds, so that it has to find and prove all by itself."""
    from jsmh.solvers.cpsat import run

    shop = Shop(instance)
    start = graph_of(shop, jsmh.solve(instance, "heuristic").schedule)
    outcome = run(Request(shop=shop, start=start))
    value, makespan = shop.score(outcome.graph)
    assert jsmh.check(instance, shop.schedule(outcome.graph)) == []
    assert outcome.bound == value
    return shop.value(value), shop.time(makespan)


def search(instance):
    result = jsmh.solve(instance, iterations=10_000)
    return result.value, result.makespan


SOLVERS = [search, *(pytest.param(solver, marks=needs_ortools) for solver in (cpsat, model_alone))]


@pytest.mark.parametrize("name", REAL_OPTIMA)
@pytest.mark.parametrize("solver", [best, *SOLVERS])
def test_each_real_case_is_solved_to_its_optimum(solver, name):
    assert solver(real_case(name)) == REAL_OPTIMA[name]


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.parametrize("solver", SOLVERS)
def test_shops_that_mix_all_rules_equal_brute_force(solver, seed):
    instance = random_real_shop(seed)
    assert solver(instance) == best(instance)
