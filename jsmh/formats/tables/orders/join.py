"""The orders of a shop: the routing's own jobs, or the rows of Orders, each with its routing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet, listed
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.order import Order, Step
from jsmh.formats.tables.orders.scope import FOR_ORDERS, Scope
from jsmh.formats.tables.orders.terms import read_terms, take_terms, terms_in_scope
from jsmh.formats.tables.shops.headings import Column, Table, read_table
from jsmh.formats.tables.shops.names import first_cells
from jsmh.formats.tables.shops.routing.releases import read_releases
from jsmh.formats.tables.shops.routing.rows import Routing
from jsmh.formats.tables.shops.routing.rows import Step as RoutingStep
from jsmh.formats.tables.shops.routing.work import read_quantities
from jsmh.formats.tables.shops.sources import ORDERS
from jsmh.formats.tables.shops.unread import leave_unread_columns
from jsmh.formats.tables.shops.vocabulary import QUANTITY, is_total_row
from jsmh.model import Time
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_NAME_LENGTH


class Orders:
    """Reads the orders. `with_families` has a column "Family" read, which only Setups needs."""

    def __init__(
        self,
        routing: Routing,
        routes: Mapping[str, Sequence[RoutingStep]],
        reader: ColumnReader,
        scope: Scope,
        *,
        with_families: bool,
    ) -> None:
        self._routing, self._routes, self._reader, self._scope = routing, routes, reader, scope
        self._with_families = with_families
        self._families = self._take_names(routing.table, vocabulary.FAMILY, with_families)
        self._labels = self._take_names(routing.table, vocabulary.LABEL, True)
        self._terms = self._routing_terms()
        if scope.version and not routing.per_piece:
            # jsmh wrote these as labels, so there is no need to warn that nothing is multiplied.
            routing.table.take_one("quantity", QUANTITY.among(routing.table.spare()), reader.faults)
        leave_unread_columns(routing.table)

    def read(self) -> list[Order]:
        """Return the rows of Orders if the routing is by product, and else the routing's jobs."""
        joined_by = self._scope.joined_by
        sheet = self._scope.sheet(ORDERS, bool(joined_by), FOR_ORDERS)
        rows = self._read_sheet(sheet, by_product=joined_by == "product") if sheet else []
        if sheet and joined_by == "product":
            return rows
        listed_orders = {order.name: order for order in rows}
        if sheet and (others := [name for name in self._routes if name not in listed_orders]):
            if self._scope.lacks_quantities:
                self._reader.faults.add(
                    sheet, f"there is no row with the quantity of {listed(others, 5)}"
                )
            else:
                sheet.warn(f"jobs of the routing that have no row here: {listed(others, 5)}")
        return [listed_orders.get(name) or self._order(name) for name in self._routes]

    def _read_sheet(self, sheet: Sheet, *, by_product: bool) -> list[Order]:
        reader = self._reader
        if not (table := _orders_table(sheet, reader, by_product=by_product)):
            return []
        numbers, products = reader.names(table, "order"), reader.names(table, "product")
        names = _names(table, numbers, products, reader)
        quantities = _read_quantities(table, self._routing, reader)
        families = self._take_names(table, vocabulary.FAMILY, self._with_families)
        table.take_one("release", vocabulary.RELEASE.among(table.spare()), reader.faults)
        take_terms(table, reader.faults, is_asked=True)
        terms = read_terms(terms_in_scope(table, self._scope, is_asked=True), reader, names)
        leave_unread_columns(table)
        orders = []
        for line, route in self._find_routes(
            table, names, products if by_product else None
        ).items():
            order = self._order(route, quantities.get(line), families.get(line))
            name, product = (
                (names[line], route) if by_product else (route, products.get(line, order.product))
            )
            orders.append(
                replace(
                    order, name=name, product=product, terms={**order.terms, **terms[names[line]]}
                )
            )
        return orders

    def _find_routes(
        self, table: Table, names: Mapping[int, str], products: Mapping[int, str] | None
    ) -> dict[int, str]:
        """Return the route of each row's product, or without `products` that of its order."""
        known, found = self._reader.by_key(self._routes), {}
        for line, typed in (names if products is None else products).items():
            if line not in names:
                continue
            if route := known.get(self._reader.spelling.key(typed)):
                found[line] = route
            else:
                what = "has" if products is None else f"is for {quote(typed)}, which has"
                cause = f"the order {names[line]!r} {what} no routing{hint(typed, self._routes)}"
                self._reader.refuse(table, line, "order" if products is None else "product", cause)
        return found

    def _order(self, route: str, quantity: Time | None = None, family: str | None = None) -> Order:
        """Return an order that follows a route, for the routing's own quantity if none is given."""
        steps = [
            Step(
                _said(self._labels, step) or step.label,
                step.times(quantity),
                {machine: row.setup for machine, row in step.rows.items() if row.setup},
                _said(self._families, step) or family,
            )
            for step in self._routes[route]
        ]
        quantity = self._routing.quantities.get(route) if quantity is None else quantity
        return Order(
            route, steps, self._routing.products.get(route), quantity, self._terms.get(route, {})
        )

    def _routing_terms(self) -> dict[str, dict[str, Any]]:
        routing, reader, scope = self._routing, self._reader, self._scope
        table, is_asked = routing.table, scope.wants_terms
        take_terms(table, reader.faults, is_asked=is_asked)
        if scope.has_start:
            if "release" not in table.columns:
                table.take_one("release", vocabulary.RELEASE.among(table.spare()), reader.faults)
            return read_terms(table, reader, routing.jobs)
        others = replace(table, columns={n: p for n, p in table.columns.items() if n != "release"})
        terms = read_terms(terms_in_scope(others, scope, is_asked=is_asked), reader, routing.jobs)
        for job, release in read_releases(routing, reader.durations, reader.faults).items():
            terms[job]["release"] = release
        return terms

    def _take_names(self, table: Table, column: Column, is_asked: bool) -> dict[int, str]:
        if is_asked:
            table.take_one(column.name, column.among(table.spare()), self._reader.faults)
        return self._reader.names(table, column.name)


def _said(column: Mapping[int, str], step: RoutingStep) -> str | None:
    """Return what a column says in the first of a step's rows that is filled in."""
    return next(filter(None, (column.get(row.at[0]) for row in step.rows.values())), None)


def _orders_table(sheet: Sheet, reader: ColumnReader, *, by_product: bool) -> Table | None:
    """Return the rows of Orders without a row of totals, or note why there are none."""
    wanted = vocabulary.ORDERS_BY_PRODUCT if by_product else vocabulary.ORDERS
    if not (table := read_table(sheet, wanted, reader.faults)):
        return None
    rows = {
        line: row
        for line, row in table.rows.items()
        if not row.keys().isdisjoint(table.columns.values())
        and not (table.columns.get("product") not in row and is_total_row(row))
    }
    table = replace(table, rows=rows)
    reader.require(table, "order", "the order")
    if by_product:
        reader.require(table, "product", "the product")
        if not rows:
            reader.faults.add(
                sheet, f"there are no orders under the headings in row {table.header}"
            )
    return table


def _read_quantities(table: Table, routing: Routing, reader: ColumnReader) -> dict[int, Time]:
    if routing.per_piece and "quantity" not in routing.table.columns:
        if "quantity" in table.columns:
            reader.require(table, "quantity", "the quantity")
        else:
            cause = (
                f"{routing.table.heading('time')} in the routing is a time for each piece, which"
            )
            reader.faults.add(
                table.sheet, f"{cause} needs a quantity; add a column 'Quantity' here"
            )
    quantities = read_quantities(table, reader.faults)
    if at := next((at for at, quantity in quantities.items() if not quantity), None):
        table.sheet.warn("an order for 0 pieces still takes its setups and trips", at)
    return {line: quantity for (line, _), quantity in quantities.items()}


def _names(
    table: Table, numbers: Mapping[int, str], products: Mapping[int, str], reader: ColumnReader
) -> dict[int, str]:
    """Name each row's job. An order for several products is a job for each of them."""
    column, rows = table.columns["order"], Counter(numbers.values())
    typed = first_cells({(line, column): number for line, number in numbers.items()})
    reader.spelling.check_distinct(table.sheet, typed, reader.faults)
    lines: dict[str, int] = {}
    for line, number in numbers.items():
        is_one_of_several = rows[number] > 1 and line in products
        name = f"{number} {products[line]}"[:MAX_NAME_LENGTH] if is_one_of_several else number
        if lines.setdefault(name, line) != line:
            cause = f"{name!r} is in row {lines[name]} too; give each order a name of its own"
            reader.refuse(table, line, "order", cause)
    for name, line in [(name, line) for name, line in lines.items() if name != numbers[line]][:1]:
        remark = f"{numbers[line]!r} holds several products, so each is a job, such as {name!r}"
        table.sheet.warn(remark, (line, column))
    return {line: name for name, line in lines.items()}
