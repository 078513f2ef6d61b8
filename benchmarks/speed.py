"""How fast jsmh starts, compiles, evaluates, runs the paper's experiment and solves a huge shop.

python benchmarks/speed.py
"""

import subprocess
import sys
import tempfile
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean, median

import click
from measure import measure, print_table, write_config

import jsmh
from jsmh.formats.tables.records import read_records

Rows = Iterator[tuple[str, str, str]]
SOLVERS = ("heuristic", "msbh", "search")


def start(folder: Path) -> Rows:
    seconds = median(measure(folder, "--help").seconds for _ in range(5))
    yield "jsmh --help, median of 5", f"{seconds:.2f} s", "under 0.3 s"

    write_shop(folder, machines=3, jobs=3)
    import_numba = partial(subprocess.run, [sys.executable, "-c", "import numba"], check=True)
    importing = median(timeit.repeat(import_numba, number=1, repeat=5))
    seconds = median(measure(folder, "solve shop.yaml --iterations 100").seconds for _ in range(5))
    measured = f"{seconds:.2f} s, {seconds / importing:.1f} times `import numba`"
    yield "jsmh solve on 3×3×1, median of 5", measured, "2.5 times"


def first_compile(folder: Path) -> Rows:
    write_shop(folder, machines=6, jobs=6)
    empty_cache = {"NUMBA_CACHE_DIR": str(folder / "empty-cache")}
    for which, target in (("first", "under 30 s, compiling"), ("second", "not compiling")):
        cost = measure(folder, "solve shop.yaml --iterations 100", env=empty_cache)
        said = "compiling" if "Compiling" in cost.messages else "not compiling"
        yield f"{which} solve after installing", f"{cost.seconds:.1f} s, {said}", target


def paper(folder: Path, replicates: int) -> Rows:
    seconds = measure(folder, f"sweep --pror 0:1 --replicates {replicates} --workers 2").seconds
    runs = read_records(folder / "results/sweep.csv", required=["size"], numeric=["runtime_s"])
    yield (
        f"jsmh sweep --pror 0:1, {len(runs):,} runs, two workers",
        f"{seconds:.1f} s",
        "under 60 s",
    )

    shops = jsmh.generate(write_config(folder / "ten.yaml", 10, 10), replicates=replicates)
    times = [1000 * jsmh.solve(shop, "heuristic").runtime_s for shop in shops]
    measured = f"{fmean(times):.1f} ms, at most {max(times):.1f} ms"
    yield f"heuristic on 10×10×1, mean of {len(shops)}", measured, "under 20 ms"


def evaluating(folder: Path) -> Rows:
    [shop] = jsmh.generate(write_config(folder / "ten.yaml", 10, 10), replicates=1)
    schedule, queues = jsmh.solve(shop, "heuristic").schedule, {}
    for operation in sorted(schedule.operations, key=lambda each: each.start):
        queues.setdefault(operation.machine, []).append((operation.job, operation.step))
    route = [(trip.job, trip.step) for trip in schedule.trips]
    for trips, vehicles in (("given", [route]), ("left to jsmh", None)):
        evaluate = partial(jsmh.evaluator(shop), jsmh.Sequences(queues, vehicles))
        seconds = median(timeit.repeat(evaluate, number=200, repeat=9)) / 200
        yield f"jsmh.evaluator on 10×10×1, trips {trips}", f"{seconds * 1e6:.0f} µs", "under 100 µs"


def huge_shop(folder: Path, jobs: int, time_limit: float, target: str) -> Rows:
    write_shop(folder, machines=20, jobs=jobs)
    for solver in SOLVERS:
        command = f"solve shop.yaml --solver {solver} --time-limit {time_limit:g}"
        cost = measure(folder, command, memory=True)
        work = f"{solver} on {jobs:,} jobs × 20 machines, --time-limit {time_limit:g}"
        yield work, f"{cost.seconds:.1f} s, {cost.peak_mb:.0f} MB", target


def write_shop(folder: Path, machines: int, jobs: int) -> None:
    [shop] = jsmh.generate(write_config(folder / "size.yaml", machines, jobs), replicates=1)
    jsmh.write(shop, folder / "shop.yaml")


@click.command(help=__doc__)
@click.option("--smoke", is_flag=True, help="Try the script on little work, without compiling.")
def main(smoke: bool) -> None:
    jobs, time_limit = (40, 0.2) if smoke else (1000, 5)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for solver in SOLVERS:
            jsmh.solve(jsmh.generate(replicates=1)[0], solver, iterations=1)  # fills the cache
        print_table(
            [
                *start(folder),
                *(() if smoke else first_compile(folder)),
                *evaluating(folder),
                *paper(folder, replicates=1 if smoke else 20),
                *huge_shop(folder, jobs // 4, time_limit, "for the growth of memory"),
                *huge_shop(folder, jobs, time_limit, "10 s, 1,000 MB"),
            ]
        )


if __name__ == "__main__":
    main()
