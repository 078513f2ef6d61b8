"""Native files and schedule files of shops with rules 12 to 17."""

import json
from dataclasses import replace
from datetime import datetime

import pytest

import jsmh
from jsmh.formats import read_result
from jsmh.formats.native_writer import instance_to_dict
from tests.formats.samples import NATIVE, ORLIB, refusal, saved
from tests.model.morning import STORED, plan, shop
from tests.plots.schedules import result_of
from tests.random_real_shops import random_real_shop

TEXT = (STORED / "instance.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["instance.yaml", "instance.json"])
def test_a_stored_instance_opens_whole(name):
    assert jsmh.read(STORED / name) == shop()


def test_a_stored_plan_opens_whole():
    expected = replace(result_of(plan(), instance="morning", lower_bound=190), value_bound=14)
    assert read_result(STORED / "schedule.json") == expected


@pytest.mark.parametrize("ending", ["yaml", "json"])
def test_random_shops_survive_their_file(tmp_path, ending):
    for instance in map(random_real_shop, range(40)):
        jsmh.write(instance, path := tmp_path / f"shop.{ending}")
        assert jsmh.read(path) == instance


def test_random_plans_survive_their_file(tmp_path):
    for instance in map(random_real_shop, range(40)):
        result = jsmh.solve(instance, "heuristic")
        jsmh.write_schedule(instance, result, tmp_path / "plan.json")
        assert read_result(tmp_path / "plan.json") == result


def test_format_2_is_written_only_if_it_is_needed(tmp_path):
    path = saved(tmp_path, "format: 2\n" + NATIVE)
    assert instance_to_dict(jsmh.read(path))["format"] == 1
    assert instance_to_dict(jsmh.read(path, objective="flow-time"))["format"] == 2


def test_a_plan_start_leaves_dates_where_they_are_and_moves_numbers():
    earlier = jsmh.read(STORED / "instance.yaml", plan_start=datetime(2027, 3, 1, 5))
    assert [job.due for job in earlier.jobs] == [200, 240, 60]
    assert earlier.open_time("Lathe").fit(0, 1) == (60, 61)


@pytest.mark.parametrize("content", [NATIVE, ORLIB])
def test_flags_that_a_file_cannot_follow_are_refused(tmp_path, content):
    assert "a clock needs a unit" in refusal(tmp_path, content, plan_start="2027-03-01")
    assert "no job has one" in refusal(tmp_path, content, objective="tardiness")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tardiness", "tardyness", "line 3, objective: unknown aim 'tardyness' (did you mean"),
        ("unit: min", "unit: days", "line 4, clock, unit: expected s, min or h"),
        ("family: steel\n", "family: [steel]\n", "line 8, job 'Shaft', family: the list has 1"),
        ("03-01 09:00", "02-30", "line 12, job 'Gear', due: the date 2027-02-30 does not exist"),
        ("2027-03-01 09:00", "01/03/2027", "expected a date such as 2027-03-01 06:00"),
        ("2027-03-01 09:00", "soon", "expected a number or a date"),
        ("weight: 2", "weight: -2", "line 13, job 'Gear', weight: the weight -2 is negative"),
        ("  Saw:\n", "  Sav:\n", "line 19, setups: unknown machine 'Sav' (did you mean 'Saw'?)"),
        ("Mon-Fri 06:00-08:00", "early", "line 25, calendars, entry 1, shifts: expected a shift"),
        ("[Saw, vehicle 1]", "[Lath]", "line 26, calendars, entry 2: unknown machine or vehicle"),
        ("vehicle 1]", "vehicle 2]", "there is no 'vehicle 2' in a shop with a fleet of 1"),
        ("[[2027-03-02,", "[[2027-03-03,", "line 27, calendars, entry 2, closed: the period ends"),
        ("clock: {start: 2027-03-01 06:00, unit: min}", "", "needs a clock"),
        ("{done: 1}", "{done: 2}", "line 36, floor, job 'Pin': 2 steps are done, but it has only"),
        ("{done: 1}", "{left: 1}", "job 'Pin': it cannot be running on 'Saw', because 'Shaft' is"),
        ("{left: 30}", "{left: 30, at: Lathe}", "job 'Shaft': step 1 cannot be running at 'Lathe'"),
        ("Pin: {done", "Pen: {done", "floor: unknown job 'Pen' (did you mean 'Pin'?)"),
        ("1: {at", "2: {at", "line 40, floor, vehicle 2: there is no such vehicle"),
        ("1: {at", "01: {}\n    1: {at", "vehicle 1 is listed twice"),
    ],
)
def test_bad_input_is_named_with_its_line(tmp_path, old, new, message):
    assert message in refusal(tmp_path, TEXT.replace(old, new, 1))


def test_shifts_need_a_clock(tmp_path):
    text = NATIVE + "calendars: [{shifts: [Mon 06:00-14:00]}]"
    assert "line 15, calendars, entry 1: shifts need a clock" in refusal(tmp_path, text)


def test_a_job_whose_place_is_in_doubt_must_say_where_it_is(tmp_path):
    text = NATIVE + "floor: {jobs: {Shaft: {done: 1, left: 2}}}"
    assert "say with `at` where the job is" in refusal(tmp_path, text)


def test_a_family_that_no_job_has_gets_a_warning_with_the_nearest_name(tmp_path, caplog):
    jsmh.read(saved(tmp_path, TEXT))
    jsmh.read(saved(tmp_path, TEXT.replace("{steel: 5", "{stell: 5")))
    [warning] = caplog.messages
    assert warning.endswith("no job has the family 'stell' (did you mean 'steel'?)")


def test_a_jobs_family_that_is_nearly_one_of_the_setups_gets_a_warning(tmp_path, caplog):
    jsmh.read(saved(tmp_path, TEXT.replace("name: Pin", "name: Pin\n    family: 'Steel '")))
    [warning] = caplog.messages
    assert warning.endswith("no time for the family 'Steel ' (did you mean 'steel'?)")


@pytest.mark.parametrize(
    ("job", "parts", "lost"),
    [
        ({"due": 3}, {}, "the due dates"),
        ({"weight": 3}, {}, "the weights"),
        ({"family": "red"}, {}, "the families"),
        ({}, {"objective": "flow-time"}, "the aim flow-time"),
        ({}, {"setups": {"M1": {"into": {"J1": 2}}}}, "the setups"),
        ({}, {"clock": {"start": "2027-03-01", "unit": "h"}}, "the clock"),
        ({}, {"calendars": [{"closed": [[0, 1]]}]}, "the calendars"),
        ({}, {"floor": {"now": 4}}, "the floor"),
    ],
)
def test_a_format_that_cannot_hold_a_key_refuses(tmp_path, job, parts, lost):
    instance = jsmh.Instance(["M1"], [jsmh.Job("J1", [{"M1": 1}], **job)], **parts)
    with pytest.raises(jsmh.InputError, match=f"would lose {lost}\\."):
        jsmh.write(instance, tmp_path / "shop.fjs")
    assert not list(tmp_path.iterdir())


def test_another_programs_plan_may_give_its_floor_in_dates(tmp_path):
    data = json.loads((STORED / "schedule.json").read_text(encoding="utf-8"))
    del data["context"]
    data["floor"]["now"] = "2027-03-01 07:00"
    assert jsmh.check(shop(floor=None), jsmh.read_schedule(saved(tmp_path, json.dumps(data)))) == []
