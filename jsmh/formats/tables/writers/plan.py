"""A schedule as lists for the shop floor."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from jsmh.formats.files import FilePath, write_text
from jsmh.formats.tables.cells.delimited import csv_text
from jsmh.formats.tables.writers.xlsx_writer import (
    Faint,
    Heading,
    Page,
    Share,
    Value,
    sheet_names,
    write_pages,
)
from jsmh.model import Instance, Operation, Result, Schedule, Time, Transport, Trip
from jsmh.model.times import exact, format_time

_OPERATION, _LOADED, _EMPTY = "operation", "loaded drive", "empty drive"


class _Task(NamedTuple):
    """A line in a list. A machine's job comes from `origin` and goes on to `destination`."""

    activity: str
    job: str
    step: int
    origin: str | None
    destination: str | None
    start: Time
    end: Time

    @property
    def time(self) -> Time:
        return _plain(exact(self.end) - exact(self.start))


class _Resource(NamedTuple):
    kind: str
    name: str
    tasks: Sequence[_Task]


def write_plan(instance: Instance, result: Result, path: FilePath) -> None:
    """Write a workbook with a sheet for each machine and vehicle, or a CSV with all their rows."""
    resources = [*_machines(instance, result.schedule), *_vehicles(instance, result.schedule)]
    if Path(path).suffix.lower() == ".csv":
        text = csv_text(_flat_rows(resources))
        # Excel takes a CSV for UTF-8 only if it has the mark.
        write_text(path, text if text.isascii() else f"\ufeff{text}")
        return
    summary, jobs, *names = sheet_names(["Summary", "Jobs", *(r.name for r in resources)])
    pages = [
        Page(summary, list(_summary_rows(result, resources, names)), f"Plan for {instance.name}"),
        Page(jobs, list(_job_rows(instance, result.schedule)), "When each job is done"),
        *map(_list_page, resources, names),
    ]
    write_pages(pages, path)


def _machines(instance: Instance, schedule: Schedule) -> list[_Resource]:
    transport = instance.transport
    station = transport.station if transport else None
    finish = station if transport and transport.return_to_station else None
    at = {(item.job, item.step): item.machine for item in schedule.operations}
    tasks: dict[str, list[_Task]] = {machine: [] for machine in instance.machines}
    for item in sorted(schedule.operations, key=lambda item: (item.start, item.end, item.step)):
        job, step = item.job, item.step
        before, after = at.get((job, step - 1), station), at.get((job, step + 1), finish)
        tasks[item.machine].append(
            _Task(_OPERATION, job, step, before, after, item.start, item.end)
        )
    return [_Resource("machine", machine, listed) for machine, listed in tasks.items()]


def _vehicles(instance: Instance, schedule: Schedule) -> list[_Resource]:
    if not (transport := instance.transport):
        return []
    tours: list[list[Trip]] = [[] for _ in range(transport.vehicles)]
    for trip in schedule.trips:
        tours[trip.vehicle - 1].append(trip)
    return [
        _Resource("vehicle", f"Vehicle {number}", list(_drives(tour, transport)))
        for number, tour in enumerate(tours, 1)
    ]


def _drives(tour: Sequence[Trip], transport: Transport) -> Iterator[_Task]:
    """Yield a vehicle's drives. It sets off for its next pickup as soon as it has delivered."""
    at = transport.start or transport.station
    free: Time = 0
    for trip in tour:
        if at is not None and at != trip.origin:
            arrival = _plain(exact(free) + exact(transport.empty_time(at, trip.origin)))
            yield _Task(_EMPTY, trip.job, trip.step, at, trip.origin, free, arrival)
        yield _Task(
            _LOADED, trip.job, trip.step, trip.origin, trip.destination, trip.start, trip.end
        )
        at, free = trip.destination, trip.end


def _flat_rows(resources: Sequence[_Resource]) -> Iterator[Sequence[Value]]:
    yield "resource", "activity", "job", "step", "from", "to", "start", "end", "time"
    for resource in resources:
        for task in resource.tasks:
            yield resource.name, *task[:5], *map(format_time, (task.start, task.end, task.time))


def _summary_rows(
    result: Result, resources: Sequence[_Resource], sheets: Sequence[str]
) -> Iterator[Sequence[Value]]:
    yield "Makespan", result.makespan
    yield "Lower bound", result.lower_bound
    yield "Status", result.status
    yield "Solver", result.solver
    yield ()
    yield Heading(("Machine or vehicle", "Sheet", "Tasks", "Busy", "Use", "Driving empty"))
    for (kind, name, tasks), sheet in zip(resources, sheets, strict=True):
        busy = _total(tasks)
        empty = [task for task in tasks if task.activity == _EMPTY]
        use = Share(busy / result.makespan if result.makespan else 0)
        driving_empty = _total(empty) if kind == "vehicle" else None
        yield name, sheet, len(tasks) - len(empty), busy, use, driving_empty


def _job_rows(instance: Instance, schedule: Schedule) -> Iterator[Sequence[Value]]:
    everything: list[Operation | Trip] = [*schedule.operations, *schedule.trips]
    items: dict[str, list[Operation | Trip]] = {job.name: [] for job in instance.jobs}
    for item in everything:
        items[item.job].append(item)
    yield Heading(("Job", "Release", "Start", "Completion", "On machines", "In transit", "Waiting"))
    for job in instance.jobs:
        own = items[job.name]
        start, end = min(item.start for item in own), max(item.end for item in own)
        working = _total([item for item in own if isinstance(item, Operation)])
        moving = _total([item for item in own if isinstance(item, Trip)])
        waiting = _plain(exact(end) - exact(job.release) - exact(working) - exact(moving))
        yield job.name, job.release, start, end, working, moving, waiting


def _list_page(resource: _Resource, sheet: str) -> Page:
    when = ("Step", "Start", "End", "Time")
    rows: list[Sequence[Value]]
    if resource.kind == "machine":
        rows = [Heading(("Job", "Comes from", "Goes to", *when)), *map(_line, resource.tasks)]
    else:
        rows = [Heading(("Drive", "Job", "From", "To", *when))]
        for task in resource.tasks:
            is_empty = task.activity == _EMPTY
            rows.append(Faint(("empty", *_line(task))) if is_empty else ("loaded", *_line(task)))
    return Page(sheet, rows, resource.name)


def _line(task: _Task) -> tuple[Value, ...]:
    return task.job, task.origin, task.destination, task.step, task.start, task.end, task.time


def _total(items: Sequence[_Task | Operation | Trip]) -> Time:
    return _plain(sum(exact(item.end) - exact(item.start) for item in items))


def _plain(time: int | Decimal) -> Time:
    return int(time) if time == int(time) else float(time)
