import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import jsmh
from jsmh import Instance, Job, Transport
from jsmh.graph.shop import Shop
from jsmh.solvers.bounds import driving, lower_bound, value_bound
from tests.brute_force import best, optimum
from tests.random_real_shops import AIMS, random_real_shop
from tests.random_shops import random_shop

ROOT = Path(__file__).parents[2]


def bound(instance, **options):
    shop = Shop(instance)
    return shop.time(shop.clock_time(lower_bound(shop, **options)))


def aim_bound(instance):
    shop = Shop(instance)
    return shop.value(value_bound(shop, lower_bound(shop)))


def shop_of(routes, transport=None, releases=None):
    machines = sorted({machine for route in routes for step in route for machine in step})
    releases = releases or [0] * len(routes)
    jobs = [Job(f"J{job}", route, releases[job]) for job, route in enumerate(routes)]
    return Instance(machines, jobs, transport)


def shuttle(vehicles):
    return Transport("AB", [[0, 4], [4, 0]], [[0, 3], [3, 0]], vehicles=vehicles)


def test_a_job_takes_its_shortest_path_over_machines():
    # The fast machine B is far: 2 + 5 + 1 = 8, against 2 + 1 + 3 = 6 on C.
    transport = Transport("ABC", [[0, 5, 1], [5, 0, 5], [1, 5, 0]])
    assert bound(shop_of([[{"A": 2}, {"B": 1, "C": 3}]], transport), work=0) == 6


def test_a_job_waits_for_the_vehicle_and_is_carried_back():
    # The vehicle needs 7 to get to the dock, then 2 out, 3 on the machine and 1 back.
    times = [[0, 2, 9], [1, 0, 9], [7, 9, 0]]
    transport = Transport("DAG", times, station="D", start="G", return_to_station=True)
    assert bound(shop_of([[{"A": 3}]], transport), work=0) == 13


def test_a_machine_adds_its_least_head_and_tail_to_its_load():
    # M cannot begin before 2, works for 3 + 3, and 4 more follow.
    routes = [[{own: 2}, {"M": 3}, {own: 4}] for own in "AB"]
    assert bound(shop_of(routes), work=0) == 12


def test_an_early_job_does_not_hide_the_load_of_late_ones():
    # The two jobs released at 10 need 3 each.
    routes = [[{"M": 1}], [{"M": 3}], [{"M": 3}]]
    assert bound(shop_of(routes, releases=[0, 10, 10]), work=0) == 16


def test_a_set_of_machines_shares_the_work_confined_to_it():
    # A and B share 4 + 4 + 3 + 3. The nearly idle C is of no help.
    routes = [[{"A": time, "B": time}] for time in (4, 4, 3, 3)] + [[{"C": 1}]]
    assert bound(shop_of(routes), work=0) == 7


def test_the_bound_is_a_multiple_of_what_divides_all_times():
    # Two machines share 12, but sums of fours skip 6.
    assert bound(shop_of([[{"A": 4, "B": 4}]] * 3), work=0) == 8


def test_a_robot_drives_back_empty_where_more_jobs_go_one_way():
    # Three trips out and one back take 16, and leave one return of 3 with no job.
    routes = [[{"A": 0}, {"B": 0}]] * 3 + [[{"B": 0}, {"A": 0}]]
    assert bound(shop_of(routes, shuttle(1)), work=0) == 19


def test_a_fleet_shares_its_loaded_and_empty_driving():
    # Each of two vehicles drives out, back and out again: 4 + 3 + 4.
    assert bound(shop_of([[{"A": 0}, {"B": 0}]] * 4, shuttle(2)), work=0) == 11


def test_refutation_sees_that_operations_are_not_interrupted():
    # With the second job cutting in at 1, both are done by 9. In one piece, the first job either
    # waits, 1 + 2 + 4 + 3 = 10, or goes first, 4 + 2 + 5 = 11.
    shop = shop_of([[{"M": 4}, {"A": 3}], [{"M": 2}, {"B": 5}]], releases=[0, 1])
    assert (bound(shop, work=0), bound(shop)) == (9, 10)


def test_the_largest_times_and_fleet_do_not_overflow():
    # Each job has a vehicle to itself, so the 150 trips of 10^12 run side by side.
    transport = Transport("AB", [[0, 10**12], [10**12, 0]], vehicles=1000)
    assert bound(shop_of([[{"A": 0}, {"B": 0}]] * 150, transport)) == 10**12


def random_transportation(seed):
    """Return a problem, and its optimum as an assignment of single units."""
    random = np.random.default_rng(seed)
    cost = random.integers(0, 20, (5, 7))
    rows, columns = random.integers(0, 5, 30), random.integers(0, 7, 30)
    units = cost[np.ix_(rows, columns)]
    problem = cost, np.bincount(rows, minlength=5), np.bincount(columns, minlength=7)
    return problem, units[linear_sum_assignment(units)].sum()


@pytest.mark.parametrize("seed", range(20))
def test_the_transportation_problem_is_solved_exactly(seed):
    problem, cheapest = random_transportation(seed)
    assert driving.least_cost(*problem) == cheapest


def test_a_transportation_problem_cut_short_errs_downwards():
    problem, cheapest = random_transportation(0)
    assert 0 < driving.least_cost(*problem, work=50) < cheapest


@pytest.mark.parametrize(("paper", "count"), [(False, 300), (True, 30)])
def test_no_bound_is_above_brute_force(paper, count):
    shops = (random_shop(seed, paper=paper) for seed in range(count))
    assert [shop.name for shop in shops if bound(shop) > optimum(shop)] == []


@pytest.mark.parametrize("folder", ["tests/cases", "benchmarks/single-robot"])
def test_no_bound_is_above_a_known_schedule(folder):
    with (ROOT / folder / "best-known.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            instance = jsmh.read(ROOT / folder / f"{row['instance']}.yaml")
            assert bound(instance) <= float(row["upper"]), instance.name


def test_a_machine_is_set_up_once_for_each_family():
    # Four operations of 1, and setups of 5 and 7. The third family's job may go elsewhere.
    jobs = [Job(str(n), [{"M": 1}], family=family) for n, family in enumerate("aabb")]
    jobs.append(Job("c", [{"M": 1, "N": 1}]))
    assert bound(Instance("MN", jobs, setups={"M": {"into": {"a": 5, "b": 7, "c": 9}}})) == 16


def test_a_job_waits_for_a_machine_that_is_held_up():
    shop = shop_of([[{"A": 2}, {"B": 3}, {"A": 1}]])
    assert bound(replace(shop, floor={"machines": {"B": {"free": 10}}})) == 14


def test_a_job_pauses_with_each_machine_and_with_the_vehicle():
    # It leaves A at 2 + 5, the vehicle arrives at 9 + 4, and B opens at 20.
    closed = {"A": [1, 6], "vehicles": [6, 9], "B": [13, 20]}
    calendars = [{"resources": [name], "closed": [span]} for name, span in closed.items()]
    assert bound(replace(shop_of([[{"A": 2}, {"B": 3}]], shuttle(1)), calendars=calendars)) == 23


def test_a_set_of_machines_has_only_its_open_time():
    # A does 6 of the 10 before B opens, and then each does 2.
    calendars = [{"resources": ["B"], "closed": [[0, 6]]}]
    assert bound(replace(shop_of([[{"A": 1, "B": 1}]] * 10), calendars=calendars)) == 8


@pytest.mark.parametrize(
    ("objective", "least"),
    [("tardiness", 13), ("late-jobs", 3), ("max-tardiness", 9), ("flow-time", 25)],
)
def test_jobs_leave_a_machine_in_turn(objective, least):
    # Each alone is on time. In turn they end at 2, 4 and, after the pause, 11, the heaviest first.
    jobs = [Job(str(weight), [{"M": 2}], due=2, weight=weight) for weight in (1, 2, 3)]
    instance = Instance(["M"], jobs, objective=objective, calendars=[{"closed": [[5, 10]]}])
    assert aim_bound(instance) == least


def test_some_job_takes_as_long_as_the_makespan():
    # Two machines share 12, so one of the jobs ends at 8, which is 3 late.
    jobs = [Job(name, [{"A": 4, "B": 4}], due=5) for name in "123"]
    assert aim_bound(Instance("AB", jobs, objective="tardiness")) == 3


def test_the_largest_weighted_sums_do_not_overflow():
    jobs = [Job(name, [{"M": 10**12}], weight=10**5) for name in "123"]
    assert 5.99e17 < aim_bound(Instance(["M"], jobs, objective="flow-time")) <= 6 * 10**17


@pytest.mark.parametrize("objective", AIMS)
def test_no_bound_is_above_brute_force_under_all_rules(objective):
    for seed in range(AIMS.index(objective), 300, len(AIMS)):
        shop = random_real_shop(seed, objective=objective)
        assert aim_bound(shop) <= best(shop)[0], shop.name
        assert bound(shop) <= optimum(shop), shop.name
