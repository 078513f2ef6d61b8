"""Run `search` on a set of instances, beside their best known values and plain CP-SAT.

    python benchmarks/run.py benchmarks/single-robot --time-limit 2 --workers 1 --peer-time-limit 10

Runs go one at a time. Each is saved as it ends, and the same command again resumes.
"""

import argparse
import json
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, suppress
from fnmatch import fnmatchcase
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from run_report import PEER, write_report

import jsmh
from jsmh.experiments.reporting.best_known import read_best_known
from jsmh.experiments.reporting.provenance import write_provenance
from jsmh.experiments.running.hardware import describe_host
from jsmh.formats import instance_files
from jsmh.graph.shop import Shop
from jsmh.solvers import solver_version, warm_up
from jsmh.solvers.entry import checked_result
from jsmh.solvers.request import Request


class Case(NamedTuple):
    """A row of the best-known file, with its shop."""

    name: str
    vehicles: int
    lower: float
    upper: float
    instance: jsmh.Instance


class Run(NamedTuple):
    """All that sets one run apart from another."""

    instance: str
    vehicles: int
    solver: str
    version: str
    seed: int
    time_limit: float
    workers: int
    early_stop: bool

    def schedule_name(self) -> str:
        ending = "" if self.early_stop else "-full"
        settings = f"{self.time_limit:g}s-w{self.workers}{ending}"
        return f"{self.instance}-v{self.vehicles}-{self.solver}-{settings}-seed{self.seed}.json"


def read_cases(options: argparse.Namespace) -> list[Case]:
    """Read the shops that the options select, each with the fleet that its row names."""
    files = {path.stem: path for path in instance_files(options.folder)}
    known = read_best_known(options.best_known or options.folder / "best-known.csv")
    cases = []
    for (name, vehicles, _), (lower, upper) in known.bounds.items():
        if not any(fnmatchcase(name, pattern) for pattern in options.only or ["*"]):
            continue
        if name not in files:
            raise jsmh.InputError(f"it has no instance named {name}", source=options.folder)
        instance = jsmh.read(files[name], vehicles=vehicles or None)
        fleet = instance.transport.vehicles if instance.transport else 0
        if sum(len(job.operations) for job in instance.jobs) >= options.min_operations:
            cases.append(Case(name, fleet, lower, upper, instance))
    if not cases:
        raise jsmh.InputError("the options select no instance", source=options.folder)
    return cases


def plan_runs(cases: list[Case], options: argparse.Namespace) -> dict[Run, Case]:
    """List the runs seed by seed, so that a benchmark cut short still covers the whole set."""
    peer_limit = options.peer_time_limit or options.time_limit
    solvers = [
        ("search", options.seeds, options.time_limit, options.workers),
        (PEER, options.peer_seeds, peer_limit, options.peer_workers),
    ]
    stop = options.early_stop
    return {
        Run(case.name, case.vehicles, name, solver_version(name), seed, limit, workers, stop): case
        for seed in range(max(options.seeds, options.peer_seeds))
        for case in cases
        for name, seeds, limit, workers in solvers
        if seed < seeds
    }


def solve_with_search(run: Run, case: Case, on_progress) -> jsmh.Result:
    return jsmh.solve(
        case.instance,
        time_limit=run.time_limit,
        seed=run.seed,
        workers=run.workers,
        target=case.lower if run.early_stop else None,
        on_progress=on_progress,
    )


def solve_with_peer(run: Run, case: Case, on_progress) -> jsmh.Result | None:
    """Run CP-SAT with no schedule to start from. Building its model counts towards its time."""
    from jsmh.solvers import cpsat  # only the peer's process should hold OR-Tools

    began = time.perf_counter()
    shop = Shop(case.instance)
    request = Request(
        shop=shop,
        began=began,
        target=shop.value_ticks(float(case.lower)) if run.early_stop else 0,
        deadline=began + run.time_limit,
        seed=run.seed,
        workers=run.workers,
        report=lambda value, bound: on_progress(shop.value(value), shop.value(bound)),
    )
    with suppress(cpsat.NoScheduleError):
        return checked_result(request, PEER, cpsat.run(request))
    return None


def measure(run: Run, case: Case, schedules: Path) -> dict[str, object]:
    """Make one run, save its schedule, and return its row. The row's trace is (s, value)s."""
    trace = []

    def note(value: float, bound: float) -> None:
        if not trace or value < trace[-1][1]:
            trace.append((round(time.perf_counter() - began, 4), value))

    warm_up([run.solver], case.instance)
    began = time.perf_counter()
    result = (solve_with_peer if run.solver == PEER else solve_with_search)(run, case, note)
    runtime = time.perf_counter() - began
    if result and result.status == "interrupted":
        raise KeyboardInterrupt
    if result:
        note(result.value, result.value_bound)
        jsmh.write_schedule(case.instance, result, schedules / run.schedule_name())
    if run.solver == PEER:
        # While CP-SAT winds up, it would take a core from the next run.
        for thread in set(threading.enumerate()) - {threading.current_thread()}:
            if not thread.daemon:
                thread.join()
    return run._asdict() | {
        "status": result.status if result else "no schedule",
        "value": result and result.value,
        "makespan": result and result.makespan,
        "lower_bound": result and result.lower_bound,
        "runtime_s": round(runtime, 4),
        "iterations": result and result.iterations,
        "peak_mb": round(peak_bytes() / 10**6),
        "host": describe_host(),
        "schedule": result and run.schedule_name(),
        "trace": json.dumps(trace),
    }


def peak_bytes() -> int:
    """Return the most memory that this process has held so far."""
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def get_ready(solver: str) -> None:
    """Load and compile all that a solver needs, so that no run pays for it."""
    warm_up([solver])
    if solver == PEER:
        import jsmh.solvers.cpsat  # noqa: F401


def complete(plan: dict[Run, Case], out: Path) -> pd.DataFrame:
    """Make the runs that runs.csv lacks, and return the rows of all that are planned."""
    path, context = out / "runs.csv", get_context("spawn")
    done = read_runs(path).index if path.exists() else ()
    missing = [run for run in plan if run not in done]
    out.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        # Each solver keeps one process, so that its memory is measured apart.
        processes = {}
        for solver in dict.fromkeys(run.solver for run in missing):
            processes[solver] = stack.enter_context(ProcessPoolExecutor(1, context))
            processes[solver].submit(get_ready, solver).result()
        for number, run in enumerate(missing, 1):
            row = processes[run.solver].submit(measure, run, plan[run], out / "schedules").result()
            pd.DataFrame([row]).to_csv(path, mode="a", header=not path.exists(), index=False)
            answer = f"{row['value']} ({row['status']}), best known {plan[run].upper}"
            print(f"{number}/{len(missing)} {run.schedule_name()}: {answer}", file=sys.stderr)
    runs = read_runs(path).loc[list(plan)].reset_index()
    cases = plan.values()
    return runs.assign(lower=[case.lower for case in cases], upper=[case.upper for case in cases])


def read_runs(path: Path) -> pd.DataFrame:
    text = {"instance": str, "version": str}
    return pd.read_csv(path, converters=text).set_index(list(Run._fields))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path)
    add("--best-known", type=Path, metavar="CSV", help="default: best-known.csv in the folder")
    add("--only", action="append", metavar="GLOB", help="names of instances; may be repeated")
    add("--min-operations", type=int, default=0, metavar="N", help="leave out smaller shops")
    add("--time-limit", type=float, required=True, metavar="S")
    add("--workers", type=int, required=True, metavar="N")
    add("--seeds", type=int, default=3, metavar="N", help="default: 3")
    add("--peer-time-limit", type=float, metavar="S", help="default: --time-limit")
    add("--peer-workers", type=int, default=2, metavar="N", help="default: 2")
    add("--peer-seeds", type=int, default=1, metavar="N", help="default: 1; 0 for no peer")
    add("--no-early-stop", dest="early_stop", action="store_false", help="ignore `lower`")
    add("--out", type=Path, metavar="DIR", help="default: results/benchmarks/FOLDER")
    options = parser.parse_args()
    if min(options.seeds, options.workers, options.peer_workers, options.time_limit) <= 0:
        parser.error("--seeds, --workers, --peer-workers and --time-limit must be positive")
    return options


def main() -> None:
    options = parse_options()
    out = options.out or Path("results", "benchmarks", options.folder.resolve().name)
    runs = complete(plan_runs(read_cases(options), options), out)
    inputs = {"arguments": sys.argv[1:]}
    write_provenance(out / "provenance.json", "benchmarks/run.py", inputs, runs.host.unique())
    print(write_report(runs, out))


if __name__ == "__main__":
    try:
        main()
    except jsmh.InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        print("Interrupted. The same command resumes.", file=sys.stderr)
        sys.exit(130)
