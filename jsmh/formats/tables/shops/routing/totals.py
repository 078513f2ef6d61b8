"""Rows of a routing that sum up other rows, and so are no operations."""

import math
from collections import defaultdict
from dataclasses import replace

from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.routing.time_columns import plain_numbers
from jsmh.formats.tables.shops.vocabulary import JOB, MACHINE, SUMMARY, TIME, is_total_row
from jsmh.formats.tables.shops.wording import words_of


def without_totals(table: Table) -> Table:
    """Drop the rows that begin with a word such as "Total" and name no machine."""
    machines = MACHINE.among(table.headings)
    rows = {
        line: row
        for line, row in table.rows.items()
        if not (row.keys().isdisjoint(machines) and is_total_row(row))
    }
    return replace(table, rows=rows)


def without_subtotals(table: Table) -> Table:
    """Drop the rows that are called a total, and do add up a job, a machine or all above them."""
    jobs, machines = (table.texts(table.columns[name]) for name in ("job", "machine"))
    names = {*jobs.values(), *machines.values()}
    labels = {name for name in names if not SUMMARY.ranks[0].isdisjoint(words_of(name))}
    if not labels:
        return table
    steps = table.texts(table.columns.get("step", 0))
    rows, job, overall = dict(table.rows), "", 0.0
    by_job, by_machine = defaultdict[str, float](float), defaultdict[str, float](float)
    for line, time in plain_numbers(table, table.columns["time"]).items():
        machine = machines.get(line, "")
        is_called_total = any(_is_total(name, job) for name in labels & {jobs.get(line), machine})
        sums = by_job[job], by_machine[machine], overall
        # A row with a step of its own is an operation, whatever its names may be.
        is_step = any(map(str.isdigit, steps.get(line, "")))
        if is_called_total and not is_step and any(math.isclose(time, total) for total in sums):
            del rows[line]
            continue
        job = jobs.get(line, job)
        by_job[job] += time
        by_machine[machine] += time
        overall += time
    return replace(table, rows=rows)


def _is_total(label: str, job: str) -> bool:
    """Tell "Job total" and "Shaft total" from a customer's name such as "Total Energies"."""
    rest = " ".join(word for word in words_of(label) if word not in SUMMARY.ranks[0])
    return (
        rest in ("", "grand", "sub", " ".join(words_of(job))) or JOB.fits(rest) or TIME.fits(rest)
    )
