"""A result with all that its tables need, and the cells in which they show its times and jobs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta

from jsmh.formats.tables.writers.xlsx_writer import Value
from jsmh.model import Instance, Result, Time, Trip
from jsmh.model.analysis import analyse
from jsmh.model.context import full_context
from jsmh.model.wording import Wording


class Plan:
    """A schedule in the planner's words. A column appears only if the shop has a use for it."""

    def __init__(self, instance: Instance, result: Result) -> None:
        given = result.schedule
        if given.floor is not None and given.floor != instance.floor:
            instance = replace(instance, floor=given.floor)
        self.instance, self.context = instance, full_context(instance)
        operations = given.operations
        if instance.is_plain:
            # Such a schedule lists them by job, and not in the order run.
            operations = sorted(operations, key=lambda operation: operation.step)
        self.schedule = replace(
            given,
            operations=operations,
            trips=list(_with_empty_drives(instance, given.trips)),
            machines=instance.machines,
            vehicles=instance.vehicles,
            floor=instance.floor,
            context=self.context,
        )
        self.result = replace(result, schedule=self.schedule)
        self.analysis, self.wording = analyse(self.schedule), Wording.of(instance)
        jobs = self.context.jobs.values()
        self.labels = [
            label
            for label in ("product", "quantity")
            if any(getattr(job, label) is not None for job in jobs)
        ]
        """The columns that follow a job's name."""
        self.is_plain = instance.is_plain and not self.labels
        """Whether the shop has nothing but jobs, machines and vehicles."""

    def job(self, name: str) -> tuple[Value, ...]:
        """Return a job's name and labels."""
        return name, *(getattr(self.context.job(name), label) for label in self.labels)

    def job_headings(self, first: str = "Job") -> tuple[str, ...]:
        """Return the headings of those cells."""
        return first, *map(str.capitalize, self.labels)

    def step(self, job: str, step: int) -> Value:
        """Return what the routing calls a step. It has no word for the trip back."""
        terms = self.context.job(job)
        if terms.steps and step > len(terms.steps):
            return None
        label = terms.label_of(step)
        return int(label) if label[:9].isdecimal() and str(int(label[:9])) == label else label

    def moment(self, moment: Time) -> Value:
        """Return a date and time if the shop has a clock, and else the number."""
        clock = self.instance.clock
        return clock.datetime_at(moment) if clock and clock.has_date(moment) else moment

    def due(self, due: Time | None) -> Value:
        """Return a due time as the planner types it: the end of a day is that date alone."""
        when = None if due is None else self.moment(due)
        if isinstance(when, datetime) and when.time() == time.min:
            return when.date() - timedelta(days=1)
        return when

    def moments(self, *headings: str) -> Iterator[str]:
        """Yield the headings of columns of moments, which need a unit unless they are dates."""
        return iter(headings) if self.instance.clock else self.lengths(*headings)

    def lengths(self, *headings: str) -> Iterator[str]:
        """Yield the headings of columns of lengths. A plain shop has the unit in its titles."""
        return iter(headings) if self.is_plain else map(self.wording.heading, headings)

    def title(self, text: str) -> str:
        """Return a sheet's title, with the unit if the headings do not have it."""
        unit = self.wording.unit
        return f"{text} (times in {unit})" if unit and self.is_plain else text


def _with_empty_drives(instance: Instance, trips: Iterable[Trip]) -> Iterator[Trip]:
    """Work out the drive to each pickup, which a schedule from elsewhere need not hold."""
    places = {n: instance.vehicle_state(n).at for n in range(1, instance.vehicles + 1)}
    for trip in trips:
        at, places[trip.vehicle] = places[trip.vehicle], trip.destination
        if instance.transport and at is not None and at != trip.origin:
            drive = instance.transport.empty_time(at, trip.origin)
            yield replace(trip, empty_from=at, empty_time=drive)
        else:
            yield replace(trip, empty_from=None, empty_time=0)
