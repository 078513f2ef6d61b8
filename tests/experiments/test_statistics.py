import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from jsmh.experiments.reporting.means import summarise
from jsmh.experiments.reporting.paired_tests import compare
from jsmh.experiments.reporting.statistics import holm, performance_profile, signed_rank_p
from jsmh.experiments.reporting.writing import summary_table
from tests.experiments.made_up_runs import made_up_runs


def row(frame, solver="heuristic"):
    (found,) = frame[frame["solver"] == solver].to_dict("records")
    return found


def test_gap_is_the_mean_over_paired_instances_with_students_interval():
    runs = made_up_runs({"heuristic": [90, 160, 35], "msbh": [100, 200, 50]})
    found = row(summarise(runs.sample(frac=1, random_state=0)))
    # Gaps of 10, 20 and 30 %: their deviation is 10, and t(0.975) is 4.303 for 2 degrees.
    margin = 4.303 * 10 / math.sqrt(3)
    interval = [found[f"gap_msbh{end}"] for end in ("_low", "", "_high")]
    assert interval == pytest.approx([20 - margin, 20, 20 + margin], abs=0.01)
    assert (found["runs"], found["makespan"]) == (3, 95)


def test_seeds_are_averaged_first_so_that_they_do_not_narrow_the_interval():
    means = made_up_runs({"heuristic": [90, 160, 35], "msbh": [100, 200, 50]})
    seeds = pd.concat([means.assign(seed=s, makespan=means["makespan"] + s - 1) for s in range(3)])
    assert row(compare(seeds)) == row(compare(means))
    assert row(summarise(seeds)) == row(summarise(means)) | {"runs": 9}


def test_equal_decimal_makespans_tie_whatever_the_number_of_seeds():
    runs = made_up_runs({"heuristic": [0.1], "msbh": [0.1]})
    assert row(compare(pd.concat([runs, runs.head(1), runs.head(1)])))["ties"] == 1


def test_a_run_that_did_not_finish_is_left_out_of_its_pair():
    runs = made_up_runs({"heuristic": [90, None, 1], "msbh": [100, 200, 50]})
    runs.loc[runs["makespan"] == 1, "status"] = "interrupted"
    assert (row(compare(runs))["instances"], row(summarise(runs))["gap_msbh"]) == (1, 10)


def test_wins_ties_and_losses_are_counted_against_the_baseline_wherever_it_is_listed():
    found = row(compare(made_up_runs({"msbh": [5] * 6, "heuristic": [4, 4, 4, 5, 5, 6]})))
    assert [found[key] for key in ("baseline", "wins", "ties", "losses")] == ["msbh", 3, 2, 1]


def test_all_ties_give_no_gap_and_a_p_of_1():
    found = row(compare(made_up_runs({"heuristic": [5, 7], "msbh": [5, 7]})))
    assert [found[key] for key in ("gap_low", "gap", "gap_high", "p", "p_holm")] == [0, 0, 0, 1, 1]


def test_one_replicate_has_a_gap_but_no_interval():
    found = row(compare(made_up_runs({"heuristic": [9], "msbh": [10]})))
    assert (found["gap"], found["p"]) == (10, 1)
    assert np.isnan([found["gap_low"], found["gap_high"]]).all()


def test_a_zero_makespan_ties_with_another_and_beats_any_other_without_a_gap():
    runs = made_up_runs({"heuristic": [0, 3, 8], "msbh": [0, 0, 10]})
    found = row(compare(runs))
    # Gaps of 0, none and 20 %.
    assert [found[key] for key in ("gap", "wins", "ties", "losses")] == [10, 1, 1, 1]
    assert performance_profile(runs).query("solver == 'heuristic'")["share"].tolist() == [2 / 3]


def test_distance_is_to_the_best_bound_of_any_solver_and_to_the_best_known_value():
    runs = made_up_runs({"heuristic": [120], "cpsat": [110]}, best_known=96)
    found = row(summarise(runs.assign(lower_bound=[60, 80])))
    assert (found["above_bound"], found["above_best_known"]) == (50, 25)


def test_cells_keep_the_order_of_sizes_and_sort_by_pror():
    cells = [(9, 1.0), (9, 0.5), (10, 0.5), (3, 0.5)]
    runs = pd.concat(made_up_runs({"msbh": [1]}, machines=m, pror=pror) for m, pror in cells)
    assert summarise(runs)[["size", "pror"]].to_numpy().tolist() == [
        ["9×4×1", 0.5],
        ["9×4×1", 1.0],
        ["10×4×1", 0.5],
        ["3×4×1", 0.5],
    ]


def test_a_size_is_labelled_with_the_fleet_that_it_was_solved_with():
    runs = made_up_runs({"msbh": [1]}, size="4×4×1 p1-10", vehicles=3)
    assert summarise(runs)["size"].tolist() == ["4×4×3 p1-10"]


def test_sizes_are_pooled_but_never_the_same_shop_at_two_prors_or_fleets():
    makespans = {"heuristic": [1, 2], "msbh": [3, 3]}
    others = [{}, {"machines": 9}, {"pror": 0.5}, {"vehicles": 2}]
    table = compare(pd.concat(made_up_runs(makespans, **other) for other in others))
    pooled = row(table[table["size"] == "all"])
    assert (pooled["pror"], pooled["vehicles"], pooled["instances"]) == (0.2, 1, 4)


def test_the_same_shop_with_other_due_dates_is_not_pooled_with_itself():
    sizes = [(4, "due1.3"), (4, "due2"), (9, "due2")]
    tables = (
        made_up_runs({"a": [1], "b": [2]}, machines=m, size=f"{m}×4×1 {due}") for m, due in sizes
    )
    pooled = compare(pd.concat(tables)).iloc[3:]
    assert pooled[["size", "instances"]].to_numpy().tolist() == [["all due2", 2]]


def test_the_correction_covers_every_row_of_the_comparisons():
    table = compare(made_up_runs({"a": [1] * 8, "b": [2] * 8, "c": [3] * 8}))
    # Eight wins of eight have a two-sided chance of 2 in 256, and there are three pairs.
    assert table[["p", "p_holm"]].to_numpy().tolist() == [[2 / 256, 6 / 256]] * 3


@pytest.mark.parametrize("pairs", [2, 7, 20, 45])
def test_wilcoxon_without_ties_agrees_with_scipys_exact_test(pairs):
    differences = np.random.default_rng(pairs).normal(0.4, size=pairs)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert signed_rank_p(differences) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_wilcoxon_with_ties_and_zeros_agrees_with_trying_every_sign(seed):
    differences = np.random.default_rng(seed).integers(-2, 5, size=12).astype(float)
    moved = differences[differences != 0]
    ranks = stats.rankdata(abs(moved))
    signs = np.arange(2 ** len(moved))[:, None] >> np.arange(len(moved)) & 1
    centre = ranks.sum() / 2
    as_extreme = abs(signs @ ranks - centre) >= abs(ranks[moved > 0].sum() - centre)
    assert signed_rank_p(differences) == pytest.approx(as_extreme.mean())


def test_wilcoxon_on_many_pairs_agrees_with_scipys_normal_approximation():
    differences = np.random.default_rng(0).integers(-9, 11, size=500).astype(float)
    assert signed_rank_p(differences) == pytest.approx(stats.wilcoxon(differences).pvalue)


def test_holm_multiplies_by_the_tests_left_and_keeps_the_order():
    # Sorted: 0.01 × 5, 0.03 × 4, 0.035 × 3 = 0.105 raised to 0.12, and 0.6 × 2 cut to 1.
    corrected = holm(np.array([0.035, 0.01, 0.6, 0.03, 0.7]))
    assert corrected == pytest.approx([0.12, 0.05, 1, 0.12, 1])


def test_the_profile_gives_the_share_of_instances_within_each_ratio_of_the_best():
    runs = made_up_runs({"a": [10, 10, 10, 10], "b": [15, 20, 20, None]})
    assert performance_profile(runs).to_numpy().tolist() == [
        ["a", 1, 1],
        ["b", 1, 0],
        ["b", 1.5, 0.25],
        ["b", 2, 0.75],
    ]


def test_a_named_baseline_chooses_the_gaps_and_the_family_of_tests():
    runs = made_up_runs({"a": [1] * 8, "b": [2] * 8, "c": [3] * 8, "msbh": [4] * 8})
    table = compare(runs, baselines=["b"])
    assert table[["solver", "baseline", "gap", "p_holm"]].to_numpy().tolist() == [
        ["a", "b", 50, 3 * 2 / 256],
        ["c", "b", -50, 3 * 2 / 256],
        ["msbh", "b", -100, 3 * 2 / 256],
    ]
    summary = summarise(runs, baselines="b")
    assert (list(summary["gap_b"]), "gap_msbh" in summary) == ([50, 0, -50, -100], False)


def test_baselines_meet_each_other_only_if_there_is_nobody_else():
    runs = made_up_runs({"a": [1], "b": [2], "c": [3]})
    assert list(compare(runs, ["a", "b"])["solver"]) == ["c", "c"]
    assert len(compare(runs, ["a", "b", "c"])) == 3


def test_each_aim_is_judged_by_its_value_and_never_mixed_with_another():
    late = made_up_runs({"heuristic": [30], "msbh": [20]}, objective="tardiness", value_bound=10)
    runs = pd.concat([made_up_runs({"heuristic": [90], "msbh": [100]}), late])
    summary = summarise(runs).query("solver == 'heuristic'")
    assert summary[["objective", "value", "makespan", "gap_msbh"]].to_numpy().tolist() == [
        ["makespan", 90, 90, 10],
        ["tardiness", 30, 99, -50],
    ]
    assert summary["above_bound"].iloc[1] == 200
    assert compare(runs)[["size", "wins", "losses"]].to_numpy().tolist() == [
        ["4×4×1", 1, 0],
        ["4×4×1", 0, 1],
    ]


def test_a_value_above_a_reference_of_0_is_never_averaged_away_in_silence():
    runs = made_up_runs({"heuristic": [0, 7], "msbh": [0, 0]}, objective="tardiness", value_bound=0)
    summary = summarise(runs)
    assert math.isnan(row(summary)["above_bound"])
    assert row(summary, "msbh")["above_bound"] == 0
    assert row(summary)["no_gap_msbh"] == row(compare(runs))["no_gap"] == 1
    assert "only the baseline reaches 0" in summary_table(runs)
