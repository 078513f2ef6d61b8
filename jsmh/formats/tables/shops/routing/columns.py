"""Finding the columns and the rows of a routing, before anything in them is read."""

from dataclasses import replace

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.delimited import find_shifted_rows
from jsmh.formats.tables.cells.sheet import Faults, Sheet, text_of
from jsmh.formats.tables.shops.headings import (
    Column,
    Table,
    find_table,
    missing_columns,
    what_is_missing,
)
from jsmh.formats.tables.shops.routing.job_columns import take_job_column
from jsmh.formats.tables.shops.routing.step_labels import step_number
from jsmh.formats.tables.shops.routing.steps import take_step_column
from jsmh.formats.tables.shops.routing.time_columns import take_time_columns
from jsmh.formats.tables.shops.routing.totals import without_subtotals, without_totals
from jsmh.formats.tables.shops.routing.wide import lengthened
from jsmh.formats.tables.shops.vocabulary import (
    COLUMNS,
    JOB,
    MACHINE,
    ORDER,
    PRODUCT,
    RELEASE,
    TIME,
    TOTAL,
)
from jsmh.formats.tables.shops.wording import keys_of


def is_routing(sheet: Sheet) -> bool:
    """Tell whether a sheet has the headings of a routing with a row for each operation."""
    return not _lacking(find_table(sheet, COLUMNS))


def names_jobs(sheet: Sheet) -> bool:
    """Tell whether a sheet has a column of jobs, as a routing of any layout has."""
    return bool(JOB.among(find_table(sheet, COLUMNS).headings))


def is_by_product(sheet: Sheet) -> bool:
    """Tell whether a routing names products, and no orders."""
    headings = find_table(sheet, COLUMNS).headings
    return bool(PRODUCT.among(headings)) and not ORDER.among(headings)


def routing_table(
    sheet: Sheet, faults: Faults, *, by_product: bool
) -> tuple[Table, float | None] | None:
    """Return the table with its columns taken, and how many pieces a time is for, if not all."""
    table = find_table(sheet, COLUMNS)
    find_shifted_rows(sheet, table.header, faults)
    table = lengthened(table) or table
    if lacking := _lacking(table):
        faults.add(sheet, what_is_missing(table, lacking, COLUMNS))
        return None
    table = without_totals(table)
    _take_machine_column(table, faults)
    take_job_column(table, faults, by_product=by_product)
    take_step_column(table, faults)
    pieces = take_time_columns(table, faults, by_product=by_product)
    table.take_one("release", RELEASE.among(table.spare()), faults)
    return _operation_rows(without_subtotals(table.without_merged_rows()), faults), pieces


def _lacking(table: Table) -> list[Column]:
    has_time = TOTAL.among(table.headings) or not missing_columns(table.headings, (TIME,))
    lacking = [column for column in (JOB, MACHINE) if not column.among(table.headings)]
    return lacking if has_time else [*lacking, TIME]


def _take_machine_column(table: Table, faults: Faults) -> None:
    """Take the machines, if the other columns that could be them only name or group them."""
    positions = MACHINE.among(table.headings)
    first, *others = sorted(positions, key=lambda p: keys_of(table.headings[p])[0] != "machine")
    names = table.texts(first)

    def differs(other: int) -> bool:
        seconds = table.texts(other)
        return len({(name, seconds.get(line)) for line, name in names.items()}) > len(
            {*names.values()}
        )

    table.take_one("machine", [first, *filter(differs, others)], faults)


def _operation_rows(table: Table, faults: Faults) -> Table:
    """Drop rows of remarks, and note the gaps in the others."""
    rows, taken = {}, set(table.columns.values())
    for line, row in table.rows.items():
        filled = row.keys() & taken
        is_name = step_number(row.get(table.columns.get("step", 0), "")) is None
        if not filled or (is_name and filled == {table.columns.get("step")}):
            continue
        if filled == {table.columns["job"]}:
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
