"""From the times of an old plan to those of the shop, whose clock and unit may have changed."""

import logging
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction

from jsmh.model import Instance, Schedule, Time, timeline
from jsmh.model.clock import SECONDS, format_date
from jsmh.model.context import unit_of
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.times import exact, from_ticks
from jsmh.replanning.errors import OldPlanError

_SCALE = 10**MAX_DECIMALS


@dataclass(frozen=True)
class Conversion:
    """The plan's unit, and the plan's time 0, both in the shop's unit."""

    factor: Fraction = Fraction(1)
    offset: Fraction = Fraction(0)

    def length(self, time: Time) -> Time:
        """Convert a length of time."""
        return time if self.factor == 1 else _rounded(Fraction(exact(time)) * self.factor)

    def moment(self, time: Time) -> Time:
        """Convert a point in time."""
        if not self.offset:
            return self.length(time)
        return _rounded(Fraction(exact(time)) * self.factor + self.offset)


def conversion(instance: Instance, schedule: Schedule) -> Conversion:
    """Return how to read a plan's times. One without a clock counts from the shop's start."""
    context, unit = timeline.context(schedule), unit_of(instance)
    if context.clock and not instance.clock:
        flag = f'--plan-start "{format_date(context.clock.start)}"'
        cause = f"it has dates, but {instance.name} has no clock; read the shop with {flag}"
        raise OldPlanError(cause)
    if unit is None:
        return Conversion()
    factor = Fraction(SECONDS[context.unit or _likeliest_unit(instance, schedule, unit)])
    offset = timedelta()
    if context.clock and instance.clock:
        offset = context.clock.start - instance.clock.start
    return Conversion(factor / SECONDS[unit], Fraction(int(offset.total_seconds()), SECONDS[unit]))


def _likeliest_unit(instance: Instance, schedule: Schedule, shop_unit: str) -> str:
    """Tell a plan's unit by its lengths. A table in hours counts in minutes once it has dates."""
    times = {
        (job.name, step, machine): time
        for job in instance.jobs
        for step, options in enumerate(job.operations, 1)
        for machine, time in options.items()
    }

    def matches(unit: str) -> int:
        convert = Conversion(Fraction(SECONDS[unit], SECONDS[shop_unit]))
        return sum(
            convert.length(timeline.length(item)) == times.get((item.job, item.step, item.machine))
            for item in schedule.operations
        )

    unit = max([shop_unit, *SECONDS], key=matches)
    if unit != shop_unit:
        note = "The old plan names no unit. By its lengths it is in %s, and is read so."
        logging.getLogger("jsmh").warning(note, unit)
    return unit


def _rounded(time: Fraction) -> Time:
    return from_ticks(round(time * _SCALE), _SCALE)
