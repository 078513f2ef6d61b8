from itertools import pairwise

import pytest

from jsmh import Operation, Schedule, Trip, solve
from jsmh.model.analysis import Split, Use, analyse
from jsmh.model.timeline import EmptyDrive, total
from tests.plots.schedules import flow_line, two_jobs
from tests.random_shops import random_shop


def test_use_counts_empty_drives_and_idle_resources():
    analysis = analyse(two_jobs())
    busy = Use(working=4, idle=6)
    assert analysis.machines == {"Saw": busy, "Lathe": busy, "Drill": Use(idle=10)}
    assert analysis.vehicles == {1: Use(working=4, empty=1, idle=5), 2: Use(idle=10)}
    assert (busy.share, analysis.vehicles[1].share) == (0.4, 0.5)
    assert analysis.vehicle_use == 0.25
    assert analysis.empty_share == 0.2


def test_a_job_waits_from_the_end_of_its_operation_to_its_pickup():
    waits = analyse(two_jobs()).waits
    assert {trip.job: wait for trip, wait in waits.items()} == {"Shaft": 0, "Gear": 6 - 4}


def test_the_critical_path_runs_through_the_empty_drive():
    schedule = two_jobs()
    analysis = analyse(schedule)
    assert analysis.critical_path == [
        schedule.operations[0],
        schedule.trips[0],
        EmptyDrive("Gear", 2, 1, "Lathe", "Saw", 5, 6),
        schedule.trips[1],
        schedule.operations[3],
    ]
    machines = {"Saw": 3, "Lathe": 2, "Drill": 0}
    assert analysis.split == Split(machines=machines, loaded=4, empty=1, release=0, slack=0)


def test_the_drive_from_the_vehicles_start_is_not_taken_for_a_release():
    trip = Trip("A", 1, 1, "Dock", "Saw", 4, 5, empty_from="Garage", empty_time=4)
    split = analyse(Schedule([Operation("A", 1, "Saw", 5, 6)], [trip], 6)).split
    assert (split.empty, split.release) == (4, 0)


def test_a_late_release_begins_the_path_and_decimals_add_exactly():
    operations = [Operation("A", 1, "Saw", 0.1, 0.3), Operation("B", 1, "Saw", 0.3, 0.7)]
    split = analyse(Schedule(operations, [], 0.7)).split
    assert (split.release, split.machines) == (0.1, {"Saw": 0.6})


def test_the_path_passes_operations_of_length_zero_in_whatever_order_they_are_listed():
    # B reaches the gauge at 5 and takes no time there. C, queued behind it, does not wait
    # for a release, though nothing in the times says which of B and C went first.
    operations = [
        Operation("C", 1, "Gauge", 5, 5),
        Operation("B", 1, "Saw", 0, 5),
        Operation("B", 2, "Gauge", 5, 5),
        Operation("C", 2, "Mill", 5, 8),
    ]
    split = analyse(Schedule(operations, [], 8)).split
    assert (split.release, split.machines) == (0, {"Gauge": 0, "Saw": 5, "Mill": 3})


def test_a_needless_wait_is_slack():
    operations = [Operation("A", 1, "Saw", 0, 2), Operation("A", 2, "Mill", 5, 6)]
    split = analyse(Schedule(operations, [], 6)).split
    assert (split.slack, split.release) == (3, 0)


def test_the_path_of_an_infeasible_schedule_ends():
    twice = [Operation("A", 1, "Saw", 1, 2)] * 2
    assert set(analyse(Schedule(twice, [], 2)).critical_path) == set(twice)


def test_a_path_longer_than_the_recursion_limit():
    # Each path through a flow line of unit times has one operation for each unit of the makespan.
    assert len(analyse(flow_line(3000, 2)).critical_path) == 3001


@pytest.mark.parametrize("solver", ["heuristic", "msbh-plain"])
def test_on_random_shops_the_path_is_tight_and_its_parts_add_up(solver):
    for seed in range(300):
        shop = random_shop(seed)
        schedule = solve(shop, solver).schedule
        analysis = analyse(schedule)
        path, split = analysis.critical_path, analysis.split
        parts = [*split.machines.values(), split.loaded, split.empty, split.release]
        assert total(parts) == schedule.makespan, seed
        assert all(earlier.end == later.start for earlier, later in pairwise(path)), seed
        assert split.release in {0, *(job.release for job in shop.jobs)}, seed


def test_a_shop_without_transport_has_no_vehicle_use():
    schedule = flow_line(2, 2)
    assert analyse(schedule).vehicle_use is None


def test_a_makespan_of_zero_has_no_shares():
    schedule = Schedule([Operation("A", 1, "Saw", 0, 0)], [Trip("A", 1, 1, "Dock", "Saw", 0, 0)], 0)
    assert analyse(schedule).vehicle_use == 0
