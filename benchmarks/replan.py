"""Replan shops after a rush order and after a breakdown, beside solving the same floor afresh.

    python benchmarks/replan.py benchmarks/weeks --seeds 3

Each shop's base plan is made once and kept, so that later runs disturb the same plans.
"""

import argparse
import logging
import shlex
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random
from statistics import mean

import jsmh
from jsmh import Instance, Result, Schedule
from jsmh.experiments.reporting.typeset import Table, fixed
from jsmh.experiments.running.hardware import describe_host
from jsmh.formats import instance_files
from jsmh.model import Calendar, Time
from jsmh.model.clock import SECONDS
from jsmh.model.times import format_time
from jsmh.replanning.changes import moves
from jsmh.replanning.old_plan import old_plan

HOURS_DOWN = 5
RUSH_WEIGHT = 8
RUSH_ALLOWANCE = 1.5
"""A rush order is due after so many times its own work, in open time."""


@dataclass(frozen=True)
class Trial:
    """One disturbance of one shop, answered in three ways."""

    shop: str
    disturbance: str
    seed: int
    patched: Result
    replanned: Result
    afresh: Result
    moved_replanning: int
    moved_afresh: int


def rush_order(shop: Instance, plan: Schedule, now: Time, random: Random) -> Instance:
    """Add an urgent copy of one of the orders."""
    job = random.choice(shop.jobs)
    work = sum(min(options.values()) for options in job.operations)
    _, due = shop.open_time(next(iter(job.operations[0]))).fit(now, round(RUSH_ALLOWANCE * work))
    rush = replace(job, name="Rush", release=now, due=due, weight=RUSH_WEIGHT)
    return replace(shop, jobs=[*shop.jobs, rush])


def breakdown(shop: Instance, plan: Schedule, now: Time, random: Random) -> Instance:
    """Stop a machine in the middle of an operation."""
    machine = random.choice([op.machine for op in plan.operations if op.start < now < op.end])
    hour = SECONDS["h"] // SECONDS[shop.clock.unit if shop.clock else "min"]
    down = Calendar([machine], closed=[(now, now + HOURS_DOWN * hour)])
    return replace(shop, calendars=[*shop.calendars, down])


DISTURBANCES: dict[str, Callable[[Instance, Schedule, Time, Random], Instance]] = {
    "rush order": rush_order,
    "breakdown": breakdown,
}


class Benchmark:
    """Runs the trials, and writes each shop and plan to a folder."""

    def __init__(self, flags: argparse.Namespace) -> None:
        self.flags, self.judged = flags, 0
        self.trials: list[Trial] = []
        self.kept: list[bool] = []

    def run(self, shop: Instance) -> None:
        """Try one shop with each seed."""
        plan = self._base_plan(shop)
        for seed in range(self.flags.seeds):
            random = Random(f"{shop.name} {seed}")
            now = _a_busy_moment(shop, plan, random)
            unchanged = jsmh.replan(shop, plan, now, iterations=0)
            self._keep(shop, f"unchanged-{seed}", {"patched": unchanged})
            self.kept.append(_keeps_its_times(plan, unchanged.schedule, now))
            for name, disturb in DISTURBANCES.items():
                print(f"{shop.name}, {name}, seed {seed}", file=sys.stderr)
                self._try(disturb(shop, plan, now, random), plan, now, name, seed)

    def _base_plan(self, shop: Instance) -> Schedule:
        path = self.flags.out / f"{shop.name}-base.json"
        if not path.exists():
            limit, workers = self.flags.base_time_limit, self.flags.workers
            jsmh.write_schedule(shop, jsmh.solve(shop, time_limit=limit, workers=workers), path)
        return jsmh.read_schedule(path)

    def _try(self, shop: Instance, plan: Schedule, now: Time, name: str, seed: int) -> None:
        flags, settings = self.flags, {"seed": seed, "workers": self.flags.workers}
        patched = jsmh.replan(shop, plan, now, iterations=0)
        replanned = jsmh.replan(shop, plan, now, time_limit=flags.time_limit, **settings)
        on_floor = replace(shop, floor=patched.schedule.floor)
        afresh = jsmh.solve(on_floor, time_limit=flags.afresh_time_limit, **settings)
        results = {"patched": patched, "replanned": replanned, "afresh": afresh}
        self._keep(shop, f"{name.replace(' ', '-')}-{seed}", results)
        old = old_plan(shop, plan)
        moved = (len(list(moves(old, result.schedule))) for result in (replanned, afresh))
        self.trials.append(Trial(shop.name, name, seed, patched, replanned, afresh, *moved))

    def _keep(self, shop: Instance, case: str, results: dict[str, Result]) -> None:
        shop_path = self.flags.out / f"{shop.name}-{case}.yaml"
        jsmh.write(shop, shop_path)
        for way, result in results.items():
            path = self.flags.out / f"{shop_path.stem}-{way}.json"
            jsmh.write_schedule(shop, result, path)
            if self.flags.referee:
                command = [*shlex.split(self.flags.referee), shop_path, path]
                verdict = subprocess.run(command, capture_output=True, text=True, check=False)
                if verdict.returncode:
                    sys.exit(f"The referee refuses {path}:\n{verdict.stdout}{verdict.stderr}")
                self.judged += 1


def _a_busy_moment(shop: Instance, plan: Schedule, random: Random) -> Time:
    """Return a moment in the middle of one of the first third of the operations."""
    operations = sorted(plan.operations, key=lambda operation: operation.start)
    chosen = random.choice(operations[len(operations) // 10 : len(operations) // 3 + 1])
    open_time = shop.open_time(chosen.machine)
    return open_time.fit(chosen.start, open_time.between(chosen.start, chosen.end) // 2)[1]


def _keeps_its_times(old: Schedule, new: Schedule, now: Time) -> bool:
    """Tell whether a new plan is the rest of the old one. A running step keeps only its end."""
    running = {(op.job, op.step) for op in old.operations if op.start < now < op.end}

    def rest(schedule: Schedule) -> set[tuple[object, ...]]:
        operations = {
            (op.job, op.step, op.machine, (op.job, op.step) in running or op.start, op.end)
            for op in schedule.operations
            if op.end > now
        }
        trips = (trip for trip in schedule.trips if trip.start >= now)
        return operations | {(it.job, it.step, it.vehicle, it.start, it.end) for it in trips}

    return rest(old) == rest(new)


def report(benchmark: Benchmark) -> str:
    """Return the trials and what they add up to, as Markdown."""
    flags, trials = benchmark.flags, benchmark.trials
    header = ["shop", "disturbance", "seed", "patched", "replanned", "afresh", "operations"]
    header += ["moved, replanned", "moved, afresh", "time (s)"]
    rows = [
        [
            *(trial.shop, trial.disturbance, str(trial.seed)),
            *(format_time(it.value) for it in (trial.patched, trial.replanned, trial.afresh)),
            str(len(trial.replanned.schedule.operations)),
            *(str(trial.moved_replanning), str(trial.moved_afresh)),
            fixed(trial.replanned.runtime_s, 2),
        ]
        for trial in trials
    ]
    limits = f"Replanned in {flags.time_limit:g} s, and afresh in {flags.afresh_time_limit:g} s"
    table = Table(
        f"{limits} with --workers {flags.workers}, on {describe_host()}.", header, rows, 2
    )
    worse = sum(trial.replanned.value > trial.patched.value for trial in trials)
    gaps = [it.replanned.value / it.afresh.value - 1 for it in trials if it.afresh.value]
    moved = sum(it.moved_replanning for it in trials), sum(it.moved_afresh for it in trials)
    lines = [
        f"Unchanged shops that kept all machines and times: {sum(benchmark.kept)} of "
        f"{len(benchmark.kept)}.",
        f"Replanned worse than patched: {worse} of {len(trials)}.",
        f"Replanned against afresh: {mean(gaps or [0]):+.1%} on average, over the {len(gaps)} "
        "trials in which the value afresh is above 0.",
        f"Operations moved: {moved[0]:,} by replanning and {moved[1]:,} afresh "
        f"({moved[0] / max(1, moved[1]):.0%}).",
        f"Plans accepted by the referee: {benchmark.judged}." if flags.referee else "No referee.",
    ]
    return "\n".join([table.markdown(), "", *(f"- {line}" for line in lines)])


def main() -> None:
    """Run the benchmark, and print its table."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("folder", type=Path, help="of shops with due dates")
    add("--only", default="*", metavar="PATTERN", help="of the shops' file names, such as 'cell-*'")
    add("--most-jobs", type=int, default=120, metavar="N", help="leave out larger shops")
    add("--seeds", type=int, default=1, metavar="N", help="disturbances of each kind and shop")
    add("--base-time-limit", type=float, default=10, metavar="S")
    add("--time-limit", type=float, default=2, metavar="S", help="for replanning")
    add("--afresh-time-limit", type=float, default=10, metavar="S")
    add("--workers", type=int, default=2, metavar="N")
    add("--referee", metavar="COMMAND", help="is given each shop and plan, and must end with 0")
    add("--out", type=Path, default=Path("results/benchmarks/replan"), metavar="DIR")
    benchmark = Benchmark(flags := parser.parse_args())
    flags.out.mkdir(parents=True, exist_ok=True)
    logging.getLogger("jsmh").setLevel(logging.ERROR)
    paths = (path for path in instance_files(flags.folder) if fnmatchcase(path.stem, flags.only))
    for shop in map(jsmh.read, paths):
        if len(shop.jobs) <= flags.most_jobs:
            benchmark.run(shop)
    print(report(benchmark))


if __name__ == "__main__":
    main()
