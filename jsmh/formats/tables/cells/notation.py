"""Numbers written as text, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from functools import cached_property

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Sheet

_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，：−\u00a0\u202f’", "0123456789.,:-  '")
_WITH_MARK = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d?\d?([{other} ']\d\d\d)+)([{mark}]\d*)?(e[+-]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
_AS_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_MAX_LENGTH = 40


class Notation:
    """Reads the numbers of one table. The clear ones, such as 12,5, settle those like 1,250."""

    def __init__(self, sheet: Sheet, columns: Iterable[int]) -> None:
        self._sheet = sheet
        self._columns = set(columns)

    def number(self, text: str) -> int | float:
        """Return the number that a text stands for, or raise ValueError with the cause."""
        text = narrow(text)
        if text.isascii() and text.isdigit() and len(text) <= _MAX_LENGTH:
            return int(text)
        readings = _readings(text)
        if not readings:
            raise ValueError(f"{quote(text)} is not a number")
        if len(set(readings.values())) == 1:
            value = next(iter(readings.values()))
        else:
            value = readings[self._decimal_mark(text)]
        return int(value) if value.is_integer() else value

    def _decimal_mark(self, text: str) -> str:
        if len(self._marks) == 1:
            return next(iter(self._marks))
        if not self._marks and "." in text and self._sheet.comma_widths:
            return "."
        whole, fraction = re.split("[.,]", text)
        raise ValueError(
            f"{text!r} could be {whole}{fraction} or {float(f'{whole}.{fraction}')}, and the other "
            f"numbers do not settle it; write {whole}{fraction} or {text}0"
        )

    @cached_property
    def _marks(self) -> set[str]:
        rows = self._sheet.rows.values()
        cells = {cell for row in rows for column, cell in row.items() if column in self._columns}
        readings = (_readings(narrow(cell)) for cell in cells if isinstance(cell, str))
        return {mark for marks in readings if len(marks) == 1 for mark in marks}


def narrow(text: str) -> str:
    """Trim a number, and replace the digits and signs of East Asian keyboards."""
    return text.strip() if text.isascii() else text.strip().translate(_FULL_WIDTH)


def _readings(text: str) -> dict[str, float]:
    """Return the value of a text under each decimal mark that can make sense of it."""
    values = {
        mark: float(text.translate(_AS_PYTHON[mark]))
        for mark, pattern in _WITH_MARK.items()
        if len(text) <= _MAX_LENGTH and pattern.fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}
