from pathlib import Path

import numpy as np
import pytest

from jsmh import InputError
from jsmh.experiments.design.config import load_config
from jsmh.experiments.design.pror import parse_pror
from jsmh.formats.layout import dump_yaml

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored" / "format-1" / "config.yaml"
SIZE = "{machines: 4, jobs: 3, processing: [1, 10]}"
SIZES = f"sizes: [{SIZE}]\n"


@pytest.fixture
def load(tmp_path):
    def from_text(text, **overrides):
        (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
        return load_config(tmp_path / "study.yaml", **overrides)

    return from_text


def test_a_config_of_format_1_opens_whole():
    assert load_config(STORED).resolved() == {
        "format": 1,
        "seed": 7,
        "solver_seeds": [0, 5],
        "replicates": 2,
        "sizes": [
            {"machines": 3, "jobs": 2, "processing": [10, 99], "vehicles": 2, "group": "cells"},
            {"machines": 4, "jobs": 3, "processing": [30, 30], "vehicles": 1},
        ],
        "pror": [0.25, 0.5, 0.6, 0.7],
        "D": [0, 4],
        "solvers": [
            {"name": "msbh", "label": "msbh"},
            {"name": "search", "label": "search (500 iterations)", "iterations": 500},
            {"name": "search", "label": "quick", "time_limit": 0.5},
            {"name": "examples.own_solver:solve", "label": "examples.own_solver:solve"},
        ],
    }


@pytest.mark.parametrize(
    "path", [STORED, *sorted(ROOT.glob("configs/*.yaml"))], ids=lambda p: p.name
)
def test_a_resolved_config_loads_again_with_its_overrides(load, path):
    resolved = load_config(path, pror="0.000001,0.5", seed=3).resolved()
    assert load(dump_yaml(resolved)).resolved() == resolved


def test_the_default_is_the_papers_experiment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = load_config()
    labels = [config.size_label(size) for size in config.sizes]
    assert labels == ["4×4×1", "6×6×1", "10×5×1", "15×5×1", "10×10×1"]
    assert [size.group for size in config.sizes] == 3 * ["small and medium"] + 2 * ["large"]
    assert (config.replicates, config.pror) == (20, (0.2,))


def test_a_paper_config_in_the_working_folder_comes_before_the_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("configs").mkdir()
    Path("configs/paper.yaml").write_text(f"{SIZES}seed: 1", encoding="utf-8")
    assert load_config().seed == 1


def test_the_second_reading_only_swaps_machines_and_jobs():
    first = load_config(ROOT / "configs" / "paper.yaml").resolved()
    for size in first["sizes"]:
        size["machines"], size["jobs"] = size["jobs"], size["machines"]
    assert load_config(ROOT / "configs" / "paper-jobs-by-machines.yaml").resolved() == first


def test_an_unquoted_range_is_not_a_number_in_base_60(load):
    assert load(f"{SIZES}pror: 0:1:0.1").pror == tuple(tenths / 10 for tenths in range(11))


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("0.2:0.4", (0.2, 0.3, 0.4)),
        ("0:1:0.4", (0, 0.4, 0.8, 1)),
        ("0.5:0.5", (0.5,)),
        ("0.1, 1.4:1.5", (0.1, 1.4, 1.5)),
        (0.1 + 0.2, (0.3,)),
        (np.linspace(0, 0.3, 4), (0, 0.1, 0.2, 0.3)),
    ],
)
def test_pror_is_a_number_a_list_or_a_range_with_both_ends(given, values):
    assert parse_pror(given) == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("replicats: 3", "line 2: unknown key 'replicats' (did you mean 'replicates'?)"),
        ("seed: 1\nseed: 2", "line 3"),
        ("seed: -1", "seed: expected a whole number from 0"),
        ("seed: true", "seed: expected a whole number from 0"),
        ("replicates: 0", "replicates: expected a whole number from 1"),
        ("replicates: 2.5", "replicates: expected a whole number from 1"),
        ("format: 3\nfuture: 1", "format 3 is newer"),
        ("pror: 1:0", "pror: the range 1:0 is reversed"),
        ("pror: 0:1:0", "must be above 0"),
        ("pror: 0:1:0.1:2", "expected start:stop or start:stop:step"),
        ("pror: 0:1:0.000001", "1,000,001 values are above the limit"),
        ("pror: 1.6", "pror lies between 0 and 1.5"),
        ("pror: -0.1", "pror lies between 0 and 1.5"),
        ("pror: .nan", "expected a number"),
        ("pror: 0,1", "write 0.1, or 0.0,1 for a list"),
        ("pror: 0.1234567", "more than 6 decimals"),
        ("pror: [0.2, 0:0.3]", "0.2 is listed twice"),
        ("pror: []", "at least one"),
        ("D: [3, 1]", "D: the range [3, 1] is reversed"),
        ("D: [1, 2, 3]", "[low, high]"),
        ("D: 1-3", "[low, high]"),
        ("D: automatic", "expected auto"),
        ("solver_seeds: [1, 2, 1]", "entries 1 and 3 have the same seed"),
        ("solvers: []", "at least one"),
        ("solvers: [msbh, heuristik]", "entry 2: unknown solver 'heuristik' (did you mean 'heur"),
        ("solvers: [msbh, {name: msbh}]", "entries 1 and 2 have the same solver and limits"),
        ("solvers: [msbh, {name: search, label: msbh}]", "entries 1 and 2 have the same label"),
        ("solvers: [{name: search, label: msbh}]", "the label 'msbh' belongs to another solver"),
        ("solvers: [{name: search, iteration: 5}]", "did you mean 'iterations'?"),
        ("solvers: [{name: search, time_limit: 0}]", "time_limit: it should be greater than 0"),
        ("solvers: [{name: search, time_limit: inf}]", "time_limit: expected a number"),
        ("solvers: [{name: search, options: {a: 1}}]", "search has no options"),
        ("solvers: [{name: 'a:b', options: {seed: 1}}]", "list it under solver_seeds"),
        ("solvers: [{name: 'a:b', options: [1]}]", "such as {alpha: 0.5}"),
        ("objective: tardiness", "needs due dates: give a `tightness`"),
        ("objective: lateness", "line 2, objective: unknown aim 'lateness'"),
        ("tightness: -1", "tightness: expected a number from 0 to 100"),
        ("setup_ratio: 11", "setup_ratio: expected a number from 0 to 10"),
        ("baselines: [msbh, serch]", "the baseline 'serch' is not among the solvers"),
        ("replicates: 100000\npror: 0:1", "3,300,000 runs, above the limit of 1,000,000"),
    ],
)
def test_a_bad_setting_is_refused_with_file_place_and_cause(load, text, message):
    with pytest.raises(InputError) as refusal:
        load(SIZES + text)
    assert "study.yaml" in str(refusal.value)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ("", "at least one"),
        ("{machines: 4, jobs: 3}", "'processing' is missing"),
        ("{machines: 1, jobs: 3, processing: 5}", "machines: expected a whole number from 2"),
        ("{machines: 4, jobs: 3, processing: [10, 1]}", "the range [10, 1] is reversed"),
        ("{machines: 4, jobs: 3, processing: [0, 0]}", "cannot all be 0"),
        ("{machines: 4, jobs: 3, processing: 5, vehicles: 0}", "vehicles: expected a whole number"),
        ("{machines: 4, jobs: 3, processing: 5, group: [a]}", "group: expected 1 to 200"),
        ("{machines: 1000, jobs: 1000, processing: 5}", "1,000,000 operations are above"),
        (f"{SIZE}, {SIZE[:-1]}, group: other}}", "entries 1 and 2 have the same machines"),
    ],
)
def test_a_bad_size_is_refused(load, sizes, message):
    with pytest.raises(InputError) as refusal:
        load(f"sizes: [{sizes}]")
    assert message in str(refusal.value)


def test_the_limit_on_runs_counts_the_overrides(load):
    assert load(f"{SIZES}replicates: 1000000", replicates=2).replicates == 2
    with pytest.raises(InputError, match="above the limit"):
        load(SIZES, replicates=100_000, pror="0:1")


def test_a_bad_override_is_not_blamed_on_the_file(load):
    with pytest.raises(InputError, match=r"^pror: the range 1:0 is reversed"):
        load(SIZES, pror="1:0")


def test_a_group_is_text_as_typed(load):
    assert load(f"sizes: [{SIZE[:-1]}, group: 007}}]").sizes[0].group == "007"


def test_two_settings_of_one_solver_get_labels_of_their_own(load):
    config = load(f"{SIZES}solvers: [search, {{name: search, iterations: 9, time_limit: 2}}]")
    assert [solver.label for solver in config.solvers] == ["search", "search (9 iterations, 2 s)"]


def test_a_solver_chosen_by_flag_keeps_the_limits_of_the_config(load):
    text = f"{SIZES}solvers: [msbh, {{name: search, iterations: 9}}]"
    solvers = load(text, solvers=["heuristic", "search", "search"]).solvers
    assert [(each.label, each.iterations) for each in solvers] == [
        ("heuristic", None),
        ("search", 9),
    ]


def test_options_have_the_types_that_they_look_like_and_tell_entries_apart(load):
    entries = (
        "{name: 'a:b', options: {x: 0.5, y: [1, true, '2', z]}}, {name: 'a:b', options: {x: 1}}"
    )
    config = load(f"{SIZES}solvers: [{entries}]")
    assert config.solvers[0].options == {"x": 0.5, "y": [1, True, "2", "z"]}
    assert config.solvers[1].label == "a:b (x=1)"
    assert load(dump_yaml(config.resolved())).solvers == config.solvers


def test_the_configs_baseline_yields_to_the_flag_and_goes_with_its_solver(load):
    text = f"{SIZES}baseline: heuristic"
    assert load(text).baselines == ("heuristic",)
    assert load(text, baselines=["msbh"]).baselines == ("msbh",)
    assert load(text, solvers=["msbh"]).baselines == ()
    with pytest.raises(InputError, match="not among the solvers"):
        load(text, solvers=["msbh"], baselines="heuristic")
