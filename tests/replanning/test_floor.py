"""Where the replay leaves jobs, machines and vehicles, and what the shop's own floor changes."""

from dataclasses import replace

import pytest

from jsmh import InputError, Job, Operation, Schedule, Trip, replan, solve
from jsmh.model import JobState, MachineState, VehicleState
from tests.random_real_shops import random_real_shop
from tests.real_cases import real_case
from tests.replanning.cell import down, plan, replanned, shop, times, with_job


def test_what_starts_at_now_has_not_begun():
    floor = replanned(shop(), 35).floor
    assert floor.jobs == {"Shaft": JobState(1, "Saw"), "Gear": JobState(0, "Saw")}


def test_a_drive_that_has_begun_is_finished_first():
    floor = replanned(shop(), 37).floor
    assert floor.jobs["Shaft"] == JobState(1, "Lathe", free=40)
    assert floor.vehicles[1] == VehicleState("Lathe", free=40)
    assert floor.jobs["Gear"] == JobState(0, "Saw", left=18)


def test_a_setup_that_has_begun_is_finished_first():
    assert replanned(shop(), 105).floor.machines["Lathe"] == MachineState("brass", free=115)


def test_a_machine_that_has_been_down_has_done_no_work():
    # Shaft had 10 of its 60 minutes by 50.
    new = replanned(down("Lathe", 50, 200), 90)
    assert new.floor.jobs["Shaft"] == JobState(1, "Lathe", left=50)
    assert times(new)["Shaft", 2] == ("Lathe", 200, 250)


def test_a_vehicle_that_stops_in_mid_drive_delivers_when_it_runs_again():
    assert replanned(down("vehicle 1", 37, 80), 50).floor.jobs["Shaft"] == JobState(1, "Lathe", 83)


def test_a_drive_or_setup_from_an_earlier_plan_is_held_up_by_a_breakdown_too():
    floor = replanned(down("vehicle 1", 38, 80), 50, replanned(shop(), 37)).floor
    assert floor.jobs["Shaft"] == JobState(1, "Lathe", 82)
    floor = replanned(down("Lathe", 110, 200), 120, replanned(shop(), 105)).floor
    assert floor.machines["Lathe"] == MachineState("brass", free=205)


def test_nothing_starts_earlier_than_planned_when_a_break_is_called_off():
    # Shaft now ends at 35 in place of 55, but was not due to be fetched before 55.
    floor = replanned(shop(), 50, plan(down("Saw", 10, 30))).floor
    assert floor.jobs == {"Shaft": JobState(1, "Saw"), "Gear": JobState(0, "Saw")}


def test_a_job_on_a_vehicle_that_has_gone_is_back_at_its_pickup():
    new = replanned(shop().with_vehicles(1), 57)
    assert new.floor.jobs["Gear"] == JobState(1, "Saw")
    assert [(trip.vehicle, trip.start) for trip in new.trips] == [(1, 59)]


def test_cancelled_work_is_replayed_and_then_dropped():
    new = replanned(shop(jobs=shop().jobs[1:]), 70)
    assert new.floor.machines["Lathe"] == MachineState("steel")
    assert times(new) == {("Gear", 2): ("Lathe", 85, 125)}
    assert new.changes.cancelled == ("Shaft",)


def test_a_finished_order_that_leaves_the_book_is_not_cancelled():
    assert replanned(shop(jobs=shop().jobs[1:]), 100).changes.cancelled == ()


@pytest.mark.parametrize(("lathe", "left"), [(120, 90), (40, 10), (20, 0)])
def test_a_new_quantity_keeps_finished_steps_and_the_work_of_a_running_one(lathe, left):
    changed = with_job("Shaft", operations=[{"Saw": 90}, {"Lathe": lathe}])
    assert replanned(changed, 70).floor.jobs["Shaft"] == JobState(1, "Lathe", left=left)


def test_the_work_of_a_running_step_is_remembered_over_several_plans():
    changed = with_job("Shaft", operations=[{"Saw": 60}, {"Lathe": 120}])
    assert replanned(changed, 70, replanned(shop(), 50)).floor.jobs["Shaft"].left == 90


def test_a_plan_is_read_by_its_own_clock():
    # The same shop, counted in seconds from 06:30.
    jobs = [Job("Shaft", [{"Saw": 1800}, {"Lathe": 3600}], due=0)]
    later = shop(jobs=jobs, clock={"start": "2027-03-01 06:30", "unit": "s"}, setups={})
    assert times(replanned(later, "2027-03-01 07:00")) == {("Shaft", 2): ("Lathe", 1800, 4200)}


def test_a_plan_without_a_unit_is_known_by_its_lengths(caplog):
    in_hours = Schedule([Operation("Shaft", 1, "Saw", 0, 0.5)], [], 0.5)
    assert replanned(shop(), 10, in_hours).floor.jobs["Shaft"].left == 20
    assert "it is in h" in caplog.text


def test_another_programs_plan_gets_its_setups_and_calendars_from_the_shop():
    instance = down("Lathe", 50, 60)
    full = plan(instance).schedule
    bare = Schedule(
        [Operation(it.job, it.step, it.machine, it.start, it.end) for it in full.operations],
        [replace(trip, empty_from=None, empty_time=0) for trip in full.trips],
        full.makespan,
    )
    for now in (70, 115):
        assert replanned(instance, now, bare).floor == replanned(instance, now, full).floor


@pytest.mark.parametrize("now", [None, 70])
def test_the_shops_own_floor_overrides_the_replay_and_says_so(now, caplog):
    behind = shop(floor={"now": now, "jobs": {"Shaft": {"done": 1, "left": 55}}})
    new = replanned(behind, 70)
    assert times(new) == {("Shaft", 2): ("Lathe", 70, 125), ("Gear", 2): ("Lathe", 140, 180)}
    assert "overrides the replay for Shaft" in caplog.text


def test_work_ahead_of_the_plan_lets_the_rest_start_earlier():
    ahead = shop(floor={"jobs": {"Shaft": {"done": 2}}})
    assert times(replanned(ahead, 70)) == {("Gear", 2): ("Lathe", 85, 125)}


def test_a_step_that_overruns_displaces_the_one_that_the_plan_had_there(caplog):
    new = replanned(shop(floor={"jobs": {"Shaft": {"done": 1, "left": 5}}}), 120)
    assert times(new) == {("Shaft", 2): ("Lathe", 120, 125), ("Gear", 2): ("Lathe", 140, 180)}
    assert "Gear: by the old plan a step was running" in caplog.text


def test_an_older_floor_is_passed_over_with_a_warning(caplog):
    stale = shop(floor={"now": 60, "jobs": {"Shaft": {"done": 2}}})
    assert replanned(stale, 70).floor.jobs["Shaft"].left == 30
    assert "passed over" in caplog.text


def test_a_step_starts_again_if_its_machine_can_no_longer_run_it(caplog):
    rerouted = with_job("Shaft", operations=[{"Saw": 30}, {"Mill": 70}])
    # A vehicle is at the lathe already.
    assert times(replanned(rerouted, 70))["Shaft", 2] == ("Mill", 75, 145)
    assert "starts again" in caplog.text


def test_work_that_has_begun_before_its_new_release_is_pointed_out(caplog):
    replanned(with_job("Gear", release=500), 70)
    assert "Gear: by the old plan work has begun that is not released" in caplog.text


def test_after_the_end_nothing_is_left():
    new = replanned(shop(), 1000, iterations=100)
    assert (new.operations, new.value) == ((), 0)
    assert replanned(shop(), 2000, new).floor.jobs == new.floor.jobs


def test_a_plan_that_began_on_a_floor_goes_on_from_it():
    instance = real_case("floor")
    old = solve(instance, "heuristic")
    new = replanned(instance, "2027-03-01 10:31", old)
    assert new.floor.jobs["Shaft"] == JobState(1, "Lathe", left=17)
    assert new.floor.jobs["Gear"] == JobState(1, "Lathe", free=273)
    assert new.floor.machines["Mill"].free >= 280
    assert (new.changes.added, new.value) == ((), old.value)


@pytest.mark.parametrize("seed", range(60))
def test_if_nothing_has_changed_the_remaining_work_keeps_its_times(seed):
    instance = random_real_shop(seed)
    # A floor cannot say that a setup within one family has been done.
    setups = {
        machine: {"into": its.into, "between": {a: {**b, a: 0} for a, b in its.between.items()}}
        for machine, its in instance.setups.items()
    }
    old = solve(replace(instance, setups=setups), "heuristic").schedule
    instance, now = replace(instance, setups=setups, floor=None), (old.floor and old.floor.now) or 0
    for share in (0.3, 0.5):
        now += int(share * max(0, old.makespan - now))
        new = replanned(instance, now, old)
        to_come = [task for task in (*old.operations, *old.trips) if task.start >= now]
        assert set(map(_timed, to_come)) <= set(map(_timed, (*new.operations, *new.trips)))
        assert (new.changes.planned, new.changes.moved) == (new.changes.patched, ())
        old = new


def _timed(task):
    resource = task.vehicle if isinstance(task, Trip) else task.machine
    return task.job, task.step, resource, task.start, task.end


@pytest.mark.parametrize(
    ("instance", "now", "message"),
    [
        (shop(), "2027-02-28", "before the old plan's own beginning, Mon 2027-03-01 06:00"),
        (shop(), "half past ten", "now: "),
        (shop(clock={"start": "2027-03-02", "unit": "min"}), -5, "before the shop's plan start"),
        (shop(floor={"now": 90, "jobs": {"Gear": {}}}), 70, "before the moment of the shop's own"),
        (shop(clock=None), 70, '--plan-start "2027-03-01 06:00"'),
        (shop(jobs=[Job("Other", [{"Saw": 1}], due=0)]), 70, "none of its jobs"),
        (
            shop(jobs=[Job(name, [{"Mill": 1}] * 2, due=0) for name in ("Shaft", "Gear")]),
            70,
            "for another shop than cell: 4 of 4 operations",
        ),
    ],
)
def test_a_plan_or_a_moment_that_does_not_belong_is_refused(instance, now, message):
    with pytest.raises(InputError, match=message):
        replan(instance, plan(), now)


def test_a_moment_before_the_last_replanning_is_refused():
    with pytest.raises(InputError, match="own beginning, Mon 2027-03-01 07:10"):
        replan(shop(), replanned(shop(), 70), 60)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (("Gear", 1, "Saw", 10, 30), "job 'Gear', step 1 starts before"),
        (("Shaft", 1, "Mill", 30, 40), "job 'Shaft' has a step 1 twice"),
        (("Shaft", 3, "Mill", 30, 40), "job 'Shaft' lacks its step 2"),
    ],
)
def test_a_plan_that_nobody_could_follow_is_refused(second, message):
    operations = [Operation("Shaft", 1, "Saw", 0, 30), Operation(*second)]
    with pytest.raises(InputError, match=message):
        replan(shop(), Schedule(operations, [], 40), 20)


def test_a_plan_that_names_no_floor_began_from_the_shops_only_if_it_keeps_to_that():
    instance = real_case("floor")
    full = solve(instance, "heuristic").schedule
    bare = replace(full, floor=None, context=None)
    assert replanned(instance, 275, bare).floor == replanned(instance, 275, full).floor
    held_up = shop(floor={"machines": {"Saw": {"free": 100}}})
    new = replanned(held_up, 70, replace(plan().schedule, context=None))
    assert new.floor.jobs["Gear"].done == 1


@pytest.mark.parametrize(
    ("table", "had", "has"),
    [
        ("shifts", {"calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}]}, {}),
        ("downtime", {"calendars": [{"resources": ["Mill"], "closed": [[0, 90]]}]}, {}),
        ("setups", {}, {"setups": {}}),
    ],
)
def test_a_table_that_the_old_plan_had_is_missed(table, had, has, caplog):
    old = plan(shop(**had))
    replanned(shop(**had), 70, old)
    assert "left out" not in caplog.text
    replanned(shop(**has), 70, old)
    assert f"was --{table} left out?" in caplog.text


def test_progress_that_was_not_cleared_is_pointed_out(caplog):
    behind = shop(floor={"jobs": {"Shaft": {"done": 1, "left": 55}}})
    first = replanned(behind, 70)
    assert "sets back" not in caplog.text
    replanned(behind, 130, first)
    assert "Shaft: the shop's floor says just what it said" in caplog.text


def test_an_order_that_gains_its_products_name_is_not_begun_again_in_silence(caplog):
    replanned(with_job("Shaft", name="Shaft S-20"), 70)
    assert "'Shaft' had begun and is taken as cancelled, and 'Shaft S-20' starts" in caplog.text
