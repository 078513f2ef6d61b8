"""The orders of a shop: the routing's own jobs, or the rows of Orders, each with its routing."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet, listed
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.order import Order
from jsmh.formats.tables.orders.routes import Routes
from jsmh.formats.tables.orders.scope import FOR_ORDERS, Scope
from jsmh.formats.tables.orders.terms import read_terms, take_terms, terms_in_scope
from jsmh.formats.tables.shops.headings import Table, read_table
from jsmh.formats.tables.shops.names import first_cells
from jsmh.formats.tables.shops.routing.row_doubts import doubt_status
from jsmh.formats.tables.shops.routing.rows import Routing
from jsmh.formats.tables.shops.routing.work import read_quantities
from jsmh.formats.tables.shops.sources import ORDERS
from jsmh.formats.tables.shops.unread import leave_unread_columns
from jsmh.formats.tables.shops.vocabulary import is_total_row
from jsmh.model import Time
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_NAME_LENGTH


def read_orders(routes: Routes, reader: ColumnReader, scope: Scope) -> list[Order]:
    """Return the rows of Orders if the routing is by product, and else the routing's own jobs."""
    sheet = scope.sheet(ORDERS, bool(scope.joined_by), FOR_ORDERS)
    rows = _read_rows(sheet, routes, reader, scope) if sheet else []
    if scope.joined_by == "product":
        return rows
    own = {name: routes.order(name) for name in routes.steps}
    if sheet:
        _compare(sheet, own, rows, reader, scope)
    return list((own | {order.name: order for order in rows}).values())


def _read_rows(sheet: Sheet, routes: Routes, reader: ColumnReader, scope: Scope) -> list[Order]:
    by_product = scope.joined_by == "product"
    if not (table := _orders_table(sheet, reader, by_product=by_product)):
        return []
    products = reader.names(table, "product")
    names = _names(table, reader.names(table, "order"), products, reader)
    quantities = _read_quantities(table, routes.routing, reader)
    families = reader.take_names(table, vocabulary.FAMILY) if scope.wants_families else {}
    table.take_one("release", vocabulary.RELEASE.among(table.spare()), reader.faults)
    take_terms(table, reader.faults, is_asked=True)
    terms = read_terms(terms_in_scope(table, scope, is_asked=True), reader, names)
    leave_unread_columns(table)
    doubt_status(table)
    known, orders = reader.by_key(routes.steps), []
    for line, name in names.items():
        if (typed := products.get(line) if by_product else name) is None:
            continue
        if route := known.get(reader.spelling.key(typed)):
            order = routes.order(route, quantities.get(line), families.get(line))
            order = replace(order, terms={**order.terms, **terms[name]})
            if by_product:
                orders.append(replace(order, name=name, product=route))
            else:
                orders.append(replace(order, product=products.get(line, order.product)))
        else:
            what = f"is for {quote(typed)}, which has" if by_product else "has"
            cause = f"the order {name!r} {what} no routing{hint(typed, routes.steps)}"
            reader.refuse(table, line, "product" if by_product else "order", cause)
    return orders


def _compare(
    sheet: Sheet,
    own: Mapping[str, Order],
    rows: Sequence[Order],
    reader: ColumnReader,
    scope: Scope,
) -> None:
    """Say where Orders and a routing by order do not tell of the same orders in the same way."""
    if others := listed(sorted(own.keys() - {order.name for order in rows}), 5):
        if scope.lacks_quantities:
            reader.faults.add(sheet, f"there is no row with the quantity of {others}")
        else:
            sheet.warn(f"jobs of the routing that have no row here: {others}")

    def overrules(order: Order) -> bool:
        job = own[order.name]
        has_same_quantity = scope.lacks_quantities or job.quantity in (None, order.quantity)
        return not (has_same_quantity and job.terms.items() <= order.terms.items())

    if changed := listed((order.name for order in rows if overrules(order)), 5):
        sheet.warn(
            f"the routing gives {changed} another quantity, date or weight; these here count"
        )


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
            cause = f"there are no orders under the headings in row {table.header}"
            reader.faults.add(sheet, cause)
    return table


def _read_quantities(table: Table, routing: Routing, reader: ColumnReader) -> dict[int, Time]:
    if routing.per_piece and "quantity" not in routing.table.columns:
        if "quantity" in table.columns:
            reader.require(table, "quantity", "the quantity")
        else:
            heading = routing.table.heading("time")
            cause = f"{heading} in the routing is a time for each piece, which needs a quantity"
            reader.faults.add(table.sheet, f"{cause}; add a column 'Quantity' here")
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
