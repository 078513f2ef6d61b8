import json
import os
from pathlib import Path

import pytest

from jsmh.formats.schedule_json import result_to_dict
from tests.commands import jsmh
from tests.plots.schedules import result_of, two_jobs

HEADER = "instance,machines,jobs,vehicles,pror,solver,status,makespan,lower_bound,runtime_s"


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def write(name, *lines):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("\n".join(lines), encoding="utf-8")


def written(result):
    paths = [Path(line.removeprefix("Wrote ")) for line in result.stdout.splitlines()]
    assert all(path.stat().st_size for path in paths)
    return [path.as_posix() for path in paths]


def test_the_newer_results_file_is_drawn():
    runs = [
        f"{name}{pror},4,4,1,{pror},{solver},feasible,{makespan},5,0.01"
        for pror in (0, 0.2)
        for name, solver, makespan in (("a", "heuristic", 9), ("a", "msbh", 10))
    ]
    write("results/sweep.csv", HEADER, *runs)
    write("results/solve.csv", HEADER, runs[0])
    os.utime("results/solve.csv", (0, 0))
    result = jsmh("plot")
    figures = "gap-by-size", "distance-by-size", "gap-by-pror", "performance-profile"
    assert written(result) == [f"results/{name}.png" for name in figures]
    assert "Left out the Gap against msbh-plain" in result.stderr


def test_a_range_of_fleets_is_drawn_with_the_fleet_that_is_enough():
    runs = (f"cell,4,4,{k},,search,feasible,{time},5,1" for k, time in enumerate([30, 20, 20], 1))
    write("fleets.csv", HEADER, *runs, "cell,4,4,4,,search,failed,,,")
    result = jsmh("plot", "fleets.csv", "--format", "SVG", "--out", "figures")
    assert written(result)[-1] == "figures/fleet.svg"
    assert "little is gained past 2" in Path("figures/fleet.svg").read_text(encoding="utf-8")
    assert "unfinished runs: 1" in result.stderr


def test_a_schedule_gives_its_chart_and_its_graph():
    write("plan.json", json.dumps(result_to_dict(result_of(two_jobs()))))
    result = jsmh("plot", "plan.json", "--format", "pdf")
    assert written(result) == ["results/plan-gantt.pdf", "results/plan-graph.pdf"]


@pytest.mark.parametrize(
    ("name", "lines", "message"),
    [
        ("runs.csv", [HEADER, "a,4,4,1,,search,failed,,,"], "no finished run"),
        ("runs.csv", [HEADER, "a,4,4,1,,search,feasible,soon,5,1"], "soon"),
        ("runs.csv", ["instance,solver", "a,search"], "makespan"),
        ("shop.yaml", ["machines: [Saw]"], "jsmh solve --gantt"),
        ("notes.csv", ["Notes", "one, two, three"], "notes.csv: line 1: there is no column"),
        ("plan.json", ['{"machines": ["Saw"], "jobs": []}'], "not a schedule"),
    ],
)
def test_a_file_that_cannot_be_drawn_is_named_and_nothing_is_written(name, lines, message):
    write(name, *lines)
    errors = jsmh("plot", name, status=2).stderr
    assert name in errors
    assert message in errors
    assert not Path("results").exists()


def test_without_results_it_says_what_to_run():
    assert "jsmh sweep" in jsmh("plot", status=2).stderr


def test_a_file_in_place_of_the_folder_is_refused_and_kept():
    write("runs.csv", HEADER, "a,4,4,1,,search,feasible,9,5,1")
    write("results", "kept")
    assert "not a folder" in jsmh("plot", "runs.csv", status=2).stderr
    assert Path("results").read_text(encoding="utf-8") == "kept"


def test_a_schedule_alone_can_be_drawn_as_a_page():
    write("runs.csv", HEADER, "a,4,4,1,,search,feasible,9,5,1")
    assert "only a schedule" in jsmh("plot", "runs.csv", "--format", "html", status=2).stderr
    pytest.importorskip("plotly")
    write("plan.json", json.dumps(result_to_dict(result_of(two_jobs()))))
    assert written(jsmh("plot", "plan.json", "--format", "html")) == ["results/plan-gantt.html"]
