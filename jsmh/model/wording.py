"""Moments, lengths and aims as every output words them."""

from collections.abc import Iterable
from dataclasses import dataclass

from jsmh.model.aims import Objective
from jsmh.model.calendars import DAYS
from jsmh.model.clock import Clock, format_date
from jsmh.model.context import unit_of
from jsmh.model.instance import Instance
from jsmh.model.schedule import Schedule
from jsmh.model.times import Time, format_time

AIM_NAMES: dict[Objective, str] = {
    "makespan": "makespan",
    "tardiness": "weighted tardiness",
    "late-jobs": "weight of late jobs",
    "max-tardiness": "greatest tardiness",
    "flow-time": "weighted flow time",
}


def name_aims(objectives: Iterable[Objective]) -> str:
    """Name the aim that several runs share, or else say "value"."""
    names = {AIM_NAMES[objective] for objective in objectives}
    return names.pop() if len(names) == 1 else "value"


@dataclass(frozen=True)
class Wording:
    """Shows times as dates if there is a clock, and else as numbers, with the unit if known."""

    clock: Clock | None = None
    unit: str | None = None

    @classmethod
    def of(cls, source: Instance | Schedule) -> "Wording":
        """Return the wording of a shop or of a schedule."""
        if isinstance(source, Instance):
            return cls(source.clock, unit_of(source))
        return cls(source.context.clock, source.context.unit) if source.context else cls()

    def moment(self, time: Time) -> str:
        """Write "Mon 2027-03-01 06:00", or without a clock "90 min" or "90"."""
        if not self.clock or not self.clock.has_date(time):
            return self.length(time)
        when = self.clock.datetime_at(time)
        return f"{DAYS[when.weekday()]} {format_date(when)}"

    def deadline(self, time: Time) -> str:
        """Write a moment as `moment` does, but midnight as 24:00 of the day that it ends."""
        text = self.moment(time)
        if self.clock and text.split()[-1] == "00:00":
            return self.moment(time - self.clock.week // 7).replace("00:00", "24:00")
        return text

    def length(self, time: Time) -> str:
        """Write "90 min", or "90" if the unit is not known."""
        return f"{format_time(time)} {self.unit}" if self.unit else format_time(time)

    def heading(self, text: str) -> str:
        """Write the heading of a column of lengths, such as "late by (min)"."""
        return f"{text} ({self.unit})" if self.unit else text

    def value(self, objective: Objective, value: Time) -> str:
        """Write the value of an aim, with the unit if it has one."""
        return format_time(value) if objective == "late-jobs" else self.length(value)
