"""From a planner's tables to an instance."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from jsmh.formats.files import FilePath, name_from
from jsmh.formats.tables.cells.sheet import Faults, Sheet
from jsmh.formats.tables.cells.units import unit_named
from jsmh.formats.tables.orders.book import OrderBook
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.places import Places
from jsmh.formats.tables.shops.routing.rows import read_routing
from jsmh.formats.tables.shops.settings import Settings, read_settings
from jsmh.formats.tables.shops.sources import (
    EMPTY_TRAVEL,
    ROUTING,
    SETTINGS,
    TRAVEL,
    sheet_in,
    shop_sheets,
)
from jsmh.formats.tables.shops.unread import report_unread
from jsmh.model import InputError, Instance, Time
from jsmh.model.aims import Objective
from jsmh.model.errors import FieldError

_NO_TRANSPORT = "the shop has no transport; for that, give --travel FILE or add a sheet Travel"


def read_tables(
    path: FilePath,
    *,
    travel: FilePath | None = None,
    empty_travel: FilePath | None = None,
    vehicles: int | None = None,
    station: str | None = None,
    encoding: str | None = None,
    order_book: Mapping[str, FilePath] | None = None,
    objective: Objective | None = None,
    plan_start: date | None = None,
    now: Time | date | None = None,
) -> Instance:
    """Read a routing table or a workbook. The other arguments override what it says.

    `order_book` has the files that stand for sheets of the order book, by the sheets' names.
    """
    files = {TRAVEL: travel, EMPTY_TRAVEL: empty_travel, **(order_book or {})}
    given = {
        role: sheet_in(file, role, encoding) for role, file in files.items() if file is not None
    }
    sheets = shop_sheets(path, encoding) | given
    try:
        with Faults.collected() as faults:
            settings = read_settings(sheets.get(SETTINGS, Sheet(path, {})), faults)
            # What jsmh wrote has one name in each cell, and only a travel table would confirm that.
            lists = TRAVEL in sheets or not settings.are_by_jsmh
            spelling = Spelling(exact=settings.yes("exact_names"), lists=lists)
            book = OrderBook(
                sheets,
                settings,
                spelling,
                faults,
                flagged=given,
                objective=objective,
                plan_start=plan_start,
            )
            instance = _read_shop(path, sheets, settings, book, vehicles, station, now)
    except FieldError as error:
        raise InputError(error.cause, source=path, place=error.place) from None
    return instance


def _read_shop(
    path: FilePath,
    sheets: dict[str, Sheet],
    settings: Settings,
    book: OrderBook,
    vehicles: int | None,
    station: str | None,
    now: Time | date | None,
) -> Instance:
    spelling, durations, faults = book.reader.spelling, book.durations, book.reader.faults
    routing = read_routing(
        sheets[ROUTING],
        spelling,
        durations,
        faults,
        by_product=book.has_quantities,
        travel=sheets.get(TRAVEL),
    )
    places = Places(sheets, settings, spelling, durations, faults)
    routes, machines, transport = places.read(routing, vehicles, station)
    resources = Resources(book.reader, machines, transport, is_resized=vehicles is not None)
    meta = settings.meta()
    faults.stop_if_any()
    orders, fields = book.read(routing, routes, resources, now)
    durations.report()
    faults.stop_if_any()
    if transport is None and not settings.are_by_jsmh:
        routing.sheet.warn(_NO_TRANSPORT)
    labels = {
        "unit": None if fields["clock"] else unit_named(durations.unit or ""),
        "orders": {order.name: known for order in orders if (known := order.labels())},
        "unread": report_unread(path, sheets.values()),
    }
    instance = Instance(
        machines,
        transport=transport and replace(transport, vehicles=resources.fleet),
        name=spelling.name(settings.cells.get("name")) or name_from(path),
        meta=meta | {key: value for key, value in labels.items() if value},
        **fields,
    )
    return instance.with_vehicles(vehicles) if vehicles and vehicles < resources.fleet else instance
