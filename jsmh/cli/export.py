"""`jsmh export`: list the stored runs, and write or draw the schedule of one."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jsmh.cli import options
from jsmh.model import InputError
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_VEHICLES
from jsmh.model.times import format_time

if TYPE_CHECKING:
    from jsmh.experiments.running.store import Entry


@click.command("export")
@click.argument("name", metavar="[INSTANCE|RUN]", required=False)
@click.option("--solver", metavar="NAME", help="Only this solver's runs.")
@click.option("--seed", type=options.SEED, metavar="N", help="Only the runs with this solver seed.")
@click.option(
    "--vehicles",
    type=options.Whole(1, MAX_VEHICLES),
    metavar="N",
    help="Only the runs with this fleet.",
)
@options.schedule_options
@click.option(
    "--from",
    "folder",
    type=options.PATH,
    metavar="DIR",
    default="results",
    show_default=True,
    help="The results folder.",
)
def command(
    name: str | None, schedule: Path | None, gantt: Path | None, folder: Path, **wanted: object
) -> None:
    """Write or draw a schedule that solve or sweep has stored.

    Name an instance for its best schedule, or a value of the results' column `run` for that
    very one. Without --schedule or --gantt it lists the runs.

    \b
    Examples:
      jsmh export m6-n6-pror0.2-r01
      jsmh export m6-n6-pror0.2-r01 --solver msbh --schedule plan.json --gantt plan.png
    """
    from jsmh.cli.outputs import check_outputs, write_outputs
    from jsmh.experiments.running.store import STORE_NAME, open_store

    if not (path := folder / STORE_NAME).is_file():
        cause = "no runs are stored here; run `jsmh sweep`, or `jsmh solve` with --out"
        raise InputError(cause, source=folder)
    check_outputs(schedule, gantt, inputs=())
    with open_store(folder) as store:
        entries = _select(store.catalogue(), name, wanted, path)
        if not schedule and not gantt:
            click.echo(_listing(entries))
            return
        if len({entry.content for entry in entries}) > 1:
            cause = "these runs are of different shops, aims or fleets; give --vehicles or a run"
            raise InputError(f"{cause}\n{_listing(entries[:20])}", source=path)
        best = min(entries, key=lambda entry: (entry.value, entry.makespan))
        instance, result = store.instance(best), store.result(best.run, best.instance)
    click.echo(write_outputs(schedule, gantt, instance, result))


def _select(
    entries: list["Entry"], name: str | None, wanted: dict[str, object], path: Path
) -> list["Entry"]:
    if name is not None:
        known = {entry.instance for entry in entries}
        entries = [entry for entry in entries if name in (entry.instance, entry.run)]
        if not entries:
            raise InputError(f"no instance or run {name!r}{hint(name, known)}", source=path)
    for key, value in wanted.items():
        stored = sorted({getattr(entry, key) for entry in entries})
        if value is not None and value not in stored:
            cause = f"no run with --{key} {value}; stored: {', '.join(map(str, stored)) or 'none'}"
            raise InputError(cause, source=path)
        entries = [entry for entry in entries if value in (None, getattr(entry, key))]
    if not entries:
        raise InputError("no run has finished yet", source=path)
    return entries


def _listing(entries: Sequence["Entry"]) -> str:
    from jsmh.experiments.reporting.typeset import Table

    texts, numbers = ["run", "instance", "solver", "status"], ["vehicles", "seed", "makespan"]
    if any(entry.objective != "makespan" for entry in entries):
        texts, numbers = [*texts, "objective"], [*numbers, "value"]
    lines = [
        [
            *(getattr(entry, key) for key in texts),
            *(format_time(getattr(entry, key)) for key in numbers),
        ]
        for entry in entries
    ]
    return Table("Stored runs.", [*texts, *numbers], lines, len(texts)).plain()
