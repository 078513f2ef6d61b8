"""What `heuristic`, `msbh` and `msbh-plain` all promise."""

from itertools import count
from pathlib import Path
from threading import Event

import pytest

import jsmh
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.solvers import heuristic, msbh, solver_version
from jsmh.solvers.dispatch import choose_machines, dispatch
from jsmh.solvers.request import Request
from tests.plain_graph import busy_shop
from tests.random_shops import random_shop

RUN = {"heuristic": heuristic.run, "msbh": msbh.run, "msbh-plain": msbh.run_plain}
BENCHMARKS = Path(__file__).parents[2] / "benchmarks" / "single-robot"

# Stored runs are reused while a solver's version stays. If these change, raise it, then pin anew.
VERSIONS = ("1", "1", "1")
MAKESPANS = {
    "m10-n10-pror0.1": (987, 1029, 1112),
    "m10-n10-pror0.2": (1011, 1096, 1203),
    "m10-n10-pror0.5": (2463, 2412, 2412),
    "m10-n10-pror1.0": (4089, 3843, 4027),
    "m10-n5-pror0.1": (813, 828, 1019),
    "m10-n5-pror0.2": (964, 1113, 1114),
    "m10-n5-pror0.5": (1231, 1194, 1295),
    "m10-n5-pror1.0": (1802, 1644, 1644),
    "m15-n5-pror0.1": (1088, 1086, 1133),
    "m15-n5-pror0.2": (1186, 1196, 1217),
    "m15-n5-pror0.5": (1840, 1798, 1832),
    "m15-n5-pror1.0": (2908, 2851, 3020),
    "m4-n4-pror0.1": (30, 30, 30),
    "m4-n4-pror0.2": (38, 38, 39),
    "m4-n4-pror0.5": (49, 48, 48),
    "m4-n4-pror1.0": (69, 62, 63),
    "m5-n15-pror0.1": (942, 1078, 975),
    "m5-n15-pror0.2": (930, 989, 920),
    "m5-n15-pror0.5": (1354, 1152, 1232),
    "m5-n15-pror1.0": (3062, 2739, 2804),
    "m6-n6-pror0.1": (56, 55, 55),
    "m6-n6-pror0.2": (50, 54, 54),
    "m6-n6-pror0.5": (93, 92, 92),
    "m6-n6-pror1.0": (136, 120, 152),
}


class CtrlC(Event):
    """Pressed after the solver has looked a number of times."""

    def __init__(self, looks):
        self.looks = looks

    def is_set(self):
        self.looks -= 1
        return self.looks < 0


def dispatched(shop):
    graph = shop.graph()
    choose_machines(graph)
    dispatch(graph)
    return evaluate(graph)


@pytest.mark.parametrize("solver", RUN)
def test_schedules_obey_all_rules(solver):
    for seed in range(300):
        shop = Shop(random_shop(seed))
        outcome = RUN[solver](Request(shop=shop))

        assert jsmh.check(shop.instance, shop.schedule(outcome.graph)) == [], seed
        assert outcome.notes == ()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("solver", RUN)
def test_cut_short_at_any_point_the_schedule_is_whole_and_no_worse_than_dispatching(solver, seed):
    shop = Shop(busy_shop(seed))
    for looks in count():
        outcome = RUN[solver](Request(shop=shop, interrupt=CtrlC(looks)))
        if not outcome.notes:
            break
        assert jsmh.check(shop.instance, shop.schedule(outcome.graph)) == []
        assert evaluate(outcome.graph) <= dispatched(shop)
        assert outcome.stage_one is None or evaluate(outcome.graph) <= outcome.stage_one

    assert looks >= len(shop.machines)


@pytest.mark.parametrize("solver", RUN)
def test_a_run_that_is_out_of_time_says_so(solver):
    result = jsmh.solve(busy_shop(0), solver, time_limit=0)

    assert (
        result.notes[0] == "cut short by the time limit: the schedule was finished by dispatching"
    )
    assert result.stage_one_makespan is None


@pytest.mark.parametrize("name", MAKESPANS)
def test_results_change_only_with_the_version(name):
    instance = jsmh.read(BENCHMARKS / f"{name}.yaml")

    assert tuple(map(solver_version, RUN)) == VERSIONS
    assert tuple(jsmh.solve(instance, solver).makespan for solver in RUN) == MAKESPANS[name]
