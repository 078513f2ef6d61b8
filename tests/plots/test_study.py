from itertools import product

import pandas as pd
import pytest
from matplotlib.colors import to_hex

import jsmh
from jsmh.plots import canvas
from jsmh.plots.series import solver_looks
from tests.experiments.made_up_runs import made_up_runs

# Against msbh the Gaps of heuristic are 10 % and 20 %, and against msbh-plain 55 % and 60 %.
MAKESPANS = {"heuristic": [90, 80], "msbh": [100, 100], "msbh-plain": [200, 200]}


@pytest.fixture
def study(figures, monkeypatch, tmp_path):
    """Return the figures of some runs by name. Rendering is slow, so it is left to `jsmh plot`."""
    monkeypatch.setattr(canvas.Figure, "savefig", lambda *args, **kwargs: None)

    def draw(*tables, baselines=None):
        runs = pd.concat(tables, ignore_index=True)
        paths = jsmh.plot(runs, baselines, out=tmp_path)
        assert set(paths) == set(tmp_path.iterdir())
        return {path.stem: figure for path, figure in zip(paths, figures, strict=True)}

    return draw


def grid(groups, prors, makespans=MAKESPANS):
    sizes = product(enumerate(groups, 4), prors)
    return [made_up_runs(makespans, jobs=n, group=group, pror=pror) for (n, group), pror in sizes]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].texts]


def test_a_sweep_gives_the_papers_figures_with_one_against_pror_for_each_group(study, caplog):
    drawn = study(*grid(["small", "small", "large"], [0, 0.2, 1]))
    assert list(drawn) == [
        "gap-by-size",
        "distance-by-size",
        "gap-by-pror-small",
        "gap-by-pror-large",
        "performance-profile",
    ]
    assert [ax.get_title() for ax in drawn["gap-by-pror-small"].axes[:2]] == ["4×4×1", "4×5×1"]
    assert caplog.messages == []


def test_gap_by_size_shows_both_baselines_the_interval_and_the_claim(study):
    against_msbh, against_plain, times = study(made_up_runs(MAKESPANS))["gap-by-size"].axes
    assert list(against_msbh.lines[0].get_ydata()) == [15]
    assert list(against_plain.lines[0].get_ydata()) == [57.5]
    # The standard error of 10 and 20 is 5, and Student's t for one degree of freedom is 12.706.
    [whisker] = against_msbh.collections[0].get_segments()
    assert whisker[:, 1] == pytest.approx([15 - 63.53, 15 + 63.53], abs=0.01)
    assert list(against_msbh.patches[0].get_bbox().intervaly) == [10, 21]
    assert (times.get_ylabel(), times.lines[0].get_ydata()[0]) == ("Running time (ms)", 500)


def test_against_pror_the_claim_ends_at_one_half(study):
    ax = study(*grid([None], [0, 1]))["gap-by-pror"].axes[0]
    assert list(ax.collections[-1].get_paths()[0].get_extents().extents) == [0, 5, 0.5, 20]


@pytest.mark.parametrize(
    "other",
    [{"pror": 0.3}, {"pror": None}, {"vehicles": 2}, {"jobs": 5}, {"size": "4×4×1 setup0.5x4"}],
)
def test_the_claim_is_not_set_beside_other_shops_than_the_papers(other, study):
    figure = study(made_up_runs(MAKESPANS, **other))["gap-by-size"]
    assert legend(figure) == [*MAKESPANS, "95% interval"]


def test_without_pror_02_the_nearest_is_drawn_and_named(study, caplog):
    assert study(*grid([None], [0.3, 0.9]))["gap-by-size"].get_suptitle().endswith("at pror 0.3")
    assert "Left out pror 0.2" in caplog.text


def test_one_solver_alone_gets_its_distance_and_time_and_the_reasons_for_the_rest(study, caplog):
    [figure] = study(made_up_runs({"mine:solve": [5]}, pror=None, best_known=4)).values()
    assert [(ax.get_ylabel(), ax.lines[0].get_ydata()[0]) for ax in figure.axes] == [
        ("Above lower bound (%)", 400),
        ("Above best known (%)", 25),
        ("Running time (ms)", 500),
    ]
    assert [message.partition(":")[0] for message in caplog.messages] == [
        "Left out the Gap against msbh",
        "Left out the Gap against msbh-plain",
        "Left out the figures against pror",
        "Left out the performance profile",
    ]


def test_any_group_makes_a_file_of_its_own_inside_the_folder(study):
    drawn = study(*grid(["../Big", "big", "*"], [0, 1], {"search": [1], "msbh": [2]}))
    assert {"gap-by-pror-big", "gap-by-pror-big-2", "gap-by-pror"} < set(drawn)


@pytest.mark.parametrize(
    ("column", "values", "expected"),
    [
        ("vehicles", [1, 2], ["4×4×1", "4×4×2"]),
        ("group", ["old", "new"], ["4×4×1 (old)", "4×4×1 (new)"]),
    ],
)
def test_sizes_with_one_label_are_told_apart(study, column, values, expected):
    runs = [made_up_runs({"search": [5]}, size="4×4×1", **{column: value}) for value in values]
    labels = study(*runs)["distance-by-size"].axes[0].get_xticklabels()
    assert [label.get_text() for label in labels] == expected


def test_the_profile_steps_up_at_each_ratio(study):
    figure = study(made_up_runs({"a": [10, 20], "_b": [15, 20]}))["performance-profile"]
    # _b ties on one instance of two, and is 1.5 times the best on the other.
    assert figure.axes[0].lines[2].get_xydata()[:2].tolist() == [[1, 0.5], [1.5, 1]]
    assert legend(figure) == ["a", "_b"]


def test_solvers_differ_in_grey_as_well_as_in_colour():
    looks = solver_looks(["mine", "search", "heuristic", "msbh", "msbh-plain", "cpsat"]).values()
    assert len({to_hex(look["color"]) for look in looks}) == 6
    assert len({look["marker"] for look in looks}) == 6
    assert len({look["linestyle"] for look in looks}) == 6


def test_the_fleet_plot_averages_instances_and_marks_what_is_enough(study):
    runs = pd.concat(
        made_up_runs({"search": makespans}, vehicles=vehicles, vehicle_use=use)
        for vehicles, makespans, use in ((1, [30, 50], 0.9), (2, [20, 30], 0.6), (3, [20, 30], 0.4))
    )
    makespan, use = study(runs)["fleet"].axes
    assert makespan.lines[0].get_xydata().tolist() == [[1, 40], [2, 25], [3, 25]]
    assert list(use.lines[0].get_ydata()) == [0.9, 0.6, 0.4]
    assert list(use.lines[-1].get_xdata()) == [2, 2]


def test_the_claim_stands_behind_heuristic_alone_and_on_the_papers_sizes_alone(study):
    makespans = {"search": [70, 70]} | MAKESPANS
    ax = study(*grid([None, None], [0.2], makespans))["gap-by-size"].axes[0]
    search, heuristic = (line.get_xdata()[0] for line in ax.lines[:2])
    [claim] = ax.patches  # 4×4×1 is the paper's, and 4×5×1 is not
    assert search < claim.get_bbox().x0 < heuristic < claim.get_bbox().x1 < 0.5


def test_a_baseline_of_ones_own_chooses_the_gaps_and_has_no_claim(study):
    figure = study(made_up_runs(MAKESPANS | {"mine": [180, 160]}), baselines="mine")["gap-by-size"]
    gap, _ = figure.axes
    assert (gap.get_ylabel(), gap.lines[0].get_ydata()[0]) == ("Gap against mine (%)", 50)
    assert not gap.patches


def test_each_aim_has_figures_of_its_own_and_values_show_where_the_bound_is_0(study):
    late = made_up_runs({"search": [4, 6]}, objective="tardiness", value_bound=0)
    drawn = study(made_up_runs({"search": [5]}), late)
    assert list(drawn) == ["distance-by-size-makespan", "distance-by-size-tardiness"]
    ax = drawn["distance-by-size-tardiness"].axes[0]
    assert (ax.get_ylabel(), ax.lines[0].get_ydata()[0]) == ("Weighted tardiness", 5)
