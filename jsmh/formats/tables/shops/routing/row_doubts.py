"""Rows that are read as operations of a job, though they look like something else."""

import math
import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from jsmh.formats.tables.cells.sheet import listed
from jsmh.formats.tables.shops.headings import Column, Table
from jsmh.formats.tables.shops.routing.job_columns import lines_by_job
from jsmh.formats.tables.shops.routing.step_labels import are_numbered_alike, counts_steps
from jsmh.formats.tables.shops.routing.steps import NUMBER_THEM
from jsmh.formats.tables.shops.routing.time_columns import plain_numbers
from jsmh.formats.tables.shops.vocabulary import OPERATION, SEQUENCE, SUMMARY
from jsmh.formats.tables.shops.wording import plain

_PLACEHOLDER = re.compile(
    r"[\W_]+|ditto|dito|idem|same|any|all|none|n/a|tbd|tba|同上|.+\W(cont|cont'd|continued)\W*"
)
_STATUS = Column("status", "state statut estado stato статус 状态")
_OVER = re.compile(
    r"cancell?ed|closed|completed?|done|finished|shipped|delivered|deleted|obsolete|inactive"
    r"|(on )?hold|teco|storniert|erledigt|fertig|已完成|已取消"
)
_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth",
    "one two three four five six seven eight nine ten",
    "i ii iii iv v vi vii viii ix x xi xii",
)
_PLACE_OF = {word: place for words in _ORDINALS for place, word in enumerate(words.split())}
_JOB_AND_STEP = re.compile(r"(.+)[-_./ ]((?:op?)?\d+)", re.IGNORECASE)


def doubt_rows(table: Table, jobs: Mapping[int, str]) -> None:
    """Warn where the names, the times or the order of the rows speak against their reading."""
    routes = lines_by_job(jobs)
    _doubt_names(table)
    doubt_status(table)
    _doubt_comments(table, routes)
    _doubt_last_job(table, routes)
    _doubt_ordinals(table, routes)
    if "step" not in table.columns:
        _doubt_one_step_jobs(table, routes)
        if _is_scattered(jobs.values()):
            _doubt_order_by_machine(table)
            _doubt_repeated_job(table, routes)


def doubt_status(table: Table) -> None:
    """Say that rows count although their status is "cancelled" or the like."""
    for position in (p for p, text in table.spare().items() if _STATUS.is_mentioned(text)):
        texts = table.texts(position)
        if over := {line: text for line, text in texts.items() if _OVER.fullmatch(plain(text))}:
            remark = f"rows marked {listed(dict.fromkeys(over.values()))} are read like any other"
            table.sheet.warn(f"{remark}; delete those that should not count", (min(over), position))


def _doubt_names(table: Table) -> None:
    """Point out a job or a machine whose name is more likely a placeholder or a ditto mark."""
    for kind in ("job", "machine"):
        column = table.columns[kind]
        for line, name in table.texts(column).items():
            if _PLACEHOLDER.fullmatch(name.casefold()) or name.casefold() in SUMMARY.ranks[0]:
                table.sheet.warn(f"{name!r} is read as the name of a {kind}", (line, column))
                break


def _doubt_comments(table: Table, routes: Mapping[str, list[int]]) -> None:
    """A # before every job belongs to their numbers. Before some, it may strike them out."""
    marked = [job for job in routes if job.startswith("#")]
    if 0 < len(marked) < len(routes):
        at = routes[marked[0]][0], table.columns["job"]
        table.sheet.warn(f"{marked[0]!r} is read as a job; remove it if it is a comment", at)


def _doubt_last_job(table: Table, routes: Mapping[str, list[int]]) -> None:
    """Point out a last job that has each machine's total, under whatever name."""
    if len(routes) < 3 or are_numbered_alike(routes):
        return
    job, lines = [*routes.items()][-1]
    machines = table.texts(table.columns["machine"])
    times = plain_numbers(table, table.columns["time"])
    loads = dict.fromkeys(machines.values(), 0.0)
    for line in times.keys() & machines.keys():
        loads[machines[line]] += -times[line] if line >= lines[0] else times[line]
    if times and len(loads) > 1 and all(math.isclose(v, 0, abs_tol=1e-6) for v in loads.values()):
        remark = f"{job!r} is read as a job, though its times are the sums of those above"
        table.sheet.warn(f"{remark}; remove it if it is a total", (lines[0], table.columns["job"]))


def _doubt_ordinals(table: Table, routes: Mapping[str, list[int]]) -> None:
    """Steps such as "Second" or "II" are names, so it is their rows that give their order."""
    for column in filter(
        None, (table.columns.get("step"), *table.spare_for(SEQUENCE), *table.spare_for(OPERATION))
    ):
        texts = table.texts(column)
        for job, lines in routes.items():
            places = [_PLACE_OF.get(texts.get(line, "").casefold(), -1) for line in lines]
            if min(places) >= 0 and places != sorted(places):
                remark = (
                    f"the steps of {job!r} are read in the order of the rows, not of their names"
                )
                table.sheet.warn(f"{remark}; {NUMBER_THEM}", (lines[0], column))
                return


def _doubt_one_step_jobs(table: Table, routes: Mapping[str, list[int]]) -> None:
    """Point out jobs such as J1-1 and J1-2, which are more likely the steps of J1."""
    steps: dict[str, list[str]] = {}
    for job, lines in routes.items():
        if len(lines) > 1 or not (match := _JOB_AND_STEP.fullmatch(job)):
            return
        steps.setdefault(match[1], []).append(match[2])
    if len(steps) > 1 and counts_steps([*steps.values()]):
        job, (line,) = next(iter(routes.items()))
        remark = f"each row, such as {job!r}, is read as a job of one step"
        advice = "if the last number is the step, give it a column 'step'"
        table.sheet.warn(f"{remark}; {advice}", (line, table.columns["job"]))


def _doubt_order_by_machine(table: Table) -> None:
    """A list of each machine's work does not say in which order a job visits them."""
    column = table.columns["machine"]
    if not _is_scattered(table.texts(column).values()):
        remark = "the rows are listed by machine, so every job visits the machines in that order"
        table.sheet.warn(f"{remark}; {NUMBER_THEM}", (table.header, column))


def _doubt_repeated_job(table: Table, routes: Mapping[str, list[int]]) -> None:
    """Point out a job whose rows stand a second time further down, as when pasted twice."""
    for job, lines in routes.items():
        half = len(lines) // 2
        rows = [table.rows[line] for line in lines]
        if half > 1 and rows[:half] == rows[half:]:
            remark = f"the rows of {job!r} are repeated from here, and are read as further steps"
            advice = "if they are another lot, give them another job"
            table.sheet.warn(f"{remark}; {advice}", (lines[half], table.columns["job"]))
            return


def _is_scattered(names: Iterable[str]) -> bool:
    """Tell whether a name comes again after another."""
    blocks = [name for name, _ in groupby(names)]
    return len(blocks) > len(set(blocks))
