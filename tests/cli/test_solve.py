"""`jsmh solve` on one instance, on many, and over a range of fleets."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest

import jsmh as library
from jsmh.experiments.running.fleet import enough_vehicles
from tests.commands import ROOT, finish, jsmh, jsmh_process, posix_only, python_process, read_rows

CASES = ROOT / "tests/cases"
OPTIMA = {row["instance"]: row["upper"] for row in read_rows(CASES / "best-known.csv")}
QUICK = "--iterations", 500


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, no_workers):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "station.yaml", "shop.yaml")


def write_busy_shop(machines, jobs, pror=0.8):
    size = f"{{machines: {machines}, jobs: {jobs}, processing: [1, 99]}}"
    Path("study.yaml").write_text(f"{{replicates: 1, sizes: [{size}]}}", encoding="utf-8")
    [shop] = library.generate("study.yaml", pror=pror)
    library.write(shop, "busy.yaml")
    return shop


def test_one_instance_shows_the_solvers_and_writes_nothing():
    lines = jsmh("solve", "shop.yaml", *QUICK).stdout.splitlines()
    assert [line.split()[0] for line in lines[2:5]] == ["heuristic", "msbh", "search"]
    assert any(line.startswith("The critical path") for line in lines)
    assert [path.name for path in Path().iterdir()] == ["shop.yaml"]


def test_the_best_schedule_is_written():
    jsmh("solve", "shop.yaml", "--schedule", "out/plan.json")
    schedule = library.read_schedule("out/plan.json")
    assert str(schedule.makespan) == OPTIMA["station"]
    assert library.check(library.read("shop.yaml"), schedule) == []


@pytest.mark.parametrize(("fleets", "named"), [("2", False), ("1:2", True)])
def test_the_fleet_of_a_written_schedule_is_named_if_there_was_a_choice(fleets, named):
    flags = "--solver", "msbh", "--vehicles", fleets, "--schedule", "plan.json"
    assert ("with a fleet of" in jsmh("solve", "shop.yaml", *flags).stdout) == named


def test_a_routing_without_travel_times_gets_a_hint():
    errors = jsmh("solve", CASES / "tables/routing.csv", "--solver", "msbh").stderr
    assert "no transport" in errors
    assert "--travel" in errors


def test_out_stores_a_single_instance():
    jsmh("solve", "shop.yaml", *QUICK, "--out", "kept")
    first = read_rows("kept/solve.csv")
    assert "3 of 3 runs" in jsmh("solve", "shop.yaml", *QUICK, "--out", "kept").stderr
    assert read_rows("kept/solve.csv") == first


def test_search_is_never_worse_than_its_start():
    shop = write_busy_shop(6, 8)
    good = library.solve(shop, iterations=5000)
    library.write_schedule(shop, good, "plan.json")
    flags = "--iterations", 1, "--start-from", "plan.json", "--schedule", "next.json"
    jsmh("solve", "busy.yaml", *flags)
    assert library.read_schedule("next.json").makespan <= good.makespan


def test_a_folder_is_solved_beside_its_best_known_values():
    flags = "--solver", "search", "--best-known", CASES / "best-known.csv", "--workers", 1
    output = jsmh("solve", CASES, *flags, "--iterations", 5000).stdout
    rows = read_rows("results/solve.csv")
    assert {row["instance"]: row["best_known"] for row in rows} == OPTIMA
    assert all(name in output for name in OPTIMA)


def test_a_bad_file_in_a_folder_is_reported_while_the_others_run():
    Path("bad.yaml").write_text("machines: [", encoding="utf-8")
    assert "bad.yaml" in jsmh("solve", ".", *QUICK, status=1).stderr
    assert len(read_rows("results/solve.csv")) == 3


def test_namesakes_are_told_apart():
    library.write(library.read("shop.yaml").with_vehicles(3), "twin.yaml")
    jsmh("solve", "shop.yaml", "twin.yaml", "shop.yaml", "--solver", "msbh", "--workers", 1)
    assert [row["instance"] for row in read_rows("results/solve.csv")] == ["shop.yaml", "twin.yaml"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "jsmh generate"),
        (["shop.yaml", "missing.yaml"], "missing.yaml"),
        ([CASES / "tables/travel.csv"], "give it with --travel"),
        (["shop.yaml", "--solver", "huristic"], "did you mean 'heuristic'"),
        (["shop.yaml", "--time-limit", "nan"], "--time-limit"),
        (["shop.yaml", "--time-limit", "inf"], "--time-limit"),
        (["shop.yaml", "--time-limit", "-1"], "--time-limit"),
        (["shop.yaml", "--target", "nan"], "--target"),
        (["shop.yaml", "--iterations", "1.5"], "--iterations"),
        (["shop.yaml", "--baseline", "cpsat"], "the baseline 'cpsat' is not among the solvers"),
        (["shop.yaml", "--seed", "-1"], "--seed"),
        (["shop.yaml", "--vehicles", "6:1"], "reversed"),
        (["shop.yaml", "--vehicles", "0:2"], "1 to 1,000 vehicles"),
        (["shop.yaml", "--vehicles", "two"], "such as 1:6"),
        (["shop.yaml", "--schedule", "plan.doc"], ".json"),
        (["shop.yaml", "--gantt", "plan.doc"], ".png"),
        (["shop.yaml", "--schedule", "shop.yaml/plan.json"], "not a folder"),
        (["shop.yaml", "--out", "shop.yaml"], "not a folder"),
        (["shop.yaml", CASES / "release.yaml", "--schedule", "plan.json"], "for one instance"),
        (["shop.yaml", "--solver", "msbh", "--start-from", "plan.json"], "needs the solver search"),
    ],
)
def test_bad_input_stops_before_any_work(arguments, message):
    result = jsmh("solve", *arguments, status=2)
    assert message in result.stderr
    assert not result.stdout
    assert [path.name for path in Path().iterdir()] == ["shop.yaml"]


def test_the_instance_is_never_overwritten():
    library.write(library.read("shop.yaml"), "shop.json")
    assert "an input" in jsmh("solve", "shop.json", "--schedule", "./shop.json", status=2).stderr


def test_a_start_from_another_shop_is_refused():
    jsmh("solve", CASES / "release.yaml", "--solver", "msbh", "--schedule", "plan.json")
    errors = jsmh("solve", "shop.yaml", "--start-from", "plan.json", status=2).stderr
    assert "plan.json: it does not fit" in errors


def test_a_start_with_more_vehicles_names_the_flag():
    write_busy_shop(6, 8)
    jsmh("solve", "busy.yaml", "--solver", "msbh", "--vehicles", 3, "--schedule", "plan.json")
    errors = jsmh("solve", "busy.yaml", "--start-from", "plan.json", status=2).stderr
    assert "give --vehicles 3" in errors


def test_a_larger_fleet_is_never_slower():
    # With hardly any work, only the start from the smaller fleet's schedule can ensure this.
    write_busy_shop(6, 8)
    flags = "--vehicles", "1:9", "--solver", "search", "--iterations", 20
    output = jsmh("solve", "busy.yaml", *flags).stdout
    rows = read_rows("results/solve.csv")
    makespans = [int(row["makespan"]) for row in rows]
    assert [int(row["vehicles"]) for row in rows] == list(range(1, 10))
    assert [row["size"] for row in rows] == [f"6×8×{fleet}" for fleet in range(1, 10)]
    assert makespans == sorted(makespans, reverse=True)
    assert "Little is gained past" in output  # a ninth vehicle cannot help eight jobs much
    assert Path("results/fleet.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("makespans", "enough"),
    [
        ([200, 100, 99, 98], 2),  # two more vehicles save just 2 %
        ([200, 100, 100, 90, 90], 4),  # a plateau is not the end
        ([200, 100, 90], None),
        ([0, 0], 1),
        ([50, 20, 0], 3),  # nothing is left to gain
    ],
)
def test_enough_vehicles(makespans, enough):
    assert enough_vehicles(dict(enumerate(makespans, 1))) == enough


@posix_only
def test_ctrl_c_writes_the_best_so_far_and_stores_nothing():
    shop = write_busy_shop(20, 20, pror=0.05)  # its optimum is far above any bound
    flags = "--solver", "search", "--time-limit", 600, "--schedule", "plan.json", "--out", "kept"
    with jsmh_process("solve", "busy.yaml", *flags) as solve:
        assert any("search: makespan" in line and "lower bound" in line for line in solve.stderr)
        os.killpg(solve.pid, signal.SIGINT)
        output, _ = finish(solve, status=130)
    assert "interrupted" in output
    assert json.loads(Path("plan.json").read_bytes())["status"] == "interrupted"
    assert library.check(shop, library.read_schedule("plan.json")) == []
    assert "no run has finished" in jsmh("export", "--from", "kept", status=2).stderr


def test_ctrl_c_in_an_own_solver_keeps_the_earlier_solvers():
    solvers = "--solver", "msbh", "--solver", "tests.experiments.trial_solvers:interrupting"
    jsmh("solve", "shop.yaml", *solvers, "--schedule", "plan.json", status=130)
    assert json.loads(Path("plan.json").read_bytes())["solver"] == "msbh"


def test_one_instance_does_not_wait_for_the_libraries_of_studies():
    script = (
        "import sys; from jsmh.cli import main\n"
        "main(['solve', 'shop.yaml', '--iterations', '9'], standalone_mode=False)\n"
        "theirs = {'pandas', 'scipy.stats', 'matplotlib', 'openpyxl', 'distributed', 'sqlite3'}\n"
        "ours = {f'jsmh.experiments.running.{name}' for name in ('cluster', 'pools', 'runner')}\n"
        "print((theirs | ours) & {*sys.modules})"
    )
    with python_process("-c", script) as process:
        assert finish(process)[0].endswith("set()\n")
