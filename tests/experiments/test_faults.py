"""However a sweep is shared out, stopped and resumed, only its running times differ."""

import json
import os
import shutil
import signal
import socket
import sqlite3
import sys
from contextlib import ExitStack, chdir, closing, contextmanager
from pathlib import Path

import pytest

import jsmh as library
from examples.own_solver import most_work_left
from jsmh import InputError
from jsmh.experiments.running import cluster
from tests.commands import (
    PATIENCE_S,
    ROOT,
    finish,
    jsmh,
    jsmh_process,
    posix_only,
    python_process,
    wait_for,
    without_times,
)

CONFIG = """
replicates: 4
sizes: [{machines: 5, jobs: 6, processing: [1, 50]}]
pror: [0.2, 0.8]
solver_seeds: [0, 1]
solvers: [heuristic, {name: search, iterations: 300}, "tests.experiments.trial_solvers:gated"]
"""
RUNS = 4 * 2 * 2 * 3
TABLE = "results/sweep.csv"


@pytest.fixture(scope="module")
def one_worker(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("one-worker")):
        Path("study.yaml").write_text(CONFIG, encoding="utf-8")
        jsmh("sweep", "study.yaml", "--workers", 1)
        rows = without_times(TABLE)
    assert len(rows) == RUNS
    return rows


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(CONFIG, encoding="utf-8")


def stored_runs():
    with closing(sqlite3.connect("results/runs.sqlite", timeout=60)) as store:
        return store.execute("SELECT count(*) FROM runs").fetchone()[0]


@contextmanager
def held_sweep(*flags):
    """Yield a real `jsmh sweep`, and the id of its worker that hangs in the middle of a run."""
    Path("hold").touch()
    with jsmh_process("sweep", "study.yaml", *flags) as sweep:
        yield sweep, int(wait_for(lambda: list(Path().glob("gate/*")))[0].name)


def assert_resumes(expected):
    kept = stored_runs()
    assert 0 < kept < RUNS
    assert not Path(TABLE).exists()
    errors = jsmh("sweep", "study.yaml").stderr
    assert f"{kept} of {RUNS} runs were in the store" in errors
    assert without_times(TABLE) == expected


def test_two_workers(one_worker):
    jsmh("sweep", "study.yaml", "--workers", 2)
    assert without_times(TABLE) == one_worker


def test_killed_and_resumed(one_worker, no_workers):
    with held_sweep("--workers", 2) as (sweep, _):
        # Each run is committed as it ends: all of them but the one that hangs.
        wait_for(lambda: stored_runs() == RUNS - 1)
        sweep.kill()
        # Workers share the sweep's standard error, so this also shows that none outlives it.
        finish(sweep, status=sweep.wait())
    assert Path("results/sweep.provenance.json").exists()
    assert_resumes(one_worker)


@posix_only
def test_ctrl_c_and_resumed(one_worker, no_workers):
    with held_sweep("--workers", 1) as (sweep, _):
        wait_for(stored_runs)
        os.killpg(sweep.pid, signal.SIGINT)
        _, errors = finish(sweep, status=130)
    assert "run the same command again" in errors
    assert "Traceback" not in errors
    assert_resumes(one_worker)


def test_a_killed_worker_is_replaced(one_worker):
    with held_sweep("--workers", 1) as (sweep, worker):
        os.kill(worker, signal.SIGTERM)
        finish(sweep)
    assert without_times(TABLE) == one_worker


@posix_only
def test_full_disk_and_resumed(one_worker, no_workers):
    import resource

    def leave_room_for_some_runs():
        resource.setrlimit(resource.RLIMIT_FSIZE, (48 * 1024, 48 * 1024))

    arguments = "sweep", "study.yaml", "--workers", 1
    with jsmh_process(*arguments, preexec_fn=leave_room_for_some_runs) as sweep:
        _, errors = finish(sweep, status=2)
    assert "runs.sqlite: cannot use the run store" in errors
    assert_resumes(one_worker)


def test_a_solver_may_print_what_a_pipe_cannot_encode():
    source = "from examples.own_solver import most_work_left\n"
    source += "def rule(shop):\n    print('→')\n    return most_work_left(shop)\n"
    Path("chatty.py").write_text(source, encoding="utf-8")
    flags = "--solver", "chatty:rule", "--replicates", 1, "--workers", 1
    as_on_windows = {"env": {"PYTHONIOENCODING": "cp1252"}, "encoding": "cp1252"}
    with jsmh_process("sweep", "study.yaml", *flags, **as_on_windows) as sweep:
        _, errors = finish(sweep)
    assert r"\u2192" in errors


def test_two_commands_on_one_folder(one_worker):
    arguments = "sweep", "study.yaml", "--workers", 1
    with jsmh_process(*arguments) as first, jsmh_process(*arguments) as second:
        finish(first)
        finish(second)
    assert stored_runs() == RUNS
    assert without_times(TABLE) == one_worker


@contextmanager
def dask_cluster(workers, worker_setup=""):
    """Start a scheduler and workers on loopback. Yield its address, and the processes by id."""
    pytest.importorskip("distributed")
    private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with ExitStack() as stack:
        log = stack.enter_context(Path("dask.log").open("wb"))

        def start(setup, command, *flags):
            script = f"{setup}\nfrom distributed.cli.dask_{command} import main\nmain()"
            options = {"stdout": log, "stderr": log}
            return stack.enter_context(python_process("-c", script, *private, *flags, **options))

        card = Path("scheduler.json").resolve()
        processes = [start("", "scheduler", "--port", 0, "--scheduler-file", card)]
        flags = "--scheduler-file", card, "--nthreads", 1, "--no-nanny"
        processes += [start(worker_setup, "worker", *flags) for _ in range(workers)]
        wait_for(lambda: card.exists() and card.read_bytes().rstrip().endswith(b"}"))
        yield json.loads(card.read_bytes())["address"], {each.pid: each for each in processes}


def test_dask_loses_a_worker(one_worker):
    with dask_cluster(2) as (address, workers), held_sweep("--scheduler", address) as (sweep, held):
        workers[held].kill()
        finish(sweep)
    assert without_times(TABLE) == one_worker


def test_dask_loses_its_scheduler():
    with dask_cluster(1) as (address, processes), held_sweep("--scheduler", address) as (sweep, _):
        scheduler, _ = processes.values()
        scheduler.kill()
        _, errors = finish(sweep, status=2)
    assert "lost the Dask scheduler" in errors
    assert "Traceback" not in errors


@posix_only
def test_dask_gives_up_on_a_scheduler_that_falls_silent():
    Path("hold").touch()
    script = "from jsmh.experiments.running import cluster; cluster._SILENCE_S = 5\n"
    script += "from jsmh.cli import main; main()"
    with (
        dask_cluster(1) as (address, processes),
        python_process("-c", script, "sweep", "study.yaml", "--scheduler", address) as sweep,
    ):
        wait_for(lambda: list(Path().glob("gate/*")))
        scheduler, _ = processes.values()
        scheduler.send_signal(signal.SIGSTOP)
        _, errors = finish(sweep, status=2)
    assert "lost the Dask scheduler, which was silent for 5 s" in errors
    assert "Traceback" not in errors


@pytest.fixture(scope="module")
def distant_cluster(tmp_path_factory):
    """Yield the address of a cluster whose worker cannot see the tests' folders."""
    with ExitStack() as stack:
        with chdir(tmp_path_factory.mktemp("cluster")):
            address, _ = stack.enter_context(dask_cluster(1))
        yield address


@pytest.fixture
def own_modules(monkeypatch):
    """Let a test import modules from its folder, and forget them afterwards."""
    monkeypatch.syspath_prepend(Path.cwd())
    yield
    for file in Path().glob("*.py"):
        sys.modules.pop(file.stem, None)


def test_dask_workers_get_solvers_that_only_the_client_has(distant_cluster, own_modules):
    shutil.copy(ROOT / "examples/own_solver.py", "only_mine.py")
    solvers = ["only_mine:most_work_left", lambda shop, seed: most_work_left(shop, seed)]
    runs = library.sweep("study.yaml", solvers=solvers, scheduler=distant_cluster)
    from_file, from_script = (list(own["makespan"]) for _, own in runs.groupby("solver"))
    assert from_file == from_script
    assert len(from_file) == RUNS // 3


def test_a_solver_that_dask_cannot_import_is_not_left_for_later_workers(
    distant_cluster, own_modules
):
    from distributed import Client

    shutil.copy(ROOT / "examples/own_solver.py", "only_here.py")
    Path("broken_rule.py").write_text("from only_here import most_work_left\n", encoding="utf-8")
    with Client(distant_cluster) as client:
        client.wait_for_workers(1, timeout=PATIENCE_S)
        flags = "--solver", "broken_rule:most_work_left", "--scheduler", distant_cluster
        errors = jsmh("sweep", "study.yaml", *flags, status=2).stderr
        plugins = client.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.worker_plugins])
    assert "broken_rule.py: the cluster cannot import it" in errors
    assert not [name for name in plugins if "broken_rule" in name]


def test_dask_worker_with_another_jsmh():
    with dask_cluster(1, "import jsmh.version as v; v.__version__ = '0.9'") as (address, _):
        errors = jsmh("sweep", "study.yaml", "--scheduler", address, status=2).stderr
    assert "has jsmh 0.9; install jsmh" in errors
    assert stored_runs() == 0


@pytest.mark.parametrize(
    ("address", "listening"),
    [("nonsense://", False), ("tcp://127.0.0.1:{port}", False), ("tcp://127.0.0.1:{port}", True)],
    ids=["no address", "refusing", "silent"],
)
def test_an_unreachable_scheduler_ends_the_process_with_one_line(address, listening):
    pytest.importorskip("distributed")
    script = "from jsmh.experiments.running import cluster\n"
    script += "cluster._CONNECT_S, cluster._SILENCE_S = 0.2, 1\n"
    script += "from jsmh.cli import main; main()"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if listening:
            deaf.listen()
        address = address.format(port=deaf.getsockname()[1])
        with python_process("-c", script, "sweep", "study.yaml", "--scheduler", address) as sweep:
            _, errors = finish(sweep, status=2)
    assert f"{address}: cannot reach a Dask scheduler" in errors.splitlines()[-1]
    assert "Traceback" not in errors


def test_missing_dask_names_its_extra(monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install \"\.\[cluster\]\""):
        cluster.Cluster("tcp://127.0.0.1:8786")
