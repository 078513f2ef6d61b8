"""What each machine and vehicle has to do, in order: as a sheet, and as rows of one flat table."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from jsmh.formats.tables.plans.plan import Plan
from jsmh.formats.tables.writers.xlsx_writer import Divider, Faint, Heading, Page, Value
from jsmh.model import Operation, Time, Trip, timeline
from jsmh.model.calendars import DAYS, Resource
from jsmh.model.clock import format_date
from jsmh.model.timeline import Activity, EmptyDrive, Setup
from jsmh.model.times import format_time

_NAMES = {Operation: "operation", Setup: "setup", Trip: "loaded drive", EmptyDrive: "empty drive"}


class Line(NamedTuple):
    """A line in a list. A machine's job comes from `origin` and goes on to `destination`."""

    activity: Activity
    origin: str | None
    destination: str | None


class WorkList(NamedTuple):
    """The lines of one machine or vehicle."""

    resource: Resource
    lines: Sequence[Line]

    @property
    def name(self) -> str:
        """What the planner calls the resource."""
        return self.resource if isinstance(self.resource, str) else f"Vehicle {self.resource}"


def work_lists(plan: Plan) -> list[WorkList]:
    """Return the lists of all machines, and then of all vehicles."""
    instance, transport = plan.instance, plan.instance.transport
    finish = transport.station if transport and transport.return_to_station else None
    rests = {job.name: instance.remaining(job) for job in instance.jobs}
    at = {(name, rest.done): rest.at for name, rest in rests.items()}
    at |= {(item.job, item.step): item.machine for item in plan.schedule.operations}

    def line(item: Operation | Setup) -> Line:
        if isinstance(item, Setup):
            return Line(item, item.from_family, item.to_family)
        return Line(
            item, at.get((item.job, item.step - 1)), at.get((item.job, item.step + 1), finish)
        )

    programmes, tours = (
        timeline.machine_programmes(plan.schedule),
        timeline.vehicle_tours(plan.schedule),
    )
    return [
        *(WorkList(machine, list(map(line, items))) for machine, items in programmes.items()),
        *(WorkList(number, list(_drives(plan, number, tour))) for number, tour in tours.items()),
    ]


def _drives(plan: Plan, vehicle: int, tour: Sequence[Trip | EmptyDrive]) -> Iterator[Line]:
    """Yield a vehicle's drives. Its driver must be told of an empty one that takes no time too."""
    free = plan.instance.vehicle_state(vehicle).free
    for drive in tour:
        if isinstance(drive, Trip) and drive.empty_from and not drive.empty_time:
            places = drive.empty_from, drive.origin
            yield Line(EmptyDrive(drive.job, drive.step, vehicle, *places, free, free), *places)
        yield Line(drive, drive.origin, drive.destination)
        free = drive.end


def flat_rows(plan: Plan, lists: Sequence[WorkList]) -> Iterator[Sequence[Value]]:
    """Yield all lines below their headings. A setup goes `from` one family `to` another."""

    def text(moment: Time) -> str:
        when = plan.moment(moment)
        return format_date(when) if isinstance(when, datetime) else format_time(moment)

    unit = [plan.wording.unit] if plan.wording.unit else []
    headings = "resource", "activity", "job", "step", "from", "to", "start", "end", "time"
    yield *headings, *["unit"] * len(unit), *plan.labels
    for work_list in lists:
        for item, *places in work_list.lines:
            job, *labels = plan.job(item.job)
            what = work_list.name, _NAMES[type(item)], job, plan.step(item.job, item.step)
            length = format_time(timeline.work(plan.schedule, item))
            yield *what, *places, text(item.start), text(item.end), length, *unit, *labels


def list_pages(plan: Plan, lists: Sequence[WorkList], sheets: Sequence[str]) -> Iterator[Page]:
    """Yield a sheet for each list. If work starts on more than one day, each day is headed."""
    by_day = len({_day(plan, line) for each in lists for line in each.lines}) > 1
    changes = plan.schedule.changes
    moved = {(move.job, move.step) for move in changes.moved} if changes else set()
    added = set(changes.added if changes else ())
    has_setups = bool(plan.instance.setups)

    def cells(line: Line) -> tuple[Value, ...]:
        item, *places = line
        times = plan.moment(item.start), plan.moment(item.end), timeline.work(plan.schedule, item)
        step = plan.step(item.job, item.step)
        row = (*plan.job(item.job), *([None, None] if isinstance(item, Setup) else places), step)
        if isinstance(item, Trip | EmptyDrive):
            row = ("loaded" if isinstance(item, Trip) else "empty", *row)
        elif has_setups:
            row = (_NAMES[type(item)], *row)
        if isinstance(item, Setup | EmptyDrive):
            return Faint((*row, *times))
        if isinstance(item, Operation) and (item.job in added or (item.job, item.step) in moved):
            return *row, *times, "new" if item.job in added else "moved"
        return *row, *times

    when = "Step", *plan.moments("Start", "End"), *plan.lengths("Time")
    of_a_vehicle = Heading(("Drive", *plan.job_headings(), "From", "To", *when))
    what = (*["Work"] * has_setups, *plan.job_headings(), "Comes from", "Goes to")
    of_a_machine = Heading((*what, *when, *["Change"] * bool(changes)))
    for work_list, sheet in zip(lists, sheets, strict=True):
        heading = of_a_machine if isinstance(work_list.resource, str) else of_a_vehicle
        rows: list[Sequence[Value]] = [heading]
        for day, lines in groupby(work_list.lines, key=lambda line: _day(plan, line)):
            if by_day:
                rows.append(Divider((day, *[None] * (len(heading) - 1))))
            rows += map(cells, lines)
        yield Page(sheet, rows, plan.title(work_list.name), landscape=not plan.is_plain)


def _day(plan: Plan, line: Line) -> str | None:
    when = plan.moment(line.activity.start)
    return f"{DAYS[when.weekday()]} {when.date()}" if isinstance(when, datetime) else None
