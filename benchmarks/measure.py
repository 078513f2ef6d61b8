"""Timing whole `jsmh` commands, for speed.py and runner.py."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from jsmh.experiments.reporting.typeset import Table
from jsmh.experiments.running.hardware import describe_host

_SAMPLE_S = 0.05


class Cost(NamedTuple):
    """What a command took, and what it said on standard error."""

    seconds: float
    peak_mb: float
    messages: str


def measure(
    folder: Path, command: str, *, env: Mapping[str, str] | None = None, memory: bool = False
) -> Cost:
    """Run `jsmh COMMAND` in a folder. Memory is sampled, over the process and its workers."""
    print(f"jsmh {command}", file=sys.stderr)
    with tempfile.TemporaryFile() as errors:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "jsmh", *command.split()],
            cwd=folder,
            env={**os.environ, **(env or {})},
            stdout=subprocess.DEVNULL,
            stderr=errors,
        )
        while memory and process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children()]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(_SAMPLE_S)
        status, seconds = process.wait(), time.perf_counter() - began
        errors.seek(0)
        messages = errors.read().decode("utf-8", "replace")
    if status:
        sys.exit(f"jsmh {command} ended with status {status}:\n{messages}")
    return Cost(seconds, peak / 10**6, messages)


def write_config(path: Path, machines: int, jobs: int, solvers: str = "heuristic") -> Path:
    """Write a config of one size, with times from 1 to 100."""
    size = f"{{machines: {machines}, jobs: {jobs}, processing: [1, 100]}}"
    path.write_text(f"sizes: [{size}]\nsolvers: [{solvers}]\n", encoding="utf-8")
    return path


def print_table(rows: Iterable[tuple[str, str, str]]) -> None:
    """Print each figure beside its target, as Markdown."""
    header = ["work", "measured", "target"]
    print(Table(f"On {describe_host()}.", header, list(rows), text_columns=1).markdown())
