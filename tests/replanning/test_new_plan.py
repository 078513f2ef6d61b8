"""Patching, searching and calming, and the account of what has changed."""

from dataclasses import replace
from random import Random

import pytest

from jsmh import Instance, Job, Sequences, replan, solve
from jsmh.graph.shop import Shop
from jsmh.model.changes import Changes, Move
from jsmh.replanning.entry import situation
from jsmh.replanning.patch import old_orders, patch
from tests.random_real_shops import random_real_shop
from tests.replanning.cell import down, plan, replanned, shop, times, with_job

WORK = 20_000


def test_a_rush_order_is_patched_in_ahead_of_lighter_work():
    rush = Job("Rush", [{"Lathe": 20}], due=125, weight=8, family="steel")
    new = replanned(shop(jobs=[*shop().jobs, rush]), 70)
    # Gear is then complete at 120 + 15 + 40, which is 15 late.
    assert times(new)["Rush", 1] == ("Lathe", 100, 120)
    assert new.changes == Changes(planned=0, patched=15, added=("Rush",), newly_late=("Gear",))


def test_an_order_that_can_wait_is_patched_in_behind():
    stock = Job("Stock", [{"Lathe": 20}], due=900, family="brass")
    assert times(replanned(shop(jobs=[*shop().jobs, stock]), 70))["Stock", 1] == ("Lathe", 155, 175)


def test_a_job_that_waits_at_a_broken_machine_is_carried_to_another():
    new = replanned(down("Lathe", 70, 400), 70, iterations=WORK)
    assert times(new)["Gear", 2] == ("Mill", 75, 195)
    # Shaft ends at 430 either way. Behind it, Gear would have ended at 485.
    assert (new.changes.patched, new.value) == (320 + 325, 320 + 35)
    assert new.changes.moved == (Move("Gear", 2, "Lathe", ("Shaft", 2), 115),)


def test_a_due_date_can_make_an_order_late_and_on_time_again():
    sooner = replanned(with_job("Gear", due=150), 70)
    assert (sooner.changes.planned, sooner.value, sooner.changes.newly_late) == (0, 5, ("Gear",))
    later = replanned(shop(), 80, sooner)
    assert (later.changes.planned, later.value, later.changes.on_time_again) == (5, 0, ("Gear",))


def orders(**queues):
    """Return a solver that gives each machine these jobs of one step."""
    return lambda _: Sequences({name: [(job, 1) for job in jobs] for name, jobs in queues.items()})


def test_changes_that_gain_nothing_are_put_back():
    # Only b is late, and only if it follows a. The twins X and Y need not exchange anything.
    jobs = [Job("a", [{"M": 5}]), Job("b", [{"M": 5}], due=5), *(Job(n, [{"M": 5}]) for n in "cde")]
    jobs += [Job("x", [{"X": 20, "Y": 20}]), Job("y", [{"X": 20, "Y": 20}])]
    instance = Instance(["M", "X", "Y"], jobs, objective="tardiness")
    old = solve(instance, orders(M="abcde", X="x", Y="y"))
    new = replan(instance, old, 0, orders(M="bedca", X="y", Y="x")).schedule
    assert new.value == 0
    assert {move.job for move in new.changes.moved} == {"a", "b"}  # as in b c d e a


def test_a_solver_that_does_worse_leaves_the_patched_plan():
    instance = Instance(["M"], [Job("a", [{"M": 5}]), Job("b", [{"M": 9}])], objective="flow-time")
    new = replan(instance, solve(instance, orders(M="ab")), 0, orders(M="ba"))
    assert (new.value, new.schedule.changes.moved) == (5 + 14, ())


@pytest.mark.parametrize("seed", range(40))
def test_new_and_cancelled_work_in_any_shop_is_never_worse_than_patched(seed):
    instance, random = random_real_shop(seed, floor=False), Random(seed)
    old = solve(instance, "heuristic")
    rush = replace(random.choice(instance.jobs), name="Rush", due=0)
    kept = instance.jobs[:-1] if len(instance.jobs) > 1 else instance.jobs
    instance = replace(instance, jobs=[*kept, rush])
    if instance.vehicles > 1:
        instance = instance.with_vehicles(instance.vehicles - 1)
    now = random.randint(0, int(old.makespan) // 2)
    patched, new = (replan(instance, old, now, iterations=work) for work in (0, 2_000))
    assert patched.schedule.changes.moved == ()
    assert new.schedule.changes.patched == patched.value
    assert (new.value, new.makespan) <= (patched.value, patched.makespan)
    if (new.value, new.makespan) == (patched.value, patched.makespan):
        assert new.schedule == patched.schedule


def test_in_a_hurry_new_work_goes_first_whatever_it_costs_the_rest():
    # Ahead of Gear it ends at 120, and makes Gear 15 late. Behind, at 185, it costs only 0.6.
    light = Job("Light", [{"Lathe": 20}], due=125, weight=0.01, family="steel")
    now = situation(shop(jobs=[*shop().jobs, light]), plan().schedule, 70)
    floor = Shop(now.instance)
    old = old_orders(floor, now.plan)
    ends = [times(floor.schedule(patch(floor, old, hurry=it))) for it in (False, True)]
    assert [it["Light", 1][2] for it in ends] == [185, 120]
