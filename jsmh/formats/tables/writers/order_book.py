"""The sheets for what a real shop has beyond its routing: setups, calendars and the floor."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from jsmh.formats.tables.shops.sources import DOWNTIME, PROGRESS, SETUPS, SHIFTS, STATES
from jsmh.formats.tables.writers.xlsx_writer import Heading, Page, Value
from jsmh.model import Clock, Floor, Instance, Time
from jsmh.model.limits import MAX_YEARS

_ALL = (None,)
"""A blank resource stands for all."""
_FIRST_YEAR = 1905
"""Some spreadsheets have no dates before 1904."""


@dataclass(frozen=True)
class Times:
    """Writes a shop's moments as dates where it can, and names the unit of its other times."""

    clock: Clock | None
    unit: str | None

    def moment(self, time: Time | None) -> Value:
        """Return a moment as a date if there is one that reads back the same, or as it is."""
        if not self.clock or time is None:
            return time
        when = self.clock.datetime_at(time)
        is_near = when.year >= _FIRST_YEAR and abs(when.year - self.clock.start.year) < MAX_YEARS
        return when if is_near and self.clock.time(when) == time else time

    def heading(self, name: str, values: Iterable[Value] = (0,)) -> str:
        """Return a heading, with the unit unless all the values under it are dates."""
        has_numbers = any(isinstance(value, int | float) for value in values)
        return f"{name} ({self.unit})" if self.unit and (has_numbers or not self.clock) else name

    def page(self, name: str, headings: Sequence[str], rows: Iterable[Sequence[Value]]) -> Page:
        """Return a sheet, with the unit in the headings of times."""
        rows = list(rows)
        header = (
            self.heading(text, (row[column] for row in rows)) if text in _TIMES else text
            for column, text in enumerate(headings)
        )
        return Page(name, [Heading(header), *rows])


_TIMES = {"Time", "Release", "Due", "From", "To", "Time left", "Free from"}


def order_book_pages(instance: Instance, times: Times) -> list[Page]:
    """Return those sheets that the shop has rows for."""
    floor = instance.floor or Floor()
    progress = ("Order", "Steps done", "Where", "Time left", "Free from")
    states = ("Resource", "Where", "Set up for", "Free from")
    pages = [
        times.page(SETUPS, ("Machine", "From family", "To family", "Time"), _setups(instance)),
        Page(SHIFTS, [Heading(("Resource", "Days", "From", "To")), *_shifts(instance)]),
        times.page(DOWNTIME, ("Resource", "From", "To"), _downtime(instance, times)),
        times.page(PROGRESS, progress, _progress(floor, times)),
        times.page(STATES, states, _states(floor, times)),
    ]
    return [page for page in pages if len(page.rows) > 1]


def _setups(instance: Instance) -> Iterator[Sequence[Value]]:
    for machine, setups in instance.setups.items():
        for before, times in [(None, setups.into), *setups.between.items()]:
            yield from ((machine, before, after, time) for after, time in times.items())


def _shifts(instance: Instance) -> Iterator[Sequence[Value]]:
    for entry in instance.calendars:
        for resource in entry.resources or _ALL:
            for days, hours in (str(shift).split() for shift in entry.shifts):
                yield resource, days, *hours.split("-")


def _downtime(instance: Instance, times: Times) -> Iterator[Sequence[Value]]:
    for entry in instance.calendars:
        for resource in entry.resources or _ALL:
            yield from ((resource, *map(times.moment, period)) for period in entry.closed)


def _progress(floor: Floor, times: Times) -> Iterator[Sequence[Value]]:
    for job, state in floor.jobs.items():
        yield job, state.done, state.at, state.left, times.moment(state.free or None)


def _states(floor: Floor, times: Times) -> Iterator[Sequence[Value]]:
    for name, machine in floor.machines.items():
        yield name, None, machine.family, times.moment(machine.free or None)
    for number, vehicle in floor.vehicles.items():
        yield f"vehicle {number}", vehicle.at, None, times.moment(vehicle.free or None)
