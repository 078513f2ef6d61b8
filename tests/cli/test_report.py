from dataclasses import replace

from jsmh import Instance, Job, Operation, Schedule, Trip
from jsmh.cli.report import report
from tests.commands import jsmh
from tests.model.morning import STORED, plan, shop
from tests.plots.schedules import flow_line, result_of, two_jobs

PLAIN = Instance(["Saw"], [Job("A", [{"Saw": 0}])])


def test_the_report_on_a_plain_shop():
    assert report(PLAIN, result_of(two_jobs(lathe="车床"), lower_bound=9)).splitlines() == [
        "Makespan 10, lower bound 9: the best schedule is at most 1 (10.0%) shorter.",
        "",
        "             busy  use  driving empty",
        "  Saw           4  40%",
        "  车床          4  40%",
        "  Drill         0   0%",
        "  Vehicle 1     5  50%              1",
        "  Vehicle 2     0   0%              0",
        "",
        "Empty drives are 20% of all driving.",
        "Jobs wait for a vehicle at 1 of 2 pickups: 2 in all, at most 2 (Gear at Saw).",
        "",
        "The critical path is 50% machines and 50% transport:",
        "  Loaded driving  4  40%",
        "  Saw             3  30%",
        "  车床            2  20%",
        "  Empty driving   1  10%",
    ]


def test_a_shop_without_transport_hears_nothing_of_it():
    words = set(report(PLAIN, result_of(flow_line(2, 2))).split())
    assert not {"vehicle", "driving", "transport"} & words


def test_a_makespan_of_zero_is_reported():
    schedule = Schedule([Operation("A", 1, "Saw", 0, 0)], [Trip("A", 1, 1, "Dock", "Saw", 0, 0)], 0)
    assert report(PLAIN, result_of(schedule)).startswith("Makespan 0, equal to the lower bound")


def test_a_unit_is_named_wherever_it_is_known():
    text = report(replace(PLAIN, meta={"unit": "h"}), result_of(two_jobs(), lower_bound=9))
    assert text.startswith("Makespan 10 h, lower bound 9 h:")
    assert "time (h)" in text


def test_the_report_on_a_dated_plan():
    assert report(shop(), replace(result_of(plan()), value_bound=14)).splitlines() == [
        "Weighted tardiness 56 min, lower bound 14 min: "
        "the best schedule is at most 42 min (75.0%) better.",
        "The plan runs from Mon 2027-03-01 07:00 to Mon 2027-03-01 09:28.",
        "",
        "1 of 2 jobs is late:",
        "  job   due                   complete              late by (min)  waited for (min)",
        "  Gear  Mon 2027-03-01 09:00  Mon 2027-03-01 09:28             28  "
        "queue at Saw (30), closed time (30), setups (23)",
        "",
        "  time (min)  working  setups  driving empty  idle  closed  use  longest queue",
        "  Saw              50      15                   53      30  55%              1",
        "  Lathe            70      13                   35      30  70%              1",
        "  Vehicle 1        20                      8    80      40  26%",
        "",
        "Empty drives are 29% of all driving.",
        "No job waits at a machine for a vehicle.",
    ]


def test_a_plan_for_the_makespan_still_names_its_late_jobs_and_how_to_plan_for_them():
    schedule = replace(plan(), objective="makespan", value=None)
    text = report(shop(objective="makespan"), result_of(schedule))
    assert "1 of 2 jobs is late" in text
    assert "give --objective tardiness" in text
    assert "The critical path is 73% machines, 7% transport and 20% closed time:" in text


def test_hundreds_of_late_jobs_fit_a_screen():
    jobs = [Job(f"J{number + 1}", [{"M1": 1}], due=0) for number in range(400)]
    lines = report(Instance(["M1"], jobs), result_of(flow_line(400, 1))).splitlines()
    assert "400 of 400 jobs are late:" in lines
    assert lines[4].split()[:4] == ["J400", "0", "400", "400"]
    assert "  and 380 more, which `--schedule plan.xlsx` lists" in lines
    assert len(lines) < 40


def test_an_aim_that_is_named_needs_no_advice():
    arguments = "solve", STORED / "instance.yaml", "--solver", "heuristic"
    text = jsmh(*arguments, "--objective", "makespan").stdout
    assert " late:" in text
    assert "--objective" not in text
