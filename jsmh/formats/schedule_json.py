"""The schedule file. Other programs write these too, so keys unknown to jsmh are passed over."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    Field,
    ValidationError,
    WrapValidator,
)
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from jsmh.formats.documents import FORMAT_VERSION, Document
from jsmh.formats.files import name_from
from jsmh.formats.schedule_changes import changes_to_dict, read_changes
from jsmh.formats.schedule_context import context_to_dict, read_context, read_floor
from jsmh.formats.shop_parts import floor_to_dict, moment_writer
from jsmh.model import Objective, Operation, Result, Schedule, Status, Time, Trip
from jsmh.model.limits import (
    MAX_HORIZON,
    MAX_NAME_LENGTH,
    MAX_PLACES,
    MAX_VEHICLES,
    MAX_WEIGHTED_HORIZON,
)

_T = TypeVar("_T")


def _whole_as_int(time: float) -> Time:
    return int(time) if time.is_integer() else time


def _not_a_bool(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    return value


def _or_none(value: object, validate: ValidatorFunctionWrapHandler) -> object:
    try:
        return validate(value)
    except ValidationError:
        return None


# A negative or too fine a time is read, so that the checker can name the rule that it breaks.
_Time = Annotated[
    float,
    Field(allow_inf_nan=False, ge=-MAX_HORIZON, le=MAX_HORIZON),
    BeforeValidator(_not_a_bool),
    AfterValidator(_whole_as_int),
]
# A weighted sum can have more digits than a float holds.
_Value = Annotated[
    Annotated[int, Field(ge=-MAX_WEIGHTED_HORIZON, le=MAX_WEIGHTED_HORIZON)]
    | Annotated[float, Field(allow_inf_nan=False)],
    Field(union_mode="left_to_right"),
    BeforeValidator(_not_a_bool),
]
_Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
_Extra = Annotated[_T | None, WrapValidator(_or_none)]
"""A key that no rule depends on, and by which another program may mean something else."""
_Length = Annotated[_Extra[_Time], AfterValidator(lambda time: time or 0)]


class _OperationEntry(BaseModel):
    job: _Name
    step: int
    machine: _Name
    start: _Time
    end: _Time
    setup: _Length = 0


class _TripEntry(BaseModel):
    job: _Name
    step: int
    vehicle: int
    origin: _Name = Field(alias="from")
    destination: _Name = Field(alias="to")
    start: _Time
    end: _Time
    empty_from: _Extra[_Name] = None
    empty_time: _Length = 0


class _ScheduleFile(BaseModel):
    operations: list[Any]
    trips: list[Any] | None = None
    makespan: _Time | None = None
    instance: _Extra[str] = None
    solver: _Extra[str] = None
    seed: _Extra[int] = None
    status: _Extra[Status] = None
    lower_bound: _Extra[_Time] = None
    objective: _Extra[Objective] = "makespan"
    value: _Extra[_Value] = None
    value_bound: _Extra[_Value] = None
    runtime_s: _Extra[float] = None
    iterations: _Extra[int] = None
    stage_one_makespan: _Extra[_Time] = None
    notes: _Extra[Annotated[list[str], Field(max_length=1000)]] = None
    machines: _Extra[Annotated[list[_Name], Field(max_length=MAX_PLACES)]] = None
    vehicles: _Extra[Annotated[int, Field(ge=0, le=MAX_VEHICLES)]] = None
    floor: Any = None
    context: Any = None
    changes: Any = None


def result_from_dict(data: Mapping[str, Any]) -> Result:
    """Return the result that `result_to_dict` gave."""
    return result_from_document(Document(data))


def result_to_dict(result: Result) -> dict[str, Any]:
    """Return a result as plain lists and mappings."""
    schedule = result.schedule
    data = {
        "format": FORMAT_VERSION,
        "instance": result.instance,
        "solver": result.solver,
        "seed": result.seed,
        "status": result.status,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        **_aim_to_dict(result),
        "runtime_s": result.runtime_s,
        "iterations": result.iterations,
        "stage_one_makespan": result.stage_one_makespan,
        "notes": list(result.notes) or None,
        "machines": list(schedule.machines),
        "vehicles": schedule.vehicles,
        "floor": schedule.floor and floor_to_dict(schedule.floor, moment_writer(None)),
        "context": schedule.context and context_to_dict(schedule.context),
        "changes": schedule.changes and changes_to_dict(schedule.changes),
        "operations": [_operation_to_dict(operation) for operation in schedule.operations],
        "trips": [_trip_to_dict(trip) for trip in schedule.trips],
    }
    return {key: value for key, value in data.items() if value is not None}


def _aim_to_dict(result: Result) -> dict[str, object]:
    """A plain shop's file says all of this with `makespan` and `lower_bound`."""
    if result.objective == "makespan" and not result.schedule.context:
        return {}
    return {"objective": result.objective, "value": result.value, "value_bound": result.value_bound}


def _operation_to_dict(operation: Operation) -> dict[str, object]:
    return {
        "job": operation.job,
        "step": operation.step,
        "machine": operation.machine,
        "start": operation.start,
        "end": operation.end,
        **({"setup": operation.setup} if operation.setup else {}),
    }


def _trip_to_dict(trip: Trip) -> dict[str, object]:
    data: dict[str, object] = {
        "job": trip.job,
        "step": trip.step,
        "vehicle": trip.vehicle,
        "from": trip.origin,
        "to": trip.destination,
        "start": trip.start,
        "end": trip.end,
    }
    if trip.empty_from is not None or trip.empty_time:
        data.update(empty_from=trip.empty_from, empty_time=trip.empty_time)
    return data


def result_from_document(document: Document) -> Result:
    """Return the result in a parsed file, or raise its faults."""
    file = document.root(_ScheduleFile)
    # The value of an aim that jsmh does not know cannot be judged.
    if file.objective is None or (file.objective, file.value) == ("makespan", file.makespan):
        file.value = None
    return Result(
        instance=file.instance or (name_from(document.source) if document.source else "shop"),
        solver=file.solver or "unknown",
        seed=file.seed or 0,
        status=file.status or "feasible",
        schedule=_schedule(document, file),
        lower_bound=file.lower_bound or 0,
        runtime_s=file.runtime_s or 0.0,
        iterations=file.iterations,
        stage_one_makespan=file.stage_one_makespan,
        notes=tuple(file.notes or ()),
        value_bound=file.value_bound,
    )


def _schedule(document: Document, file: _ScheduleFile) -> Schedule:
    operations = tuple(
        Operation(**vars(operation))
        for index, data in enumerate(file.operations)
        if (operation := document.validate(_OperationEntry, data, "operations", index))
    )
    trips = tuple(
        Trip(**vars(trip))
        for index, data in enumerate(file.trips or ())
        if (trip := document.validate(_TripEntry, data, "trips", index))
    )
    ends = [operation.end for operation in operations] + [trip.end for trip in trips]
    context = read_context(document, file.context, [*ends, file.makespan or 0])
    floor = read_floor(document, file.floor, context.clock if context else None)
    if document.faults:
        raise document.error()
    return Schedule(
        operations,
        trips,
        max(ends, default=0) if file.makespan is None else file.makespan,
        machines=tuple(file.machines or ()),
        vehicles=file.vehicles or 0,
        objective=file.objective or "makespan",
        value=file.value,
        floor=floor,
        context=context,
        changes=read_changes(file.changes),
    )
