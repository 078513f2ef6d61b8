"""`jsmh sweep`: generate and solve the whole grid of an experiment config."""

from pathlib import Path
from typing import Any

import click

from jsmh.cli import FAILED, options


@click.command("sweep")
@click.argument("config", type=options.PATH, required=False)
@options.config_options
@click.option(
    "--solver",
    "solvers",
    multiple=True,
    metavar="NAME",
    help=f"{options.SOLVER_HELP}  [default: the config's]",
)
@click.option(
    "--workers",
    type=options.WORKERS,
    metavar="N",
    help="How many runs go side by side.  [default: all cores]",
)
@options.baseline_option("the config's, or else msbh and msbh-plain")
@options.runner_options
@options.out_option("results")
def command(
    config: Path | None,
    workers: int | None,
    scheduler: str | None,
    fresh: bool,
    out: Path,
    **overrides: Any,
) -> None:
    """Generate and solve all instances of an experiment.

    It writes sweep.csv with a row for each run, and summary.csv. Each run is stored as it ends,
    so the same command again runs only what is missing. Without CONFIG it takes
    configs/paper.yaml: the one in this folder, or else the paper's.

    \b
    Examples:
      jsmh sweep --pror 0:1
      jsmh sweep study.yaml --solver search --solver my_rule:solve --out study
    """
    from jsmh.experiments.design.config import load_config
    from jsmh.experiments.design.study import Study
    from jsmh.experiments.reporting.writing import summary_table
    from jsmh.experiments.running.runner import choose_pool
    from jsmh.experiments.sweep import run_sweep

    study, pool = Study.of_config(load_config(config, **overrides)), choose_pool(workers, scheduler)
    runs, baselines, failures = run_sweep(
        study, pool, out, fresh=fresh, command=options.command_line()
    )
    if len(runs):
        click.echo(summary_table(runs, baselines))
        click.echo(f"\nWrote {out / 'sweep.csv'} ({len(runs):,} runs) and {out / 'summary.csv'}")
    if failures:
        raise click.exceptions.Exit(FAILED)
