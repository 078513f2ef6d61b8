"""Cells that list several machines, such as "Saw, Laser", and names that only look so."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from jsmh.formats.faults import quote
from jsmh.formats.tables.cells.sheet import Address, Faults, Sheet, text_of
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.names import Spelling, first_cells
from jsmh.formats.tables.shops.routing.step_labels import are_numbered_alike
from jsmh.formats.tables.shops.wording import words_of

_BRACKETED = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")
_BAR, _COMMA, _OR = "[|;；]", r"[,，、](?:\s*or\s)?", r"\s(?:or|oder|ou|или)\s|或"
_SLASH, _SPACE = r"[/\\\n]", r"\s"
CHOICE_MARKS = (_BAR, _COMMA, _OR)
_JOINED = re.compile(r"[+&>→]|\s(?:and|und|then)\s", re.IGNORECASE)
_TOGETHER = re.compile(r"\s*[+&]\s*|\s(?:and|und|with|mit)\s", re.IGNORECASE)
_PLURALS = {"machines", "maschinen", "maquinas", "resources", "workcentres", "workcenters"}
_PLURALS |= {"eligible", "alternatives", "options", "list", "可选机器", "可选设备"}


class Pieces(NamedTuple):
    """The entries of a list in a cell, and the pattern that parts them."""

    entries: list[str]
    mark: str
    is_bracketed: bool


def split_list(text: str) -> Pieces:
    """Split a text at the likeliest mark that it holds, whether or not it is meant as a list."""
    inner = _BRACKETED.fullmatch(text)
    text = inner[1] if inner else text
    for mark in (*CHOICE_MARKS, _SLASH, _SPACE):
        entries = [entry.strip(" \r\n'\"") for entry in re.split(mark, text, flags=re.IGNORECASE)]
        if len(entries) > 1:
            if mark == _COMMA:  # The last entry may follow a word, as in "Saw, Mill or Laser".
                entries[-1:] = re.split(_OR, entries[-1])
            return Pieces([*filter(None, entries)], mark, bool(inner))
    return Pieces([text.strip(" '\"")], "", bool(inner))


def read_machines(
    table: Table, spelling: Spelling, travel: Sheet | None, faults: Faults
) -> dict[Address, list[str]]:
    """Return the machines in each cell. A name that the travel table has is never a list."""
    cells = table.cells("machine")
    names = spelling.read(table.sheet, cells, faults)
    first = {} if spelling.exact else first_cells(names)
    lists = _Lists(table, spelling, _names_in(travel, spelling) if travel else set(), first).read()
    return {at: lists.get(name, [name]) for at, name in names.items()}


class _Lists:
    """Weighs each name that could be a list against the other names."""

    def __init__(
        self, table: Table, spelling: Spelling, places: set[str], first: Mapping[str, Address]
    ) -> None:
        self._sheet, self._spelling, self._first = table.sheet, spelling, first
        heading = table.headings[table.columns["machine"]]
        self._is_plural = not _PLURALS.isdisjoint(words_of(heading))
        self._known = places | {*map(spelling.key, first)}
        # A name has spaces where its cell has line breaks, and those may part a list.
        self._split = {
            name: split_list(text if "\n" in (text := text_of(table.rows[line][column])) else name)
            for name, (line, column) in first.items()
            if spelling.key(name) not in places
        }

    def read(self) -> dict[str, list[str]]:
        """Return the entries of each name that is a list, and warn of what was open to doubt."""
        lists = self._settled() if self._spelling.lists else {}
        unsaid = (n for n in lists if not (self._is_plural or self._split[n].is_bracketed))
        for name in islice(unsaid, 1):
            remark = f"{quote(name)} is read as a choice of {' or '.join(map(repr, lists[name]))}"
            self._sheet.warn(remark, self._first[name])
        shared = self._shared_resources()
        for name, resource in islice(shared.items(), 1):
            remark = f"{quote(name)} is read as one machine, which does not keep {resource!r} busy"
            advice = "a step holds only one, so if it needs both, name the scarcer"
            self._sheet.warn(f"{remark}; {advice}", self._first[name])
        others = (n for n in self._split if n not in lists and n not in shared)
        for name in islice(filter(self._may_be_list, others), 1):
            advice = "give each a row, of the same step if they are alternatives"
            remark = f"{quote(name)} is read as one machine; if it is several, {advice}"
            self._sheet.warn(remark, self._first[name])
        return lists

    def _shared_resources(self) -> dict[str, str]:
        """Return names such as "Saw+Bob", each with a part of it that other steps use too."""
        parts = {
            n: _TOGETHER.split(n)
            for n, pieces in self._split.items()
            if pieces.mark not in CHOICE_MARKS
        }
        uses = Counter(part for found in parts.values() for part in {*found})
        return {
            name: part
            for name, found in parts.items()
            for part in reversed(found)
            if len(found) > 1 and all(found) and (self._is_known(part) or uses[part] > 1)
        }

    def _settled(self) -> dict[str, list[str]]:
        """Once one cell is surely a list, so is each that is written like it."""
        sure = {name: pieces for name, pieces in self._split.items() if self._is_list(pieces)}
        marks = {pieces.mark for pieces in sure.values()} & {*CHOICE_MARKS}
        brackets = any(pieces.is_bracketed for pieces in sure.values())
        return {
            name: [*map(self._spelling.name, entries)]
            for name, (entries, mark, is_bracketed) in self._split.items()
            if entries and (name in sure or mark in marks or (is_bracketed and brackets))
        }

    def _is_list(self, pieces: Pieces) -> bool:
        entries, mark, is_bracketed = pieces
        if len(entries) < 2:
            return bool(entries) and (is_bracketed or bool(mark)) and self._is_plural
        known = [*map(self._is_known, entries)]
        if mark == _SPACE:
            return are_numbered_alike(entries) and (all(known) or self._is_plural or is_bracketed)
        if all(known) or is_bracketed or are_numbered_alike(entries):
            return True
        # What follows a machine's name may only describe it, as in "Lathe, large".
        is_even = len({entry[0].islower() for entry in entries}) == 1
        if mark == _COMMA:
            return any(known[1:]) or (self._is_plural and is_even)
        return mark in CHOICE_MARKS and (any(known) or self._is_plural)

    def _may_be_list(self, name: str) -> bool:
        entries, mark, _ = self._split[name]
        if mark in CHOICE_MARKS or (mark == _SPACE and are_numbered_alike(entries)):
            return True
        parts = entries if mark == _SLASH else [p.strip(" -") for p in _JOINED.split(name)]
        if len(parts) > 1:
            return are_numbered_alike(parts) or any(map(self._is_known, parts))
        ends = re.split(r"-|\.\.|\sto\s", name)
        is_range = are_numbered_alike(ends) and not name[0].isdigit()
        return len(ends) > 1 and (is_range or all(map(self._is_known, ends)))

    def _is_known(self, name: str) -> bool:
        return self._spelling.key(name) in self._known


def _names_in(travel: Sheet, spelling: Spelling) -> set[str]:
    cells = {cell for row in travel.rows.values() for cell in row.values()}
    names = map(spelling.name, cells)
    return {spelling.key(name) for name in names if not re.fullmatch(r"[\d.,]*", name)}
