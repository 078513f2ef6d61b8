"""The clock, the calendars and the floor, as instance files and schedule files hold them.

The entries give each scalar its type. What they mean together is for the model to check.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from jsmh.formats.numbers import parse_moment, parse_time
from jsmh.model import Calendar, Clock, Floor, JobState, MachineState, Time, VehicleState
from jsmh.model.clock import format_date
from jsmh.model.limits import (
    MAX_CLOSED_PERIODS,
    MAX_NAME_LENGTH,
    MAX_PLACES,
    MAX_SHIFTS,
    MAX_VEHICLES,
)

Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
MomentWriter: TypeAlias = Callable[[Time], Time | str]


def _period(value: object) -> object:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("expected a period as [from, to], within the list: closed: [[from, to]]")
    return value


_Moment = Annotated[Any, AfterValidator(parse_moment)]
_Length = Annotated[Any, AfterValidator(parse_time)]
_Period = Annotated[list[_Moment], BeforeValidator(_period)]


class ClockEntry(BaseModel, extra="forbid"):
    """The key `clock`. `--plan-start` may give its start."""

    start: str | None = None
    unit: str


class CalendarEntry(BaseModel, extra="forbid"):
    """An entry of `calendars`."""

    resources: Annotated[list[Name], Field(max_length=MAX_PLACES + MAX_VEHICLES)] | None = None
    shifts: Annotated[list[Name], Field(max_length=MAX_SHIFTS)] | None = None
    closed: Annotated[list[_Period], Field(max_length=MAX_CLOSED_PERIODS)] | None = None


CalendarEntries = Annotated[list[CalendarEntry], Field(max_length=MAX_SHIFTS + MAX_CLOSED_PERIODS)]


class _JobState(BaseModel, extra="forbid"):
    done: int | None = None
    at: Name | None = None
    free: _Moment | None = None
    left: _Length | None = None


class _MachineState(BaseModel, extra="forbid"):
    family: Name | None = None
    free: _Moment | None = None


class _VehicleState(BaseModel, extra="forbid"):
    at: Name | None = None
    free: _Moment | None = None


class FloorEntry(BaseModel, extra="forbid"):
    """The key `floor`."""

    now: _Moment | None = None
    jobs: dict[str, _JobState] | None = None
    machines: dict[str, _MachineState] | None = None
    vehicles: dict[str, _VehicleState] | None = None


def moment_writer(clock: Clock | None) -> MomentWriter:
    """Return what writes a moment as a date, wherever there is a date that reads back the same."""

    def write(time: Time) -> Time | str:
        if clock and clock.time(when := clock.datetime_at(time)) == time:
            return format_date(when)
        return time

    return write


def clock_to_dict(clock: Clock) -> dict[str, str]:
    """Return the value of the key `clock`."""
    return {"start": format_date(clock.start), "unit": clock.unit}


def calendars_to_list(calendars: Sequence[Calendar], moment: MomentWriter) -> list[dict[str, Any]]:
    """Return the value of the key `calendars`."""
    return [
        without_empty(
            resources=list(entry.resources),
            shifts=list(map(str, entry.shifts)),
            closed=[list(map(moment, period)) for period in entry.closed],
        )
        for entry in calendars
    ]


def floor_to_dict(floor: Floor, moment: MomentWriter) -> dict[str, Any]:
    """Return the value of the key `floor`."""

    def states(given: Mapping[Any, JobState | MachineState | VehicleState]) -> dict[str, Any]:
        return {
            str(name): {
                key: moment(value) if key == "free" else value
                for key, value in vars(state).items()
                if value != getattr(type(state), key)
            }
            for name, state in given.items()
        }

    return without_empty(
        now=None if floor.now is None else moment(floor.now),
        jobs=states(floor.jobs),
        machines=states(floor.machines),
        vehicles=states(floor.vehicles),
    )


def without_empty(**entries: Any) -> dict[str, Any]:
    """Return the keys that say something. A 0 does."""
    return {key: value for key, value in entries.items() if value not in (None, [], {})}
