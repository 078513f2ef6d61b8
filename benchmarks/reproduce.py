"""Rerun the paper's experiment, and set each of its claims beside what we measure.

    python benchmarks/reproduce.py

It needs the extra `exact`, and writes results/reproduction/ and the table in docs/reproduction.md.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import pandas as pd
import reproduction_tables as tables

import jsmh
from jsmh.experiments.design.baselines import PAPER_BASELINES
from jsmh.experiments.design.config import load_config
from jsmh.experiments.reporting.writing import write_frame
from jsmh.experiments.running.hardware import describe_host
from jsmh.formats.files import read_text, write_text
from jsmh.solvers import solver_version

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "reproduction.md"
READINGS = {
    "machines-by-jobs": ROOT / "configs" / "paper.yaml",
    "jobs-by-machines": ROOT / "configs" / "paper-jobs-by-machines.yaml",
}
SEARCH = {"name": "search", "iterations": 200_000}
CPSAT = {"name": "cpsat", "iterations": 100_000}
SMALL = 50
"""The most operations that `cpsat` is tried on."""


@click.command(help=__doc__)
@click.option("--replicates", type=click.IntRange(min=2), help="Fewer, for a trial with --out.")
@click.option("--out", type=Path, help="Write here instead, and leave the page as it is.")
def main(replicates: int | None, out: Path | None) -> None:
    if replicates and not out:
        raise click.UsageError("--replicates needs --out, so that a trial replaces no results.")
    try:
        solver_version("cpsat")
    except jsmh.InputError as error:
        raise click.UsageError(str(error)) from None
    with TemporaryDirectory() as scratch:
        sweeps, strong = measure(Path(scratch), replicates)
    folder = out or ROOT / "results" / "reproduction"
    for reading, runs in sweeps.items():
        save(runs, folder / reading)
    blocks = report(sweeps, strong)
    write_text(folder / "tables.md", "\n\n".join(blocks.values()) + "\n")
    if not out:
        write_text(PAGE, fill(read_text(PAGE), blocks))
    click.echo(tables.claims(sweeps["machines-by-jobs"], "machines × jobs").plain())
    click.echo(f"\nWrote {folder}")


def measure(scratch: Path, replicates: int | None) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """Return the sweep of each reading, and the runs of the strong solvers at the paper's pror.

    The readings have their square sizes in common, which one run store solves only once.
    """

    def sweep(config: dict[str, Any], pror: float | str, **changes: object) -> pd.DataFrame:
        return jsmh.sweep(config | changes, pror=pror, replicates=replicates, out=scratch)

    sweeps, strong = {}, []
    for reading, path in READINGS.items():
        config = load_config(path).resolved()
        small = [size for size in config["sizes"] if size["machines"] * size["jobs"] <= SMALL]
        sweeps[reading] = sweep(config, "0:1")
        strong.append(sweep(config, tables.PAPER_PROR, solvers=[SEARCH]))
        strong.append(sweep(config, tables.PAPER_PROR, solvers=[CPSAT], sizes=small))
    return sweeps, pd.concat(strong, ignore_index=True).drop_duplicates(["instance", "solver"])


def save(runs: pd.DataFrame, folder: Path) -> None:
    """Write one reading's summary, tests and figures."""
    write_frame(jsmh.summarise(runs), folder / "summary.csv")
    write_frame(jsmh.compare(runs), folder / "comparisons.csv")
    jsmh.plot(runs, out=folder, format="svg")


def report(sweeps: Mapping[str, pd.DataFrame], strong: pd.DataFrame) -> dict[str, str]:
    """Return the tables as Markdown, by the names that mark their places on the page."""
    runs = pd.concat(sweeps.values(), ignore_index=True).drop_duplicates(["instance", "solver"])
    at_paper_pror = pd.concat([runs[runs["pror"] == tables.PAPER_PROR], strong], ignore_index=True)
    blocks = {
        f"claims-{reading}": [tables.claims(own, reading.replace("-by-", " × "))]
        for reading, own in sweeps.items()
    }
    blocks["gaps"] = [tables.gaps(runs, baseline) for baseline in PAPER_BASELINES]
    blocks["empty-drives"] = [tables.empty_drives(runs)]
    blocks["stage-two"] = [tables.stage_two(runs)]
    blocks["optimum"] = [tables.above_optimum(at_paper_pror), tables.largest_gap(at_paper_pror)]
    blocks["times"] = [tables.running_times(at_paper_pror, describe_host())]
    return {name: "\n\n".join(table.markdown() for table in own) for name, own in blocks.items()}


def fill(page: str, blocks: Mapping[str, str]) -> str:
    """Replace what stands between `<!-- begin NAME -->` and `<!-- end -->`."""
    return re.sub(
        r"<!-- begin ([\w-]+) -->.*?<!-- end -->",
        lambda found: f"<!-- begin {found[1]} -->\n{blocks[found[1]]}\n<!-- end -->",
        page,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    main()
