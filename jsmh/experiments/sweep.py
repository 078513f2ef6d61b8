"""A sweep: every solver of a config on every instance of its grid."""

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from jsmh.experiments.design.config import Config, load_config
from jsmh.experiments.design.generator import count, instances
from jsmh.experiments.reporting.run_table import Results, as_frame
from jsmh.experiments.reporting.writing import write_reports
from jsmh.experiments.running.identity import find_solver, plan
from jsmh.experiments.running.pools import Pool
from jsmh.experiments.running.runner import choose_pool, open_runner, report_notes
from jsmh.formats.files import ensure_writable, write_text
from jsmh.formats.layout import dump_yaml

_CONFIG_NAME = "sweep.config.yaml"


def sweep(
    config: str | PathLike[str] | None = None,
    *,
    pror: float | str | Iterable[float] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    solvers: str | Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    out: str | PathLike[str] | None = None,
) -> pd.DataFrame:
    """Generate and solve a config's whole grid, and return a row for each run, as in sweep.csv.

    Args:
        config: An experiment config. By default, the paper's.
        pror: A value, several, or a range such as "0:1", in place of the config's.
        replicates: Instances for each size and pror, in place of the config's.
        seed: Of the instances, in place of the config's.
        solvers: Names or "package.module:function", in place of the config's.
        workers: Worker processes. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the runs.
        fresh: Run again what `out` already holds.
        out: A results folder, as `jsmh sweep` writes and resumes. Without it nothing is kept.

    A run that fails is logged as an error by the logger "jsmh", and has no row.
    """
    grid = load_config(config, pror=pror, replicates=replicates, seed=seed, solvers=solvers)
    pool = choose_pool(workers, scheduler)
    folder = None if out is None else Path(out)
    runs, _ = run_sweep(grid, pool, folder, fresh=fresh, command="jsmh.sweep()")
    return runs


def run_sweep(
    config: Config, pool: Pool, folder: Path | None, *, fresh: bool, command: str
) -> tuple[pd.DataFrame, int]:
    """Complete the grid and write its files. Return its runs, and how many more failed."""
    solvers = [find_solver(**spec.model_dump()) for spec in config.solvers]
    asked = plan(instances(config), solvers, config.solver_seeds)
    total = count(config) * len(solvers) * len(config.solver_seeds)
    inputs = {"config": config.resolved(), "solvers": {s.label: s.settings for s in solvers}}
    results = folder and Results(folder, "sweep", command, inputs)
    if results:
        results.check()
        ensure_writable(results.folder / "summary.csv")
    with open_runner(folder, pool, total=total, fresh=fresh) as runner:
        if results:
            results.begin()
        rows = runner.complete(asked)
        runs = as_frame(rows)
        if results and rows:
            # Two commands on one folder must not leave one's table beside the other's summary.
            with runner.store.locked():
                results.write(rows)
                write_text(results.folder / _CONFIG_NAME, dump_yaml(config.resolved()))
                write_reports(runs, results.folder)
    report_notes(rows)
    return runs, runner.failures
