"""The printed account of what replanning has changed."""

from collections.abc import Iterator

from jsmh.cli.columns import SHOWN, aligned, first
from jsmh.experiments.reporting.typeset import counted
from jsmh.model import Result, Schedule, timeline
from jsmh.model.changes import Changes
from jsmh.model.wording import AIM_NAMES, Wording


def report_changes(result: Result) -> str:
    """Return the account as plain text, which is empty for a plan that replaces none."""
    if not (changes := result.schedule.changes):
        return ""
    gained = result.value < changes.patched
    sections = _aim(result, changes), _jobs(changes), _moves(result.schedule, gained=gained)
    return "\n\n".join(filter(None, map("\n".join, sections)))


def _aim(result: Result, changes: Changes) -> Iterator[str]:
    aim, wording = result.objective, Wording.of(result.schedule)
    now = wording.moment(timeline.beginning(result.schedule))
    yield f"{AIM_NAMES[aim].capitalize()} of the work that remains at {now}:"
    values = {"as planned": changes.planned, "as patched": changes.patched}
    values["as replanned"] = result.value
    yield from aligned([(label, wording.value(aim, value)) for label, value in values.items()])


def _jobs(changes: Changes) -> Iterator[str]:
    for label, names in changes.jobs.items():
        if names:
            yield f"{label.capitalize()}: {', '.join(first(names))}."


def _moves(schedule: Schedule, *, gained: bool) -> Iterator[str]:
    wording, moved = Wording.of(schedule), timeline.moved_operations(schedule)
    if not moved:
        yield "No operation has changed its machine or its place in a queue."
        if gained:
            yield "The gain is from the trips, or from where the new work goes."
        return
    elsewhere = sum(move.machine != operation.machine for move, operation in moved)
    count = f"{len(moved):,} of {counted(len(schedule.operations), 'operation')}"
    yield f"{count} moved, {elsewhere:,} to another machine and the others within their queue:"
    rows = [
        (
            move.job,
            timeline.context(schedule).job(move.job).label_of(move.step),
            *(move.machine, wording.moment(move.start)),
            *(operation.machine, wording.moment(operation.start)),
        )
        for move, operation in moved[:SHOWN]
    ]
    yield from aligned([("job", "step", "was on", "from", "now on", "from"), *rows], "<><<<<")
    if len(moved) > SHOWN:
        yield f"  and {len(moved) - SHOWN:,} more, which `--schedule new-plan.xlsx` lists"
