"""`jsmh.evaluator`, and the genetic algorithm that the examples build on it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import jsmh
from examples.own_solver import genetic, most_work_left
from jsmh import InputError, Sequences
from tests.plain_graph import busy_shop, small_shop
from tests.plain_timing import random_plan
from tests.random_real_shops import random_real_shop

CROSSING = small_shop("A1 B2", "B3 A4", loaded=1, empty=1)
FORWARDS = {"A": [("1", 1), ("2", 2)], "B": [("2", 1), ("1", 2)]}


def test_one_evaluator_judges_plan_after_plan():
    for seed in range(60):
        instance = random_real_shop(seed) if seed % 3 else busy_shop(seed)
        evaluate = jsmh.evaluator(instance)
        for attempt in range(3):
            sequences, (value, _), _ = random_plan(instance, attempt)
            assert evaluate(sequences) == value
        without_trips = replace(sequences, vehicles=None)
        assert evaluate(without_trips) == jsmh.solve(instance, lambda _, s=without_trips: s).value


@pytest.mark.parametrize(
    "cycle",
    [
        Sequences({machine: queue[::-1] for machine, queue in FORWARDS.items()}),
        Sequences({**FORWARDS, "B": FORWARDS["B"][::-1]}, [[("2", 2), ("1", 2)]]),
    ],
)
def test_a_cycle_has_no_value_and_leaves_no_trace(cycle):
    evaluate = jsmh.evaluator(CROSSING)
    # Job 2 takes 3 on B, 1 on the robot and 4 on A, and never waits.
    assert [evaluate(cycle), evaluate(Sequences(FORWARDS))] == [None, 8]


@pytest.mark.parametrize(
    ("sequences", "fault"),
    [
        (FORWARDS, "expected Sequences, not dict"),
        (Sequences([FORWARDS["A"]]), r"expected \(job, step\) pairs"),
        (Sequences({"A": [1, 2]}), r"expected \(job, step\) pairs"),
        (Sequences({"A": [("1", 1, "A")]}), r"not \('1', 1, 'A'\)"),
        (Sequences({**FORWARDS, "C": []}), "no machine 'C'"),
        (Sequences({**FORWARDS, "A": [("1", 0)]}), "no operation for job '1', step 0"),
        (Sequences({**FORWARDS, "A": FORWARDS["A"] * 2}), "listed 2 times"),
        (Sequences(FORWARDS, [[("1", 2)]]), "trip for job '2', step 2 is listed 0 times"),
    ],
)
def test_faulty_sequences_are_named_and_leave_no_trace(sequences, fault):
    evaluate = jsmh.evaluator(CROSSING)
    with pytest.raises(InputError, match=fault):
        evaluate(sequences)
    assert evaluate(Sequences(FORWARDS)) == 8


def test_threads_may_share_an_evaluator():
    instance = busy_shop(1)
    plans = [random_plan(instance, seed) for seed in range(20)] * 20
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(jsmh.evaluator(instance), [plan[0] for plan in plans]))
    assert values == [plan[1][0] for plan in plans]


def test_the_example_improves_with_work():
    instance = busy_shop(2)
    few, many = (jsmh.solve(instance, genetic, iterations=count).value for count in (1, 1500))
    assert many < few


@pytest.mark.parametrize("solver", [genetic, most_work_left])
def test_the_examples_cope_with_every_rule(solver):
    for seed in range(20):
        instance = random_real_shop(seed, floor=True)
        assert jsmh.check(instance, jsmh.solve(instance, solver, iterations=60)) == []
