import warnings
from dataclasses import replace

import matplotlib
import pytest
from matplotlib import font_manager

from jsmh import InputError, Operation, Schedule
from jsmh.model.analysis import analyse
from jsmh.plots import fonts, save_gantt, save_graph
from jsmh.plots.bar_labels import spellings
from jsmh.plots.disjunctive import critical_blocks
from tests.commands import finish, python_process
from tests.plots.pictures import drawn, fitted_labels, spans, svg_texts
from tests.plots.schedules import HOSTILE, flow_line, result_of, two_jobs


def test_every_machine_and_vehicle_has_a_row_idle_or_not():
    names = [label.get_text() for label in drawn(two_jobs()).get_yticklabels()]
    assert names == ["Saw", "Lathe", "Drill", "Vehicle 1", "Vehicle 2"]


def test_empty_drives_are_hatched_and_apart_from_loaded_ones():
    empty, work, *_ = drawn(two_jobs()).collections
    assert spans(empty) == [(5, 6, 3)]
    assert spans(work) == [(0, 3, 0), (3, 4, 0), (3, 5, 3), (5, 7, 1), (6, 8, 3), (8, 10, 1)]
    assert empty.get_hatch()
    assert not work.get_hatch()


def test_the_critical_path_is_underlined_from_the_saw_by_the_vehicle_to_the_lathe():
    [lines] = drawn(two_jobs()).findobj(lambda artist: artist.get_gid() == "critical-path")
    assert spans(lines) == [(0, 3, 0), (3, 8, 3), (8, 10, 1)]


@pytest.mark.parametrize("jobs", [4, 100])
def test_each_bar_of_the_saved_chart_has_a_label_inside_it(jobs, figures, tmp_path):
    save_gantt(flow_line(jobs, 2), tmp_path / "chart.png")
    [ax] = figures[0].axes
    labels = fitted_labels(ax)
    assert len(labels) == 2 * jobs
    for label in labels:
        bar, text = label.bar.transformed(ax.transData), label.get_window_extent()
        assert bar.containsx(text.x0) and bar.containsx(text.x1)
        assert bar.containsy(text.y0) and bar.containsy(text.y1)


def test_labels_without_room_are_left_out_until_zoomed_in_on():
    ax = drawn(flow_line(100, 1), inches=(4, 2))
    assert fitted_labels(ax) == []
    ax.set_xlim(0, 10)
    assert fitted_labels(ax)[0].get_text() == "J1"


def test_a_name_takes_two_lines_before_it_is_shortened():
    ax = drawn(two_jobs(gear="Large spur gear"), inches=(8, 2.5))
    assert "Large\nspur gear" in [label.get_text() for label in fitted_labels(ax)]


def test_a_shortened_name_fits_no_other_job():
    assert spellings(["Order-0017", "Order-0217", "Shaft"]) == {
        "Order-0017": ["Order-0017", "…r-0017", "…0017", "…017"],
        "Order-0217": ["Order-0217", "…r-0217", "…0217", "…217"],
        "Shaft": ["Shaft", "Sha…", "Sh…"],
    }


def test_a_thousand_jobs_make_a_few_artists_and_a_small_file(figures, tmp_path):
    save_gantt(flow_line(1000, 3), tmp_path / "chart.svg")
    assert len(figures[0].axes[0].get_children()) < 50
    assert (tmp_path / "chart.svg").stat().st_size < 300_000


@pytest.mark.parametrize("save", [save_gantt, save_graph])
def test_names_stay_text(save, tmp_path):
    _, _, formula, underscored = HOSTILE
    result = result_of(two_jobs(formula, underscored, "<script>", "$x$"), instance="$a$")
    save(result, tmp_path / "chart.svg")
    texts = svg_texts(tmp_path / "chart.svg")
    assert {formula, underscored, "<script>", "$x$", "$a$: makespan 10 (search)"} <= set(texts)


def test_names_are_not_read_as_formulas_on_the_callers_axes_either():
    ax = drawn(two_jobs(r"$\frac{$", "_first", r"$\nonsense$"))
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.get_legend().texts][-2:] == [r"$\frac{$", "_first"]


def test_chinese_is_drawn_with_an_installed_font():
    if not fonts.fallback_families(["齿轮车床"]):
        pytest.skip("no font with Chinese characters is installed")
    with warnings.catch_warnings(action="error"):
        drawn(two_jobs(gear="齿轮", lathe="车床")).figure.draw_without_rendering()
    assert "齿轮" in [label.get_text() for label in fitted_labels(drawn(two_jobs(gear="齿轮")))]


def test_characters_without_a_font_get_one_warning(monkeypatch, caplog, tmp_path):
    # Matplotlib complains of each font that it has in no normal weight.
    listed = font_manager.fontManager.ttflist
    file = str(font_manager.findfont("DejaVu Serif"))
    light = font_manager.FontEntry(file, name="Hairline", weight=200, size="scalable")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*listed, light])
    monkeypatch.setattr(fonts, "_installed_families", lambda: iter(["Hairline"]))
    with warnings.catch_warnings(action="error"):
        for save in (save_gantt, save_graph):
            save(two_jobs(gear="法兰", lathe="磨"), tmp_path / "chart.png")
    [message] = caplog.messages
    assert "兰 法 磨" in message
    assert "Noto Sans CJK" in message


@pytest.mark.parametrize(("ending", "mark"), [("PNG", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_a_file_is_the_same_at_any_time_and_under_any_settings(ending, mark, monkeypatch, tmp_path):
    first, second = tmp_path / f"first.{ending}", tmp_path / f"second.{ending}"
    save_gantt(two_jobs(), first)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "black"}):
        save_gantt(two_jobs(), second)
    assert mark in first.read_bytes()[:300]
    assert first.read_bytes() == second.read_bytes()


def test_matplotlibs_settings_and_backend_are_left_alone(tmp_path):
    script = """
import sys, matplotlib
before = dict(dict.items(matplotlib.rcParams))
from jsmh.plots import draw_gantt, save_gantt
from tests.plots.schedules import two_jobs
save_gantt(two_jobs(), sys.argv[1])
print(before == dict(dict.items(matplotlib.rcParams)), "matplotlib.pyplot" in sys.modules)
from matplotlib import pyplot
pyplot.switch_backend("svg")
print(draw_gantt(two_jobs()) is pyplot.gca(), pyplot.get_backend())
"""
    with python_process("-c", script, tmp_path / "chart.png") as process:
        assert finish(process)[0].split() == ["True", "False", "True", "svg"]


def test_an_unknown_ending_is_refused_and_the_file_kept(tmp_path):
    (path := tmp_path / "plan.docx").write_bytes(b"kept")
    with pytest.raises(InputError, match=r"plan\.docx: .* \.png, \.svg, \.pdf or \.html"):
        save_gantt(two_jobs(), path)
    assert path.read_bytes() == b"kept"


@pytest.mark.parametrize("save", [save_gantt, save_graph])
def test_a_makespan_of_zero_is_drawn_without_warnings(save, tmp_path):
    with warnings.catch_warnings(action="error"):
        save(Schedule([Operation("A", 1, "Saw", 0, 0)], [], 0), tmp_path / "chart.svg")
    assert "Makespan 0" in svg_texts(tmp_path / "chart.svg")


def test_critical_blocks_are_runs_on_one_vehicle_or_machine():
    schedule = two_jobs()
    assert critical_blocks(analyse(schedule)) == [schedule.trips]
    # With a longer turn on the lathe, Shaft holds Gear up there, and the vehicle no longer does.
    on_saw, on_lathe = schedule.operations[::2], schedule.operations[1::2]
    on_lathe = [replace(on_lathe[0], end=9), replace(on_lathe[1], start=9, end=11)]
    assert critical_blocks(analyse(Schedule(on_saw + on_lathe, schedule.trips, 11))) == [on_lathe]


def test_the_graph_has_a_node_for_each_operation_and_trip(tmp_path):
    assert save_graph(two_jobs(), tmp_path / "graph.svg")
    texts = svg_texts(tmp_path / "graph.svg")
    assert [texts.count(name) for name in ("Saw", "Lathe", "V1", "+1")] == [2, 2, 2, 1]


def test_the_graph_of_a_large_shop_is_left_out_with_the_reason(caplog, tmp_path):
    assert not save_graph(flow_line(17, 3), tmp_path / "graph.png")
    assert "not 51" in caplog.text
    assert list(tmp_path.iterdir()) == []
