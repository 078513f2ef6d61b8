"""The hidden sheet that holds the schedule file, since dates and labels leave some of it out."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from jsmh.formats.documents import Document
from jsmh.formats.limits import MAX_SCHEDULE_VALUES
from jsmh.formats.schedule_json import result_from_document, result_to_dict
from jsmh.formats.tables.cells.sheet import Cell, Date, Number, Sheet, text_of
from jsmh.formats.tables.cells.workbooks import Workbook
from jsmh.formats.tables.writers.xlsx_writer import Page, Value
from jsmh.model import InputError, Result

RECORD = "jsmh record"

_TITLE = "jsmh reads this sheet to replan. Please leave it as it is."
_CELL_LENGTH = 8_000
"""Well within what spreadsheets allow."""
_WATCHED = ("Job", "Start", "End")


def record_page(result: Result, lists: Iterable[Page]) -> Page:
    """Return the sheet for a result. It also has a digest of each list, to tell of edits."""
    digests = {page.name: _digest([dict(enumerate(row)) for row in page.rows]) for page in lists}
    text = json.dumps(result_to_dict(result) | {"lists": digests}, separators=(",", ":"))
    # A space at either end of a cell may be lost.
    text = text.replace(" ", r"\u0020")
    rows = [(text[at : at + _CELL_LENGTH],) for at in range(0, len(text), _CELL_LENGTH)]
    return Page(RECORD, rows, _TITLE, hidden=True)


def read_record(workbook: Workbook) -> Result:
    """Return the result that a workbook was written from."""
    sheet = workbook.sheet(RECORD)
    text = "".join(text_of(row.get(1)) for line, row in sorted(sheet.rows.items()) if line > 1)
    try:
        document = Document.parse(text, sheet.source, max_values=MAX_SCHEDULE_VALUES)
        result = result_from_document(document)
    except InputError as error:
        raise sheet.error(f"it is damaged, or from a later jsmh: {error.cause}") from None
    digests = document.data.get("lists")
    edited = [
        name
        for name, digest in (digests.items() if isinstance(digests, dict) else ())
        if name in workbook.sheet_names
        and digest != _digest(list(workbook.sheet(name).rows.values()))
    ]
    if edited:
        Sheet(sheet.source, {}).warn(
            f"jobs or times were edited in the lists of {', '.join(edited)}. Edits are not read: "
            "this is the plan as it was written. The shop's Progress sheet says what went otherwise"
        )
    return result


def _digest(rows: Sequence[dict[int, Value] | dict[int, Cell]]) -> str:
    """Digest the jobs and times of a list, so that notes, sorting and saving make no difference."""
    columns: list[int] = []
    lines = []
    for row in rows:
        if not columns:
            words = {_text(cell).partition(" (")[0]: column for column, cell in row.items()}
            columns = [words[word] for word in _WATCHED] if words.keys() >= {*_WATCHED} else []
        elif row.get(columns[-1]) is not None:
            lines.append([_text(row.get(column)) for column in columns])
    return hashlib.sha256(json.dumps(sorted(lines)).encode()).hexdigest()[:16]


def _text(cell: Value | Cell) -> str:
    value = cell.value if isinstance(cell, Number | Date) else cell
    if isinstance(value, datetime):
        return str((value + timedelta(seconds=0.5)).replace(microsecond=0))
    return f"{value:.12g}" if isinstance(value, int | float) else str(value).strip()
