"""An instance as a workbook, to be edited and read again."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from jsmh.formats.files import FilePath, name_from
from jsmh.formats.tables.cells.sheet import MAX_ROWS, check_size
from jsmh.formats.tables.orders.order import Order, Step
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.settings import FORMAT
from jsmh.formats.tables.shops.sources import EMPTY_TRAVEL, MACHINES, ROUTING, SETTINGS, TRAVEL
from jsmh.formats.tables.writers.order_book import Times, order_book_pages
from jsmh.formats.tables.writers.xlsx_writer import Heading, Page, Value, write_pages
from jsmh.model import OBJECTIVES, InputError, Instance, Job, Transport
from jsmh.model.context import context_of, unit_of
from jsmh.model.transport import Matrix

_Labels: TypeAlias = Mapping[str, Mapping[str, Any]]

_ALWAYS = ("Job", "Step", "Machine", "Time", "Release")
_IF_FILLED = ("Due", "Weight", "Family", "Product", "Quantity", "Step label")
_MAX_CELL_LENGTH = 32_767


def write_workbook(instance: Instance, path: FilePath) -> None:
    """Write a workbook that `read_tables` reads as the same instance."""
    meta, times = dict(instance.meta), Times(instance.clock, unit_of(instance))
    if not instance.clock and times.unit:
        del meta["unit"]
    labels = meta.pop("orders") if _fit_in_columns(meta.get("orders"), instance) else {}
    pages = [_routing_page(instance, labels, times)]
    if transport := instance.transport:
        pages.append(_travel_page(TRAVEL, transport.locations, transport.loaded, times))
        if transport.empty is not None:
            pages.append(_travel_page(EMPTY_TRAVEL, transport.locations, transport.empty, times))
    pages += order_book_pages(instance, times)
    settings = _settings_rows(instance, labels, meta, times, path)
    pages.append(Page(SETTINGS, [Heading(("Setting", "Value", "Note")), *settings]))
    if list(instance.machines) != _implied_machines(instance):
        pages.append(Page(MACHINES, [Heading(("Machine",)), *zip(instance.machines)]))
    check_size(max(len(page.rows) for page in pages), MAX_ROWS, "rows", path)
    write_pages(pages, path)


def _routing_page(instance: Instance, labels: _Labels, times: Times) -> Page:
    """Return one flat table, with the columns that every shop has and those that this one fills."""
    rows = [
        row for job in instance.jobs for row in _routing_rows(job, labels.get(job.name, {}), times)
    ]
    filled = {heading for row in rows for heading, value in row.items() if value is not None}
    headings = [*_ALWAYS, *(heading for heading in _IF_FILLED if heading in filled)]
    return times.page(ROUTING, headings, ([*map(row.get, headings)] for row in rows))


def _routing_rows(job: Job, labels: Mapping[str, Any], times: Times) -> Iterator[dict[str, Value]]:
    terms: dict[str, Value] = {
        "Release": times.moment(job.release or None),
        "Due": times.moment(job.due),
        "Weight": None if job.weight == 1 else job.weight,
        "Product": labels.get("product"),
        "Quantity": labels.get("quantity"),
    }
    for step, options in enumerate(job.operations, 1):
        family = job.family_of(step) if job.family else None
        label = labels["steps"][step - 1] if "steps" in labels else None
        for machine, time in options.items():
            row: dict[str, Value] = {
                "Job": job.name,
                "Step": step,
                "Machine": machine,
                "Time": time,
            }
            yield row | {"Family": family, "Step label": label} | terms
            terms = {}


def _travel_page(name: str, places: Sequence[str], matrix: Matrix, times: Times) -> Page:
    rows = ((place, *row) for place, row in zip(places, matrix, strict=True))
    return Page(name, [Heading((times.heading("From \\ to"), *places)), *rows])


def _settings_rows(
    instance: Instance, labels: _Labels, meta: Mapping[str, Any], times: Times, path: FilePath
) -> Iterator[Sequence[Value]]:
    if instance.clock:
        yield "plan start", instance.clock.start, "When the plan begins."
    if instance.objective != "makespan":
        yield "objective", instance.objective, f"The aim: {', '.join(OBJECTIVES)}."
    if instance.floor and (now := times.moment(instance.floor.now)) is not None:
        yield times.heading("now", [now]), now, "Nothing starts before this."
    if instance.transport:
        yield from _transport_settings(instance.transport)
    if instance.name != name_from(path):
        yield "name", instance.name, "The shop's name. Blank: the file's name."
    if _needs_exact_names(instance, labels):
        yield "exact_names", "yes", "Names differ by case and spaces too."
    if meta:
        yield "meta", _meta_as_json(meta, path), "How the shop was generated."
    version = 1 if instance.is_plain else FORMAT
    yield "format", version, "The version of this layout. Leave it as it is."


def _transport_settings(transport: Transport) -> Iterator[Sequence[Value]]:
    returns = "yes" if transport.return_to_station else "no"
    yield "vehicles", transport.vehicles, "How many vehicles carry the jobs."
    yield "station", transport.station, "Where jobs start. Blank: each at its first machine."
    yield "start", transport.start, "Where vehicles start. Blank: the station, or the first pickup."
    yield "return_to_station", returns, "yes: a job is done once it is back at the station."


def _meta_as_json(meta: Mapping[str, Any], path: FilePath) -> str:
    try:
        text = json.dumps(meta)
        if len(text) <= _MAX_CELL_LENGTH:
            return text
    except (TypeError, ValueError):
        pass
    raise InputError("the instance's meta does not fit in a cell as JSON", source=path)


def _implied_machines(instance: Instance) -> list[str]:
    """Return the machines that the routing and the travel table imply by themselves."""
    used = {m: None for job in instance.jobs for options in job.operations for m in options}
    return [p for p in instance.transport.locations if p in used] if instance.transport else [*used]


def _fit_in_columns(orders: object, instance: Instance) -> bool:
    """Tell whether labels are just as reading gives them. Any others stay under `meta`."""
    if not (orders and isinstance(orders, dict) and (context := context_of(instance))):
        return False
    known = {}
    for name, job in context.jobs.items():
        if any(text is not None and not text.strip() for text in (*job.steps, job.product)):
            return False
        steps = [Step(job.label_of(step + 1), {}) for step in range(len(job.steps))]
        if labels := Order(name, steps, job.product, job.quantity).labels():
            known[name] = labels
    return known == orders


def _needs_exact_names(instance: Instance, labels: _Labels) -> bool:
    """Tell whether forgiving slips of typing would change a name, or take two names for one."""
    spelling, jobs = Spelling(), instance.jobs
    places = {*instance.machines, *(instance.transport.locations if instance.transport else ())}
    families = {job.family_of(step + 1) for job in jobs for step in range(len(job.operations))}
    families.update(name for setups in instance.setups.values() for name in setups.families)
    families.update(
        filter(None, (instance.machine_state(name).family for name in instance.machines))
    )
    products = {each["product"] for each in labels.values() if "product" in each}
    steps = ({step} for each in labels.values() for step in each.get("steps", ()))
    return any(
        len(set(map(spelling.key, names))) < len(names) or any(spelling.name(n) != n for n in names)
        for names in (
            places,
            {job.name for job in jobs},
            {instance.name},
            families,
            products,
            *steps,
        )
    )
