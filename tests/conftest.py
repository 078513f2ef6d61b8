"""What all tests share: their order, the mark `slow`, and one compiling of each kernel."""

import compileall
import gc
import os
import sys

import pytest
from numba.core.dispatcher import Dispatcher

import jsmh
from jsmh.experiments.running import runner
from jsmh.experiments.running.pools import Foreground
from jsmh.graph.cache import KernelCache

SLOW = (
    # Real processes, Dask, a browser, LaTeX, CP-SAT and hostile files.
    "tests/experiments/test_faults.py",
    "tests/test_docs.py::test_the_examples_run",
    "tests/plots/test_page.py",
    "tests/cli/test_main.py",
    "test_the_latex_fits",
    "tests/benchmarks/",
    "cpsat",
    "test_limits.py",
    "test_fuzz.py",
)
"""Parts of the ids of the tests that `-m "not slow"` leaves out."""


def pytest_sessionstart():
    """Spare each process that a test starts from compiling our source, and from idle threads."""
    compileall.compile_dir(jsmh.__path__[0], quiet=2)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Keep the garbage collector from walking all tests and modules again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Run the slowest first, so that no worker is left alone with them at the end."""

    def place(item):
        return next((n for n, part in enumerate(SLOW) if part in item.nodeid), len(SLOW))

    items.sort(key=place)
    for item in items:
        if place(item) < len(SLOW):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def kernels_compile_once(tmp_path_factory):
    """Make a worker of xdist wait for a kernel that another is compiling, and then load it."""
    if "PYTEST_XDIST_WORKER" not in os.environ or sys.platform == "win32":
        yield
        return
    import fcntl

    shared, compile_or_load = tmp_path_factory.getbasetemp().parent, Dispatcher.compile

    def in_turn(kernel, signature):
        # A subroutine is not cached by itself, so waiting for it would save nothing.
        if not isinstance(kernel._cache, KernelCache):
            return compile_or_load(kernel, signature)
        with (shared / f"{kernel.__module__}.{kernel.__name__}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            return compile_or_load(kernel, signature)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "compile", in_turn)
        yield


@pytest.fixture
def no_workers(monkeypatch):
    """Carry out a study's runs in this process. Each worker process takes a second to start."""
    monkeypatch.setattr(runner, "Processes", lambda workers: Foreground())
