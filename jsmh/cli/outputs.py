"""The files of `--schedule` and `--gantt`."""

from collections.abc import Iterable
from pathlib import Path

from jsmh.formats import SCHEDULE_ENDINGS, write_schedule
from jsmh.formats.files import ensure_writable
from jsmh.model import InputError, Instance, Result
from jsmh.model.wording import AIM_NAMES, Wording


def check_outputs(schedule: Path | None, gantt: Path | None, inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work, a file that cannot be written or that is one of the inputs."""
    if schedule and schedule.suffix.lower() not in SCHEDULE_ENDINGS:
        cause = f"the name of a schedule must end in one of {', '.join(SCHEDULE_ENDINGS)}"
        raise InputError(cause, source=schedule)
    if gantt:
        from jsmh.plots import check_gantt_path

        check_gantt_path(gantt)
    sources = [path for path in inputs if path and path.exists()]
    for output in filter(None, (schedule, gantt)):
        ensure_writable(output)
        if output.exists() and any(map(output.samefile, sources)):
            raise InputError("this is an input, and would be overwritten", source=output)


def write_outputs(
    schedule: Path | None,
    gantt: Path | None,
    instance: Instance,
    result: Result,
    *,
    name_fleet: bool = False,
) -> str:
    """Write the files that were asked for, and return a line that says what they hold."""
    if schedule:
        write_schedule(instance, result, schedule)
    if gantt:
        from jsmh.plots import save_gantt

        save_gantt(result, gantt, instance=instance)
    files = " and ".join(str(path) for path in (schedule, gantt) if path)
    fleet = f" with a fleet of {instance.vehicles}" if name_fleet else ""
    value = Wording.of(instance).value(result.objective, result.value)
    return f"Wrote {files}: {AIM_NAMES[result.objective]} {value}{fleet}, by {result.solver}"
