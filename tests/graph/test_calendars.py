"""The graph's calendar tables against a count of the open minutes, one by one."""

from datetime import datetime, timedelta
from random import Random

import numpy as np
import pytest

from jsmh import Instance, Job, Transport
from jsmh.graph.arrays import NEVER
from jsmh.graph.calendar_tables import calendars_of
from jsmh.graph.calendars import ALWAYS_OPEN, time_work, to_open_time
from jsmh.graph.shop import Shop

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAY, WEEK = 1440, 7 * 1440
MINUTES = 45 * WEEK
"""Far enough to pass the end of every table, after which times are folded back."""


def shop_with(calendars, start="2027-03-01 00:00", last_step=1):
    transport = Transport(["A", "B"], [[0, 1], [1, 0]], vehicles=2)
    jobs = [Job("1", [{"A": 1}, {"B": last_step}])]
    clock = {"start": start, "unit": "min"}
    return Instance(["A", "B", "Idle"], jobs, transport, clock=clock, calendars=calendars)


def random_calendar(random):
    """Return a shop with one calendar, and whether each minute of its clock is open."""
    offset = random.randrange(WEEK)
    on_shift, shifts = np.zeros(WEEK, bool), []
    for _ in range(random.choice([0, 1, 2, 5])):
        first, days = random.randrange(7), random.randint(1, 7)
        start, length = random.randrange(DAY), random.choice([DAY, random.randint(60, DAY)])
        hours = "-".join(f"{at // 60 % 24:02}:{at % 60:02}" for at in (start, start + length))
        shifts.append(f"{DAYS[first]}-{DAYS[(first + days - 1) % 7]} {hours}")
        for day in range(first, first + days):
            on_shift[(day * DAY + start + np.arange(length)) % WEEK] = True
    is_open = on_shift[(offset + np.arange(MINUTES)) % WEEK] | (not shifts)
    starts = [random.randrange(-DAY, 3 * WEEK) for _ in range(random.choice([0, 1, 4, 40]))]
    closed = [(at, max(at, 0) + random.randint(1, random.choice([5, 3 * DAY]))) for at in starts]
    for start, end in closed:
        is_open[max(0, start) : end] = False
    start = datetime(2027, 3, 1) + timedelta(minutes=offset)
    return shop_with(
        [{"shifts": shifts, "closed": closed}] * bool(shifts or closed), start
    ), is_open


@pytest.mark.parametrize("seed", range(25))
def test_work_takes_the_next_open_minutes(seed):
    random = Random(seed)
    instance, is_open = random_calendar(random)
    calendars = calendars_of(instance)
    calendar = int(calendars.of[1])
    open_minutes, before = np.flatnonzero(is_open), np.append(0, np.cumsum(is_open))
    edges = [0, *np.flatnonzero(np.diff(is_open[: 40 * WEEK])).tolist()]
    for _ in range(300):
        ready = random.choice([random.randrange(40 * WEEK), random.choice(edges) + 1])
        ready = max(0, ready + random.choice([-1, 0, 0, 1]))
        done = before[ready]
        to_an_edge = max(1, int(before[random.choice(edges) + 1] - done))
        length = random.choice([1, random.randint(1, 200), to_an_edge])
        assert to_open_time(calendars, calendar, ready) == done
        assert time_work(calendars, calendar, ready, 0) == (ready, ready)
        assert time_work(calendars, calendar, ready, length) == (
            open_minutes[done],
            open_minutes[done + length - 1] + 1,
        )


def test_own_shifts_replace_the_common_ones_and_closed_periods_add_up():
    instance = shop_with(
        [
            {"shifts": ["Mon-Fri 06:00-14:00"], "closed": [(400, 410)]},
            {"resources": ["B", "vehicles"], "shifts": ["Mon-Fri 05:00-07:00"]},
            {"resources": ["vehicle 2"], "closed": [(300, 330)]},
        ]
    )
    calendars = calendars_of(instance)
    a, b, idle, first, second = calendars.of[1:].tolist()
    assert (a, b) == (idle, first)
    assert [to_open_time(calendars, each, DAY) for each in (a, b, second)] == [470, 110, 80]


def test_without_a_clock_open_time_runs_on_past_the_end_of_the_table():
    closed = [{"closed": [(0, 110)]}]
    calendars = calendars_of(Instance(["A"], [Job("1", [{"A": 1}])], calendars=closed))
    assert time_work(calendars, int(calendars.of[1]), NEVER, 5) == (NEVER, NEVER + 5)


def test_shifts_that_fill_the_week_are_no_calendar():
    instance = shop_with([{"shifts": ["Mon-Sun 06:00-18:00", "Mon-Sun 18:00-06:00"]}])
    assert set(calendars_of(instance).of) == {ALWAYS_OPEN}


@pytest.mark.parametrize(
    ("own", "last_step", "mixed"),
    [("Idle", 1, False), ("B", 1, True), ("vehicle 2", 1, True), ("Idle", 0, True)],
)
def test_the_graph_counts_in_open_time_only_where_that_is_exact(own, last_step, mixed):
    # A last step of length zero can end in closed time, which open time cannot tell apart.
    entries = [{"shifts": ["Mon-Fri 06:00-14:00"]}, {"resources": [own], "closed": [(400, 410)]}]
    shop = Shop(shop_with(entries, last_step=last_step))
    assert (shop.mixed_calendars, shop.graph_time(DAY)) == (mixed, DAY if mixed else 480)
