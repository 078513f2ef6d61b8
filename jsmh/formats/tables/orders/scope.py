"""Which parts of an order book are read.

A table that knows nothing of orders and dates must stay the shop that it was, so each part is read
only when something asks for it. What is left is named, with what would have it read.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from jsmh.formats.tables.cells.sheet import Sheet
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.shops.headings import Column, find_header, find_table
from jsmh.formats.tables.shops.routing.columns import is_by_product
from jsmh.formats.tables.shops.sources import ORDERS, ROUTING, SETUPS
from jsmh.formats.tables.shops.vocabulary import COLUMNS, JOB, PRODUCT, QUANTITY, TIME
from jsmh.formats.tables.shops.wording import split_per

FOR_TERMS = "add --plan-start or --objective"
FOR_PROGRESS = "add a row 'now' to Settings, or use `jsmh replan`"
FOR_SETUPS = "give the routing a 'time per piece', since a 'time' includes the setup"
FOR_ORDERS = "give it the columns 'Order' and 'Product', and the routing a route for each product"


@dataclass
class Scope:
    """What the flags and the Settings ask for. `flagged` are the sheets given as files."""

    sheets: Mapping[str, Sheet]
    flagged: Collection[str]
    has_start: bool
    has_aim: bool
    version: int
    """The `format` of a workbook that jsmh wrote, or else 0."""
    _left: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def is_format_2(self) -> bool:
        """Whether jsmh wrote the workbook for a real shop, so that all of it is to be read."""
        return self.version >= 2

    @property
    def wants_terms(self) -> bool:
        """Whether due dates and priorities count, even in a table that does not need them."""
        return self.has_start or self.has_aim or self.is_format_2

    @property
    def wants_setups(self) -> bool:
        """Whether anything shows that the table is an order book, to which Setups belongs."""
        return (
            self.wants_terms or self._is_per_piece or bool(self.joined_by) or SETUPS in self.flagged
        )

    @cached_property
    def wants_families(self) -> bool:
        """Whether a column "Family" counts, which it does if the setups go by family."""
        setups = self.sheets.get(SETUPS) if self.wants_setups else None
        headings = find_table(setups, vocabulary.SETUPS).headings.values() if setups else ()
        return self.is_format_2 or any(map(vocabulary.FAMILY.is_mentioned, headings))

    @cached_property
    def joined_by(self) -> Literal["product", "order"] | None:
        """What the rows of Orders find their routes by, or None if Orders is not read."""
        if (orders := self.sheets.get(ORDERS)) is None:
            return None
        is_asked = ORDERS in self.flagged or self.wants_terms or self.lacks_quantities
        if is_by_product(self.sheets[ROUTING]):
            is_whole = find_header(orders, vocabulary.ORDERS_BY_PRODUCT)[1]
            return "product" if is_asked or is_whole else None
        if not is_asked:
            return None
        routes = _names_under(JOB, self.sheets[ROUTING], COLUMNS)
        names = (_names_under(c, orders, vocabulary.ORDERS) for c in (vocabulary.ORDER, PRODUCT))
        numbers, products = (len(routes & found) for found in names)
        return "product" if products > numbers else "order"

    @property
    def lacks_quantities(self) -> bool:
        """Whether the routing has times per piece, and leaves the quantities to Orders."""
        return self._is_per_piece and not QUANTITY.among(self._routing_headings)

    @property
    def _is_per_piece(self) -> bool:
        return any(
            per and TIME.fits(name) for name, per in map(split_per, self._routing_headings.values())
        )

    @cached_property
    def _routing_headings(self) -> Mapping[int, str]:
        return find_table(self.sheets[ROUTING], COLUMNS).headings

    def sheet(self, role: str, is_asked: bool, remedy: str) -> Sheet | None:
        """Return a sheet that has more than headings, if it is asked for or a flag gave it."""
        sheet = self.sheets.get(role)
        if sheet is None or role in self.flagged or is_asked:
            return sheet
        if len(sheet.rows) > 1:
            self.leave(f"the sheet {sheet.name!r}", remedy)
        return None

    def leave(self, part: str, remedy: str) -> None:
        """Note a part that is not read."""
        self._left[remedy].append(part)

    def what_is_left(self) -> dict[str, str]:
        """Return a sentence for each remedy, on all that it would have read."""
        return {
            remedy: f"jsmh has not read {_and(parts)}; for that, {remedy}"
            for remedy, parts in self._left.items()
        }


def _and(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _names_under(column: Column, sheet: Sheet, wanted: tuple[Column, ...]) -> set[str]:
    table = find_table(sheet, wanted)
    texts = (table.texts(position).values() for position in column.among(table.headings))
    return {text.casefold() for found in texts for text in found}
