"""Which kernels a shop pays for, and when."""

import subprocess

import numba
import pytest

from jsmh.solvers import compiling
from tests.commands import finish, python_process


def test_a_plain_shop_needs_no_kernel_of_the_later_rules_and_none_loads_on_the_clock():
    script = """
import gc, numba, jsmh
from jsmh.solvers import warm_up
from tests.plain_graph import busy_shop
from tests.random_real_shops import random_real_shop

def loaded():
    kernels = (each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher)
    return {(each.__module__, each.__name__, *key) for each in kernels for key in each.overloads}

def solve_all(shops):
    solvers = "heuristic", "msbh", "search"
    for shop in shops:
        warm_up(solvers, shop)
    ready = loaded()
    for shop in shops:
        for solver in solvers:
            jsmh.solve(shop, solver, iterations=300)
    assert loaded() == ready, loaded() - ready
    return {"jsmh.graph.aim", "jsmh.graph.calendars"} & {module for module, *_ in ready}

assert not solve_all([busy_shop(seed) for seed in range(10)])
assert solve_all([random_real_shop(seed) for seed in range(20)])
"""
    with python_process("-c", script) as process:
        finish(process)


@pytest.mark.parametrize("compiles", [False, True])
def test_a_second_process_helps_only_while_the_search_compiles(monkeypatch, compiles):
    started, start = [], subprocess.Popen

    def watched(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    def warm_up(_):
        for number in (1, 0.5) if compiles else ():
            numba.njit(lambda number: number)(number)
        assert [process.poll() for process in started] == [None] * compiles

    compiling._small_shop(compiling._Kind())
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    monkeypatch.setattr(subprocess, "Popen", watched)
    monkeypatch.setattr(compiling, "_COMPILE_ALL_BUT_SEARCH", "import time; time.sleep(120)")
    monkeypatch.setattr(compiling.search, "warm_up", warm_up)
    compiling._warm_up_search.__wrapped__(compiling._Kind())
    assert all(process.poll() for process in started)
