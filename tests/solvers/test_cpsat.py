import csv
import math
from dataclasses import replace
from pathlib import Path
from random import Random
from threading import Event

import pytest

import jsmh
from jsmh import Instance, Job, Transport
from jsmh.graph.paths import evaluate
from jsmh.graph.shop import Shop
from jsmh.solvers.request import Request
from jsmh.solvers.sequences import graph_of
from tests.brute_force import best, optimum
from tests.random_real_shops import random_real_shop
from tests.random_shops import random_shop
from tests.real_cases import real_case

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

from jsmh.solvers import cpsat  # noqa: E402
from jsmh.solvers.cpsat import orders, scope, solving  # noqa: E402

ROOT = Path(__file__).parents[2]
with (ROOT / "tests/cases/best-known.csv").open(encoding="utf-8") as file:
    OPTIMA = {row["instance"]: float(row["upper"]) for row in csv.DictReader(file)}


def case(name):
    return jsmh.read(ROOT / f"tests/cases/{name}.yaml")


def plain(instance):
    """Return the value and bound that CP-SAT reaches with no help, having checked them."""
    shop = Shop(instance)
    outcome = cpsat.run(Request(shop=shop))
    assert jsmh.check(instance, shop.schedule(outcome.graph)) == []
    return shop.value(shop.score(outcome.graph).value), shop.value(outcome.bound)


def from_heuristic(instance):
    shop = Shop(instance)
    start = graph_of(shop, jsmh.solve(instance, "heuristic").schedule)
    evaluate(start)
    return Request(shop=shop, start=start)


def model_of(request):
    return solving.build(request)[0].cp


@pytest.fixture(scope="module")
def hard_shop():
    """A shop that CP-SAT is far from closing, so that only a limit can end a run."""
    return jsmh.read(ROOT / "benchmarks/single-robot/m6-n6-pror1.0.yaml")


@pytest.fixture
def hard(hard_shop):
    return from_heuristic(hard_shop)


@pytest.mark.parametrize("name", OPTIMA)
def test_brute_force_finds_the_optimum_of_each_case(name):
    assert optimum(case(name)) == OPTIMA[name]


@pytest.mark.parametrize("name", OPTIMA)
def test_each_case_is_proven_with_and_without_a_start(name):
    result = jsmh.solve(case(name), "cpsat")
    assert (result.status, result.makespan) == ("optimal", OPTIMA[name])
    assert plain(case(name)) == (OPTIMA[name], OPTIMA[name])


@pytest.mark.parametrize("seed", range(100))
def test_random_shops_equal_brute_force(seed):
    instance = random_shop(seed, paper=seed % 10 == 0)
    least, result = optimum(instance), jsmh.solve(instance, "cpsat")
    assert (result.status, result.makespan) == ("optimal", least)
    assert plain(instance) == (least, least)


@pytest.mark.parametrize("seed", range(100, 140))
def test_routes_are_exact_with_no_help_from_pairs(seed, monkeypatch):
    monkeypatch.setattr(orders, "shortest_setups", lambda model, pool: 0 * pool.setups)
    instance = random_shop(seed)
    assert plain(instance) == (optimum(instance),) * 2


@pytest.mark.parametrize(("name", "routed"), [("one-vehicle", False), ("shortcut", True)])
def test_only_a_shortcut_calls_for_routes(name, routed):
    assert ("kRoutes" in model_of(Request(shop=Shop(case(name)))).model_stats()) == routed


def test_trips_that_take_no_time_keep_their_jobs_order():
    # From C the vehicle could carry the job C to D, D to A, A to B and B to C in no time at all,
    # but the job begins at A. So the vehicle must first drive there, which takes 5.
    free, slow = [[0] * 4] * 4, [[5] * 4] * 4
    job = Job("J", [{machine: 0} for machine in "ABCDA"])
    assert plain(Instance("ABCD", [job], Transport("ABCD", free, slow, start="C"))) == (5, 5)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("make", [random_shop, random_real_shop])
def test_the_start_is_a_complete_and_feasible_hint(make, seed):
    model, solver = model_of(from_heuristic(make(seed))), cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    solver.parameters.num_workers = 1
    assert len(model.proto.solution_hint.vars) == len(model.proto.variables)
    assert solver.solve(model) == cp_model.OPTIMAL


def test_with_no_time_the_start_is_returned_with_a_note(hard):
    outcome = cpsat.run(replace(hard, deadline=-math.inf, bound=7))
    assert (outcome.graph is hard.start, outcome.bound) == (True, 7)
    assert "time ran out" in outcome.notes[0]


@pytest.mark.parametrize("limit", [{"deadline": -math.inf}, {"iterations": 0}])
def test_no_start_and_no_schedule_is_a_time_out(hard, limit):
    with pytest.raises(cpsat.NoScheduleError):
        cpsat.run(replace(hard, start=None, **limit))


def test_a_time_out_returns_a_schedule_and_a_bound(hard_shop):
    result = jsmh.solve(hard_shop, "cpsat", time_limit=0.3)
    assert result.status == "feasible"
    assert 0 < result.lower_bound < result.makespan


def test_an_interrupt_ends_a_run_without_limits(hard):
    interrupt = Event()
    outcome = cpsat.run(replace(hard, interrupt=interrupt, report=lambda *_: interrupt.set()))
    assert outcome.bound < evaluate(outcome.graph) <= evaluate(hard.start)


def test_a_failing_report_ends_a_run_without_limits(hard):
    with pytest.raises(ZeroDivisionError):
        cpsat.run(replace(hard, report=lambda *_: 1 / 0))


def test_a_target_ends_a_run_without_limits_and_is_reported(hard):
    target, reports = evaluate(hard.start) - 1, []
    outcome = cpsat.run(replace(hard, target=target, report=lambda *pair: reports.append(pair)))
    assert outcome.bound < evaluate(outcome.graph) <= reports[-1][0] <= target


@pytest.mark.parametrize("workers", [1, 2])
def test_iterations_give_the_same_schedule_twice(hard, workers):
    request = replace(hard, iterations=20_000, workers=workers, seed=2**63 - 1)
    first, second = cpsat.run(request), cpsat.run(request)
    assert (first.graph.nodes == second.graph.nodes).all()
    assert first.bound == second.bound


def test_a_shop_too_large_to_model_keeps_its_start(hard, monkeypatch):
    monkeypatch.setattr(scope, "MOST_CONSTRAINTS", 100)
    outcome = cpsat.run(hard)
    assert outcome.graph is hard.start
    assert "too large" in outcome.notes[0]


def test_times_beyond_the_solvers_integers_are_refused_clearly():
    # CP-SAT adds up the ranges of all variables: 12,000 of nearly 10^15 each pass 2^63.
    jobs = [Job(f"J{job}", [{"M": 8 * 10**10}]) for job in range(12_000)]
    with pytest.raises(cpsat.NoScheduleError, match="too many digits"):
        cpsat.run(Request(shop=Shop(Instance(["M"], jobs)), iterations=1))


@pytest.mark.parametrize("unit", [10**9 + 7, 10**11 + 3])
def test_long_times_are_proven_to_the_last_digit(unit):
    # CP-SAT reports its objective and bound as floats. Johnson's rule puts B first, and then the
    # mill never waits: 1 unit at the saw, 4 + 2 at the mill, and the single tick.
    jobs = [
        Job("A", [{"Saw": 3 * unit}, {"Mill": 2 * unit + 1}]),
        Job("B", [{"Saw": unit}, {"Mill": 4 * unit}]),
    ]
    assert plain(Instance(["Saw", "Mill"], jobs)) == (7 * unit + 1,) * 2


@pytest.mark.parametrize("seed", range(10))
def test_times_beyond_32_bits_equal_brute_force(seed):
    # Presolve, left on, gets most of these wrong.
    random = Random(seed)

    def time():
        return random.randint(0, 10**10)

    def operation():
        return {machine: time() for machine in random.sample("ABC", 2)}

    jobs = [Job(name, [operation(), operation()]) for name in "12"]
    loaded, empty = ([[time() for _ in "ABCD"] for _ in "ABCD"] for _ in range(2))
    instance = Instance("ABC", jobs, Transport("ABCD", loaded, empty, station="D"))
    result = jsmh.solve(instance, "cpsat", iterations=10**6)
    assert (result.status, result.makespan) == ("optimal", optimum(instance))
    assert plain(instance) == (result.makespan,) * 2


def test_routes_allow_a_schedule_without_trips():
    # The vehicle is 20 away, so both jobs stay at the station A: 5 + 7.
    jobs = [Job("1", [{"A": 5, "B": 9}]), Job("2", [{"A": 7, "B": 5}])]
    loaded, empty = [[0, 9, 1], [9, 0, 1], [20, 20, 0]], [[0, 1, 1], [20, 0, 9], [20, 1, 0]]
    transport = Transport("ABP", loaded, empty, station="A", start="P", return_to_station=True)
    instance = Instance("AB", jobs, transport)
    result = jsmh.solve(instance, "cpsat")
    assert (result.status, result.makespan) == ("optimal", 12)
    assert plain(instance) == (12, 12)


@pytest.mark.parametrize("seed", range(200, 220))
def test_routes_are_exact_for_setups_and_for_vehicles_that_differ(seed, monkeypatch):
    monkeypatch.setattr(orders, "shortest_setups", lambda model, pool: 0 * pool.setups)
    instance = random_real_shop(seed, setups=True, calendars=False, floor=True)
    assert plain(instance) == (best(instance)[0],) * 2


@pytest.mark.parametrize(("direct", "routed"), [(5, False), (6, True)])
def test_only_a_shortcut_between_families_calls_for_routes(direct, routed):
    # From family 1 to 3 by way of 2 takes 2 + 1 + 2.
    setups = {"M": {"into": dict.fromkeys("123", 2), "between": {"1": {"3": direct}}}}
    instance = Instance(["M"], [Job(name, [{"M": 1}]) for name in "123"], setups=setups)
    assert ("kRoutes" in model_of(Request(shop=Shop(instance))).model_stats()) == routed


@pytest.mark.parametrize(
    "hindrance",
    [
        {"calendars": [{"resources": ["vehicle 1"], "closed": [[0, 9]]}]},
        {"floor": {"vehicles": {1: {"free": 9}}}},
        {"floor": {"vehicles": {1: {"at": "B"}}}},
    ],
)
def test_the_only_trip_may_go_to_the_second_vehicle(hindrance):
    # The first is closed, busy or 4 away. The second keeps the job from waiting: 1 + 4 + 1.
    transport = Transport("AB", [[0, 4], [4, 0]], vehicles=2, start="A")
    instance = Instance("AB", [Job("J", [{"A": 1}, {"B": 1}])], transport, **hindrance)
    assert plain(instance) == (6, 6)


def test_a_vehicle_does_not_follow_its_job_while_it_is_closed():
    # Vehicle 1 carries the job from A to B and closes. Vehicle 2 carries it to C and closes for
    # long. At 4 the first reopens at B, so it needs 2 to get to C before the last trip: 4 + 2 + 2.
    transport = Transport("ABCD", [[2] * 4] * 4, vehicles=2)
    calendars = [
        {"resources": ["vehicle 1"], "closed": [[2, 4]]},
        {"resources": ["vehicle 2"], "closed": [[0, 2], [4, 50]]},
    ]
    job = Job("J", [{machine: 0} for machine in "ABCD"])
    assert plain(Instance("ABCD", [job], transport, calendars=calendars)) == (8, 8)


def test_operations_of_length_zero_keep_their_order_within_a_pause():
    # Going first, Early would cost a setup of 9 that has to wait for the machine to open. So it
    # goes second, which is at 5 and not at 0, though no open time passes between the two.
    jobs = [Job("Early", [{"M": 0}], due=0), Job("Late", [{"M": 0}], 5, due=5)]
    instance = Instance(
        ["M"],
        jobs,
        objective="tardiness",
        setups={"M": {"between": {"Early": {"Late": 9}}}},
        calendars=[{"closed": [[0, 10]]}],
    )
    assert plain(instance) == (5, 5)


def test_breaking_ties_leaves_the_bound_on_the_makespan_alone():
    # The fewest late jobs take 25, but a schedule of 17 exists.
    result = jsmh.solve(real_case("aim-late-jobs"), "cpsat")
    assert result.lower_bound <= 17 < result.makespan


def test_progress_is_in_values_of_the_aim():
    request, reports = from_heuristic(real_case("aim-late-jobs")), []
    outcome = cpsat.run(replace(request, report=lambda *pair: reports.append(pair)))
    assert reports[-1][0] == outcome.bound == request.shop.value_ticks(3)


def test_a_calendar_with_too_many_pauses_keeps_its_start():
    # Each job spans 1,500 pauses, and the order of the two decides the value.
    jobs = [Job("1", [{"M": 1500}], due=0), Job("2", [{"M": 1500}], due=0, weight=2)]
    closed = [[2 * n + 1, 2 * n + 2] for n in range(3000)]
    instance = Instance(["M"], jobs, objective="tardiness", calendars=[{"closed": closed}])
    request = from_heuristic(instance)
    outcome = cpsat.run(request)
    assert outcome.graph is request.start
    assert "too large" in outcome.notes[0]


def test_a_value_that_no_float_holds_is_not_called_proven():
    jobs = [Job(name, [{"M": 10**11 + 1}], weight=10**5 + 1) for name in "12"]
    outcome = cpsat.run(from_heuristic(Instance(["M"], jobs, objective="flow-time")))
    assert outcome.bound == 0
    assert "too many digits" in outcome.notes[0]
