"""Which step of its job each row of a routing is. Rows of the same step are alternatives."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Faults, Unreadable
from jsmh.formats.tables.shops.headings import Column, Table
from jsmh.formats.tables.shops.routing.job_columns import filled_down, lines_by_job
from jsmh.formats.tables.shops.routing.step_labels import (
    are_evenly_spaced,
    are_numbered_alike,
    is_in_order,
    numbers_in,
    step_number,
)
from jsmh.formats.tables.shops.vocabulary import OPERATION, SEQUENCE
from jsmh.formats.tables.shops.wording import keys_of

Steps: TypeAlias = dict[int, int]
"""For each row, a number by which the steps of its job are ordered."""

_SURE = SEQUENCE.ranks[0] | OPERATION.ranks[0]
_KINDS = Column("process", "phase activity")
_LEADING_NUMBER = re.compile(r"(\d{1,9})(?:st|nd|rd|th|[\s.:)_-]+[^\W\d]{3}.*)", re.DOTALL)
NUMBER_THEM = "to settle it, number the steps in a column 'step'"


class _Fitness(NamedTuple):
    """What speaks for a column being that of the steps, the weightiest first."""

    is_headed_step: bool
    varies: bool
    has_numbers: bool
    is_labelled: bool


def take_step_column(table: Table, faults: Faults) -> None:
    """Take the column of the steps: numbers before labels such as O1, and those before names."""
    if "step" in table.columns:
        return
    jobs = lines_by_job(filled_down(table, table.columns["job"])).values()
    candidates = [*table.spare_for(SEQUENCE), *table.spare_for(OPERATION)]
    texts = {position: found for position in candidates if (found := table.texts(position))}
    runs = {
        position: [[found[line] for line in lines if line in found] for lines in jobs]
        for position, found in texts.items()
    }

    fitness = {position: _fitness(table, position, runs[position]) for position in texts}
    if (best := max(fitness, key=fitness.__getitem__, default=None)) is None:
        return
    # One value for the whole job may be its kind or its state, unless it is a first step's.
    is_first = {numbers_in(text) for text in texts[best].values()} <= {(0,), (1,)}
    is_sure = _is_sure(table, best) and (fitness[best].has_numbers or fitness[best].is_labelled)
    if not (
        fitness[best].varies or is_sure or (is_first and not _KINDS.fits(table.headings[best]))
    ):
        return
    table.take("step", best)
    for other in texts if fitness[best].has_numbers else ():
        if fitness[other] == fitness[best] and not all(map(_agree, runs[best], runs[other])):
            _doubt_other_column(table, other, faults)


def step_labels(table: Table) -> dict[int, str]:
    """Return what each row calls its step. One with no job and no step repeats the last."""
    column, job = table.columns.get("step", 0), table.columns["job"]
    labels = dict(table.texts(column))
    continued = []
    for above, line in pairwise(table.rows) if labels else ():
        if above in labels and table.rows[line].keys().isdisjoint((job, column)):
            labels[line] = labels[above]
            continued.append(line)
    for line in continued[:1]:
        remark = "a row with no job and no step is read as an alternative to the row above"
        table.sheet.warn(f"{remark}; {NUMBER_THEM}", (line, column))
    return labels


def read_steps(
    table: Table, jobs: Mapping[int, str], labels: Mapping[int, str], faults: Faults
) -> Steps:
    """Return each row's step, which without such a column is the row itself."""
    if "step" not in table.columns:
        return {line: line for line in jobs}
    has_numbers = any(step_number(label) is not None for label in labels.values())
    if has_numbers and _is_sure(table, table.columns["step"]):
        return _by_number(table, labels, faults)
    routes = list(lines_by_job(jobs).values())
    if not _doubt_suffixes(table, routes, labels):
        leading = {line: _LEADING_NUMBER.fullmatch(label) for line, label in labels.items()}
        labels = {line: match[1] if (match := leading[line]) else labels[line] for line in labels}
    runs = [[labels.get(line, "") for line in lines] for lines in routes]
    if all(map(are_numbered_alike, runs)) and _follows_labels(table, jobs, runs):
        ranks = {key: rank for rank, key in enumerate(sorted({*map(numbers_in, labels.values())}))}
        return {line: ranks[numbers_in(labels[line])] for line in jobs}
    return _by_name(table, routes, labels)


def _fitness(table: Table, position: int, runs: list[list[str]]) -> _Fitness:
    has_numbers = any(step_number(label) is not None for run in runs for label in run)
    return _Fitness(
        has_numbers and keys_of(table.headings[position])[0] == "step",
        any(len(set(run)) > 1 for run in runs),
        has_numbers,
        all(are_numbered_alike(run) for run in runs if run),
    )


def _is_sure(table: Table, position: int) -> bool:
    """Tell whether numbers under a heading are beyond doubt the order of the steps."""
    heading = table.headings[position]
    return keys_of(heading)[0] in _SURE or SEQUENCE.fits(heading)


def _agree(labels: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether two columns give one job the same steps in the same order."""
    pairs = sorted({(numbers_in(a), numbers_in(b)) for a, b in zip(labels, others, strict=False)})
    return all(a < next_a and b < next_b for (a, b), (next_a, next_b) in pairwise(pairs))


def _doubt_other_column(table: Table, other: int, faults: Faults) -> None:
    taken, heading = table.columns["step"], table.headings[other]
    are_equals = any({taken, other} <= {*k.among(table.headings)} for k in (SEQUENCE, OPERATION))
    if are_equals and _is_sure(table, other):
        table.take_one("step", [taken, other], faults)
    elif not SEQUENCE.fits(table.headings[taken]):
        remark = f"the steps are read from {table.heading('step')}, and {quote(heading)} differs"
        table.sheet.warn(f"{remark}; head the right one 'step'", (table.header, other))


def _by_number(table: Table, labels: Mapping[int, str], faults: Faults) -> Steps:
    steps, column = {}, table.columns["step"]
    for line, row in table.rows.items():
        if (number := step_number(labels.get(line, ""))) is not None:
            steps[line] = number
        elif isinstance(cell := row.get(column), Unreadable):
            faults.add(table.sheet, cell.cause, (line, column))
        else:
            cause = f"a step must be a whole number, not {quote(labels.get(line))}"
            faults.add(table.sheet, cause, (line, column))
    return steps


def _follows_labels(table: Table, jobs: Mapping[int, str], runs: list[list[str]]) -> bool:
    """Choose between the order of the labels and that of the rows, and say so if they differ.

    Labels may be codes for kinds of work, in a table that lists each job's route in order.
    """
    if SEQUENCE.fits(table.headings[table.columns["step"]]) or all(map(is_in_order, runs)):
        return True
    is_listed_by_job = sum(1 for _ in groupby(jobs.values())) == len(runs)
    follows = not is_listed_by_job or all(map(are_evenly_spaced, runs))
    heading = table.heading("step")
    order = f"{heading}, not that of the rows" if follows else f"the rows, not that of {heading}"
    at = table.header, table.columns["step"]
    table.sheet.warn(f"the steps are read in the order of {order}; {NUMBER_THEM}", at)
    return follows


def _by_name(table: Table, routes: list[list[int]], labels: Mapping[int, str]) -> Steps:
    """Go by the rows. Neighbours with one name, on different machines, are alternatives."""
    machines = table.texts(table.columns["machine"])
    steps: Steps = {}
    doubts: dict[str, tuple[int, str]] = {}
    for lines in routes:
        earlier: dict[str, set[str]] = {}
        for name, group in groupby(lines, lambda line: labels.get(line, "").casefold()):
            rows = {line: machines.get(line, "") for line in group}
            first, used = min(rows), set(rows.values())
            label = quote(labels.get(first))
            is_choice = bool(name) and len(used) == len(rows)
            steps |= {line: first if is_choice else line for line in rows}
            if not name:
                doubts.setdefault("blank", (first, "a row with no step is a step of its own"))
            elif is_choice and len(rows) > 1:
                remark = f"the rows for {label} are read as alternatives"
                doubts.setdefault("choice", (first, remark))
            elif len(used) > 1 or earlier.get(name, used) != used:
                doubts.setdefault("again", (first, f"each row for {label} is read as another step"))
            earlier[name] = used
    for line, remark in doubts.values():
        table.sheet.warn(f"{remark}; {NUMBER_THEM}", (line, table.columns["step"]))
    return steps


def _doubt_suffixes(table: Table, routes: list[list[int]], labels: Mapping[int, str]) -> bool:
    """Point out labels such as 20a and 20b, or 2.1 and 2.2, which may be meant as alternatives."""
    for lines in routes:
        numbered = [
            (line, found[0]) for line in lines if (found := numbers_in(labels.get(line, "")))
        ]
        # In 1.1, 1.2 and 1.3 the first number is the job's.
        if len({number for _, number in numbered}) < 2 and are_numbered_alike(
            labels[n] for n, _ in numbered
        ):
            continue
        for (before, number), (line, next_number) in pairwise(numbered):
            if number == next_number and labels[before].casefold() != labels[line].casefold():
                remark = f"{quote(labels[before])} and {quote(labels[line])} are read as two steps"
                at = line, table.columns["step"]
                table.sheet.warn(f"{remark}; alternatives need the same step", at)
                return True
    return False
