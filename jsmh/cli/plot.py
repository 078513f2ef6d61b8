"""`jsmh plot`: draw the figures of a results CSV, or the charts of a schedule."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jsmh.cli.options import PATH, out_option
from jsmh.model import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

_NOT_DRAWN = (".xlsx", ".yaml", ".yml", ".dat", ".fjs")


@click.command("plot")
@click.argument("file", type=PATH, required=False)
@click.option(
    "--format",
    type=click.Choice(("png", "svg", "pdf"), case_sensitive=False),
    default="png",
    show_default=True,
    help="The format of the pictures.",
)
@out_option("results")
def command(file: Path | None, format: str, out: Path) -> None:
    """Draw the figures of a results CSV, or the charts of a schedule.

    Without FILE it takes the newer of sweep.csv and solve.csv, in the folder of --out or else in
    results/. It draws what the runs allow, and says what it left out. A schedule (.json) gives a
    Gantt chart and, for a small shop, the disjunctive graph.

    \b
    Examples:
      jsmh plot
      jsmh plot results/sweep.csv --format pdf --out figures
      jsmh plot plan.json
    """
    from jsmh.formats.files import ensure_writable

    file = file or _latest_results(out)
    if (ending := file.suffix.lower()) in _NOT_DRAWN:
        cause = "expected a results CSV or a schedule (.json)"
        raise InputError(f"{cause}; for a shop's chart, use `jsmh solve --gantt`", source=file)
    ensure_writable(out / f"figure.{format}")
    draw = _draw_schedule if ending == ".json" else _draw_runs
    for path in draw(file, out, format):
        click.echo(f"Wrote {path}")


def _latest_results(out: Path) -> Path:
    for folder in (out, Path("results")):
        found = [path for name in ("sweep.csv", "solve.csv") if (path := folder / name).is_file()]
        if found:
            latest = max(found, key=lambda path: path.stat().st_mtime_ns)
            click.echo(f"Drawing {latest}", err=True)
            return latest
    advice = "run `jsmh sweep` or `jsmh solve` first, or name a file to draw"
    raise InputError(f"there is no sweep.csv or solve.csv: {advice}", source=out)


def _draw_schedule(file: Path, out: Path, format: str) -> Iterator[Path]:
    from jsmh.formats import read_result
    from jsmh.plots import save_gantt, save_graph

    result = read_result(file)
    gantt, graph = (out / f"{file.stem}-{chart}.{format}" for chart in ("gantt", "graph"))
    save_gantt(result, gantt)
    yield gantt
    if save_graph(result, graph):
        yield graph


def _draw_runs(file: Path, out: Path, format: str) -> Iterator[Path]:
    from jsmh.experiments.reporting.means import summarize
    from jsmh.experiments.reporting.reading import read_runs
    from jsmh.experiments.reporting.statistics import performance_profile
    from jsmh.plots import save_fleet, save_study

    runs = read_runs(file)
    finished = runs["makespan"].notna() & ~runs["status"].isin(["failed", "interrupted"])
    if not finished.any():
        raise InputError("the file holds no finished run", source=file)
    if not finished.all():
        logging.getLogger("jsmh").warning(f"Left out the unfinished runs: {(~finished).sum():,}.")
    yield from save_study(summarize(runs), performance_profile(runs), out, format)
    fleets = _with_every_fleet(runs[finished])
    if fleets["vehicles"].nunique() > 1:
        path = out / f"fleet.{format}"
        save_fleet(fleets, path, enough=_enough(fleets))
        yield path


def _with_every_fleet(runs: "DataFrame") -> "DataFrame":
    """Keep the instances solved with the most fleets, so that the means are of the same shops."""
    fleets = runs.groupby("instance")["vehicles"].transform("nunique")
    return runs[(fleets > 1) & (fleets == fleets.max())]


def _enough(fleets: "DataFrame") -> int | None:
    from jsmh.experiments.running.fleet import enough_vehicles

    best = fleets.groupby(["vehicles", "instance"])["makespan"].min().groupby("vehicles").mean()
    return enough_vehicles({int(size): {"makespan": makespan} for size, makespan in best.items()})
