"""What the pictures of a schedule share: its rows, its title and the names in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from jsmh.model import OpenTime, Result, Schedule, timeline
from jsmh.model.analysis import Analysis
from jsmh.model.calendars import Resource, Span
from jsmh.model.timeline import Activity
from jsmh.model.times import Time
from jsmh.model.wording import AIM_NAMES, Wording
from jsmh.plots.canvas import clipped


@dataclass(frozen=True)
class Lane:
    """The row of one machine or vehicle."""

    resource: Resource
    activities: Sequence[Activity]
    use: float
    closed: Sequence[Span]
    free: Time
    """Until then it is held up by what came before the plan."""

    @property
    def name(self) -> str:
        """What the row is called."""
        return self.resource if isinstance(self.resource, str) else f"Vehicle {self.resource}"


def schedule_of(solved: Schedule | Result) -> Schedule:
    """Return a result's schedule, or the schedule itself."""
    return solved.schedule if isinstance(solved, Result) else solved


def lanes(analysis: Analysis) -> list[Lane]:
    """Return the machines' rows, then the vehicles'."""
    schedule = analysis.schedule
    open_time, floor = timeline.context(schedule).open_time, timeline.floor(schedule)

    @cache
    def closed(calendar: OpenTime) -> list[Span]:
        plan = timeline.beginning(schedule), schedule.makespan
        return [] if calendar.always_open else calendar.closed_spans(*plan)

    machines = [
        Lane(m, tasks, analysis.machines[m].share, closed(open_time(m)), floor.machine(m).free)
        for m, tasks in timeline.machine_programmes(schedule).items()
    ]
    return machines + [
        Lane(v, tour, analysis.vehicles[v].share, closed(open_time(v)), floor.vehicle(v).free)
        for v, tour in timeline.vehicle_tours(schedule).items()
    ]


def title(solved: Schedule | Result) -> str:
    """Name the shop and the solver where they are known, and say how good the schedule is."""
    schedule = schedule_of(solved)
    aim, wording = schedule.objective, Wording.of(schedule)
    value = schedule.value
    if value is None:
        aim, value = "makespan", schedule.makespan
    achieved = f"{AIM_NAMES[aim]} {wording.value(aim, value)}"
    if isinstance(solved, Schedule):
        return achieved.capitalize()
    bound = solved.lower_bound if aim == "makespan" else solved.value_bound
    quality = f"lower bound {wording.value(aim, bound)}" if bound else ""
    if solved.status == "optimal" and aim == schedule.objective:
        quality = "optimal"
    remarks = ", ".join(filter(None, (clipped(solved.solver), quality)))
    return f"{clipped(solved.instance, 48)}: {achieved}" + f" ({remarks})" * bool(remarks)


def names_in(solved: Schedule | Result) -> set[str]:
    """Return all the user's text that a picture of the schedule can show."""
    schedule = schedule_of(solved)
    used = {name for item in schedule.operations for name in (item.job, item.machine)}
    return {title(solved), *schedule.machines, *used, *(trip.job for trip in schedule.trips)}
