"""Charts of plans with dates, setups and a floor. tests/model/morning.py has the times."""

import re
import warnings
from dataclasses import replace

import pytest

from jsmh import Schedule, write_schedule
from jsmh.formats import read_result
from jsmh.model import Context, JobContext
from jsmh.plots import save_gantt, save_graph
from jsmh.plots.chart import Chart
from jsmh.plots.colours import LATE_FILLS, ON_TIME_FILLS
from jsmh.plots.gantt.strips import strips
from tests.model import morning
from tests.plots.pictures import drawn, fitted_labels, spans, svg_texts
from tests.plots.schedules import HOSTILE, fortnight, replanned, result_of, two_jobs

DAY = 1440


def part(ax, name):
    [artist] = ax.findobj(lambda artist: artist.get_gid() == name)
    return artist


def ticks(ax, minor=False):
    return [(tick.get_position()[0], tick.get_text()) for tick in ax.get_xticklabels(minor=minor)]


def test_setups_and_closed_time_are_drawn_and_bars_pause():
    ax = drawn(morning.plan())
    assert spans(part(ax, "setups")) == [(60, 65, 1), (90, 105, 0), (170, 178, 1)]
    # The vehicle is not free until 70.
    assert spans(part(ax, "closed")) == [(60, 70, 2), *((120, 150, row) for row in range(3))]
    on_saw = [span for span in spans(ax.collections[1]) if span[2] == 0]
    assert on_saw == [(60, 90, 0), (105, 120, 0), (150, 155, 0)]


def test_the_axis_has_dates_at_any_zoom():
    ax = drawn(fortnight(), inches=(16, 3))
    assert ticks(ax)[4:6] == [(4 * DAY, "Fri 2027-03-05"), (7 * DAY, "Mon 2027-03-08")]
    ax.set_xlim(DAY + 10, DAY + 200)
    assert ticks(ax) == [(DAY + 10, "Tue 2027-03-02")]
    assert (DAY + 90, "07:30") in ticks(ax, minor=True)


def test_a_weekend_is_drawn_as_wide_as_three_working_hours():
    ax = drawn(fortnight())
    moments = 0, 180, 4 * DAY + 960, 7 * DAY, 7 * DAY + 180
    monday, later, closing, opening, next_week = (
        ax.transData.transform((t, 0))[0] for t in moments
    )
    assert opening - closing == pytest.approx(later - monday)
    assert later - monday == pytest.approx(next_week - opening)


def test_without_a_clock_the_unit_is_named():
    ax = drawn(replace(two_jobs(), context=Context(unit="h")))
    assert (ax.get_xlabel(), ax.get_title("left")) == ("Time (h)", "Makespan 10 h")


def test_the_title_speaks_of_the_aim_and_no_path_of_the_makespan_is_drawn():
    ax = drawn(replace(result_of(morning.plan(), lower_bound=200), value_bound=40))
    assert ax.get_title("left").splitlines() == [
        "cell: weighted tardiness 56 min (search, lower bound 40 min)",
        "From Mon 2027-03-01 07:00 to Mon 2027-03-01 09:28. Late orders: 1 of 2.",
    ]
    assert spans(part(ax, "critical-path")) == []


def test_a_late_order_is_warm_and_runs_from_its_due_date_to_its_completion():
    ax = drawn(morning.plan())
    assert Chart(morning.plan()).colours == {"Shaft": ON_TIME_FILLS[0], "Gear": LATE_FILLS[0]}
    assert [span[:2] for span in spans(part(ax, "late"))] == [(180, 208)]
    assert list(part(ax, "due").get_xdata()) == [180]
    assert "Gear: due Mon 2027-03-01 09:00, 28 min late" in [text.get_text() for text in ax.texts]


def test_late_orders_without_room_are_counted():
    plan = fortnight(late=[f"A{number}" for number in range(101, 141)])
    texts = [text.get_text() for text in drawn(plan, inches=(8, 20)).texts]
    assert sum(text.endswith(" late") for text in texts) == 30
    # A140 ends after 40 × 80 minutes: three days of 16 hours, and 320 minutes.
    assert "A140: due Mon 2027-03-01 06:00, 3 d 5 h 20 min late" in texts
    assert "Late orders\n(10 more\nnot shown)" in texts


def test_now_and_what_moved_or_is_new_are_marked():
    plan = replanned()
    ax = drawn(replace(plan, changes=replace(plan.changes, added=["Shaft"])))
    assert part(ax, "now").get_xdata()[0] == 60
    assert list(part(ax, "moved").get_xdata()) == [(105 + 120) / 2]
    assert list(part(ax, "new").get_xdata()) == [(60 + 90) / 2, (100 + 120) / 2]


def test_a_fortnight_is_cut_at_the_weekend_and_every_order_is_named(figures, tmp_path):
    assert [strip.span for strip in strips(Chart(fortnight()))] == [
        (0, 7 * DAY),
        (7 * DAY, 11 * DAY + 960),
    ]
    save_gantt(fortnight(), tmp_path / "plan.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())) == 2
    axes = [ax for figure in figures for outer in figure.axes for ax in (outer, *outer.child_axes)]
    assert len({label.get_text() for ax in axes for label in fitted_labels(ax)}) == 120


def test_a_saved_plan_draws_the_same_chart(tmp_path):
    result = result_of(replanned())
    write_schedule(morning.shop(), result, tmp_path / "plan.json")
    save_gantt(result, tmp_path / "solved.svg")
    save_gantt(read_result(tmp_path / "plan.json"), tmp_path / "read.svg")
    assert (tmp_path / "solved.svg").read_bytes() == (tmp_path / "read.svg").read_bytes()


def test_the_name_of_a_late_order_stays_text():
    formula = HOSTILE[2][:20]
    context = Context(jobs={formula: JobContext(formula, due=4)})
    ax = drawn(replace(two_jobs(gear=formula), context=context))
    ax.figure.draw_without_rendering()
    assert f"{formula}: due 4, 6 late" in [text.get_text() for text in ax.texts]


def test_a_plan_with_nothing_left_is_drawn_without_warnings(tmp_path):
    plan = morning.plan()
    done = Schedule([], [], 0, machines=plan.machines, floor=plan.floor, context=plan.context)
    with warnings.catch_warnings(action="error"):
        save_gantt(done, tmp_path / "plan.svg")
    assert "Mon 2027-03-01" in svg_texts(tmp_path / "plan.svg")


def test_the_graph_shows_open_time_and_setups_on_the_critical_arcs(tmp_path):
    save_graph(morning.plan(), tmp_path / "graph.svg")
    texts = svg_texts(tmp_path / "graph.svg")
    # Over the break, Shaft's 40 minutes on the lathe last 70, and Gear's 20 on the saw 50.
    assert {"40", "20", "+8"} <= set(texts)
    assert not {"70", "50"} & set(texts)
