"""What the run store reruns, what it does not, and what it refuses to touch."""

import json
import logging
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

import jsmh
from jsmh.experiments.running.identity import Solver, find_solver, plan
from jsmh.experiments.running.pools import Foreground, Processes
from jsmh.experiments.running.runner import open_runner
from jsmh.experiments.running.store import open_store
from tests.commands import ROOT
from tests.real_cases import real_case

SHOP = jsmh.read(ROOT / "tests/cases/decimals.yaml")
OTHER = jsmh.read(ROOT / "tests/cases/one-vehicle.yaml")
HEURISTIC, MSBH = find_solver("heuristic"), find_solver("msbh")


class CountingPool(Foreground):
    def __init__(self):
        self.made = []

    def run(self, runs):
        for ended in super().run(runs):
            self.made += [str(run) for run, _ in ended]
            yield ended


def complete(folder, shops, solvers, seeds=(0,), fresh=False):
    """Return the rows, and the runs that were really made."""
    with open_runner(folder, pool := CountingPool(), total=0, fresh=fresh) as runner:
        return runner.complete(plan(shops, solvers, seeds)), pool.made


def test_the_same_runs_again_come_from_the_store(tmp_path):
    rows, _ = complete(tmp_path, [SHOP, OTHER], [HEURISTIC])
    assert complete(tmp_path, [SHOP, OTHER], [HEURISTIC]) == (rows, [])


def test_reordering_and_extending_run_only_what_is_new(tmp_path):
    complete(tmp_path, [SHOP, OTHER], [HEURISTIC])
    rows, made = complete(tmp_path, [OTHER, SHOP], [MSBH, HEURISTIC])
    assert made == [f"msbh on {OTHER.name}", f"msbh on {SHOP.name}"]
    assert [row["solver"] for row in rows] == ["msbh", "heuristic"] * 2


def test_rows_are_only_those_asked_for(tmp_path):
    complete(tmp_path, [SHOP, OTHER], [HEURISTIC, MSBH])
    rows, _ = complete(tmp_path, [OTHER], [MSBH])
    assert [(row["instance"], row["solver"]) for row in rows] == [(OTHER.name, "msbh")]


def test_new_names_rerun_nothing(tmp_path):
    complete(tmp_path, [SHOP], [HEURISTIC])
    [row], made = complete(tmp_path, [replace(SHOP, name="B")], [replace(HEURISTIC, label="ours")])
    assert (row["instance"], row["solver"], made) == ("B", "ours", [])
    with open_store(tmp_path) as store:
        assert {entry.instance for entry in store.catalogue()} == {"B", SHOP.name}


@pytest.mark.parametrize(
    "shop",
    [
        SHOP.with_vehicles(SHOP.vehicles + 1),
        replace(SHOP, jobs=[replace(SHOP.jobs[0], release=99), *SHOP.jobs[1:]]),
        replace(SHOP, transport=None),
    ],
)
def test_a_changed_instance_is_solved_anew(tmp_path, shop):
    complete(tmp_path, [SHOP], [HEURISTIC])
    assert len(complete(tmp_path, [shop], [HEURISTIC])[1]) == 1


@pytest.mark.parametrize(
    "change",
    [{"version": "next"}, {"time_limit": 9.0}, {"iterations": 9}, {"target": 9}, {"threads": 2}],
)
def test_a_changed_solver_runs_anew(tmp_path, change):
    complete(tmp_path, [SHOP], [HEURISTIC])
    assert len(complete(tmp_path, [SHOP], [replace(HEURISTIC, **change)])[1]) == 1


@pytest.mark.parametrize(
    "name", ["heuristic", "msbh", "msbh-plain", "examples.own_solver:most_work_left"]
)
def test_settings_that_a_solver_ignores_rerun_nothing(tmp_path, name):
    complete(tmp_path, [SHOP], [find_solver(name)])
    assert complete(tmp_path, [SHOP], [find_solver(name, iterations=9, target=9)])[1] == []


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("msbh", "time_limit"),
        *(("search", key) for key in ("time_limit", "iterations", "target", "threads")),
        (f"{__name__}:limited_rule", "iterations"),
    ],
)
def test_settings_that_a_solver_uses_are_kept(name, setting):
    assert find_solver(name, **{setting: 9}).settings[setting] == 9


def limited_rule(shop, iterations):
    return jsmh.solve(shop, iterations=iterations)


def test_the_size_label_follows_the_fleet():
    shop = replace(SHOP, meta={"size": "2×2×1 p1-9"}).with_vehicles(3)
    [row], _ = complete(None, [shop], [HEURISTIC])
    assert row["size"] == "2×2×3 p1-9"


def test_twins_in_one_command_share_a_run(tmp_path):
    with open_runner(tmp_path, Processes(1), total=2, fresh=False) as runner:
        first, second = runner.complete(plan([SHOP, replace(SHOP, name="B")], [HEURISTIC], [0]))
        assert second == {**first, "instance": "B"}
        assert {entry.instance for entry in runner.store.catalogue()} == {"B", SHOP.name}


def test_another_seed_runs_anew(tmp_path):
    complete(tmp_path, [SHOP], [HEURISTIC])
    assert len(complete(tmp_path, [SHOP], [HEURISTIC], seeds=[0, 1])[1]) == 1


def test_the_start_is_part_of_the_key():
    [run] = plan([SHOP], [find_solver("search")], [0])
    assert replace(run, start_from=jsmh.solve(SHOP, "msbh").schedule).key != run.key


def test_fresh_reruns(tmp_path):
    complete(tmp_path, [SHOP], [HEURISTIC])
    assert len(complete(tmp_path, [SHOP], [HEURISTIC], fresh=True)[1]) == 1


def test_a_failed_run_is_tried_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    solver = find_solver("tests.experiments.trial_solvers:raising")
    assert complete(tmp_path, [SHOP], [solver])[0] == []
    (tmp_path / "mended").touch()
    assert len(complete(tmp_path, [SHOP], [solver])[0]) == 1


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b"not a database at all" * 50), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096), "damaged"),
        (lambda path: run_sql(path, "PRAGMA user_version = 3"), "format 3, from a newer jsmh"),
        (lambda path: run_sql(path, "PRAGMA application_id = 1"), "not a run store"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_named_and_untouched(tmp_path, spoil, message):
    complete(tmp_path, [SHOP], [HEURISTIC])
    spoil(path := tmp_path / "runs.sqlite")
    before = path.read_bytes()
    with pytest.raises(jsmh.InputError, match=rf"runs\.sqlite: .*{message}"):
        complete(tmp_path, [OTHER], [HEURISTIC], fresh=True)
    assert path.read_bytes() == before


def test_a_long_wait_for_a_lock_is_announced_and_ends_with_the_lock(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("jsmh.experiments.running.store._LOCK_WAIT_S", 0.001)
    rows, _ = complete(tmp_path, [SHOP], [HEURISTIC])
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as other:
        other.execute("BEGIN EXCLUSIVE")

        def release(record):
            other.rollback()
            return True

        monkeypatch.setattr(logging.getLogger("jsmh"), "filters", [release])
        assert complete(tmp_path, [SHOP], [HEURISTIC]) == (rows, [])
    assert "runs.sqlite is locked by another program" in caplog.text


def test_a_store_of_format_1_opens_whole(tmp_path):
    shutil.copy(ROOT / "tests/stored/format-1/runs.sqlite", tmp_path)
    with open_store(tmp_path) as store:
        entries = store.catalogue()
        assert len(entries) == 4  # two cases by two solvers
        for entry in entries:
            result = store.result(entry.run, entry.instance)
            assert result.makespan == entry.makespan
            assert jsmh.check(store.instance(entry), result) == []


def test_the_runs_in_a_store_of_format_1_keep_their_keys(tmp_path):
    path = shutil.copy(ROOT / "tests/stored/format-1/runs.sqlite", tmp_path)
    with closing(sqlite3.connect(path)) as database:
        settings = dict(database.execute("SELECT run, settings FROM runs"))
    with open_store(tmp_path) as store:
        for entry in store.catalogue():
            solver = Solver(label=entry.solver, **json.loads(settings[entry.run]))
            [run] = plan([store.instance(entry)], [solver], [entry.seed])
            assert store.recall(run).makespan == entry.makespan


def stored_format(folder):
    with closing(sqlite3.connect(folder / "runs.sqlite")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def test_a_store_of_format_1_is_migrated_by_the_first_new_run_and_loses_nothing(tmp_path):
    shutil.copy(ROOT / "tests/stored/format-1/runs.sqlite", tmp_path)
    with open_store(tmp_path) as store:
        before = {entry: store.result(entry.run, entry.instance) for entry in store.catalogue()}
    assert stored_format(tmp_path) == 1
    assert {(entry.objective, entry.value - entry.makespan) for entry in before} == {
        ("makespan", 0)
    }

    [row], _ = complete(tmp_path, [real_case("aim-tardiness")], [HEURISTIC])
    assert stored_format(tmp_path) == 2
    with open_store(tmp_path) as store:
        after = {entry: store.result(entry.run, entry.instance) for entry in store.catalogue()}
    [new] = after.keys() - before.keys()
    assert {entry: after[entry] for entry in before} == before
    assert (new.objective, new.value) == ("tardiness", row["value"])


def test_each_new_rule_is_part_of_the_key_and_survives_the_store(tmp_path):
    first = SHOP.jobs[0]
    changes = [
        {},
        {"objective": "flow-time"},
        *(
            {"jobs": [replace(first, **term), *SHOP.jobs[1:]]}
            for term in ({"due": 1}, {"due": 2}, {"weight": 2}, {"family": "a"})
        ),
        {"setups": {SHOP.machines[0]: {"into": {first.name: 1}}}},
        {"calendars": [{"closed": [[1, 2]]}]},
        {"clock": {"start": "2027-03-01 06:00", "unit": "min"}},
        {"floor": {"now": 1}},
    ]
    shops = [replace(SHOP, **change) for change in changes]
    assert len(complete(tmp_path, shops, [HEURISTIC])[1]) == len(shops)
    with open_store(tmp_path) as store:
        kept = list(map(store.instance, store.catalogue()))
    assert complete(tmp_path, kept, [HEURISTIC])[1] == []
