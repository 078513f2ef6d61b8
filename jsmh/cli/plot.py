"""`jsmh plot`: draw the figures of a results CSV, or the charts of a schedule."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from jsmh.cli.options import PATH, baseline_option, out_option
from jsmh.model import InputError

_NOT_DRAWN = (".xlsx", ".yaml", ".yml", ".dat", ".fjs")


@click.command("plot")
@click.argument("file", type=PATH, required=False)
@click.option(
    "--format",
    type=click.Choice(("png", "svg", "pdf", "html"), case_sensitive=False),
    default="png",
    show_default=True,
    help="The format of the pictures. html is for a schedule.",
)
@baseline_option("those of the command that wrote the file")
@out_option("results")
def command(file: Path | None, format: str, baselines: tuple[str, ...], out: Path) -> None:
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
    if ending != ".json" and format == "html":
        raise InputError("only a schedule (.json) can be drawn as html", source=file)
    if ending != ".json":
        paths = _draw_runs(file, baselines, out, format)
    elif baselines:
        raise InputError("--baseline is for a results CSV, and this is a schedule", source=file)
    else:
        paths = list(_draw_schedule(file, out, format))
    for path in paths:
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
    if format != "html" and save_graph(result, graph):
        yield graph


def _draw_runs(file: Path, baselines: Sequence[str], out: Path, format: str) -> list[Path]:
    from jsmh.experiments.reporting.figures import plot
    from jsmh.experiments.reporting.provenance import recorded_baselines

    return plot(file, baselines or recorded_baselines(file), out=out, format=format)
