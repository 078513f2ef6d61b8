"""Reading a schedule from its JSON file, or from the workbook that jsmh wrote."""

from os import PathLike
from pathlib import Path

from jsmh.formats import tables
from jsmh.formats.documents import Document
from jsmh.formats.files import FilePath, read_text
from jsmh.formats.limits import MAX_SCHEDULE_VALUES
from jsmh.formats.schedule_json import result_from_document
from jsmh.formats.tables.cells.workbooks import open_workbook
from jsmh.model import InputError, Result, Schedule
from jsmh.model.errors import expect


def read_result(path: FilePath) -> Result:
    """Read a schedule with what its file says of the run that made it."""
    expect(path, str | PathLike, "the path of a file", "path")
    if Path(path).suffix.lower() == ".csv":
        cause = "a table cannot be read as a schedule; use the file of `--schedule plan.json`"
        raise InputError(f"{cause} or of `--schedule plan.xlsx`", source=path)
    if workbook := open_workbook(path):
        return tables.read_plan(workbook, path)
    document = Document.parse(read_text(path), path, max_values=MAX_SCHEDULE_VALUES)
    data = document.data
    if isinstance(data, dict) and "jobs" in data and "operations" not in data:
        raise InputError("this is an instance, not a schedule", source=path)
    return result_from_document(document)


def read_schedule(path: FilePath) -> Schedule:
    """Read a schedule from a JSON file or a plan's workbook. `check` says if it is feasible."""
    return read_result(path).schedule
