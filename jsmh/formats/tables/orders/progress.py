"""The Progress sheet, which says how far each order has come, and the state of the resources."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet, listed
from jsmh.formats.tables.orders import vocabulary
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.order import Order
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.routing.step_labels import step_number
from jsmh.formats.tables.shops.vocabulary import PRODUCT
from jsmh.formats.tables.shops.wording import plain
from jsmh.model import Floor, JobState, MachineState, VehicleState
from jsmh.model.errors import FieldError, hint
from jsmh.model.floor import check_floor

COLUMNS = (
    vocabulary.ORDER,
    vocabulary.STEPS_DONE,
    vocabulary.LAST_STEP,
    vocabulary.WHERE,
    vocabulary.LEFT,
    vocabulary.FREE,
    PRODUCT,
)
_STATE_COLUMNS = (
    replace(vocabulary.RESOURCE, required=True),
    replace(vocabulary.WHERE, vague=""),
    vocabulary.SET_UP_FOR,
    vocabulary.FREE,
)
_NONE = {"none", "not started", "-", "–"}
_ALL = {"all", "done", "finished", "complete", "completed"}


def read_progress(
    sheet: Sheet,
    reader: ColumnReader,
    orders: Sequence[Order],
    resources: Resources,
) -> dict[str, JobState]:
    """Return the state of each order that has a row."""
    if not (table := reader.table(sheet, COLUMNS)):
        return {}
    if not table.columns.keys() & {"stepsdone", "laststepfinished"}:
        cause = "there is no column 'Steps done' or 'Last step finished'"
        reader.faults.add(sheet, f"{cause} among {listed(table.headings.values())}")
        return {}
    by_row = _find_orders(table, reader, orders)
    done = _read_steps_done(table, reader, by_row)
    places, left = reader.names(table, "where"), reader.lengths(table, "timeleft")
    states = {
        line: JobState(done.get(line, 0), resources.place(places.get(line)), left=left.get(line))
        for line in by_row
    }
    _check_states(table, reader, by_row, states, resources)
    free = reader.moments(table, "freefrom")
    return {by_row[line].name: replace(states[line], free=free.get(line, 0)) for line in by_row}


def read_states(
    sheet: Sheet, reader: ColumnReader, resources: Resources
) -> tuple[dict[str, MachineState], dict[int, VehicleState]]:
    """Return how machines are set up, where vehicles are, and when each is free."""
    machines: dict[str, MachineState] = {}
    vehicles: dict[int, VehicleState] = {}
    if not (table := reader.table(sheet, _STATE_COLUMNS)):
        return machines, vehicles
    places, families = reader.names(table, "where"), reader.names(table, "setupfor")
    free = reader.moments(table, "freefrom")
    for line, names in resources.read(table).items():
        name = names[0] if len(names) == 1 else ""
        if name in resources.machines:
            machines[name] = MachineState(families.get(line), free.get(line, 0))
        elif (number := name.removeprefix("vehicle ")).isdecimal():
            vehicles[int(number)] = VehicleState(
                resources.place(places.get(line)), free.get(line, 0)
            )
        else:
            reader.refuse(table, line, "resource", "name one machine or vehicle in each row")
    return machines, vehicles


def _check_states(
    table: Table,
    reader: ColumnReader,
    orders: Mapping[int, Order],
    states: Mapping[int, JobState],
    resources: Resources,
) -> None:
    """Have the model judge the floor here, where the cell of a fault is still known."""
    reader.faults.stop_if_any()
    lines = {order.name: line for line, order in orders.items()}
    jobs = [replace(order, terms={}).job() for order in orders.values()]
    floor = Floor(jobs={name: states[line] for name, line in lines.items()})
    try:
        check_floor(floor, jobs, resources.machines, resources.transport)
    except FieldError as error:
        _, name, *keys = map(str, error.keys)
        cause = f"{name!r}: {error.cause.replace('with `at`', 'under Where')}"
        reader.refuse(table, lines[name], "timeleft" if "left" in keys else "where", cause)


def _find_orders(table: Table, reader: ColumnReader, orders: Sequence[Order]) -> dict[int, Order]:
    """Return each row's order. One of several products is known by its number and its product."""
    key = reader.spelling.key
    known, products = {key(order.name): order for order in orders}, reader.names(table, "product")
    reader.require(table, "order", "the order")
    found: dict[int, Order] = {}
    rows: dict[str, int] = {}
    for line, name in reader.names(table, "order").items():
        order = known.get(key(name)) or known.get(key(f"{name} {products.get(line, '')}"))
        if not order:
            near = hint(name, (order.name for order in orders)) or "; remove the row if it is done"
            reader.refuse(table, line, "order", f"there is no order {quote(name)}{near}")
        elif rows.setdefault(order.name, line) != line:
            reader.refuse(table, line, "order", f"{quote(name)} is in row {rows[order.name]} too")
        else:
            found[line] = order
    return found


def _read_steps_done(
    table: Table, reader: ColumnReader, orders: Mapping[int, Order]
) -> dict[int, int]:
    done: dict[int, int] = {}
    for column, count in (("stepsdone", _count), ("laststepfinished", _count_up_to)):
        for line, text in reader.names(table, column).items():
            if line not in orders:
                continue
            labels = [step.label for step in orders[line].steps]
            try:
                if done.setdefault(line, steps := count(text, labels)) != steps:
                    raise ValueError(f"that makes {steps} steps done, and not {done[line]}")
            except ValueError as error:
                reader.refuse(table, line, column, str(error))
    return done


def _count(text: str, labels: Sequence[str]) -> int:
    if (word := plain(text)) in _NONE | _ALL:
        return len(labels) if word in _ALL else 0
    if (steps := step_number(text)) is None or steps > len(labels):
        cause = f"expected a count of steps from 0 to {len(labels)}, not {quote(text)}"
        raise ValueError(f"{cause}; a step's own number goes under 'Last step finished'")
    return steps


def _count_up_to(text: str, labels: Sequence[str]) -> int:
    number = step_number(text)
    for steps, label in enumerate(labels, 1):
        if plain(label) == plain(text) or (number is not None and step_number(label) == number):
            return steps
    if number == 0 or plain(text) in _NONE | _ALL:
        return _count(text, labels)
    raise ValueError(f"the order has no step {quote(text)}, only {listed(labels)}")
