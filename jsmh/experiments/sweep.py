"""A sweep: every solver of a study on every one of its instances."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from jsmh.experiments.design.baselines import Baselines
from jsmh.experiments.design.config import ConfigSource, load_config
from jsmh.experiments.design.entries import as_list
from jsmh.experiments.design.methods import Methods, SolverEntry, SolverSpec
from jsmh.experiments.design.study import Study
from jsmh.experiments.reporting.run_table import Results, as_frame, with_runs
from jsmh.experiments.reporting.writing import write_reports
from jsmh.experiments.running.identity import Solver, content_digest, find_solver, plan
from jsmh.experiments.running.pools import Pool
from jsmh.experiments.running.runner import choose_pool, open_runner, report_notes
from jsmh.formats.files import ensure_writable, write_text
from jsmh.formats.layout import dump_yaml
from jsmh.model import InputError, Instance
from jsmh.model.errors import expect

_CONFIG_NAME = "sweep.config.yaml"


def sweep(
    config: ConfigSource | Instance | Iterable[Instance | str | PathLike[str]] = None,
    *,
    pror: float | str | Iterable[float] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    solvers: SolverEntry | Iterable[SolverEntry] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    out: str | PathLike[str] | None = None,
    solver_seeds: int | Iterable[int] | None = None,
    baselines: Baselines = None,
) -> pd.DataFrame:
    """Run each solver on each instance, and return a row for each run, as in sweep.csv.

    Args:
        config: An experiment config as a file or a dict, by default the paper's. Or a list of
            instances or of their files.
        pror: A value, several, or a range such as "0:1", in place of the config's.
        replicates: Instances for each size and pror, in place of the config's.
        seed: Of the instances, in place of the config's.
        solvers: In place of the config's: names, functions, or entries such as
            `{"name": rule, "label": "greedy", "options": {"alpha": 0.5}}`.
        workers: Worker processes. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the runs.
        fresh: Run again what `out` already holds.
        out: A results folder, as `jsmh sweep` writes and resumes. Without it nothing is kept.
        solver_seeds: Each solver runs once with each, in place of the config's.
        baselines: The labels that the tables in `out` measure against, in place of the config's.

    A run that fails is logged as an error by the logger "jsmh", and has no row.
    """
    expect(out, str | PathLike | None, "a folder", "out")
    grid: dict[str, Any] = {"pror": pror, "replicates": replicates, "seed": seed}
    methods: dict[str, Any] = {
        "solvers": solvers,
        "solver_seeds": solver_seeds,
        "baselines": baselines,
    }
    if isinstance(config, str | PathLike | Mapping | None):
        study = Study.of_config(load_config(config, **grid, **methods))
    elif given := [key for key, value in grid.items() if value is not None]:
        raise InputError("it is for generating instances, and these are given", place=given[0])
    else:
        study = Study.of_instances(as_list(config), Methods().with_methods(**methods))
    pool, folder = choose_pool(workers, scheduler), None if out is None else Path(out)
    return run_sweep(study, pool, folder, fresh=fresh, command="jsmh.sweep()").runs


class Swept(NamedTuple):
    """What came of a sweep."""

    runs: pd.DataFrame
    baselines: list[str]
    """Those that were named and have runs."""
    failures: int


def run_sweep(study: Study, pool: Pool, folder: Path | None, *, fresh: bool, command: str) -> Swept:
    """Complete a study's runs, and write its files."""
    solvers, seeds = list(map(_find, study.methods.solvers)), study.methods.solver_seeds
    results = folder and Results(folder, "sweep", command, _inputs(study, solvers))
    if results:
        results.check()
        ensure_writable(results.folder / "summary.csv")
    total = study.count * len(solvers) * len(seeds)
    with open_runner(folder, pool, total=total, fresh=fresh) as runner:
        if results:
            results.begin()
        rows = runner.complete(plan(study.instances, solvers, seeds))
        runs, baselines = as_frame(rows), with_runs(study.methods.baselines, rows)
        if results and rows:
            # Two commands on one folder must not leave one's table beside the other's summary.
            with runner.store.locked():
                results.write(rows)
                _write_config(study, results.folder / _CONFIG_NAME)
                write_reports(runs, results.folder, baselines)
    report_notes(rows)
    return Swept(runs, baselines, runner.failures)


def _find(spec: SolverSpec) -> Solver:
    return find_solver(
        spec.full_name,
        label=spec.label,
        function=spec.function,
        options=spec.options,
        time_limit=spec.time_limit,
        iterations=spec.iterations,
    )


def _inputs(study: Study, solvers: Iterable[Solver]) -> dict[str, object]:
    shops: dict[str, object] = {"config": study.config}
    if study.config is None:
        shops = {"instances": [[shop.name, content_digest(shop)] for shop in study.instances]}
    settings = {solver.label: solver.settings for solver in solvers}
    return shops | {"solvers": settings, "baselines": study.methods.baselines}


def _write_config(study: Study, path: Path) -> None:
    if study.config:
        write_text(path, dump_yaml(study.config))
    else:
        path.unlink(missing_ok=True)  # an earlier sweep's would pass for this one's
