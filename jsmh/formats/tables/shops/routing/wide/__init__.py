"""Routings that run across the page, rearranged to have a row for each operation."""

from dataclasses import replace

from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.routing.wide.machine_columns import from_machine_columns
from jsmh.formats.tables.shops.routing.wide.pairs import from_lists, from_pairs
from jsmh.formats.tables.shops.routing.wide.timed_cells import from_timed_cells
from jsmh.formats.tables.shops.vocabulary import JOB, is_total_row


def lengthened(table: Table) -> Table | None:
    """Return a wide routing with a row for each operation, or None if it is not wide."""
    jobs = [table.headings[position] for position in JOB.among(table.headings)]
    # A heading of jobs that comes twice belongs to another table beside this one.
    if not jobs or len(set(jobs)) < len(jobs):
        return None
    table = replace(table, rows={n: row for n, row in table.rows.items() if not is_total_row(row)})
    layouts = from_pairs, from_lists, from_timed_cells, from_machine_columns
    return next(filter(None, (layout(table) for layout in layouts)), None)
