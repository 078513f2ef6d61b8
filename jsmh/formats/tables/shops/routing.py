"""The routing table: a row for each operation, or for each machine that can run it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.notation import Notation, narrow
from jsmh.formats.tables.cells.sheet import (
    Address,
    Cell,
    Faults,
    Sheet,
    Unreadable,
    cell_name,
    text_of,
)
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.headings import (
    Column,
    Table,
    read_table,
    split_heading,
    unit_above,
    warn_of_unread_columns,
)
from jsmh.formats.tables.shops.names import Spelling
from jsmh.model import Job, Time
from jsmh.model.errors import hint

_STEP_COLUMN = Column(
    "step",
    "steps sequence seq opseq operationsequence schritt 工序号 步骤",
    vague="operation op position pos vorgang arbeitsgang 工序",
    required=False,
)
COLUMNS = (
    Column(
        "job",
        "jobs order workorder productionorder shoporder joborder auftrag 工件 作业 订单 工单",
        vague="part product item lot batch wo 零件 产品",
    ),
    Column(
        "machine",
        "machines workcentre workcenter workstation resource maschine arbeitsplatz "
        "机器 设备 机床 工作中心",
        vague="station equipment wc 工位",
    ),
    Column(
        "time",
        "times duration processingtime processtime proctime runtime operationtime optime cycletime "
        "machiningtime machinetime zeit dauer 时间 工时 加工时间",
        vague="minutes mins min hours hrs seconds processing",
    ),
    _STEP_COLUMN,
    Column(
        "release",
        "releasetime releasedate released ready readytime earlieststart freigabe 释放时间 到达时间",
        vague="arrival arrivaltime available availablefrom",
        required=False,
    ),
)
_STEP = re.compile(r"(?:op|step)?[ .-]?(\d{1,15})(?:[.,]0{1,2})?", re.ASCII | re.IGNORECASE)
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "合计", "总计"}


@dataclass(frozen=True)
class Routing:
    """What the table says, by row. Machines are as typed: the travel table may yet settle them."""

    sheet: Sheet
    jobs: Mapping[int, str]
    steps: Mapping[int, int]
    machines: Mapping[Address, str]
    times: Mapping[int, Time]
    releases: Mapping[str, Time]
    numbered: bool = False
    """Whether the steps come from a column, and not from the order of the rows."""

    def build_jobs(self, machine_named: Mapping[str, str], faults: Faults) -> list[Job]:
        """Group the rows into jobs. Rows with the same job and step are alternatives."""
        routes: defaultdict[str, dict[int, dict[str, Time]]] = defaultdict(dict)
        for (line, column), typed in self.machines.items():
            if line in self.jobs and line in self.steps and line in self.times:
                job, step, machine = self.jobs[line], self.steps[line], machine_named[typed]
                options = routes[job].setdefault(step, {})
                if machine in options:
                    cause = f"step {step} of {job!r} already has a row for {machine!r}"
                    faults.add(self.sheet, cause, (line, column))
                options[machine] = self.times[line]
        self._warn_of_split_job(routes)
        return [
            Job(job, [route[step] for step in sorted(route)], self.releases.get(job, 0))
            for job, route in routes.items()
        ]

    def _warn_of_split_job(self, routes: Mapping[str, Mapping[int, object]]) -> None:
        """Point out a job whose earlier steps stand under a similar name."""
        if not self.numbered:
            return
        shortest = min(map(max, routes.values()), default=0)
        late = (job for job, route in routes.items() if min(route) > shortest)
        for job in islice(late, 3):
            first = min(routes[job])
            before = (other for other, route in routes.items() if max(route) < first)
            if near := hint(job, islice(before, 1000)):
                self.sheet.warn(
                    f"{job!r} is read as a job of its own that starts at step {first}{near}"
                )


def read_routing(sheet: Sheet, spelling: Spelling, durations: Durations, faults: Faults) -> Routing:
    """Read every row, and note each fault in them."""
    if not (table := read_table(sheet, COLUMNS, faults)):
        return Routing(sheet, {}, {}, {}, {}, {})
    table = _operation_rows(table, faults)
    steps = _read_steps(table, faults)
    warn_of_unread_columns(table)
    jobs = _read_jobs(table, steps, spelling, faults)
    notation = Notation(sheet, (table.columns.get(name, 0) for name in ("time", "release")))

    def read_times(name: str) -> dict[Address, Time]:
        unit = table.units.get(name) or unit_above(sheet, table.header)
        return durations.read(sheet, table.cells(name), unit, notation)

    times = {line: time for (line, _), time in read_times("time").items()}
    releases = _by_job(sheet, read_times("release"), jobs, faults)
    machines = spelling.read(sheet, table.cells("machine"), faults)
    return Routing(sheet, jobs, steps, machines, times, releases, numbered="step" in table.columns)


def _operation_rows(table: Table, faults: Faults) -> Table:
    """Drop rows of remarks and totals, and note the gaps in the others."""
    rows = {}
    for line, row in table.rows.items():
        if row.keys().isdisjoint(table.columns.values()):
            continue
        is_bare = table.columns["machine"] not in row
        if is_bare and split_heading(text_of(row[min(row)]))[0] in _TOTALS:
            continue
        if row.keys() & table.columns.values() == {table.columns["job"]}:
            cause = f"{quote(text_of(row[table.columns['job']]))} has no machine and no time"
            faults.add(table.sheet, f"{cause}; remove it if it is a remark", (line, min(row)))
            continue
        rows[line] = row
        for name in ("machine", "time"):
            if table.columns[name] not in row:
                faults.add(table.sheet, f"the {name} is missing", (line, table.columns[name]))
    if not rows:
        faults.add(table.sheet, f"there are no operations under the headings in row {table.header}")
    return replace(table, rows=rows)


def _read_steps(table: Table, faults: Faults) -> dict[int, int]:
    """Return each row's step, which without such a column is the row itself."""
    cells = table.cells("step")
    steps = {line: step for (line, _), cell in cells.items() if (step := _step(cell)) is not None}
    column = table.columns.get("step", 0)
    heading = split_heading(text_of(table.sheet.rows[table.header].get(column)))[0]
    # A column "Operation" may hold numbers, or words such as "Turning".
    if not steps and (not cells or heading in _STEP_COLUMN.vague.split()):
        table.columns.pop("step", None)
        return {line: line for line in table.rows}
    for line, row in table.rows.items():
        if line not in steps:
            cell = row.get(column)
            cause = f"a step must be a whole number, not {quote(text_of(cell))}"
            cause = cell.cause if isinstance(cell, Unreadable) else cause
            faults.add(table.sheet, cause, (line, column))
    return steps


def _step(cell: Cell) -> int | None:
    match = _STEP.fullmatch(narrow(text_of(cell)))
    return int(match[1]) if match else None


def _read_jobs(
    table: Table, steps: Mapping[int, int], spelling: Spelling, faults: Faults
) -> dict[int, str]:
    """Return each row's job. A blank continues the job above, unless it looks forgotten."""
    column, cells = table.columns["job"], table.cells("job")
    names = spelling.read(table.sheet, cells, faults)
    spelling.check_distinct(table.sheet, names, faults)
    named_once = len(set(names.values())) == len(names)
    jobs: dict[int, str] = {}
    job, previous, seen = None, 0, set()
    for line in table.rows:
        step = steps.get(line, previous)
        if (line, column) in cells:
            job = names.get((line, column), "")
        elif "step" not in table.columns:
            job = job if named_once else None
        elif step < previous and ((job, step) in seen or not named_once):
            job = None
        if job is None:
            faults.add(table.sheet, "the job is missing", (line, column))
            job = ""
        elif job:
            jobs[line] = job
        previous = step
        seen.add((job, step))
    return jobs


def _by_job(
    sheet: Sheet, releases: Mapping[Address, Time], jobs: Mapping[int, str], faults: Faults
) -> dict[str, Time]:
    first: dict[str, Address] = {}
    for at, time in releases.items():
        if (job := jobs.get(at[0])) and releases[other := first.setdefault(job, at)] != time:
            cause = f"a job has one release time, and {cell_name(other)} gives {job!r} another"
            faults.add(sheet, cause, at)
    return {job: releases[at] for job, at in first.items()}
