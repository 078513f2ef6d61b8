"""Reading the native instance file: YAML, or the same as JSON."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, Field

from jsmh.formats.documents import Document
from jsmh.formats.families import warn_of_misspelt_families
from jsmh.formats.faults import quote
from jsmh.formats.files import FilePath
from jsmh.formats.limits import MAX_VALUES
from jsmh.formats.numbers import parse_moment, parse_time, parse_weight, typed
from jsmh.formats.shop_parts import CalendarEntries, ClockEntry, FloorEntry, Name
from jsmh.model import InputError, Instance, Job, Time, Transport
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_OPERATIONS, MAX_OPTIONS, MAX_PLACES

NEWEST_FORMAT = 2

_Value = TypeVar("_Value")
_TERMS: dict[str, Callable[[object], object]] = {
    "release": parse_moment,
    "due": parse_moment,
    "weight": parse_weight,
}

# The long lists are left to the code below, which stops at the first few faults. Pydantic would
# gather millions.
_Names = Annotated[list[Name], Field(max_length=MAX_PLACES)]
_Matrix = Annotated[list[list[Any]], Field(max_length=MAX_PLACES)]


class _JobEntry(BaseModel, extra="forbid"):
    name: str
    family: Any = None
    release: Any = None
    due: Any = None
    weight: Any = None
    operations: list[Any]


class _TransportEntry(BaseModel, extra="forbid"):
    vehicles: int = 1
    station: Name | None = None
    start: Name | None = None
    return_to_station: bool = False
    locations: _Names
    loaded: _Matrix
    empty: _Matrix | None = None


class _SetupsEntry(BaseModel, extra="forbid"):
    into: dict[str, Any] | None = None
    between: dict[str, dict[str, Any]] | None = None


class _InstanceFile(BaseModel, extra="forbid"):
    format: Any = None
    name: str | None = None
    objective: str | None = None
    clock: ClockEntry | None = None
    machines: _Names
    jobs: list[Any]
    setups: dict[str, _SetupsEntry] | None = None
    calendars: CalendarEntries | None = None
    transport: _TransportEntry | None = None
    floor: FloorEntry | None = None
    meta: dict[str, Any] | None = None


def parse(
    text: str,
    source: FilePath,
    name: str,
    objective: str | None = None,
    plan_start: date | None = None,
) -> Instance:
    """Return the instance in YAML or JSON text. It is called `name` unless it says otherwise.

    `objective` and `plan_start` take the place of the file's aim and of its clock's start.
    """
    document = Document.parse(text, source, max_values=MAX_VALUES)
    if isinstance(document.data, dict) and not {"machines", "jobs"} <= document.data.keys():
        _refuse_other_kinds(document.data, source)
    instance = _instance(document, name, objective, plan_start)
    warn_of_misspelt_families(instance, source)
    return instance


def _refuse_other_kinds(data: Mapping[str, Any], source: FilePath) -> None:
    """Name what a file without machines or jobs is, where its keys show that."""
    tasks = data.get("operations")
    first = tasks[0] if isinstance(tasks, list) and tasks else {}
    if "trips" in data or (isinstance(first, dict) and {"job", "start"} <= first.keys()):
        raise InputError("this is a schedule, not an instance", source=source)
    if "sizes" in data:
        raise InputError("this is an experiment config, not an instance", source=source)
    unknown = data.keys() - _InstanceFile.model_fields.keys()
    jobs = data.get("jobs")
    are_bare = isinstance(jobs, list) and bool(jobs) and isinstance(jobs[0], list)
    if ("operations" in data and not jobs) or are_bare or 2 * len(unknown) > len(data):
        keys = ", ".join(map(quote, list(data)[:10])) + (" and more" if len(data) > 10 else "")
        ours = "which lists machines, and jobs with a name and operations"
        raise InputError(f"this is not in jsmh's format, {ours}; it has {keys}", source=source)


def instance_from_dict(data: Mapping[str, Any]) -> Instance:
    """Return the instance that `instance_to_dict` gave."""
    return _instance(Document(data), "shop")


def _instance(
    document: Document, name: str, objective: str | None = None, plan_start: date | None = None
) -> Instance:
    file = document.root(_InstanceFile, NEWEST_FORMAT)
    _check_size(document, file.jobs)
    machines, meta = set(file.machines), typed(file.meta or {})
    jobs = [_job(document, index, entry, machines) for index, entry in enumerate(file.jobs)]
    parts: dict[str, Any] = {
        **file.model_dump(include={"calendars", "floor"}),
        "objective": objective or file.objective or "makespan",
        "transport": _transport(document, file.transport) if file.transport else None,
        "setups": {
            name: _setups(document, name, each) for name, each in (file.setups or {}).items()
        },
        "clock": _clock(document, file.clock, plan_start, meta.get("unit")),
    }
    if not document.faults:
        with document.noting_faults():
            valid = [job for job in jobs if job]
            return Instance(file.machines, valid, name=file.name or name, meta=meta, **parts)
    raise document.error()


def _clock(
    document: Document, entry: ClockEntry | None, plan_start: date | None, unit: object
) -> dict[str, object] | None:
    if entry:
        return {"start": plan_start or entry.start, "unit": entry.unit}
    if plan_start and unit is None:
        cause = "a clock needs a unit; add a line such as `clock: {unit: min}`"
        document.fault(cause, place="--plan-start")
    return {"start": plan_start, "unit": unit} if plan_start else None


def _setups(document: Document, machine: str, entry: _SetupsEntry) -> dict[str, object]:
    def times(given: Mapping[str, Any], place: str, *keys: str) -> dict[str, Time]:
        place, keys = f"setups of {quote(machine)}, {place}", ("setups", machine, *keys)
        return {
            family: _time(document, time, f"{place} {quote(family)}", *keys, family)
            for family, time in given.items()
        }

    return {
        "into": times(entry.into or {}, "into", "into"),
        "between": {
            before: times(given, f"from {quote(before)} to", "between", before)
            for before, given in (entry.between or {}).items()
        },
    }


def _check_size(document: Document, jobs: list[Any]) -> None:
    """Refuse too large a shop before the seconds that building it would take."""
    routes = [job.get("operations") for job in jobs if isinstance(job, dict)]
    steps = [step for route in routes if isinstance(route, list) for step in route]
    options = sum(len(step) for step in steps if isinstance(step, dict))
    for count, limit, what in (
        (len(steps), MAX_OPERATIONS, "operations"),
        (options, MAX_OPTIONS, "choices of machine"),
    ):
        if count > limit:
            document.fault(f"{count:,} {what} are above the limit of {limit:,}", "jobs")
            raise document.error()


def _job(document: Document, index: int, data: object, machines: set[str]) -> Job | None:
    entry = document.validate(_JobEntry, data, "jobs", index)
    if entry is None:
        return None
    faults_before, keys, place = len(document.faults), ("jobs", index), f"job {quote(entry.name)}"
    terms: dict[str, Any] = {
        key: _parsed(document, parser, value, f"{place}, {key}", *keys, key)
        for key, parser in _TERMS.items()
        if (value := getattr(entry, key)) is not None
    }
    operations = [
        _options(
            document, options, machines, f"{place}, step {step + 1}", *keys, "operations", step
        )
        for step, options in enumerate(entry.operations)
    ]
    if len(document.faults) == faults_before:
        with document.noting_faults(*keys):
            return Job(entry.name, operations, family=entry.family, **terms)
    return None


def _options(
    document: Document, options: object, machines: set[str], place: str, *keys: str | int
) -> dict[str, Time]:
    if not isinstance(options, dict):
        cause = f"expected a machine and its time, such as {{Saw: 3}}, not {quote(options)}"
        document.fault(cause, *keys, place=place)
        return {}
    times = {}
    for machine, time in options.items():
        if machine in machines:
            times[machine] = _time(document, time, place, *keys, machine)
        else:
            cause = f"unknown machine {quote(machine)}{_advice(machine, time, machines)}"
            document.fault(cause, *keys, machine, place=place)
    return times


def _advice(machine: str, time: object, machines: set[str]) -> str:
    if time is None and machine.isdecimal():
        return "; write decimals with a point, and thousands with no separator"
    if time is None and ":" in machine:
        return "; put a space after the colon"
    return hint(machine, sorted(machines))


def _transport(document: Document, entry: _TransportEntry) -> Transport | None:
    faults_before = len(document.faults)
    loaded = _matrix(document, "loaded", entry.loaded, entry.locations)
    empty = (
        None if entry.empty is None else _matrix(document, "empty", entry.empty, entry.locations)
    )
    if len(document.faults) == faults_before:
        with document.noting_faults("transport"):
            settings = entry.model_dump(exclude={"locations", "loaded", "empty"})
            return Transport(entry.locations, loaded, empty, **settings)
    return None


def _matrix(
    document: Document, key: str, rows: list[list[Any]], locations: list[str]
) -> list[list[Time]]:
    size, places = len(locations), [quote(location) for location in locations]
    if len(rows) != size:
        document.fault(f"{len(rows)} rows for {size} locations", "transport", key)
        return []
    matrix = []
    for row, (origin, times) in enumerate(zip(places, rows, strict=True)):
        keys, place = ("transport", key, row), f"{key}, from {origin}"
        if len(times) != size:
            document.fault(f"{len(times)} times for {size} locations", *keys, place=place)
            continue
        matrix.append(
            [
                0 if column == row else _time(document, time, f"{place} to {to}", *keys, column)
                for column, (to, time) in enumerate(zip(places, times, strict=True))
            ]
        )
    return matrix


def _time(document: Document, value: object, place: str, *keys: str | int) -> Time:
    return _parsed(document, parse_time, value, place, *keys) or 0


def _parsed(
    document: Document,
    parser: Callable[[object], _Value],
    value: object,
    place: str,
    *keys: str | int,
) -> _Value | None:
    try:
        return parser(value)
    except ValueError as error:
        document.fault(str(error), *keys, place=place)
        return None
