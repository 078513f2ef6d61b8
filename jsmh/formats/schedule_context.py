"""What a schedule file repeats of its shop: the keys `context` and `floor`."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel

from jsmh.formats.documents import Document
from jsmh.formats.numbers import parse_moment, parse_time, parse_weight
from jsmh.formats.shop_parts import (
    CalendarEntries,
    ClockEntry,
    FloorEntry,
    Name,
    calendars_to_list,
    clock_to_dict,
    moment_writer,
    without_empty,
)
from jsmh.model import Clock, Context, Floor, JobContext, Time
from jsmh.model.calendars import numbered_calendars
from jsmh.model.clock import Numbering
from jsmh.model.fields import part
from jsmh.model.floor import numbered_floor

_Moment = Annotated[Any, AfterValidator(parse_moment)]


def _quantity(value: object) -> Time:
    """A quantity is only a label, so it may have any number of decimals."""
    number = float(str(value))
    return int(number) if number.is_integer() else number


class _JobEntry(BaseModel):
    name: Name
    release: Annotated[Any, AfterValidator(parse_time)] = 0
    due: _Moment | None = None
    weight: Annotated[Any, AfterValidator(parse_weight)] = 1
    families: tuple[Name, ...] = ()
    product: Name | None = None
    quantity: Annotated[Any, AfterValidator(_quantity)] | None = None
    steps: tuple[Name, ...] = ()
    running_time: Annotated[Any, AfterValidator(parse_time)] | None = None


class _ContextEntry(BaseModel):
    clock: ClockEntry | None = None
    unit: Literal["s", "min", "h"] | None = None
    calendars: CalendarEntries = []
    jobs: list[Any] = []


def context_to_dict(context: Context) -> dict[str, Any]:
    """Return the value of the key `context`. Like all times of a schedule, its own are numbers."""
    return without_empty(
        clock=context.clock and clock_to_dict(context.clock),
        unit=context.unit,
        calendars=calendars_to_list(context.calendars, moment_writer(None)),
        jobs=list(map(_job_to_dict, context.jobs.values())),
    )


def read_context(document: Document, data: object, times: Sequence[Time]) -> Context | None:
    """Return a file's context, or note its faults. Its clock must have dates for `times`."""
    # Another program may mean something else by this key.
    if not isinstance(data, dict) or data.keys().isdisjoint(_ContextEntry.model_fields):
        return None
    if not (entry := document.validate(_ContextEntry, data, "context")):
        return None
    with document.noting_faults("context"):
        clock = part(Clock, entry.clock.model_dump(), "clock", "clock") if entry.clock else None
        numbering = Numbering(clock)
        given = [calendar.model_dump() for calendar in entry.calendars]
        calendars = numbered_calendars(given, numbering)
        jobs = [_job(document, index, job, numbering) for index, job in enumerate(entry.jobs)]
        if clock and not (clock.has_date(min(times)) and clock.has_date(max(times))):
            document.fault("the schedule has times that no date can show", "context", "clock")
        unit = clock.unit if clock else entry.unit
        return Context(clock, unit, calendars, {job.name: job for job in jobs if job})
    return None


def read_floor(document: Document, data: object, clock: Clock | None) -> Floor | None:
    """Return a file's floor, or note its faults. Without a clock, dates wait for the shop's."""
    if isinstance(data, dict) and (entry := document.validate(FloorEntry, data, "floor")):
        with document.noting_faults():
            floor = part(Floor, entry.model_dump(), "floor", "floor")
            return numbered_floor(floor, Numbering(clock)) if clock or not data else floor
    return None


def _job_to_dict(job: JobContext) -> dict[str, Any]:
    return {
        key: list(value) if key in ("families", "steps") else value
        for key, value in vars(job).items()
        if key == "name" or value != getattr(JobContext, key)
    }


def _job(document: Document, index: int, data: object, numbering: Numbering) -> JobContext | None:
    if not (job := document.validate(_JobEntry, data, "context", "jobs", index)):
        return None
    place, keys = f"job {job.name!r}", ("jobs", index)
    job.release = numbering.time(job.release, f"{place}, release", *keys, "release")
    if job.due is not None:
        job.due = numbering.time(job.due, f"{place}, due", *keys, "due", end_of_day=True)
    return JobContext(**vars(job))
