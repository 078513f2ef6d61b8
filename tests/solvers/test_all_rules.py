"""What `solve` promises with every solver under aims, setups, calendars and a floor."""

from dataclasses import replace

import pytest

import jsmh
from jsmh import Instance, Job, Sequences
from jsmh.solvers import SOLVERS, SolverError
from tests.brute_force import best
from tests.plain_timing import random_plan
from tests.random_real_shops import random_real_shop
from tests.real_cases import REAL_OPTIMA, real_case

WITHOUT_EXTRAS = [name for name in SOLVERS if name != "cpsat"]
RUNNING = Instance(
    ["A", "B"],
    [Job("1", [{"A": 5}, {"B": 2}], due=12), Job("2", [{"A": 3}], due=12, weight=0.5)],
    objective="tardiness",
    floor={"now": 10, "jobs": {"1": {"left": 1}}},
)


def assert_claims_are_true(result, value, makespan):
    assert result.value_bound <= value <= result.value
    assert result.lower_bound <= makespan
    assert (result.status == "optimal") == (result.value == result.value_bound)


@pytest.mark.parametrize("feature", [{}, {"calendars": "mixed"}, {"floor": True}])
def test_no_solver_claims_too_much_on_random_shops(feature):
    for seed in range(25):
        instance = random_real_shop(seed, **feature)
        optimum = best(instance)
        for solver in WITHOUT_EXTRAS:
            result = jsmh.solve(instance, solver, iterations=50)
            assert jsmh.check(instance, result) == []
            assert_claims_are_true(result, *optimum)


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_time_at_all_still_gives_a_schedule(solver):
    for name, optimum in REAL_OPTIMA.items():
        assert_claims_are_true(jsmh.solve(real_case(name), solver, time_limit=0), *optimum)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("state", "value", "makespan"), [({"done": 1}, 0, 0), ({"left": 4}, 6, 14)]
)
def test_a_floor_may_leave_nothing_to_decide(solver, state, value, makespan):
    jobs = [Job("1", [{"A": 5}], due=11, weight=2)]
    floor = {"now": 10, "jobs": {"1": state}}
    result = jsmh.solve(Instance(["A"], jobs, objective="tardiness", floor=floor), solver)
    assert (result.value, result.makespan, result.status) == (value, makespan, "optimal")


def test_an_own_solver_may_return_sequences_or_a_schedule():
    for seed in range(60):
        instance = random_real_shop(seed)
        sequences, quality, _ = random_plan(instance, seed)
        result = jsmh.solve(instance, lambda _, answer=sequences: answer)
        assert (result.value, result.makespan) == quality
        # Times alone may leave the order of steps of length zero open, and another may be better.
        again = jsmh.solve(instance, lambda _, answer=result.schedule: answer)
        assert (again.value, again.makespan) <= quality


@pytest.mark.parametrize("queue", [[("1", 1), ("2", 1)], [("2", 1)]])
def test_a_running_step_is_listed_first_or_not_at_all(queue):
    # Job 1 ends at 10 + 1 + 2, one late. Job 2 ends at 10 + 1 + 3, two late at half the weight.
    assert jsmh.solve(RUNNING, lambda _: Sequences({"A": queue, "B": [("1", 2)]})).value == 2


def test_nothing_goes_ahead_of_a_running_step():
    with pytest.raises(SolverError, match="job '1', step 1 is running"):
        jsmh.solve(RUNNING, lambda _: Sequences({"A": [("2", 1), ("1", 1)], "B": [("1", 2)]}))


def test_a_start_is_never_made_worse_even_if_it_had_another_aim():
    for seed in range(40):
        instance = random_real_shop(seed)
        sequences, quality, _ = random_plan(instance, seed)
        start = jsmh.solve(replace(instance, objective="flow-time"), lambda _, s=sequences: s)
        result = jsmh.solve(instance, iterations=seed % 2 * 50, start_from=start)
        assert (result.value, result.makespan) <= quality


@pytest.mark.parametrize("name", ["aim-late-jobs", "floor", "night-machine", "overdue"])
def test_the_progress_speaks_of_the_aim(name):
    instance, heard = real_case(name), []
    result = jsmh.solve(instance, iterations=500, on_progress=lambda *pair: heard.append(pair))
    assert heard[-1] == (result.value, result.value_bound)
    assert [value for value, _ in heard] == sorted((value for value, _ in heard), reverse=True)


def test_a_start_from_another_floor_points_to_replanning():
    with pytest.raises(jsmh.InputError, match=r"it has another floor.* use replan"):
        jsmh.solve(replace(RUNNING, floor=None), start_from=jsmh.solve(RUNNING, "msbh"))
