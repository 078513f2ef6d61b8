"""Run PyJobShop with CP-SAT on job shops with weighted tardiness, and check its schedules.

    python -m venv peer && peer/bin/pip install pyjobshop==0.0.9
    python benchmarks/peer.py FOLDER --python peer/bin/python --time-limit 10

Runs go one at a time. Starting Python and building the model do not count towards their time.
"""

import argparse
import json
import subprocess
import sys
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

import jsmh
from jsmh.experiments.reporting.best_known import read_best_known
from jsmh.experiments.reporting.provenance import write_provenance
from jsmh.experiments.running.hardware import describe_host
from jsmh.formats import instance_files


def describe(shop: jsmh.Instance) -> dict:
    """Return a shop as `peer_model.py` reads it. Refuse one that it would get wrong."""
    extras = shop.transport, shop.setups, shop.calendars, shop.floor
    whole = shop.scale == shop.weight_scale == 1 and all(job.due is not None for job in shop.jobs)
    if shop.objective != "tardiness" or any(extras) or not whole:
        cause = "the peer's model is for tardiness alone, with whole numbers and every due date"
        raise jsmh.InputError(cause, source=shop.name)
    keys = "operations", "release", "due", "weight"
    jobs = [{key: getattr(job, key) for key in keys} for job in shop.jobs]
    return {"machines": shop.machines, "jobs": jobs}


def checked_schedule(shop: jsmh.Instance, tasks: list, claimed: float) -> jsmh.Schedule:
    """Return the peer's own times as a schedule, if the checker accepts them and their value.

    Short of the optimum, the peer may report more tardiness than its times have. It gets the less.
    """
    steps = [(job.name, step + 1) for job in shop.jobs for step in range(len(job.operations))]
    operations = [jsmh.Operation(*step, *task) for step, task in zip(steps, tasks, strict=True)]
    ends = {operation.job: operation.end for operation in operations}
    tardiness = sum(job.weight * max(0, ends[job.name] - job.due) for job in shop.jobs)
    value = min(round(claimed), tardiness)
    schedule = jsmh.Schedule(operations, (), max(ends.values()), objective="tardiness", value=value)
    if violations := jsmh.check(shop, schedule):
        raise RuntimeError(f"{shop.name}: the peer's schedule is infeasible: {violations[0]}")
    return schedule


def measure(shop: jsmh.Instance, seed: int, options: argparse.Namespace) -> dict[str, object]:
    """Make one run, and return its row."""
    limit, workers = options.time_limit, options.workers
    settings = {"time_limit": limit, "num_workers": workers, "random_seed": seed}
    asked = json.dumps({"shop": describe(shop), "settings": settings})
    command = [options.python, Path(__file__).with_name("peer_model.py")]
    done = subprocess.run(command, input=asked, stdout=subprocess.PIPE, text=True, check=True)
    answer = json.loads(done.stdout)
    tasks = answer.pop("tasks")
    answer["value"] = checked_schedule(shop, tasks, answer["value"]).value if tasks else None
    return {"instance": shop.name, "seed": seed, "time_limit": limit, "workers": workers} | answer


def summary(runs: pd.DataFrame) -> str:
    if missing := runs.value.isna().sum():
        return f"{missing} of {len(runs)} runs found no schedule, so there is no sum."
    value, known = runs.groupby("instance")[["value", "upper"]].mean().sum()
    above = f" is {100 * (value / known - 1):.1f} % above" if known else " stands against"
    return (
        f"{len(runs)} runs: the sum of mean values, {value:.1f},{above} the best known {known:g}."
    )


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, help="of instances, with their best-known.csv")
    add("--python", default=sys.executable, help="one that has PyJobShop; default: this one")
    add("--only", action="append", metavar="GLOB", help="names of instances; may be repeated")
    add("--time-limit", type=float, required=True, metavar="S")
    add("--workers", type=int, default=2, metavar="N", help="default: 2")
    add("--seed", type=int, action="append", metavar="N", help="default: 0; may be repeated")
    add("--out", type=Path, metavar="DIR", help="default: results/benchmarks/FOLDER-pyjobshop")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    out = options.out or Path("results", "benchmarks", f"{options.folder.resolve().name}-pyjobshop")
    known = read_best_known(options.folder / "best-known.csv").bounds
    upper = {problem.instance: value for problem, (_, value) in known.items()}
    shops = [
        jsmh.read(path)
        for path in instance_files(options.folder)
        if any(fnmatchcase(path.stem, pattern) for pattern in options.only or upper)
    ]
    if not shops:
        raise jsmh.InputError("the options select no instance", source=options.folder)
    out.mkdir(parents=True, exist_ok=True)
    inputs = {"arguments": sys.argv[1:]}
    write_provenance(out / "provenance.json", "benchmarks/peer.py", inputs, [describe_host()])
    rows = []
    for seed in options.seed or [0]:
        for shop in shops:
            rows.append(row := measure(shop, seed, options) | {"upper": upper[shop.name]})
            pd.DataFrame(rows).to_csv(out / "runs.csv", index=False)
            print(f"{shop.name}: {row['value']}, best known {row['upper']}", file=sys.stderr)
    print(summary(pd.DataFrame(rows)))


if __name__ == "__main__":
    try:
        main()
    except jsmh.InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
