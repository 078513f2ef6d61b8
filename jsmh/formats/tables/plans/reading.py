"""Reading a plan back from the workbook that jsmh wrote."""

from collections.abc import Iterator, Sequence
from typing import Any

from jsmh.formats.documents import Document
from jsmh.formats.files import FilePath
from jsmh.formats.schedule_json import result_from_document
from jsmh.formats.tables.cells.sheet import Faults, Number, Sheet, text_of
from jsmh.formats.tables.cells.workbooks import Workbook
from jsmh.formats.tables.plans.overview import RESOURCE_HEADINGS
from jsmh.formats.tables.plans.record import RECORD, read_record
from jsmh.model import InputError, Result

_OF_A_MACHINE = ("Job", "Step", "Start", "End")
_OF_A_VEHICLE = ("Drive", "From", "To", *_OF_A_MACHINE)
_NUMBERS = ("Step", "Start", "End")
_FIGURES = {"Lower bound": "lower_bound", "Solver": "solver"}


def read_plan(workbook: Workbook, path: FilePath) -> Result:
    """Return the result in a workbook: from its hidden sheet, or else from its lists."""
    if RECORD in workbook.sheet_names:
        return read_record(workbook)
    if not {"Summary", "Jobs"} <= set(workbook.sheet_names):
        cause = f"this is no plan that jsmh wrote, or it has lost its hidden sheet {RECORD!r}"
        raise InputError(cause, source=path)
    summary = workbook.sheet("Summary")
    data: dict[str, Any] = {"machines": [], "vehicles": 0, "operations": [], "trips": []}
    for row in summary.rows.values():
        if key := _FIGURES.get(text_of(row.get(1))):
            data.setdefault(key, text_of(row.get(2)))
    with Faults.collected() as faults:
        for entry in _entries(summary, RESOURCE_HEADINGS, faults):
            name, sheet_name = (entry[heading] for heading in RESOURCE_HEADINGS)
            if sheet_name not in workbook.sheet_names:
                faults.add(summary, f"the list of {name!r}, sheet {sheet_name!r}, is missing")
            elif _headings(sheet := workbook.sheet(sheet_name), _OF_A_VEHICLE):
                data["vehicles"] += 1
                data["trips"] += _trips(data["vehicles"], _entries(sheet, _OF_A_VEHICLE, faults))
            else:
                data["machines"].append(name)
                entries = _entries(sheet, _OF_A_MACHINE, faults)
                data["operations"] += (_lowered(entry) | {"machine": name} for entry in entries)
    return result_from_document(Document(data, path))


def _trips(vehicle: int, drives: Iterator[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    fetching: dict[str, Any] = {}
    for drive in drives:
        if drive["Drive"] == "empty":
            time = round(drive["End"] - drive["Start"], 6)
            fetching = {"empty_from": drive["From"], "empty_time": time}
        else:
            yield _lowered(drive) | fetching | {"vehicle": vehicle}
            fetching = {}


def _lowered(entry: dict[str, Any]) -> dict[str, Any]:
    return {heading.lower(): value for heading, value in entry.items()}


def _headings(sheet: Sheet, wanted: Sequence[str]) -> tuple[int, dict[str, int]] | None:
    """Return the first row that has all these headings, and the column of each."""
    for line, row in sheet.rows.items():
        columns = {text_of(cell): column for column, cell in row.items()}
        if columns.keys() >= set(wanted):
            return line, {heading: columns[heading] for heading in wanted}
    return None


def _entries(sheet: Sheet, wanted: Sequence[str], faults: Faults) -> Iterator[dict[str, Any]]:
    """Yield the rows below some headings. A row with only one of those cells is a note."""
    if not (found := _headings(sheet, wanted)):
        faults.add(sheet, f"a plan has the headings {', '.join(wanted)} here")
        return
    top, columns = found
    for line, row in sheet.rows.items():
        if line <= top or sum(column in row for column in columns.values()) <= 1:
            continue
        entry: dict[str, Any] = {}
        for heading, column in columns.items():
            cell = row.get(column)
            if heading in _NUMBERS and isinstance(cell, Number):
                entry[heading] = cell.value
            elif heading not in _NUMBERS and text_of(cell):
                entry[heading] = cell if isinstance(cell, str) else text_of(cell)
            else:
                kind = "a number" if heading in _NUMBERS else "a name"
                faults.add(sheet, f"expected {kind} under {heading}", (line, column))
        if len(entry) == len(columns):
            yield entry
