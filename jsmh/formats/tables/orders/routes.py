"""The routes of a routing, with the families, labels and terms that stand beside them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.order import Order, Step
from jsmh.formats.tables.orders.scope import Scope
from jsmh.formats.tables.orders.terms import read_terms, take_terms, terms_in_scope
from jsmh.formats.tables.shops.routing.releases import read_releases
from jsmh.formats.tables.shops.routing.rows import Routing
from jsmh.formats.tables.shops.routing.rows import Step as RoutingStep
from jsmh.formats.tables.shops.unread import leave_unread_columns
from jsmh.formats.tables.shops.vocabulary import QUANTITY
from jsmh.model import Time


class Routes:
    """Reads what a routing says beyond its operations, and makes orders that follow its routes."""

    def __init__(
        self,
        routing: Routing,
        steps: Mapping[str, Sequence[RoutingStep]],
        reader: ColumnReader,
        scope: Scope,
    ) -> None:
        self.routing, self.steps, table = routing, steps, routing.table
        self._families = reader.take_names(table, vocabulary.FAMILY) if scope.wants_families else {}
        self._labels = reader.take_names(table, vocabulary.LABEL)
        self._terms = self._read_terms(reader, scope)
        if scope.version and not routing.per_piece:
            # jsmh wrote these as labels, so there is no need to warn that nothing is multiplied.
            table.take_one("quantity", QUANTITY.among(table.spare()), reader.faults)
        leave_unread_columns(table)

    def order(self, route: str, quantity: Time | None = None, family: str | None = None) -> Order:
        """Return an order that follows a route, for the routing's own quantity if none is given."""
        steps = [
            Step(
                _said(self._labels, step) or step.label,
                step.times(quantity),
                {machine: row.setup for machine, row in step.rows.items() if row.setup},
                _said(self._families, step) or family,
            )
            for step in self.steps[route]
        ]
        product, terms = self.routing.products.get(route), self._terms.get(route, {})
        quantity = self.routing.quantities.get(route) if quantity is None else quantity
        return Order(route, steps, product, quantity, terms)

    def _read_terms(self, reader: ColumnReader, scope: Scope) -> dict[str, dict[str, Any]]:
        routing = self.routing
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


def _said(column: Mapping[int, str], step: RoutingStep) -> str | None:
    """Return what a column says in the first of a step's rows that is filled in."""
    return next(filter(None, (column.get(row.at[0]) for row in step.rows.values())), None)
