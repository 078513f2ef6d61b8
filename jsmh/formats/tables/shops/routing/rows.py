"""The routing table: a row for each operation, or for each machine that can run it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, TypeVar

from jsmh.formats.tables.cells.sheet import Address, Faults, Sheet
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.routing.columns import routing_table
from jsmh.formats.tables.shops.routing.doubts import doubt_reading
from jsmh.formats.tables.shops.routing.job_columns import (
    labels_by_line,
    read_jobs,
    split_by_part,
)
from jsmh.formats.tables.shops.routing.machine_lists import read_machines
from jsmh.formats.tables.shops.routing.row_doubts import doubt_rows
from jsmh.formats.tables.shops.routing.step_labels import step_number
from jsmh.formats.tables.shops.routing.steps import read_steps, step_labels
from jsmh.formats.tables.shops.routing.time_columns import means_never
from jsmh.formats.tables.shops.routing.work import (
    quantities_by_line,
    quantity_labels,
    read_durations,
    read_times,
)
from jsmh.formats.tables.shops.vocabulary import PRODUCT
from jsmh.model import Time
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_DECIMALS

_Value = TypeVar("_Value")


class RoutingRow(NamedTuple):
    """One machine for one step. `at` is the machine's cell, and `machine` is as typed."""

    at: Address
    job: str
    step: int
    label: str
    machine: str
    time: float
    """For each piece if there is a `quantity`, and else for the whole job."""
    quantity: Time | None = None
    setup: Time | None = None


class Step(NamedTuple):
    """A step with the routing's own label, and the row for each machine that can run it."""

    label: str
    rows: dict[str, RoutingRow]

    def times(self, quantity: Time | None = None) -> dict[str, Time]:
        """Return the whole job's time on each machine, for another quantity if one is given."""
        return {
            machine: row.time
            if row.quantity is None
            else round(row.time * (row.quantity if quantity is None else quantity), MAX_DECIMALS)
            for machine, row in self.rows.items()
        }


@dataclass(frozen=True)
class Routing:
    """What the table says. In a routing by product, the jobs are the products, one piece each."""

    table: Table
    rows: Sequence[RoutingRow] = ()
    jobs: Mapping[int, str] = field(default_factory=dict)
    machines: Mapping[Address, list[str]] = field(default_factory=dict)
    per_piece: bool = False
    products: Mapping[str, str] = field(default_factory=dict)
    quantities: Mapping[str, Time] = field(default_factory=dict)

    @property
    def sheet(self) -> Sheet:
        """The sheet that holds the table."""
        return self.table.sheet

    def first_cells(self) -> dict[str, Address]:
        """Return each machine as it is typed, with the cell where it first stands."""
        first: dict[str, Address] = {}
        for at, names in self.machines.items():
            for name in names:
                first.setdefault(name, at)
        return first

    def routes(self, machine_named: Mapping[str, str], faults: Faults) -> dict[str, list[Step]]:
        """Return the steps of each job in order. Rows of the same step are alternatives."""
        routes: defaultdict[str, dict[int, Step]] = defaultdict(dict)
        for row in self.rows:
            step = routes[row.job].setdefault(row.step, Step(row.label, {}))
            if (machine := machine_named[row.machine]) in step.rows:
                cause = f"step {row.label or 1} of {row.job!r} already has a row for {machine!r}"
                faults.add(self.sheet, cause, row.at)
            step.rows[machine] = row
        ordered = {
            job: [
                Step(route[step].label or str(place), route[step].rows)
                for place, step in enumerate(sorted(route), 1)
            ]
            for job, route in routes.items()
        }
        self._warn_of_split_job(ordered)
        self._warn_of_false_alternative(step for route in ordered.values() for step in route)
        return ordered

    def by_job(
        self, values: Mapping[Address, _Value], what: str, faults: Faults
    ) -> dict[str, _Value]:
        """Return the one value that each job has in a column, on whichever of its rows."""
        first: dict[str, Address] = {}
        for at, value in values.items():
            if (job := self.jobs.get(at[0])) and values[
                other := first.setdefault(job, at)
            ] != value:
                cell = self.sheet.cell_name(other)
                faults.add(
                    self.sheet, f"a job has one {what}, and {cell} gives {job!r} another", at
                )
        return {job: values[at] for job, at in first.items()}

    def _warn_of_false_alternative(self, steps: Iterable[Step]) -> None:
        """Some tables give a time of 0, or of 9999, to each machine that cannot run a step."""
        for step in steps:
            least = min(row.time for row in step.rows.values())
            marked = [r for r in step.rows.values() if not r.time or means_never(r.time, least)]
            if 0 < len(marked) < len(step.rows):
                row = marked[0]
                time = f"{row.time:.15g}" if row.time else "no time"
                remark = f"{row.machine!r} is read as running this step in {time}"
                self.sheet.warn(f"{remark}; if it cannot run it, remove the row", row.at)
                return

    def _warn_of_split_job(self, routes: Mapping[str, list[Step]]) -> None:
        """Point out a job whose earlier steps stand under a similar name."""
        spans = {
            job: (step_number(route[0].label) or 0, step_number(route[-1].label) or 0)
            for job, route in routes.items()
        }
        shortest = min((last for _, last in spans.values()), default=0)
        late = ((job, first) for job, (first, _) in spans.items() if first > shortest)
        for job, first in islice(late, 3):
            before = (other for other, (_, last) in spans.items() if last < first)
            if near := hint(job, islice(before, 1000)):
                self.sheet.warn(
                    f"{job!r} is read as a job of its own that starts at step {first}{near}"
                )


def read_routing(
    sheet: Sheet,
    spelling: Spelling,
    durations: Durations,
    faults: Faults,
    *,
    by_product: bool = False,
    travel: Sheet | None = None,
) -> Routing:
    """Read every row, and note each fault in them. `travel` knows the names of the machines."""
    if not (found := routing_table(sheet, faults, by_product=by_product)):
        return Routing(Table(sheet, 0, {}))
    table, pieces = found
    jobs = read_jobs(table, spelling, faults)
    jobs = jobs if by_product else split_by_part(table, jobs, spelling, faults)
    labels = step_labels(table)
    steps = read_steps(table, jobs, labels, faults)
    products = _take_products(table, jobs, spelling)
    machines = read_machines(table, spelling, travel, faults)
    times = read_times(table, machines, durations, faults, rounded=not pieces)
    setups = {line: time for (line, _), time in read_durations(table, "setup", durations).items()}
    quantities = quantities_by_line(table, jobs, faults) if pieces else {}
    doubt_rows(table, jobs)
    doubt_reading(table, jobs, steps, faults)

    rows = [
        RoutingRow(
            (line, column), jobs[line], steps[line], labels.get(line, ""), machine,
            time / pieces if pieces else time, quantities.get(line), setups.get(line),
        )
        for (line, column), names in machines.items()
        if line in jobs and line in steps
        for machine, time in zip(names, times.get(line, ()), strict=False)
    ]  # fmt: skip
    ordered = _first_quantities(jobs, quantities if pieces else quantity_labels(table))
    return Routing(table, rows, jobs, machines, bool(pieces), products, ordered)


def _take_products(table: Table, jobs: Mapping[int, str], spelling: Spelling) -> dict[str, str]:
    """Return what each job makes, if a column says so."""
    for position in table.spare_for(PRODUCT):
        names = labels_by_line(table, position, jobs, spelling)
        pairs = {(job, names[line]) for line, job in jobs.items()}
        if len(pairs) == len(products := dict(pairs)):
            table.take("product", position)
            return {job: product for job, product in products.items() if product}
    return {}


def _first_quantities(jobs: Mapping[int, str], quantities: Mapping[int, Time]) -> dict[str, Time]:
    return {jobs[line]: quantities[line] for line in reversed(list(jobs)) if line in quantities}
