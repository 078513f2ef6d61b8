"""Aims, setups, calendars, the clock and the floor, as the model takes them from Python."""

from dataclasses import replace
from datetime import UTC, date, datetime, time

import pytest

from jsmh import InputError, Instance, Job, Transport
from jsmh.model import Setups, limits
from jsmh.model.aims import value_of
from tests.model.morning import shop

CLOCK = {"start": datetime(2027, 3, 1, 6), "unit": "min"}


def one_job(job=None, **parts):
    return Instance(["Saw"], [Job("A", [{"Saw": 1}], **job or {})], **{"clock": CLOCK} | parts)


def test_a_plain_shop_shows_none_of_the_new_fields():
    assert repr(one_job(clock=None)) == (
        "Instance(machines=('Saw',), jobs=(Job(name='A', operations=({'Saw': 1},), release=0),), "
        "transport=None, name='shop', meta={})"
    )
    assert "due=5" in repr(one_job({"due": 5}))


@pytest.mark.parametrize(
    ("objective", "value"),
    {
        "makespan": 9,
        "tardiness": 4.5,
        "late-jobs": 2.5,
        "max-tardiness": 5,
        "flow-time": 20,
    }.items(),
)
def test_the_value_of_each_aim(objective, value):
    steps = [{"Saw": 1}]
    jobs = [
        Job("late by 1", steps, 1, due=4, weight=2),
        Job("late by 5", steps, due=1, weight=0.5),
        Job("never due", steps),
        Job("finished", steps, due=-9),
    ]
    assert value_of(objective, jobs, {"late by 1": 5, "late by 5": 6, "never due": 9}) == value


def test_a_time_between_two_families_overrides_the_time_into_one():
    setups = Setups({"red": 5, "blue": 7}, {"red": {"blue": 0, "red": 1}})
    pairs = [(None, "red"), ("blue", "red"), ("blue", "blue"), ("red", "blue"), ("red", "red")]
    assert [setups.time(*pair) for pair in pairs] == [5, 5, 0, 0, 1]


def test_a_date_alone_ends_a_due_day_or_a_period_and_begins_anything_else():
    day = date(2027, 3, 2)
    dated = one_job({"release": day, "due": day}, calendars=[{"closed": [[day, day]]}])
    midnight = 18 * 60
    assert (dated.jobs[0].release, dated.jobs[0].due) == (midnight, midnight + 1440)
    assert dated.calendars[0].closed == ((midnight, midnight + 1440),)


def test_before_the_start_a_release_is_0_and_a_due_date_is_negative():
    [job] = one_job({"release": "2027-02-01", "due": datetime(2027, 3, 1, 5)}).jobs
    assert (job.release, job.due) == (0, -60)


def test_a_moment_that_six_decimals_cannot_hold_is_rounded_with_one_warning(caplog):
    rounded = one_job({"due": "2027-03-01 08:20"}, clock=CLOCK | {"unit": "h"})
    assert replace(rounded, name="again").jobs[0].due == 2.333333
    [warning] = caplog.messages
    assert "cannot hold 2027-03-01 08:20" in warning


def test_a_smaller_fleet_passes_over_the_vehicles_that_go(caplog):
    fleet = shop(
        transport=replace(shop().transport, vehicles=3),
        calendars=[
            {"resources": ["vehicle 2"], "closed": [[0, 5]]},
            {"resources": ["Saw", "vehicle 2"], "closed": [[5, 9]]},
        ],
        floor={"vehicles": {1: {"free": 2}, 3: {"at": "Saw"}}},
    ).with_vehicles(1)
    # Left without names, the first entry would close the whole shop.
    assert [entry.resources for entry in fleet.calendars] == [("Saw",)]
    assert list(fleet.floor.vehicles) == [1]
    assert "vehicle 2, vehicle 3 are passed over" in caplog.text


def families(count):
    return {"into": dict.fromkeys(map(str, range(count)), 1)}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"setups": {"Saw": families(limits.MAX_FAMILIES_OF_A_MACHINE + 1)}}, "limit of 2,000"),
        ({"calendars": [{"closed": [[0, 1]] * 10_001}]}, "closed periods are above the limit"),
        ({"calendars": [{"shifts": ["Mon 06:00-07:00"] * 10_001}]}, "shifts are above the limit"),
        ({"job": {"due": "2200-01-01"}}, "more than 100 years"),
        ({"job": {"due": datetime(2027, 3, 2, tzinfo=UTC)}}, "has a time zone"),
        (
            {"job": {"weight": 10**12, "release": 10**7}, "objective": "flow-time"},
            "could pass 18 digits",
        ),
        ({"job": {"due": 10**12, "release": 0.001}, "clock": None}, "more than 15 digits"),
    ],
)
def test_limits_are_enforced(parts, message):
    with pytest.raises(InputError, match=message):
        one_job(**parts)


def test_the_families_of_all_machines_have_a_limit():
    machines = [f"M{number}" for number in range(21)]
    setups = dict.fromkeys(machines, Setups(**families(2_000)))
    with pytest.raises(InputError, match="limit of 40,000"):
        Instance(machines, [Job("A", [{"M0": 1}])], setups=setups)


def test_work_that_its_shifts_would_stretch_past_all_dates_is_refused():
    rare = [{"shifts": ["Mon 06:00-06:01"]}]
    with pytest.raises(InputError, match="past the year 9998"):
        Instance(["Saw"], [Job("A", [{"Saw": 10**6}])], clock=CLOCK, calendars=rare)


@pytest.mark.parametrize("junk", [object(), time(6), [[object()]], {"Saw": object()}, 1j])
def test_a_value_of_the_wrong_kind_is_bad_input_wherever_it_stands(junk):
    wrong = [
        *({"job": {key: junk}} for key in ("release", "due", "weight", "family")),
        *({key: junk} for key in ("objective", "setups", "clock", "calendars", "floor")),
        *({"clock": CLOCK | {key: junk}} for key in CLOCK),
        *({"setups": {"Saw": {key: junk}}} for key in ("into", "between")),
        *({"calendars": [{key: junk}]} for key in ("resources", "shifts", "closed")),
        *({"floor": {key: junk}} for key in ("now", "jobs", "machines", "vehicles")),
        *({"floor": {"jobs": {"A": {key: junk}}}} for key in ("done", "at", "free", "left")),
    ]
    for parts in wrong:
        with pytest.raises(InputError):
            one_job(transport=Transport(["Saw"], [[0]]), **parts)
