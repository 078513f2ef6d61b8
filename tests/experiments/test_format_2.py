"""A config of format 2, and the results folder that it gave, open whole."""

import json
import shutil
import sqlite3
from contextlib import closing

import pandas as pd

import jsmh
from jsmh.experiments.design.config import load_config
from jsmh.experiments.reporting.provenance import recorded_baselines
from jsmh.experiments.reporting.run_table import COLUMNS
from jsmh.experiments.running.identity import Solver, plan
from jsmh.experiments.running.store import open_store
from tests.commands import ROOT, read_rows

CONFIG = ROOT / "tests/stored/format-2/config.yaml"
RESULTS = ROOT / "tests/stored/format-2/results"


def test_the_config_means_what_was_recorded():
    recorded = json.loads((RESULTS / "sweep.provenance.json").read_bytes())["config"]
    assert load_config(CONFIG).resolved() == recorded
    assert load_config(RESULTS / "sweep.config.yaml").resolved() == recorded


def test_its_instances_are_generated_as_then_and_their_runs_keep_their_keys(tmp_path):
    with closing(sqlite3.connect(shutil.copy(RESULTS / "runs.sqlite", tmp_path))) as database:
        settings = dict(database.execute("SELECT solver, settings FROM runs"))
    rows = read_rows(RESULTS / "sweep.csv")
    solvers = [Solver(label=label, **json.loads(settings[label])) for label in ("msbh", "genetic")]
    with open_store(tmp_path) as store:
        for run, row in zip(plan(jsmh.generate(CONFIG), solvers, [0]), rows, strict=True):
            result = store.result(run.key, row["instance"])
            assert store.recall(run).value == result.value == int(row["value"])
            assert jsmh.check(run.instance, result) == []


def test_the_table_gives_the_same_statistics_and_its_columns_are_still_written():
    table = RESULTS / "sweep.csv"
    assert set(read_rows(table)[0]) <= set(COLUMNS)
    for name, report in (("summary", jsmh.summarise), ("comparisons", jsmh.compare)):
        then = pd.read_csv(RESULTS / f"{name}.csv").drop(columns="group")
        now = report(table, recorded_baselines(table))[list(then)]
        pd.testing.assert_frame_equal(now, then, check_dtype=False, rtol=1e-4)
