"""Reading an instance in any format: recognise it, parse it, and apply the user's overrides."""

import re
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise
from os import PathLike
from pathlib import Path

from jsmh.formats import literature, native, tables
from jsmh.formats.decoding import WORKBOOK_MARKS, decode
from jsmh.formats.files import FilePath, list_folder, name_from, read_bytes
from jsmh.formats.numbers import parse_moment
from jsmh.model import InputError, Instance, Time, Transport
from jsmh.model.aims import as_objective
from jsmh.model.clock import Moment, as_date
from jsmh.model.errors import FieldError, expect

TITLES = {
    "native": "native",
    **{name: format.title for name, format in literature.FORMATS.items()},
    "table": "planner's tables",
}
"""The formats by their names for `--format`."""

_NATIVE_ENDINGS = (".yaml", ".yml", ".json")
TABLE_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_COUNTS_FIRST = re.compile(
    rb"(\xef\xbb\xbf)?\d+[,;\t ]+\d+([,;\t ]+[\d.]+)?[,;\t ]*[\r\n]+[\d,;.\s]*\Z"
)
"""Numbers alone, under a line of two counts: a listing, even if it was saved as CSV."""
_ENDINGS_IN_A_FOLDER = (*_NATIVE_ENDINGS, ".txt", ".dat", ".fjs", ".xlsx", "")


def read(
    path: FilePath,
    *,
    format: str | None = None,
    vehicles: int | None = None,
    travel: FilePath | None = None,
    empty_travel: FilePath | None = None,
    station: str | None = None,
    objective: str | None = None,
    plan_start: date | str | None = None,
    encoding: str | None = None,
    orders: FilePath | None = None,
    setups: FilePath | None = None,
    shifts: FilePath | None = None,
    downtime: FilePath | None = None,
    progress: FilePath | None = None,
    now: Moment | None = None,
) -> Instance:
    """Read an instance. Its format is recognised by content unless `format` names it.

    `travel` and `empty_travel` are tables of travel times, and `orders` to `progress` those of an
    order book. They and the other arguments take the place of what the file says: `plan_start` that
    of its clock's start. `now` has a Progress sheet read whose workbook gives no `now` of its own.
    `encoding` is the code page of text files. Raises InputError with the file, the place and the
    cause.
    """
    return read_with_format(
        path,
        format=format,
        vehicles=vehicles,
        travel=travel,
        empty_travel=empty_travel,
        station=station,
        objective=objective,
        plan_start=plan_start,
        encoding=encoding,
        now=now,
        orders=orders,
        setups=setups,
        shifts=shifts,
        downtime=downtime,
        progress=progress,
    )[1]


def read_with_format(
    path: FilePath,
    *,
    format: str | None,
    vehicles: int | None,
    travel: FilePath | None,
    empty_travel: FilePath | None,
    station: str | None,
    objective: str | None = None,
    plan_start: date | str | None = None,
    encoding: str | None = None,
    now: Moment | None = None,
    **order_book: FilePath | None,
) -> tuple[str, Instance]:
    """As `read`, but also name the format that the file was read in."""
    expect(path, str | PathLike, "the path of a file", "path")
    expect(encoding, str | None, "the name of a code page", "encoding")
    for key, file in {"travel": travel, "empty_travel": empty_travel}.items():
        expect(file, str | PathLike | None, "a file (jsmh.Transport takes a matrix)", key)
    for key, file in order_book.items():
        expect(file, str | PathLike | None, "the path of a file", key)
    if format is not None and format not in TITLES:
        raise InputError(f"unknown format {format!r}; the formats are {', '.join(TITLES)}")
    aim = None if objective is None else as_objective(objective)
    files = {flag.capitalize(): file for flag, file in order_book.items() if file is not None}
    text = None if format == "table" else _text_unless_table(path, format, encoding)
    try:
        if text is None:
            instance = tables.read_tables(
                path,
                travel=travel,
                empty_travel=empty_travel,
                vehicles=vehicles,
                station=station,
                encoding=encoding,
                order_book=files,
                objective=aim,
                plan_start=_start(plan_start),
                now=_now(now),
            )
            return "table", instance
        if files:
            cause = "this goes with a routing table or a workbook; `jsmh convert` can write one"
            raise FieldError(cause, place=f"--{min(files).lower()}")
        format, instance = parse(text, path, format, aim, _start(plan_start))
        return format, _override(instance, vehicles, travel, empty_travel, station, encoding)
    except FieldError as error:
        raise InputError(error.cause, source=path, place=error.place) from None


def parse(
    text: str,
    path: FilePath,
    format: str | None = None,
    objective: str | None = None,
    plan_start: date | None = None,
) -> tuple[str, Instance]:
    """Return the format and the instance of a text that is not a table."""
    if not text.strip():
        raise InputError("the file is empty", source=path)
    if format == "native" or (format is None and _is_native(text, path)):
        return "native", native.parse(text, path, name_from(path), objective, plan_start)
    format, instance = literature.parse(text, path, format)
    return format, _with_aim(instance, objective, plan_start)


def _start(plan_start: date | str | None) -> date | None:
    try:
        return None if plan_start is None else as_date(plan_start)
    except ValueError as error:
        raise InputError(str(error), place="--plan-start") from None


def _now(now: Moment | None) -> Time | date | None:
    try:
        return now if now is None or isinstance(now, date) else parse_moment(now)
    except ValueError as error:
        raise InputError(str(error), place="--now") from None


def _with_aim(instance: Instance, objective: str | None, plan_start: date | None) -> Instance:
    """Apply the flags to a shop whose format has no dates."""
    if plan_start is not None:
        raise FieldError("a clock needs a unit, and this file states none", place="--plan-start")
    return instance if objective is None else replace(instance, objective=as_objective(objective))


def instance_files(folder: FilePath) -> list[Path]:
    """List the instances directly in a folder, by name. Hidden files and Excel's locks are none."""
    return [
        path
        for path in sorted(list_folder(folder), key=_with_numbers_padded)
        if path.suffix.lower() in _ENDINGS_IN_A_FOLDER
        and not path.name.startswith((".", "~$"))
        and not path.is_dir()
    ]


def _with_numbers_padded(path: Path) -> str:
    """Sort m4 before m10."""
    return re.sub(r"(?<![.\d])\d+", lambda digits: digits[0].zfill(20), path.name)


def _text_unless_table(path: FilePath, format: str | None, encoding: str | None) -> str | None:
    data = read_bytes(path)
    if format is None and data.startswith(WORKBOOK_MARKS):
        return None
    if (
        format is None
        and Path(path).suffix.lower() in TABLE_ENDINGS
        and not _COUNTS_FIRST.match(data)
    ):
        return None
    text = decode(data, path, encoding)
    return None if format is None and not _is_native(text, path) and _is_table(text) else text


def _head(text: str) -> list[str]:
    """Return the first lines, without comments and empty ones."""
    lines = (line.partition("#")[0].strip() for line in text[:200_000].split("\n"))
    return [line[:1000] for line in lines if line]


def _is_native(text: str, path: FilePath) -> bool:
    lines = _head(text)
    if any(re.match(r"""{|["']?(jobs|operations|sizes)["']?\s*:""", line) for line in lines):
        return True
    numbers_first = bool(lines) and lines[0][0].isdecimal()
    return Path(path).suffix.lower() in _NATIVE_ENDINGS and not numbers_first


def _is_table(text: str) -> bool:
    """Tell whether a row of three headings or more comes before any line of bare numbers."""
    if literature.count_instances(text) > 1:
        return False
    for line, below in pairwise(_head(text)[:50]):
        if re.fullmatch(r"[0-9.,;\s]+", line):
            break
        if any(line.count(mark) >= 2 and below.count(mark) >= 2 for mark in ",;\t"):
            # Taillard's heading has commas, and some copies have tabs for all their spaces.
            return "seed" not in line.lower()
    return False


def _override(
    instance: Instance,
    vehicles: int | None,
    travel: FilePath | None,
    empty_travel: FilePath | None,
    station: str | None,
    encoding: str | None,
) -> Instance:
    flags = {"--vehicles": vehicles, "--station": station, "--empty-travel": empty_travel}
    given = [flag for flag, value in flags.items() if value is not None]
    transport = instance.transport
    if travel is not None:
        transport = _read_travel(instance, travel, empty_travel, station, encoding)
    elif not given:
        return instance
    elif transport is None:
        raise FieldError("the shop has no travel times; give them with --travel", place=given[0])
    elif empty_travel is not None:
        table = tables.read_travel(
            empty_travel,
            empty_travel=empty_travel,
            places=transport.locations,
            machines=instance.machines,
            station=transport.station,
            encoding=encoding,
        )
        transport = replace(transport, empty=table.empty)
    instance = replace(instance, transport=replace(transport, station=station or transport.station))
    return instance if vehicles is None else instance.with_vehicles(vehicles)


def _read_travel(
    instance: Instance,
    travel: FilePath,
    empty_travel: FilePath | None,
    station: str | None,
    encoding: str | None,
) -> Transport:
    """Return the shop's transport with times from tables. All else that it had stays."""
    old = instance.transport
    read = partial(
        tables.read_travel,
        travel,
        empty_travel=empty_travel,
        machines=instance.machines,
        encoding=encoding,
    )
    if old is None:
        return read(places=_distinct(station, *instance.machines), station=station)
    station = station or old.station
    machines = (machine for machine in instance.machines if machine in old.locations)
    new = read(places=_distinct(station, old.start, *machines), station=station)
    places, station = new.locations, new.station
    empty = new.empty
    if empty is None and old.empty is not None:
        if station is not None and station not in old.locations:
            cause = f"{station!r} has no empty travel times; give them with --empty-travel"
            raise FieldError(cause, place="--station")
        empty = [[old.empty_time(origin, to) for to in places] for origin in places]
    return replace(old, locations=places, loaded=new.loaded, empty=empty, station=station)


def _distinct(*places: str | None) -> list[str]:
    return [place for place in dict.fromkeys(places) if place is not None]
