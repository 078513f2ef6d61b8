"""The arithmetic of calendars, against a count of minutes."""

from datetime import datetime, timedelta
from itertools import accumulate
from random import Random

import pytest

from jsmh import Instance, Job, Transport
from jsmh.model import Calendar, Clock, OpenTime

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
DAY, WEEK = 1440, 7 * 1440
END = 3 * WEEK


def random_calendar(random):
    """Return an open time, and whether each minute is open, marked off day by day."""
    start = datetime(2027, 3, 1) + timedelta(minutes=random.randrange(WEEK))
    shifts, on_shift = [], set()
    for _ in range(random.randint(0, 3)):
        first, days = random.randrange(7), random.randint(1, 7)
        begin, length = 30 * random.randrange(48), 30 * random.randint(1, 48)
        hours = "-".join(f"{time // 60 % 24:02}:{time % 60:02}" for time in (begin, begin + length))
        shifts.append(f"{DAYS[first]}-{DAYS[(first + days - 1) % 7]} {hours}")
        for day in range(first, first + days):
            on_shift.update((day * DAY + begin + minute) % WEEK for minute in range(length))
    offset = start.weekday() * DAY + 60 * start.hour + start.minute
    is_open = [not shifts or (offset + minute) % WEEK in on_shift for minute in range(END)]
    starts = [random.randint(-DAY, 2 * WEEK) for _ in range(random.randint(0, 5))]
    closed = [(begin, begin + random.randint(0, 3 * DAY)) for begin in starts]
    for begin, end in closed:
        for minute in range(max(0, begin), end):
            is_open[minute] = False
    return OpenTime(Calendar(shifts=shifts, closed=closed), Clock(start, "min")), is_open


@pytest.mark.parametrize("seed", range(25))
def test_it_agrees_with_a_count_of_minutes(seed):
    random = Random(seed)
    open_time, is_open = random_calendar(random)
    counted = [0, *accumulate(is_open)]
    minutes = [minute for minute in range(END) if is_open[minute]]
    edges = [minute for minute in range(1, END) if is_open[minute] != is_open[minute - 1]]
    moments = [0, *edges, *random.sample(range(END), 20)]
    for _ in range(60):
        start, end = sorted(random.choices(moments, k=2))
        work = counted[end] - counted[start]
        assert open_time.between(start, end) == work
        expected = (
            (minutes[counted[start]], minutes[counted[end] - 1] + 1) if work else (start,) * 2
        )
        assert open_time.fit(start, work) == expected
    assert [minute for span in open_time.open_spans(0, END) for minute in range(*span)] == minutes
    closed = [minute for span in open_time.closed_spans(0, END) for minute in range(*span)]
    assert closed == [minute for minute in range(END) if not is_open[minute]]


def test_shifts_repeat_for_ever_and_decimals_stay_exact():
    hours = OpenTime(Calendar(shifts=["Mon 06:00-06:18"]), Clock("2027-03-01 06:00", "h"))
    assert hours.fit(0.1, 0.2) == (0.1, 0.3)
    assert hours.fit(0.1, 300) == (0.1, 1000 * 168 + 0.1)


def test_a_resources_own_shifts_replace_the_common_ones_and_closed_periods_add_up():
    shop = Instance(
        ["Saw", "Mill"],
        [Job("A", [{"Saw": 1}])],
        Transport(["Saw"], [[0]], vehicles=2),
        clock={"start": "2027-03-01", "unit": "h"},
        calendars=[
            {"shifts": ["Mon 06:00-14:00"], "closed": [[7, 8]]},
            {"resources": ["Mill", "vehicles"], "shifts": ["Sun 22:00-10:00"]},
            {"resources": ["Saw", "vehicle 2"], "closed": [[9, 12]]},
        ],
    )
    assert {name: shop.open_time(name).open_spans(0, 24) for name in ("Saw", "Mill", 1, 2)} == {
        "Saw": [(6, 7), (8, 9), (12, 14)],
        "Mill": [(0, 7), (8, 10)],
        1: [(0, 7), (8, 10)],
        2: [(0, 7), (8, 9)],
    }
