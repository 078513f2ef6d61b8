"""An instance as a workbook, to be edited and read again."""

import json
from collections.abc import Iterator, Sequence

from jsmh.formats.files import FilePath, name_from
from jsmh.formats.tables.cells.sheet import MAX_ROWS, check_size
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.settings import FORMAT
from jsmh.formats.tables.shops.sources import EMPTY_TRAVEL, MACHINES, ROUTING, SETTINGS, TRAVEL
from jsmh.formats.tables.writers.xlsx_writer import Heading, Page, Value, write_pages
from jsmh.model import InputError, Instance, Transport
from jsmh.model.transport import Matrix

_MAX_CELL_LENGTH = 32_767


def write_workbook(instance: Instance, path: FilePath) -> None:
    """Write a workbook that `read_tables` reads as the same instance."""
    routing = [Heading(("Job", "Step", "Machine", "Time", "Release")), *_routing_rows(instance)]
    check_size(len(routing), MAX_ROWS, "rows", path)
    pages = [Page(ROUTING, routing)]
    if transport := instance.transport:
        pages.append(_travel_page(TRAVEL, transport.locations, transport.loaded))
        if transport.empty is not None:
            pages.append(_travel_page(EMPTY_TRAVEL, transport.locations, transport.empty))
    settings = [Heading(("Setting", "Value", "Note")), *_settings_rows(instance, path)]
    pages.append(Page(SETTINGS, settings))
    if list(instance.machines) != _implied_machines(instance):
        pages.append(Page(MACHINES, [Heading(("Machine",)), *zip(instance.machines)]))
    write_pages(pages, path)


def _routing_rows(instance: Instance) -> Iterator[Sequence[Value]]:
    for job in instance.jobs:
        release = job.release or None
        for step, options in enumerate(job.operations, 1):
            for machine, time in options.items():
                yield job.name, step, machine, time, release
                release = None


def _travel_page(name: str, places: Sequence[str], matrix: Matrix) -> Page:
    rows = ((place, *times) for place, times in zip(places, matrix, strict=True))
    return Page(name, [Heading(("From \\ to", *places)), *rows])


def _settings_rows(instance: Instance, path: FilePath) -> Iterator[Sequence[Value]]:
    if instance.transport:
        yield from _transport_settings(instance.transport)
    if instance.name != name_from(path):
        yield "name", instance.name, "The shop's name. Blank: the file's name."
    if _needs_exact_names(instance):
        yield "exact_names", "yes", "Names differ by case and spaces too."
    if instance.meta:
        yield "meta", _meta_as_json(instance, path), "How the shop was generated."
    yield "format", FORMAT, "The version of this layout. Leave it as it is."


def _transport_settings(transport: Transport) -> Iterator[Sequence[Value]]:
    returns = "yes" if transport.return_to_station else "no"
    yield "vehicles", transport.vehicles, "How many vehicles carry the jobs."
    yield "station", transport.station, "Where jobs start. Blank: each at its first machine."
    yield "start", transport.start, "Where vehicles start. Blank: the station, or the first pickup."
    yield "return_to_station", returns, "yes: a job is done once it is back at the station."


def _meta_as_json(instance: Instance, path: FilePath) -> str:
    try:
        text = json.dumps(instance.meta)
        if len(text) <= _MAX_CELL_LENGTH:
            return text
    except (TypeError, ValueError):
        pass
    raise InputError("the instance's meta does not fit in a cell as JSON", source=path)


def _implied_machines(instance: Instance) -> list[str]:
    """Return the machines that the routing and the travel table imply by themselves."""
    used = {m: None for job in instance.jobs for options in job.operations for m in options}
    return [p for p in instance.transport.locations if p in used] if instance.transport else [*used]


def _needs_exact_names(instance: Instance) -> bool:
    """Tell whether forgiving slips of typing would change a name, or take two names for one."""
    spelling = Spelling()
    places = {*instance.machines, *(instance.transport.locations if instance.transport else ())}
    return any(
        len(set(map(spelling.key, names))) < len(names) or any(spelling.name(n) != n for n in names)
        for names in (places, {job.name for job in instance.jobs}, {instance.name})
    )
