"""Setups: the routing's own, and the exceptions that the Setups sheet lists."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import count, permutations, product
from typing import NamedTuple

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.order import Order, Step
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.orders.setup_matrix import as_list
from jsmh.formats.tables.shops.headings import Table
from jsmh.model import Setups, Time
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_NAME_LENGTH

_ANY = {"any", "all", "*", "-", "other"}


class Changeover(NamedTuple):
    """A row of the Setups sheet, for one machine. Without `before` it holds after anything."""

    machine: str
    before: str | None
    after: str
    time: Time


def read_setups(
    sheet: Sheet | None,
    reader: ColumnReader,
    orders: Sequence[Order],
    resources: Resources,
    products: Collection[str] | None,
) -> tuple[dict[str, Setups], dict[str, list[str]]]:
    """Return the setups of each machine, and the family of each step of each order.

    `products` are those with a routing. Without them the sheet is taken to name families freely.
    """
    steps = [step for order in orders for step in order.steps]
    has_own = any(step.setups for step in steps)
    named = {step.family for step in steps if step.family}
    if not has_own and (named or products is None):
        families = {
            order.name: _own_families(order, by_product=products is not None) for order in orders
        }
        used = None if products is None else {name for each in families.values() for name in each}
        return _by_machine(_read_changeovers(sheet, reader, resources, used)), families
    known = {*(products or ()), *named, *(order.product or order.name for order in orders)}
    exceptions = _read_changeovers(sheet, reader, resources, known)
    if not (has_own or exceptions):
        return {}, {}
    by_step = _StepFamilies(orders)
    return _by_machine(by_step.changeovers(exceptions)), by_step.of_orders


def _own_families(order: Order, *, by_product: bool) -> list[str]:
    unnamed = (order.product if by_product else None) or order.name
    return [step.family or unnamed for step in order.steps]


def _read_changeovers(
    sheet: Sheet | None,
    reader: ColumnReader,
    resources: Resources,
    known: Collection[str] | None,
) -> list[Changeover]:
    """Return the rows, those for all machines first, so that a machine's own overrule them.

    `known` holds the products and families that a row can name, or is None if any will do.
    """
    if not (sheet and (table := reader.table(as_list(sheet), vocabulary.SETUPS))):
        return []
    reader.require(table, "time", "the time")
    befores, afters = (_read_products(table, name, reader, known) for name in ("from", "to"))
    times, named = reader.lengths(table, "time"), resources.read(table)
    rows: dict[object, int] = {}
    changeovers = []
    own = {line for line in named if named[line]} - resources.rows_for_all_machines(table)
    for line in sorted(named.keys() & times.keys(), key=lambda line: (line in own, line)):
        before, after = befores.get(line), afters.get(line)
        first = rows.setdefault((named[line], before, after), line)
        if after is None:
            reader.refuse(table, line, "to", "name the product that the machine is set up for")
        elif not set(named[line]).issubset(resources.machines):
            reader.refuse(table, line, "resource", "only machines have setups")
        elif times[first] != times[line]:
            other = table.sheet.cell_name((first, table.columns["time"]))
            reader.refuse(table, line, "time", f"{other} gives this setup another time")
        else:
            machines = named[line] or resources.machines
            changeovers += [Changeover(m, before, after, times[line]) for m in machines]
    return changeovers


def _by_machine(changeovers: Iterable[Changeover]) -> dict[str, Setups]:
    """Return each machine's setups. Of two changeovers for the same families, the later counts."""
    into: dict[str, dict[str, Time]] = defaultdict(dict)
    between: dict[str, dict[str, dict[str, Time]]] = defaultdict(dict)
    for machine, before, after, time in changeovers:
        (into[machine] if before is None else between[machine].setdefault(before, {}))[after] = time
    return {machine: Setups(into[machine], between[machine]) for machine in {**into, **between}}


class _StepFamilies:
    """Makes a family of each step of each product, since that is what a routing's setup is for.

    Where orders of one product differ in a step's setup, each variant is a family of its own.
    """

    def __init__(self, orders: Sequence[Order]) -> None:
        self._variants: dict[tuple[str, str], dict[object, str]] = defaultdict(dict)
        self._steps: dict[str, Step] = {}
        self._named: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        self.of_orders = {o.name: [self._family(o, step) for step in o.steps] for o in orders}

    def changeovers(self, exceptions: Iterable[Changeover]) -> Iterator[Changeover]:
        """Yield the routing's setups, then the exceptions with families in place of products."""
        for family, step in self._steps.items():
            yield from (Changeover(m, None, family, time) for m, time in step.setups.items())
        for variants in self._variants.values():
            for before, after in permutations(variants.values(), 2):
                yield from (Changeover(m, before, after, 0) for m in self._steps[after].times)
        for machine, product_before, product_after, time in exceptions:
            befores = self._named[machine, product_before] if product_before else [None]
            for pair in product(befores, self._named[machine, product_after]):
                yield Changeover(machine, *pair, time)

    def _family(self, order: Order, step: Step) -> str:
        made = order.product or order.name
        variants = self._variants[made, step.label]
        variant = frozenset(step.setups.items()), step.family
        if variant not in variants:
            variants[variant] = _unused(f"{made} {step.label}", self._steps)
            self._steps[variants[variant]] = step
        for machine, name in product(step.times, filter(None, (made, step.family))):
            self._named[machine, name][variants[variant]] = None
        return variants[variant]


def _read_products(
    table: Table, column: str, reader: ColumnReader, known: Collection[str] | None
) -> dict[int, str]:
    """Return the product of each row that names one, and not just any."""
    typed = reader.names(table, column)
    if known is None:
        return typed
    spelt, key = reader.by_key(known), reader.spelling.key
    named = {
        line: name for line, name in typed.items() if key(name) in spelt or key(name) not in _ANY
    }
    # A sheet that is kept from week to week may well name what is not made in this one.
    if unknown := {name: line for line, name in reversed(named.items()) if key(name) not in spelt}:
        name, line = min(unknown.items(), key=lambda entry: entry[1])
        others = f", nor those for {len(unknown) - 1} more like it" if len(unknown) > 1 else ""
        remark = f"the shop makes no {quote(name)}{hint(name, known)}, so its setups are not read"
        table.sheet.warn(remark + others, (line, table.columns[column]))
    return {line: spelt.get(key(name), name) for line, name in named.items()}


def _unused(wish: str, taken: Mapping[str, object]) -> str:
    stem = wish[: MAX_NAME_LENGTH - 10]
    names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)
