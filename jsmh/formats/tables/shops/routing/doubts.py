"""Testing the reading of a routing against the columns that it left unread."""

from collections.abc import Mapping
from itertools import groupby, pairwise

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Faults, listed
from jsmh.formats.tables.shops.headings import Column, Table
from jsmh.formats.tables.shops.routing.job_columns import lines_by_job
from jsmh.formats.tables.shops.routing.step_labels import counts_steps, is_in_order, numbers_in
from jsmh.formats.tables.shops.routing.steps import NUMBER_THEM, Steps
from jsmh.formats.tables.shops.vocabulary import (
    DESCRIPTION,
    INSTANCE,
    MACHINE,
    OPERATION,
    ORDER,
    OTHER_NUMBERS,
    PRODUCT,
    QUANTITY,
    REMARK,
    SEQUENCE,
    SETUP,
    TIME,
)

_ALTERNATIVE = Column("alternative", "alt alternate option choice alternativ")
_DRAWING = Column("drawing", "dwg zeichnung 图号")
_NO_STEPS = (OTHER_NUMBERS, QUANTITY, SETUP, TIME, MACHINE, REMARK, INSTANCE)


def doubt_reading(table: Table, jobs: Mapping[int, str], steps: Steps, faults: Faults) -> None:
    """Stop or warn where an unread column tells of other jobs or steps than were read."""
    routes = lines_by_job({line: job for line, job in jobs.items() if line in steps})
    has_choices = len({(jobs[line], steps[line]) for line in jobs if line in steps}) < len(steps)
    is_numbered = any(map(numbers_in, table.texts(table.columns.get("step", 0)).values()))
    filled = {position for row in table.rows.values() for position in row}
    columns = [_UnreadColumn(table, p, routes) for p in sorted(filled - {*table.columns.values()})]
    for column in columns:
        column.doubt_instances(faults)
        if not (has_choices or is_numbered):
            column.doubt_row_order(faults)
    if has_choices and not any(column.doubts_alternatives(steps) for column in columns):
        _doubt_second_route(table, routes, steps)
    if has_choices and table.sheet.origins:
        _doubt_single_steps(table, routes, steps)


def _doubt_single_steps(table: Table, routes: Mapping[str, list[int]], steps: Steps) -> None:
    """A wide table with one row for each job more likely lists routes than alternatives."""
    if len(routes) > 1 and all(len({steps[n] for n in lines}) == 1 for lines in routes.values()):
        remark = "each job is read as one step with a choice of machines"
        table.sheet.warn(f"{remark}; if it visits them in turn, remove the column of steps")


def _doubt_second_route(table: Table, routes: Mapping[str, list[int]], steps: Steps) -> None:
    """Point out a job whose steps run through twice, as when two parts or lots share a name."""
    machines = table.texts(table.columns["machine"])
    for job, lines in routes.items():
        order, half = [steps[line] for line in lines], len(lines) // 2
        names = [machines.get(line, "") for line in lines]
        # A list that is sorted by machine takes up its steps again too.
        if half > 1 and order == 2 * sorted(set(order)) and names != sorted(names):
            remark = f"the steps of {job!r} begin again here, and are read as alternatives"
            advice = "if these rows are another part or lot, give them another job"
            table.sheet.warn(f"{remark}; {advice}", (lines[half], table.columns["step"]))
            return


class _UnreadColumn:
    """What one column says in the rows of each job."""

    def __init__(self, table: Table, position: int, routes: Mapping[str, list[int]]) -> None:
        self._table, self._position, self._routes = table, position, routes
        self._heading = table.headings.get(position, "")
        self._name = quote(self._heading) if self._heading else "the column with no heading"
        self._texts = table.texts(position)

    def doubt_instances(self, faults: Faults) -> None:
        """Refuse a table of several shops, whose jobs would be run together."""
        if not INSTANCE.fits(self._heading):
            return
        for job, lines in self._routes.items():
            if len(found := dict.fromkeys(filter(None, map(self._texts.get, lines)))) > 1:
                cause = f"the table holds several instances: {job!r} is in {listed(found, 3)}"
                at = self._table.header, self._position
                faults.add(self._table.sheet, f"{cause}; put each in a file of its own", at)
                return

    def doubts_alternatives(self, steps: Steps) -> bool:
        """Point out alternatives that are described as different work, or as two whole routes."""
        if MACHINE.is_mentioned(self._heading) or TIME.is_mentioned(self._heading):
            return False
        describes = OPERATION.fits(self._heading) or any(
            kind.is_mentioned(self._heading) for kind in (DESCRIPTION, PRODUCT, ORDER, _DRAWING)
        )
        for job, lines in self._routes.items():
            filled = [line for line in lines if line in self._texts]
            groups = groupby(filled, self._texts.get)
            blocks = [{steps[line] for line in block} for _, block in groups]
            begins_again = any(a & b and min(b) < max(a) for a, b in pairwise(blocks))
            if not (describes or begins_again):
                continue
            firsts: dict[int, int] = {}
            for line in filled:
                first, text = self._texts[firsts.setdefault(steps[line], line)], self._texts[line]
                shorter, longer = sorted((first.casefold(), text.casefold()), key=len)
                # "Keyway with the milling head" is still the work "Keyway".
                if longer != shorter and not (describes and longer.startswith(f"{shorter} ")):
                    rows = f"the rows of {job!r} with {quote(first)} and {quote(text)}"
                    remark = f"{rows} under {self._name} have the same step, so only one is run"
                    advice = "if both are needed, give them different steps or jobs"
                    self._table.sheet.warn(f"{remark}; {advice}", (line, self._position))
                    return True
        return False

    def doubt_row_order(self, faults: Faults) -> None:
        """Find a column that runs like a step, and disagrees with a step for each row."""
        runs = [[self._texts.get(line, "") for line in lines] for lines in self._routes.values()]
        sheet, at = self._table.sheet, (self._table.header, self._position)
        machines = self._table.texts(self._table.columns["machine"])
        repeats = any(
            self._texts.get(a, "") == self._texts.get(b) and machines.get(a) != machines.get(b)
            for lines in self._routes.values()
            for a, b in pairwise(lines)
        )
        varies = any(len({*run} - {""}) > 1 for run in runs)
        advice = "if it is the step, head it 'step'"
        suggests = f"each row is read as a step, though {self._name} suggests alternatives"
        if _ALTERNATIVE.is_mentioned(self._heading):
            if varies:
                sheet.warn(f"{suggests}; {NUMBER_THEM}", at)
        elif any(kind.fits(self._heading) for kind in (DESCRIPTION, OPERATION, SEQUENCE)):
            # One description for all the rows of a job is that of its part.
            if repeats and (varies or not DESCRIPTION.fits(self._heading)):
                sheet.warn(f"{suggests}; {NUMBER_THEM}", at)
        elif any(kind.is_mentioned(self._heading) for kind in _NO_STEPS) or not counts_steps(runs):
            return
        elif not all(map(is_in_order, runs)):
            remark = f"the steps are read in the order of the rows, not of {self._name}"
            sheet.warn(f"{remark}; {advice}", at)
        elif repeats and sum(len(set(run)) > 1 for run in runs) > 1:
            cause = f"{self._name} repeats within a job like a step with alternatives"
            faults.add(sheet, f"{cause}; {advice}, and if not, head it 'note'", at)
        elif repeats:
            sheet.warn(f"each row is read as a step, though {self._name} repeats; {advice}", at)
