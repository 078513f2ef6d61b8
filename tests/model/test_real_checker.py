"""The checker on rules 12 to 17."""

import runpy
from collections import Counter
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from jsmh import Instance, Job, Operation, Schedule, check, solve
from jsmh.formats.native_writer import instance_to_dict
from jsmh.formats.schedule_json import result_to_dict
from jsmh.model.aims import value_of
from jsmh.model.timeline import job_routes, total
from tests.model.morning import plan, shop
from tests.plots.schedules import result_of
from tests.random_real_shops import random_real_shop


def moved(job, step, start, end, kind="operations"):
    items = [
        replace(item, start=start, end=end) if (item.job, item.step) == (job, step) else item
        for item in getattr(plan(), kind)
    ]
    return replace(plan(), **{kind: items})


def with_floor(**changes):
    return replace(plan(), floor=replace(plan().floor, **changes))


@pytest.mark.parametrize(
    ("schedule", "rule", "cause"),
    [
        (replace(plan(), value=28), 12, "the value of the aim tardiness is 56, not 28"),
        (replace(plan(), objective="late-jobs"), 12, "late-jobs is 2, not 56"),
        (moved("Gear", 1, 104, 154), 13, "the setup from steel to Gear takes 15 and ends at 105"),
        (moved("Gear", 1, 105, 125), 14, "takes 20 of open time, so it ends at 155, not 125"),
        (moved("Shaft", 2, 140, 190), 14, "starts at 140, while Lathe is closed until 150"),
        (moved("Shaft", 1, 55, 85), 17, "before the floor frees the job at 60"),
        (moved("Shaft", 1, 61, 91), 17, "it is running, and goes on at once from 60"),
        (moved("Shaft", 1, 60, 85), 14, "takes 30 of open time"),
        (with_floor(vehicles={1: {"at": "Lathe", "free": 87}}), 17, "from Lathe before 91"),
        (with_floor(machines={"Lathe": {"free": 101}}), 17, "the floor frees the machine at 101"),
        (with_floor(jobs={"Shaft": {"done": 1}}), 17, "the floor says that this step is done"),
        (with_floor(jobs={"Bolt": {}}), 17, "its floor does not fit the shop"),
    ],
)
def test_each_broken_rule_is_named(schedule, rule, cause):
    assert rule in [found.rule for found in check(shop(), schedule) if cause in found.cause]


def test_a_schedules_own_floor_takes_the_place_of_the_shops():
    later = shop(floor={"now": 500})
    assert check(later, plan()) == []
    assert check(later, replace(plan(), floor=None))


def test_operations_that_start_and_end_together_are_set_up_in_the_order_listed():
    jobs = [Job(name, [{"Gauge": 0}]) for name in "AB"]
    gauge = Instance(["Gauge"], jobs, setups={"Gauge": {"between": {"B": {"A": 1}}}})
    operations = [Operation(name, 1, "Gauge", 0, 0) for name in "AB"]
    assert check(gauge, Schedule(operations, [], 0)) == []
    assert [found.rule for found in check(gauge, Schedule(operations[::-1], [], 0))] == [13]


REFEREE = Path(__file__).parents[3] / "shared/referee.py"


def mutated(instance, schedule, random):
    """Move, stretch, reorder or reassign one task, and keep the stated figures true."""
    kind = random.choice([kind for kind in ("operations", "trips") if getattr(schedule, kind)])
    items = list(getattr(schedule, kind))
    item, by = items.pop(at := random.randrange(len(items))), random.choice([-8, -1, -0.5, 0.5, 2])
    hours = instance.open_time(item.machine if kind == "operations" else item.vehicle)
    start, end = hours.fit(max(0, total([item.start, by])), hours.between(item.start, item.end))
    changes = [
        {"start": start, "end": end},
        {"start": total([item.start, by]), "end": total([item.end, by])},
        {"end": total([item.end, by])},
        {"machine": random.choice(instance.machines)}
        if kind == "operations"
        else {"vehicle": random.randint(1, instance.vehicles)},
    ]
    items.insert(random.choice([at, at, 0]), replace(item, **random.choice(changes)))
    schedule = replace(schedule, **{kind: items})
    ends = {job: max(task.end for task in route) for job, route in job_routes(schedule).items()}
    value = value_of(instance.objective, instance.jobs, ends)
    return replace(schedule, makespan=max(ends.values()), value=value)


@pytest.mark.skipif(not REFEREE.exists(), reason="needs the outside judge")
def test_an_outside_judge_agrees_on_schedules_that_are_slightly_changed():
    faults, verdicts = runpy.run_path(str(REFEREE))["faults"], Counter()
    for seed in range(60):
        instance, random = random_real_shop(seed), Random(seed)
        schedule, as_dict = solve(instance, "heuristic").schedule, instance_to_dict(instance)
        for _ in range(15):
            changed = mutated(instance, schedule, random)
            infeasible = any(faults(as_dict, result_to_dict(result_of(changed))))
            assert bool(check(instance, changed)) == infeasible, (seed, changed)
            verdicts[infeasible] += 1
    assert min(verdicts[True], verdicts[False]) > 100


def test_a_setup_is_not_dodged_by_listing_steps_of_length_zero_backwards():
    job = Job("1", [{"A": 0}, {"A": 0}], family=["red", "blue"])
    backwards = Schedule([Operation("1", step, "A", 0, 0) for step in (2, 1)], [], 0)
    plain = Instance(["A"], [job])
    assert check(plain, backwards) == []
    with_setups = replace(plain, setups={"A": {"between": {"red": {"blue": 5}}}})
    assert [violation.rule for violation in check(with_setups, backwards)] == [11]
