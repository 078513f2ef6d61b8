"""Solve one job shop for weighted tardiness with PyJobShop and CP-SAT.

`peer.py` runs this in an environment that has PyJobShop and need not have jsmh. The shop and the
settings come as JSON on standard input, and the answer goes as JSON to standard output.
"""

import json
import sys
from importlib.metadata import version
from itertools import pairwise

from pyjobshop import Model


def build(shop: dict) -> Model:
    model = Model()
    machines = {name: model.add_machine(name=name) for name in shop["machines"]}
    for job in shop["jobs"]:
        added = model.add_job(job["weight"], job["release"], due_date=job["due"])
        tasks = [model.add_task(added) for _ in job["operations"]]
        for task, options in zip(tasks, job["operations"], strict=True):
            for machine, time in options.items():
                model.add_mode(task, machines[machine], time)
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    model.set_objective(weight_total_tardiness=1)
    return model


def main() -> None:
    asked = json.load(sys.stdin)
    result = build(asked["shop"]).solve(display=False, **asked["settings"])
    machines = asked["shop"]["machines"]
    answer = {
        "version": f"pyjobshop {version('pyjobshop')} ortools {version('ortools')}",
        "status": result.status.value.lower(),
        "value": result.objective,
        "value_bound": result.lower_bound,
        "runtime_s": round(result.runtime, 4),
        "tasks": [(machines[t.resources[0]], t.start, t.end) for t in result.best.tasks],
    }
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
