"""`jsmh sweep`, `jsmh export` and `jsmh.sweep`."""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

import jsmh as library
from tests.commands import ROOT, finish, jsmh, python_process, read_rows, without_times

CONFIG = "{replicates: 3, sizes: [{machines: 4, jobs: 5, processing: [1, 50]}]}"
FIRST = "m4-n5-pror0.2-r01"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("swept")):
        Path("study.yaml").write_text(CONFIG, encoding="utf-8")
        jsmh("sweep", "study.yaml", "--workers", 1)
    return folder


@pytest.fixture(autouse=True)
def folder(swept, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(swept, tmp_path / "copy"))


def test_the_recorded_config_gives_the_same_runs():
    before = read_rows("results/sweep.csv")
    assert "9 of 9 runs were in the store" in jsmh("sweep", "results/sweep.config.yaml").stderr
    assert read_rows("results/sweep.csv") == before


def test_provenance_names_the_software_and_the_hardware():
    record = json.loads(Path("results/sweep.provenance.json").read_bytes())
    assert record["packages"]["jsmh"] == library.__version__
    assert record["config"]["replicates"] == 3
    assert record["command"].startswith("jsmh")
    assert "cores" in record["hardware"][0]


def test_failed_runs_are_reported_while_the_others_finish():
    trials = {
        "raising": ("ZeroDivisionError: no luck", 2),
        "crashing": ("died twice, the last time with status 7", 2),
        "forgetful": ("faulty sequences", 0),
    }
    trials = {f"tests.experiments.trial_solvers:{name}": trial for name, trial in trials.items()}
    flags = (flag for name in (*trials, "msbh") for flag in ("--solver", name))
    errors = jsmh("sweep", "study.yaml", *flags, "--workers", 1, status=1).stderr.splitlines()
    solvers = [row["solver"] for row in read_rows("results/sweep.csv")]
    assert solvers.count("msbh") == 3
    for name, (cause, finished) in trials.items():
        [error] = (line for line in errors if f"{name} on m4-n5-pror0.2-r02 failed" in line)
        assert cause in error
        assert solvers.count(name) == finished


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--solver", "serch"], "did you mean 'search'"),
        (["--solver", "no_such_module:solve"], "cannot be loaded"),
        (["--pror", "1:0"], "reversed"),
        (["--workers", "0"], "from 1 to"),
        (["--scheduler", ""], "needs an address"),
        (["--out", "study.yaml"], "not a folder"),
    ],
)
def test_bad_input_changes_nothing(flags, message):
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    assert message in jsmh("sweep", "study.yaml", *flags, status=2).stderr
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_a_script_needs_no_main_guard_and_finds_a_solver_beside_it():
    shutil.copy(ROOT / "examples/own_solver.py", "my_rule.py")
    call = "jsmh.sweep('study.yaml', solvers=['my_rule:most_work_left'], workers=2)"
    Path("script.py").write_text(f"import jsmh\nprint(len({call}))", encoding="utf-8")
    before = without_times("results/sweep.csv")
    with python_process("script.py") as script:
        assert finish(script)[0] == "3\n"
    assert without_times("results/sweep.csv") == before


def test_the_frame_is_the_table():
    runs = library.sweep("study.yaml", out="results")
    rows = read_rows("results/sweep.csv")
    assert list(runs) == list(rows[0])
    assert list(runs["makespan"]) == [int(row["makespan"]) for row in rows]


def test_export_writes_an_instances_shortest_schedule():
    jsmh("export", FIRST, "--schedule", "plan.json")
    schedule = library.read_schedule("plan.json")
    rows = [row for row in read_rows("results/sweep.csv") if row["instance"] == FIRST]
    assert schedule.makespan == min(int(row["makespan"]) for row in rows)
    assert library.check(library.generate("study.yaml")[0], schedule) == []


def test_export_writes_and_draws_any_run():
    row = read_rows("results/sweep.csv")[-1]
    jsmh("export", row["run"], "--schedule", "plan.json", "--gantt", "plan.svg")
    written = json.loads(Path("plan.json").read_bytes())
    assert all(str(written[key]) == row[key] for key in ("instance", "solver", "makespan"))
    assert "<svg" in Path("plan.svg").read_text(encoding="utf-8")


def test_export_lists_runs():
    listed = [line.split()[0] for line in jsmh("export", "--solver", "msbh").stdout.splitlines()]
    rows = read_rows("results/sweep.csv")
    assert listed[2:] == [row["run"] for row in rows if row["solver"] == "msbh"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["m4-n5-pror0.2-r1"], "did you mean"),
        ([FIRST, "--solver", "search"], "stored: heuristic, msbh, msbh-plain"),
        ([], "different shops"),
        ([FIRST, "--from", "nowhere"], "no runs are stored"),
    ],
)
def test_export_never_guesses(arguments, message):
    assert message in jsmh("export", *arguments, "--schedule", "plan.json", status=2).stderr
    assert not Path("plan.json").exists()
