"""The commands of a study speak of the aim, and of the baselines that are named."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import jsmh as library
from jsmh.plots import canvas
from tests.commands import jsmh, read_rows

# As listed, Rush is 1 late, at a weight of 5. In reverse it is on time, at a makespan of 11.
SHOP = library.Instance(
    ["A", "B"],
    [
        library.Job("Stock", [{"A": 1}, {"B": 5}]),
        library.Job("Rush", [{"A": 5}, {"B": 1}], due=6, weight=5),
    ],
    objective="tardiness",
)
LISTED, REVERSED = (f"{__name__}:{name}" for name in ("as_listed", "in_reverse"))
BOTH = "--solver", LISTED, "--solver", REVERSED


def as_listed(shop, order=1):
    jobs = shop.jobs[::order]
    steps = enumerate(shop.machines, 1)
    return library.Sequences({machine: [(job.name, n) for job in jobs] for n, machine in steps})


def in_reverse(shop):
    return as_listed(shop, -1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, no_workers):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(canvas.Figure, "savefig", lambda *args, **kwargs: None)
    library.write(SHOP, "shop.yaml")


def cells(output, first):
    return [line.split() for line in output.splitlines() if line.strip().startswith(first)]


@pytest.mark.parametrize("stored", [(), ("--out", "results")])
def test_the_best_schedule_is_the_best_in_the_aim(stored):
    flags = "--schedule", "plan.json", "--baseline", LISTED, *stored
    output = jsmh("solve", "shop.yaml", *BOTH, *flags).stdout
    assert "weighted tardiness  lower bound  makespan" in output
    [late], [on_time] = cells(output, LISTED), cells(output, REVERSED)
    assert (late[2], late[4], on_time[1:5], on_time[-1]) == (
        "5",
        "7",
        ["optimal", "0", "0", "11"],
        "100.00",
    )
    assert f"Wrote plan.json: weighted tardiness 0, by {REVERSED}" in output


def test_export_takes_the_best_in_the_aim():
    jsmh("solve", "shop.yaml", *BOTH, "--out", "results")
    assert "tardiness" in jsmh("export").stdout
    jsmh("export", "shop", "--schedule", "plan.json")
    assert json.loads(Path("plan.json").read_bytes())["value"] == 0


def test_shops_with_different_aims_are_compared_each_in_its_own():
    library.write(replace(SHOP, name="quick", objective="makespan"), "quick.yaml")
    Path("known.csv").write_text("instance,objective,upper\nshop,tardiness,0\nquick,,7", "utf-8")
    flags = "--best-known", "known.csv", "--baseline", REVERSED
    output = jsmh("solve", "shop.yaml", "quick.yaml", *BOTH, *flags).stdout
    assert cells(output, "shop") == [["shop", "tardiness", "5", "0*", "0", "0"]]
    for_tardiness, for_makespan = cells(output, LISTED)
    assert (for_tardiness[3:], for_makespan[4:]) == (["-", "-", "-"], ["0.00", "36.36"])
    assert [row["value"] for row in read_rows("results/solve.csv")] == ["5", "0", "7", "11"]
    tests = read_rows("results/solve-summary/comparisons.csv")
    assert [(row["objective"], row["wins"]) for row in tests] == [
        ("tardiness", "0"),
        ("makespan", "1"),
    ]
    # `plot` finds the baseline in the record of the command.
    assert "gap-by-size-makespan.png" in jsmh("plot").stdout


def test_a_range_of_fleets_keeps_each_vehicles_calendar_and_is_judged_in_the_aim():
    transport = library.Transport(["A", "B"], [[0, 10], [10, 0]], vehicles=3)
    jobs = [replace(job, due=20, weight=1) for job in SHOP.jobs]
    calendars = [{"resources": ["vehicle 2"], "closed": [[0, 1000]]}]
    shop = replace(SHOP, jobs=jobs, transport=transport, calendars=calendars)
    library.write(shop, "shop.yaml")
    output = jsmh(
        "solve", "shop.yaml", "--vehicles", "1:3", "--solver", "search", "--iterations", 2000
    ).stdout
    # Alone, a vehicle delivers Stock at 11, is back at 21, and delivers Rush at 31.
    assert [row["value"] for row in read_rows("results/solve.csv")] == ["12", "12", "0"]
    assert "With 3 vehicles the weighted tardiness is 0." in output


def test_sizing_a_fleet_reports_the_late_jobs():
    transport = library.Transport(["A", "B"], [[0, 9], [9, 0]])
    library.write(replace(SHOP, transport=transport), "shop.yaml")
    output = jsmh("solve", "shop.yaml", "--solver", "heuristic", "--vehicles", "1:2").stdout
    assert "Rush" in output


def test_a_stored_run_takes_the_unit_that_the_shop_has_now():
    for unit in ("min", "h"):
        library.write(replace(SHOP, meta={"unit": unit}), "shop.yaml")
        jsmh("solve", "shop.yaml", "--solver", LISTED, "--out", "results", "--schedule", "p.json")
        assert library.read_schedule("p.json").context.unit == unit
