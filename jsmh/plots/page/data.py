"""The plan as the page's scripts read it."""

from collections.abc import Iterator, Sequence
from datetime import UTC
from typing import Any

from jsmh.model import Instance, Operation, Schedule, Transport, Trip, timeline
from jsmh.model.analysis import analyse
from jsmh.model.clock import SECONDS
from jsmh.model.orders import ready_times
from jsmh.model.timeline import Activity, EmptyDrive, Setup
from jsmh.plots import colours
from jsmh.plots.bar_labels import spellings
from jsmh.plots.canvas import INK
from jsmh.plots.chart import Chart
from jsmh.plots.lanes import Lane
from jsmh.plots.page.floor_map import floor_map
from jsmh.plots.time_scale import TimeScale

_KINDS = {Operation: "operation", Setup: "setup", Trip: "trip", EmptyDrive: "empty"}
# A large plan is much smaller as rows under these headings than as objects.
_BAR = "lane critical change kind job step start end length pieces origin destination"
_WAIT = "job place awaits start end"


def page_data(chart: Chart, instance: Instance | None) -> dict[str, Any]:
    """Return all that the page shows, as plain lists and mappings."""
    schedule, clock = chart.schedule, chart.wording.clock
    transport = instance.transport if instance else None
    routes = timeline.job_routes(schedule)
    scale = TimeScale(chart)
    names = spellings(chart.colours)
    return {
        "start": chart.start,
        "end": chart.end,
        "now": chart.now,
        "unit": chart.wording.unit,
        "axis": chart.wording.heading("Time"),
        "clock": clock
        and {
            "start": 1000 * clock.start.replace(tzinfo=UTC).timestamp(),
            "unit": 1000 * SECONDS[clock.unit],
        },
        "breaks": [(*span, scale.width(span)) for span in scale.breaks],
        "colours": {
            "ink": INK,
            "late": colours.LATE,
            "overdue": colours.LATE_FILLS[0],
            "setup": colours.SETUP,
            "closed": colours.CLOSED,
            "now": colours.NOW,
        },
        "machines": len(chart.analysis.machines),
        "lanes": [_lane(chart, lane, transport) for lane in chart.lanes],
        "places": [
            {"name": place, "column": column, "row": row}
            for place, (column, row) in floor_map(schedule, transport).items()
        ],
        "jobs": [_job(chart, routes[job], names[job]) for job in chart.colours],
        "late": [(order.job.name, chart.delay(order.late_by)) for order in chart.late],
        "bars": {"columns": _BAR.split(), "rows": list(_bars(chart))},
        "waits": {"columns": _WAIT.split(), "rows": _waits(analyse(schedule, instance).schedule)},
    }


def _lane(chart: Chart, lane: Lane, transport: Transport | None) -> dict[str, Any]:
    row = {"name": lane.name, "use": f"{lane.use:.0%}", "closed": lane.closed, "free": lane.free}
    if isinstance(lane.resource, str):
        return row
    first = next((trip for trip in lane.activities if isinstance(trip, Trip)), None)
    homes = (
        first and (first.empty_from or first.origin),
        timeline.floor(chart.schedule).vehicle(lane.resource).at,
        transport and (transport.start or transport.station),
    )
    return row | {"number": lane.resource, "home": next(filter(None, homes), None)}


def _job(chart: Chart, route: Sequence[Operation | Trip], names: Sequence[str]) -> dict[str, Any]:
    last = route[-1]
    job = chart.context.job(last.job)
    return {
        "name": job.name,
        "spellings": names,
        "colour": chart.colours[job.name],
        "product": job.product,
        "quantity": job.quantity,
        "steps": job.steps,
        "due": job.due,
        "complete": last.end,
        "endsAt": last.destination if isinstance(last, Trip) else None,
    }


def _bars(chart: Chart) -> Iterator[tuple[object, ...]]:
    critical = set(chart.critical_path)
    for row, lane in enumerate(chart.lanes):
        for task in lane.activities:
            yield row, int(task in critical), chart.changes.get(task), *_bar(chart, task)


def _bar(chart: Chart, task: Activity) -> tuple[object, ...]:
    pieces, whole = chart.pieces(task), (task.start, task.end)
    times = *whole, timeline.work(chart.schedule, task), None if pieces == [whole] else pieces
    way = (task.origin, task.destination) if isinstance(task, Trip | EmptyDrive) else ()
    return _KINDS[type(task)], task.job, task.step, *times, *way


def _waits(schedule: Schedule) -> list[tuple[object, ...]]:
    """Return where and when each job stands still, those that go on soonest first."""
    stays = [
        (since, task)
        for route in timeline.job_routes(schedule).values()
        for since, task in ready_times(schedule, route)
        if since < task.start
    ]
    return [
        (task.job, task.machine, "machine", since, task.start)
        if isinstance(task, Operation)
        else (task.job, task.origin, "vehicle", since, task.start)
        for since, task in sorted(stays, key=lambda stay: stay[1].start)
    ]
