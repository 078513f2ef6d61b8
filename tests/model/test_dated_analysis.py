from dataclasses import replace

from jsmh import Instance, Job, Operation, Schedule, check, solve
from jsmh.model import Clock, Floor, timeline
from jsmh.model.analysis import Split, Use, analyse
from jsmh.model.orders import Waits
from jsmh.model.timeline import EmptyDrive, Setup, total
from jsmh.model.wording import Wording
from tests.model.morning import plan, shop
from tests.random_real_shops import random_real_shop


def test_the_plan_of_these_tests_is_feasible():
    assert check(shop(), plan()) == []


def test_setups_and_empty_drives_begin_when_the_floor_frees_their_resource():
    shaft, gear = plan().operations[1::2]
    assert timeline.machine_programmes(plan())["Lathe"] == [
        Setup("Shaft", 2, "Lathe", None, "steel", 60, 65),
        shaft,
        Setup("Gear", 2, "Lathe", "steel", "Gear", 170, 178),
        gear,
    ]
    assert timeline.vehicle_tours(plan())[1][0] == EmptyDrive("Shaft", 2, 1, "Lathe", "Saw", 70, 74)


def test_an_operation_pauses_over_the_break():
    shaft = plan().operations[1]
    assert timeline.pieces(plan(), shaft) == [(100, 120), (150, 170)]
    assert (timeline.work(plan(), shaft), timeline.length(shaft)) == (40, 70)


def test_each_resource_accounts_for_the_time_from_now_to_the_end():
    analysis = analyse(plan())
    assert analysis.span == 148
    assert analysis.machines["Lathe"] == Use(working=70, setup=13, idle=35, closed=30)
    # The vehicle is not free for the first 10 minutes.
    assert analysis.vehicles[1] == Use(working=20, empty=8, idle=80, closed=40)


def test_a_late_job_knows_what_it_waited_for():
    analysis = analyse(plan())
    assert list(analysis.orders) == ["Shaft", "Gear"]
    (gear,) = analysis.late
    assert (gear.ready, gear.completion, gear.late_by) == (60, 208, 28)
    assert (gear.working, gear.moving) == (50, 10)
    assert gear.waits == Waits(queues={"Saw": 30, "Lathe": 5}, setups=23, vehicle=0, closed=30)


def test_the_critical_path_runs_through_setups_and_closed_time():
    machines = {"Saw": 30, "Lathe": 70}
    expected = Split(machines=machines, loaded=10, empty=0, setups=8, closed=30, release=0, slack=0)
    assert analyse(plan()).split == expected


def test_a_queue_counts_the_jobs_that_are_released_and_not_begun():
    jobs = [
        Job(name, [{"Saw": 2}], release)
        for name, release in {"A": 0, "B": 1, "C": 1, "D": 2}.items()
    ]
    operations = [Operation(name, 1, "Saw", 2 * n, 2 * n + 2) for n, name in enumerate("ABCD")]
    # D comes just as B is taken, so there are never three.
    analysis = analyse(Schedule(operations, [], 8), Instance(["Saw"], jobs))
    assert analysis.longest_queues == {"Saw": 2}


def test_a_floor_with_dates_and_no_clock_is_passed_over():
    schedule = replace(plan(), context=None, floor=Floor(now="2027-03-01 07:00"))
    assert analyse(schedule).span == 208


def test_a_moment_is_a_date_or_a_number_with_the_unit_that_is_known():
    dated = Wording(Clock("2027-03-01 06:00", "min"), "min")
    assert dated == Wording.of(shop()) == Wording.of(plan())
    assert dated.moment(18 * 60) == "Tue 2027-03-02 00:00"
    assert dated.deadline(18 * 60) == "Mon 2027-03-01 24:00"
    assert dated.deadline(240.5) == "Mon 2027-03-01 10:00:30"
    in_hours = Instance(["Saw"], [Job("A", [{"Saw": 1}])], meta={"unit": "h"})
    assert Wording.of(in_hours).moment(1.5) == "1.5 h"
    assert Wording().moment(1.5) == "1.5"


def test_on_random_shops_every_time_is_accounted_for():
    for seed in range(100):
        analysis = analyse(solve(random_real_shop(seed), "heuristic").schedule)
        split = analysis.split
        parts = [*split.machines.values(), split.loaded, split.empty, split.setups, split.release]
        assert (total([*parts, split.closed]), split.slack) == (analysis.span, 0), seed
        for use in (*analysis.machines.values(), *analysis.vehicles.values()):
            assert min(use.idle, use.closed) >= 0, seed
        for order in analysis.orders.values():
            spent = order.ready, order.working, order.moving, order.waits.total
            assert total(spent) == order.completion, seed
            assert all(wait > 0 for wait in order.waits.queues.values()), seed
