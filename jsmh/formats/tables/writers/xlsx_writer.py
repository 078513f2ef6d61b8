"""Workbooks that are easy to read on screen and on paper, and in which text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import Any, TypeAlias

from jsmh.formats.files import FilePath, write_bytes
from jsmh.model.text import display_width

Value: TypeAlias = str | int | float | date | None

_MAX_TITLE = 31
_FIRST_DATE = date(1900, 3, 1)
"""Spreadsheets disagree about the days before, so those are written as text."""


class Share(float):
    """A fraction, to be shown as a percentage."""


class Heading(tuple[Value, ...]):
    """A row of column headings."""


class Faint(tuple[Value, ...]):
    """A row that matters less than its neighbours."""


class Alert(tuple[Value, ...]):
    """A row that must catch the eye, on paper too."""


class Divider(tuple[Value, ...]):
    """A row that names the group of rows below it. Its text may run on into the next columns."""


class Remark(tuple[Value, ...]):
    """A row of one sentence, which is wrapped across all columns and so widens none."""


@dataclass(frozen=True)
class Page:
    """A sheet to write. `title` stands above its rows, and stays put with a lone Heading on top."""

    name: str
    rows: Sequence[Sequence[Value]]
    title: str | None = None
    _: KW_ONLY
    landscape: bool = False
    hidden: bool = False


def sheet_names(wishes: Iterable[str]) -> list[str]:
    """Return for each wish a name that Excel accepts, and that differs from the others."""
    names: list[str] = []
    taken = {"history"}  # Excel keeps it for itself.
    for wish in wishes:
        stem = re.sub(r"[\\/?*:\[\]]|_(?=x[0-9A-Fa-f]{4}_)", "-", wish)
        name, copy = _cut(stem, _MAX_TITLE), 1
        while name.casefold() in taken:
            copy += 1
            name = f"{_cut(stem, _MAX_TITLE - 3 - len(str(copy)))} ({copy})"
        taken.add(name.casefold())
        names.append(name)
    return names


def write_pages(pages: Iterable[Page], path: FilePath) -> None:
    """Write a workbook whole or not at all."""
    from openpyxl import Workbook  # slow to import, and CSV files do without it

    workbook = Workbook(write_only=True)
    for page in pages:
        sheet = workbook.create_sheet(page.name)
        _lay_out(sheet, page)
        _write_rows(sheet, page)
        # An open sheet holds a file, and a large shop has more sheets than a process may open.
        sheet.close()
    data = io.BytesIO()
    workbook.save(data)
    write_bytes(path, data.getvalue())


def _cut(name: str, length: int) -> str:
    """Shorten a sheet's name. Excel counts in UTF-16, and allows no apostrophe at either end."""
    short = name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")
    return short.strip("' ") or "-"


def _lay_out(sheet: Any, page: Page) -> None:
    from openpyxl.utils import get_column_letter

    widths: dict[int, int] = {}
    for row in page.rows[:1000]:
        for column, value in enumerate(() if isinstance(row, Divider | Remark) else row, 1):
            lines = _lines(value) if isinstance(row, Heading) and page.landscape else [value]
            widths[column] = max(widths.get(column, 6), *map(_width, lines))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 70) + 3
    top = 2 if page.title else 1
    for line, row in enumerate(page.rows, top):
        if isinstance(row, Remark):
            room = sum(min(width, 70) for width in widths.values()) or 10
            sheet.merged_cells.add(f"A{line}:{get_column_letter(max(widths, default=1))}{line}")
            sheet.row_dimensions[line].height = min(400, 15 * (1 + _width(row[0]) // room))
        elif isinstance(row, Heading) and page.landscape and any(_lines(it)[1:] for it in row):
            sheet.row_dimensions[line].height = 30
    headings = [row for row in page.rows if isinstance(row, Heading)]
    if len(headings) == 1 and page.rows[0] is headings[0]:
        sheet.freeze_panes = f"A{top + 1}"
        sheet.print_title_rows = f"1:{top}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.print_options.gridLines = True
    if page.landscape:
        sheet.page_setup.orientation = "landscape"
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.page_margins.top, sheet.page_margins.bottom = 0.5, 0.8
        sheet.oddFooter.center.text = "&A, page &P"
    if page.hidden:
        sheet.sheet_state = "hidden"


def _lines(heading: Value) -> Sequence[Value]:
    """Return the lines that a heading may wrap into: its unit can go below it."""
    return (
        heading.rsplit(" ", 1) if isinstance(heading, str) and heading.endswith(")") else [heading]
    )


def _width(value: Value) -> int:
    if isinstance(value, date):
        return len(_date_format(value, seconds=_has_seconds(value)))
    text = "" if value is None or isinstance(value, Share) else str(value)
    return display_width(text)


def _has_seconds(value: Value) -> bool:
    return isinstance(value, datetime) and bool(value.second or value.microsecond)


def _date_format(value: date, *, seconds: bool) -> str:
    if not isinstance(value, datetime):
        return "ddd yyyy-mm-dd"
    return "ddd yyyy-mm-dd hh:mm" + ":ss" * seconds


def _write_rows(sheet: Any, page: Page) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, PatternFill

    # Times line up only if all of a column show their seconds, or none.
    with_seconds = {
        column for row in page.rows for column, it in enumerate(row) if _has_seconds(it)
    }

    def cell(value: Value, column: int = 0, **style: object) -> object:
        if isinstance(value, date) and value.toordinal() < _FIRST_DATE.toordinal():
            value = str(value)
        if not style and not isinstance(value, str | Share | date):
            return value
        content: Any = _escaped(value) if isinstance(value, str) else value
        written = WriteOnlyCell(sheet, content)
        if isinstance(value, Share):
            written.number_format = "0%"
        elif isinstance(value, date):
            written.number_format = _date_format(value, seconds=column in with_seconds)
        elif isinstance(value, str):
            # openpyxl takes "=..." for a formula, and Excel would once the cell is edited.
            written.data_type = "s"
            if value.startswith(("=", "+", "-", "@")):
                written.quotePrefix = True
        for name, setting in style.items():
            setattr(written, name, setting)
        return written

    bold, grey = Font("Calibri", 11, bold=True), Font("Calibri", 11, italic=True, color="666666")
    fill = PatternFill("solid", fgColor="DDE5F0")
    indented = Alignment("left", indent=1)
    styles: dict[type, dict[str, object]] = {
        Faint: {"font": grey},
        Alert: {"font": Font("Calibri", 11, bold=True, color="B3261E")},
        Remark: {"alignment": Alignment(vertical="top", wrap_text=True)},
        Divider: {"font": bold, "fill": PatternFill("solid", fgColor="F0F0F0")},
    }
    if page.title:
        sheet.append([cell(page.title, font=Font("Calibri", 14, bold=True))])
    for index, row in enumerate(page.rows):
        if isinstance(row, Heading):
            below = page.rows[index + 1 : index + 50]
            sides = (Alignment(_side(below, i), wrap_text=page.landscape) for i in range(len(row)))
            styled = zip(row, sides, strict=True)
            sheet.append([cell(v, font=bold, fill=fill, alignment=side) for v, side in styled])
        else:
            style = styles.get(type(row), {})
            # Text would otherwise touch a number to its left.
            apart = style | {"alignment": indented}
            sheet.append(
                [
                    cell(value, column, **(apart if _follows_a_number(left, value) else style))
                    for column, (left, value) in enumerate(pairwise((None, *row)))
                ]
            )


def _follows_a_number(left: Value, value: Value) -> bool:
    return isinstance(value, str) and isinstance(left, int | float | date)


def _side(rows: Sequence[Sequence[Value]], column: int) -> str:
    """Align a heading with what is below it."""
    below = (row[column] for row in rows if column < len(row) and row[column] is not None)
    return "right" if isinstance(next(below, None), int | float | date) else "left"


def _escaped(text: str) -> str:
    """Guard what a workbook would decode, as it does _x000D_, and encode what it cannot hold."""
    special = r"_(?=x[0-9A-Fa-f]{4}_)|[\0-\x08\x0b-\x1f]"
    return re.sub(special, lambda match: f"_x{ord(match[0]):04X}_", text)
