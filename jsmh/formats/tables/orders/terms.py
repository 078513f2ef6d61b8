"""What is asked of an order: when it may start, when it is due, and how much it matters."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Faults, text_of
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader, filled
from jsmh.formats.tables.orders.date_cells import has_dates
from jsmh.formats.tables.orders.moments import FOR_DATES
from jsmh.formats.tables.orders.scope import FOR_TERMS, Scope
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.wording import plain
from jsmh.model import Time

_COLUMNS = (vocabulary.DUE, vocabulary.DUE_TIME, vocabulary.WEIGHT, vocabulary.PRIORITY)
_MASS = re.compile(r"[(\[]\s*(kgs?|g|t|lbs?|oz|tons?|tonnes?)\b", re.IGNORECASE)
"""A weight in kilograms says nothing of how much an order matters."""
_WEIGHTS = {
    word: weight
    for weight, words in {
        8: "rush urgent eilig dringend urgente 紧急 加急",
        4: "high a hoch haute alta 高",
        2: "normal b medium standard mittel normale media 中 普通",
        1: "low c niedrig basse baja bassa 低",
    }.items()
    for word in words.split()
}


def take_terms(table: Table, faults: Faults, *, is_asked: bool) -> None:
    """Take the columns of the due date and the weight. Only if they are read may two clash."""
    for column in _COLUMNS:
        found = column.among(
            {p: text for p, text in table.spare().items() if not _MASS.search(text)}
        )
        table.take_one(column.name, found if is_asked else found[:1], faults)


def terms_in_scope(table: Table, scope: Scope, *, is_asked: bool) -> Table:
    """Return a table without the terms that are not read, and note those."""
    columns = dict(table.columns)
    for name in filter(table.cells, ("due", "release", "weight", "priority")):
        if name in ("due", "release") and not scope.has_start and has_dates(table, name):
            scope.leave(f"the dates under {table.heading(name)}", FOR_DATES)
        elif not is_asked:
            scope.leave(f"the column {table.heading(name)}", FOR_TERMS)
        else:
            continue
        del columns[name]
    return replace(table, columns=columns)


def read_terms(
    table: Table, reader: ColumnReader, orders: Mapping[int, str]
) -> dict[str, dict[str, Time | date]]:
    """Return the terms of each order, given the order of each row. Its rows must agree."""
    terms: dict[str, dict[str, Time | date]] = {order: {} for order in orders.values()}
    for term, column, values in (
        ("release", "release", _releases(table, reader)),
        ("due", "due", reader.moments(table, "due")),
        ("weight", "priority", _priorities(table, reader, orders)),
        ("weight", "weight", reader.numbers(table, "weight")),
    ):
        first: dict[str, int] = {}
        for line in sorted(values.keys() & orders.keys()):
            order = orders[line]
            if values[other := first.setdefault(order, line)] != values[line]:
                where = table.sheet.cell_name((other, table.columns[column]))
                cause = f"an order has one {table.heading(column)}, and {where} gives {order!r}"
                reader.refuse(table, line, column, f"{cause} another")
            terms[order][term] = values[other]
    return terms


def _releases(table: Table, reader: ColumnReader) -> dict[int, Time | date]:
    releases = reader.moments(table, "release")
    return {
        line: when if isinstance(when, date) else max(when, 0) for line, when in releases.items()
    }


def _priorities(table: Table, reader: ColumnReader, orders: Mapping[int, str]) -> dict[int, Time]:
    cells = filled(table, "priority")
    words = {line: plain(text_of(cell)).strip(" .!") for (line, _), cell in cells.items()}
    if words and all(word.lstrip("p-")[:1].isdigit() for word in words.values()):
        if "weight" not in table.columns:
            table.sheet.leave_unread(
                f"the numbers under {table.heading('priority')} are not read, since they may run "
                "either way; head them 'Weight' if a higher one matters more"
            )
        return {}
    weights: dict[int, Time] = {
        line: _WEIGHTS[word] for line, word in words.items() if word in _WEIGHTS
    }
    for (line, _), cell in cells.items():
        if line not in weights:
            cause = f"expected rush, high, normal or low, or A, B or C, not {quote(text_of(cell))}"
            reader.refuse(table, line, "priority", f"{cause}; or give numbers under 'Weight'")
    ranked = {orders.get(line) for line in weights}
    blank = [line for line, order in orders.items() if order not in ranked]
    if blank and "weight" not in table.columns and min(weights.values(), default=8) <= 2:
        table.sheet.warn("a blank priority counts as low", (blank[0], table.columns["priority"]))
    return weights
