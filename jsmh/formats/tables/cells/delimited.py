"""CSV and TSV files, as spreadsheets in any locale write and open them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from jsmh.formats.files import FilePath, read_text
from jsmh.formats.tables.cells.sheet import (
    MAX_CELLS,
    MAX_ROWS,
    Faults,
    Row,
    Sheet,
    check_size,
    check_width,
)
from jsmh.model import InputError

_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|:])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_QUOTED_FIELD_AND_SPACES = re.compile(r'("[^"]*+")(?: ++(?=[,;\t\n]|\Z))?')
# A spreadsheet would run the first kind as a formula, and reading would trim the second.
_NEEDS_APOSTROPHE = re.compile(r"'*[=+\-@\s]|.*\s\Z", re.DOTALL)


def read_delimited(
    path: FilePath,
    *,
    encoding: str | None = None,
    max_rows: int = MAX_ROWS,
    max_cells: int = MAX_CELLS,
) -> Sheet:
    """Read a file whose fields are separated by commas, semicolons or tabs. Rows are its lines."""
    text = read_text(path, encoding)
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _likeliest_separator(text[:20_000])
    # Excel may save a million rows of bare separators below a table.
    end = text.find("\n", len(text.rstrip(f"{separator} \n")))
    text = text[:end] if end >= 0 else text
    lines = text.count("\n") + 1
    check_size(lines, max_rows, "rows", path)
    check_size(lines + text.count(separator), max_cells, "cells", path)
    rows: dict[int, Row] = {}
    widths = {}
    for line, fields in _split(text, separator, path):
        row: Row = {column: cell for column, cell in enumerate(fields, 1) if cell.strip()}
        check_width(row, path, f"line {line}")
        if row:
            rows[line], widths[line] = row, len(fields)
    return Sheet(path, rows, comma_widths=widths if separator == "," else {})


def find_shifted_rows(sheet: Sheet, header: int, faults: Faults) -> None:
    """Find rows that a stray comma has shifted, as in an unquoted 12,5."""
    if not (width := sheet.comma_widths.get(header)):
        return
    below = {line: fields for line, fields in sheet.comma_widths.items() if line > header}
    # Some programs end every row but the header with a separator.
    usual = max(width, min(below.values(), default=0))
    for line, fields in below.items():
        if fields > width and (fields > usual or max(sheet.rows[line]) > width):
            cause = f"the row has {fields} cells under {width} headings"
            advice = 'a number or name with a comma needs quotes, as in "12,5"'
            faults.add(sheet, f"{cause}; {advice}", (line, fields))


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Return rows as CSV, with an apostrophe before text that would not stay as it is."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_guarded, row) for row in rows)
    return out.getvalue()


def unguarded(field: str) -> str:
    """Return the text that `csv_text` was given, or a typed field without its stray spaces."""
    return field[1:] if field[0] == "'" and _NEEDS_APOSTROPHE.match(field, 1) else field.strip()


def _guarded(value: object) -> object:
    if isinstance(value, str) and _NEEDS_APOSTROPHE.match(value):
        return f"'{value}"
    return None if value != value else value


def _likeliest_separator(sample: str) -> str:
    """Choose by clean fields, not by count: decimal commas can outnumber the semicolons."""
    lines = re.sub(r'"[^"\n]*"', "", sample).split("\n")

    def clean_fields(separator: str) -> int:
        split = (line.split(separator) for line in lines if separator in line)
        return sum(";" not in f and "\t" not in f.strip() for fields in split for f in fields)

    return max(",;\t", key=clean_fields)


def _split(text: str, separator: str, path: FilePath) -> Iterator[tuple[int, list[str]]]:
    text = _QUOTED_FIELD_AND_SPACES.sub(r"\1", text) if '" ' in text else text
    # Without `strict`, a quote left open would swallow the rows after it in silence.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for fields in reader:
            yield line, fields
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quote is out of place or never closed, or this is not a table ({error})"
        raise InputError(cause, source=path, place=f"line {line}") from None
