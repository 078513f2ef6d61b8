"""How the experiment runner scales with workers and runs, and what it costs for each run.

python benchmarks/runner.py
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import click
from distributed import LocalCluster
from measure import measure, print_table, write_config

import jsmh
from jsmh.experiments.running import cluster

Rows = Iterator[tuple[str, str, str]]


def two_workers(folder: Path, runs: int) -> Rows:
    write_config(folder / "search.yaml", 10, 10, "search")
    command = f"sweep search.yaml --pror 0.5 --replicates {runs} --fresh --workers"
    one, two = (measure(folder, f"{command} {workers}").seconds for workers in (1, 2))
    measured = f"{one:.1f} s and {two:.1f} s: {one / two:.2f} times"
    yield f"{runs} runs of search on 10×10×1, one worker and two", measured, "at least 1.7 times"


def finished_sweep(folder: Path, replicates: int) -> Rows:
    command = f"sweep --pror 0:1 --replicates {replicates} --out paper"
    _, again = measure(folder, command), measure(folder, command)
    work = f"a finished jsmh sweep --pror 0:1 of {165 * replicates:,} runs, again"
    yield work, f"{again.seconds:.1f} s", "under 5 s"


def many_runs(folder: Path, replicates: int) -> Rows:
    """The shops are tiny, so that the runner's own growth shows."""
    command = "sweep tiny.yaml --pror 0:1 --workers 2"
    few, many = (
        measure(folder, f"{command} --replicates {n} --out {n}", memory=True)
        for n in (replicates, 10 * replicates)
    )
    work = f"{33 * replicates:,} and {330 * replicates:,} runs on 4×4×1"
    ratio = many.seconds / few.seconds
    yield work, f"{few.seconds:.1f} s and {many.seconds:.1f} s: {ratio:.1f} times", "at most 12"
    memory = f"{few.peak_mb:.0f} MB and {many.peak_mb:.0f} MB"
    yield "their peak memory, with both workers", memory, "under 1,000 MB"


def overheads(folder: Path, replicates: int) -> Rows:
    """Only this process is timed: what generates, sends and stores, and Dask's scheduler."""
    write_config(folder / "ten.yaml", 10, 10, "heuristic, msbh, msbh-plain")
    yield from overhead(folder, replicates, "local workers", workers=2)
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as dask:
        address = dask.scheduler_address
        yield from overhead(folder, replicates, "Dask, short runs in batches", scheduler=address)
        with patch.object(cluster, "_MAX_BATCH", 1):
            yield from overhead(folder, replicates, "Dask, a task for each run", scheduler=address)


def overhead(folder: Path, replicates: int, where: str, **pool: Any) -> Rows:
    def sweep(replicates: int) -> tuple[int, float]:
        began = time.process_time()
        out = folder / "overhead"
        runs = jsmh.sweep(folder / "ten.yaml", replicates=replicates, fresh=True, out=out, **pool)
        return len(runs), time.process_time() - began

    sweep(2)  # imports and connects
    runs, seconds = sweep(replicates)
    yield f"overhead for each run on 10×10×1: {where}", f"{1000 * seconds / runs:.2f} ms of CPU", ""
    yield "estimate: the workers that this keeps busy with 1 s runs", f"{runs / seconds:.0f}", ""


@click.command(help=__doc__)
@click.option("--smoke", is_flag=True, help="Try the script on little work.")
def main(smoke: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_config(folder / "tiny.yaml", 4, 4, "heuristic, msbh, msbh-plain")
        jsmh.solve(jsmh.generate(replicates=1)[0], iterations=1)  # fills the cache of kernels
        print_table(
            [
                *finished_sweep(folder, 1 if smoke else 20),
                *two_workers(folder, 2 if smoke else 100),
                *many_runs(folder, 1 if smoke else 100),
                *overheads(folder, 4 if smoke else 100),
            ]
        )


if __name__ == "__main__":
    main()
