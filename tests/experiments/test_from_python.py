"""A study from Python: dicts, lists of instances, functions and their options."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Lock
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import jsmh
from examples.own_solver import most_work_left
from jsmh.experiments.running.functions import function_version
from tests.commands import finish, python_process, read_rows
from tests.experiments.made_up_runs import made_up_runs

CONFIG = {"replicates": 2, "sizes": [{"machines": 3, "jobs": 3, "processing": [1, 9]}]}
SHOP, OTHER = jsmh.generate(CONFIG)
RUNS = made_up_runs({"a": [1], "b": [2]})

SCRIPT = """
import dataclasses, enum, functools, random, re
import numpy as np
import jsmh
from examples.own_solver import most_work_left

class Mood(enum.Enum):
    CALM = 1

@dataclasses.dataclass
class Rule:
    shift: int = 0

    @property
    def seed(self):
        return self.shift + Mood.CALM.value + len(NAMES) + int(TABLE.sum()) + RANDOM.randrange(9)

@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

NAMES, TABLE, RANDOM, UNUSED = {"a", "b", "c", "d"}, np.arange(3), random.Random(4), 1

def rule(instance, alpha=0):
    return most_work_left(instance, Rule(alpha).seed + fibonacci(5) + len(re.findall("a", "a")))
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, no_workers):
    monkeypatch.chdir(tmp_path)


def rule_of(script):
    exec(script, names := {"__name__": "__main__"})
    return names["rule"]


def test_a_scripts_function_runs_on_workers_and_is_found_in_the_store_by_the_next_process():
    call = f"jsmh.sweep({CONFIG}, solvers=[rule, 'msbh'], workers=2, out='results')"
    Path("study.py").write_text(f"{SCRIPT}\n{call}", encoding="utf-8")
    tables = []
    for hashing in "12":  # sets then come in another order
        with python_process("study.py", env={"PYTHONHASHSEED": hashing}) as script:
            finish(script)
        tables.append(read_rows("results/sweep.csv"))
    assert [row["solver"] for row in tables[0]] == ["rule", "msbh"] * 2
    assert tables[0] == tables[1]  # to the microsecond


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("import jsmh\n", "import jsmh\n\n# Notes.\n", True),
        ("random.Random(4), 1", "random.Random(4), 2", True),
        ("alpha=0", "alpha=1", False),
        ("fibonacci(5)", "fibonacci(6)", False),
        ("n - 2", "n - 3", False),
        ("CALM = 1", "CALM = 2", False),
        ("self.shift +", "self.shift -", False),
        ('"d"', '"e"', False),
        ("arange(3)", "arange(1, 4)", False),
        ("Random(4)", "Random(5)", False),
    ],
)
def test_a_functions_version_follows_all_that_it_uses_and_nothing_else(old, new, same):
    versions = {function_version(rule_of(script)) for script in (SCRIPT, SCRIPT.replace(old, new))}
    assert len(versions) == (1 if same else 2)


def test_a_closure_is_part_of_the_version():
    def seeded(seed):
        return lambda shop: most_work_left(shop, seed)

    assert function_version(seeded(1)) == function_version(seeded(1)) != function_version(seeded(2))


def test_an_importable_function_is_the_same_solver_as_its_name():
    by_name, itself = (
        jsmh.sweep([SHOP], solvers=solver)[["solver", "run"]]
        for solver in ("examples.own_solver:most_work_left", most_work_left)
    )
    assert by_name.equals(itself)


def test_options_and_settings_reach_the_function_and_options_are_part_of_the_key(capsys):
    def rule(shop, alpha, **settings):
        print(alpha, settings)
        return most_work_left(shop)

    solvers = [
        {"name": rule, "label": "low", "options": {"alpha": np.float64(0.5)}, "iterations": 7},
        partial(rule, alpha=2),
        partial(rule, alpha=3),
    ]
    runs = jsmh.sweep(SHOP, solvers=solvers, solver_seeds=[4])
    assert capsys.readouterr().err.splitlines()[:2] == [
        "0.5 {'seed': 4, 'iterations': 7}",
        "2 {'seed': 4}",
    ]
    assert list(runs["solver"])[:2] == ["low", f"{__name__}:rule (alpha=2)"]
    assert runs["run"].nunique() == 3


def test_a_list_of_instances_is_swept_and_namesakes_are_numbered(caplog):
    jsmh.write(OTHER, "other.yaml")
    shops = [replace(shop, name="shop") for shop in (SHOP, OTHER)]
    runs = jsmh.sweep(
        [*shops, "other.yaml"], solvers=["msbh", "heuristic"], baselines="heuristic", out="study"
    )
    assert list(runs["instance"].unique()) == ["shop #1", "shop #2", OTHER.name]
    assert "several instances are named 'shop'" in caplog.text
    [test] = read_rows("study/comparisons.csv")
    assert (test["solver"], test["baseline"], test["instances"]) == ("msbh", "heuristic", "3")
    pd.testing.assert_frame_equal(
        jsmh.compare("study/sweep.csv"), jsmh.compare(runs), check_dtype=False
    )


def test_a_run_that_overshoots_is_flagged_even_if_its_function_takes_no_limit(monkeypatch, caplog):
    clock = iter(range(0, 10**6, 5))
    monkeypatch.setattr("jsmh.solvers.entry.time", SimpleNamespace(perf_counter=clock.__next__))
    solvers = [{"name": most_work_left, "time_limit": limit} for limit in (1, 1000)]
    runs = jsmh.sweep([SHOP], solvers=solvers)
    assert runs["overshoot_s"][0] == runs["runtime_s"][0] - 1
    assert pd.isna(runs["overshoot_s"][1])
    [warning] = caplog.messages
    assert warning.endswith("(1 s), in 1 of its runs: it overshot its time limit")
    assert jsmh.solve(SHOP, most_work_left, time_limit=1).notes == ("it overshot its time limit",)


def locked_rule(lock):
    return lambda shop: lock


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jsmh.generate(5), "config: expected the path of a config, or a dict"),
        (lambda: jsmh.generate(CONFIG | {"replicats": 1}), "did you mean 'replicates'"),
        (lambda: jsmh.generate(CONFIG | {1.5: 1}), "should be strings"),
        (lambda: jsmh.generate({"sizes": [(4, 4)]}), "sizes, entry 1: expected keys"),
        (lambda: jsmh.generate(CONFIG, pror=SHOP), "pror: expected a number"),
        (lambda: jsmh.sweep(5), "entry 1: expected an Instance"),
        (lambda: jsmh.sweep([]), "the list of instances is empty"),
        (lambda: jsmh.sweep([SHOP], replicates=2), "replicates: it is for generating"),
        (lambda: jsmh.sweep(CONFIG, solvers=5), "solvers, entry 1: expected"),
        (lambda: jsmh.sweep(CONFIG, solvers=[lambda: 0]), "cannot be called with an instance"),
        (lambda: jsmh.sweep(CONFIG, solvers=[lambda shop, alpha: 0]), "alpha"),
        (
            lambda: jsmh.sweep(CONFIG, solvers=[lambda shop: 0, lambda shop: 1]),
            "a `label` of its own",
        ),
        (lambda: jsmh.sweep(CONFIG, solvers=partial(most_work_left, alfa=1)), "alfa"),
        (lambda: jsmh.sweep(CONFIG, solvers={"name": len, "options": {"a": SHOP}}), "partial"),
        (lambda: jsmh.sweep(CONFIG, solvers=locked_rule(Lock())), "cannot be sent to a worker"),
        (lambda: jsmh.sweep(CONFIG, solver_seeds=-1), "solver_seeds"),
        (lambda: jsmh.sweep(CONFIG, baselines="search"), "not among the solvers"),
        (lambda: jsmh.sweep(CONFIG, workers="2"), "workers: expected a whole number"),
        (lambda: jsmh.sweep(CONFIG, scheduler=8786), "scheduler: expected an address"),
        (lambda: jsmh.sweep(CONFIG, out=5), "out: expected a folder"),
        (lambda: jsmh.solve(SHOP, lambda: 0), "cannot be called with an instance"),
        (lambda: jsmh.solve(SHOP, on_progress=5), "on_progress: expected a function"),
        (lambda: jsmh.read(5), "path: expected the path of a file"),
        (lambda: jsmh.read("routing.csv", travel=RUNS), "jsmh.Transport takes a matrix"),
        (lambda: jsmh.read_schedule(None), "path: expected"),
        (lambda: jsmh.write("shop.yaml", SHOP), "instance: expected an Instance"),
        (lambda: jsmh.write_schedule(SHOP, SHOP, "plan.json"), "result: expected a Result"),
        (lambda: jsmh.summarise([1]), "runs: expected a DataFrame"),
        (lambda: jsmh.summarise(jsmh.summarise(RUNS)), "there is no column 'instance'"),
        (lambda: jsmh.compare(RUNS.assign(makespan="soon")), "makespan: expected numbers"),
        (lambda: jsmh.compare(RUNS, "B"), "did you mean 'b'"),
        (lambda: jsmh.compare(RUNS, 5), "baselines: expected a solver's label"),
        (lambda: jsmh.plot(RUNS, format="jpg"), "format: expected one of"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(jsmh.InputError, match=message):
        call()


def test_a_travel_matrix_may_be_a_dataframe_in_any_order():
    frame = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], index=[*"ABC"], columns=[*"ABC"])
    expected = jsmh.Transport([*"ABC"], frame.to_numpy())
    shuffled = frame.loc[[*"CAB"], [*"BCA"]]
    only_columns = frame.loc[[*"CAB"], [*"CAB"]].reset_index(drop=True)
    for matrix in (shuffled, only_columns, pd.DataFrame(frame.to_numpy())):
        assert jsmh.Transport([*"ABC"], matrix) == expected
    with pytest.raises(jsmh.InputError, match=r"loaded: its rows .* are not the locations"):
        jsmh.Transport([*"ABD"], frame)
