"""Running `jsmh` from tests: in this process, which is quick, or in a real one."""

import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

from jsmh.cli import main
from jsmh.solvers import warm_up

ROOT = Path(__file__).parents[1]
PATIENCE_S = 120
"""Only keeps a broken test from hanging."""

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def jsmh(*arguments, status=0):
    """Run a command in this process, and require its exit status."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@contextmanager
def python_process(*arguments, env=None, **options):
    """Start Python in a process group of its own, as a shell would, and end it with the block."""
    if "PYTEST_XDIST_WORKER" in os.environ:
        # The new process would not wait for kernels that another worker is compiling.
        warm_up(["heuristic", "msbh", "msbh-plain", "search"])
    # A background job ignores Ctrl-C, and would hand that down.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(
        [sys.executable, "-P", *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", **(env or {})},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", **options},
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def jsmh_process(*arguments, **options):
    return python_process("-m", "jsmh", *arguments, **options)


def finish(process, status=0):
    """Wait for a process and all that share its pipes. Return its output and its errors."""
    output, errors = process.communicate(timeout=PATIENCE_S)
    assert process.returncode == status, errors
    return output, errors


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "the awaited event never came"
        time.sleep(0.05)
    return value


def read_rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def without_times(path):
    return [{**row, "runtime_s": None} for row in read_rows(path)]
