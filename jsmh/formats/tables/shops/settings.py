"""The Settings sheet: rows of a key and its value."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from jsmh.formats.faults import quote
from jsmh.formats.limits import MAX_DEPTH
from jsmh.formats.tables.cells.notation import narrow
from jsmh.formats.tables.cells.sheet import (
    Address,
    Cell,
    Faults,
    Sheet,
    Unreadable,
    cell_name,
    text_of,
)
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.wording import split_heading
from jsmh.model.aims import Objective, as_objective
from jsmh.model.errors import FieldError, hint
from jsmh.model.limits import MAX_VEHICLES

FORMAT = 2
"""The newest layout. A plain shop is written as format 1, which every release reads."""

_KEYS = {
    spelling: key
    for key, spellings in {
        "vehicles": "vehicles ofvehicles vehiclecount fleet fleetsize agvs robots",
        "station": "station",
        "start": "start vehiclestart",
        "return_to_station": "returntostation",
        "plan_start": "planstart planstarts planningstart startofplan startdate planbeginn",
        "objective": "objective aim",
        "now": "now",
        "name": "name",
        "meta": "meta",
        "exact_names": "exactnames",
        "format": "format",
    }.items()
    for spelling in spellings.split()
}
_HEADINGS = {"key", "setting", "settings", "parameter", "option"}
_YES, _NO = {"yes", "y", "true", "1", "ja", "是"}, {"no", "n", "false", "0", "nein", "否"}


@dataclass(frozen=True)
class Settings:
    """The values that are filled in. Each is checked only if it is asked for."""

    sheet: Sheet
    faults: Faults
    cells: Mapping[str, Cell] = field(default_factory=dict)
    addresses: Mapping[str, Address] = field(default_factory=dict)

    @property
    def are_by_jsmh(self) -> bool:
        """Whether jsmh wrote the workbook, so that what it lacks is left out on purpose."""
        return "format" in self.cells

    def refuse(self, key: str, cause: str) -> None:
        """Note a fault in the value of a key."""
        self.faults.add(self.sheet, f"{key}: {cause}", self.addresses[key])

    def yes(self, key: str) -> bool:
        """Return a yes or no, which is no when left out."""
        text = text_of(self.cells.get(key, "no"))
        if text.casefold() not in _YES | _NO:
            self.refuse(key, f"expected yes or no, not {quote(text)}")
        return text.casefold() in _YES

    def count(self, key: str) -> int:
        """Return a whole number, which is 1 when left out."""
        text = narrow(text_of(self.cells.get(key, "1")))
        whole = re.fullmatch(r"([0-9]{1,9})([.,]00?)?", text)
        if whole and 1 <= int(whole[1]) <= MAX_VEHICLES:
            return int(whole[1])
        self.refuse(key, f"expected a whole number from 1 to {MAX_VEHICLES:,}, not {quote(text)}")
        return 1

    def objective(self) -> Objective | None:
        """Return the aim, if one is named."""
        if "objective" in self.cells:
            try:
                words = re.findall(r"[^\W_]+", text_of(self.cells["objective"]).casefold())
                return as_objective("-".join(words))
            except FieldError as error:
                self.refuse("objective", error.cause)
        return None

    def table(self, key: str) -> Table | None:
        """Return a value as a column of one row, so that it is read as any other column is."""
        if key not in self.cells:
            return None
        line, column = self.addresses[key]
        row = self.sheet.rows[line]
        table = Table(self.sheet, 0, {line: row}, headings={column: text_of(row[min(row)])})
        table.take(key, column)
        return table

    def meta(self) -> dict[str, Any]:
        """Return how the shop was generated, which is kept as JSON."""
        try:
            meta = json.loads(text_of(self.cells.get("meta", "{}")))
            if isinstance(meta, dict) and _depth(meta) <= MAX_DEPTH:
                return meta
        except (ValueError, RecursionError):
            pass
        self.refuse("meta", 'expected JSON such as {"pror": 0.2}')
        return {}


def read_settings(sheet: Sheet, faults: Faults) -> Settings:
    """Find each key's value. A title, a header and a column of remarks are passed over."""
    cells: dict[str, Cell] = {}
    addresses: dict[str, Address] = {}
    rows = {line: row for line, row in sheet.rows.items() if len(row) > 1}
    for line in sheet.rows.keys() - rows.keys():
        ((position, alone),) = sheet.rows[line].items()
        label, *value = re.split("[:=]", text_of(alone), maxsplit=1)
        if any(value) and split_heading(label)[0] in _KEYS:
            faults.add(sheet, "a key and its value need a cell each", (line, position))
    column = min((sorted(row)[1] for row in rows.values()), default=0)
    top = min(rows, default=0)
    for line, row in rows.items():
        label, at = text_of(row[min(row)]), (line, column)
        spelling = split_heading(label)[0] or label.casefold()
        if line == top and (
            spelling in _HEADINGS or text_of(row.get(column)).casefold() == "value"
        ):
            continue
        if not (key := _KEYS.get(spelling)):
            known = hint(label, _KEYS.values()) or "; expected vehicles, station, start or the like"
            faults.add(sheet, f"unknown setting {quote(label)}{known}", (line, min(row)))
        elif key in addresses:
            faults.add(sheet, f"{key} is already set in {cell_name(addresses[key])}", at)
        elif isinstance(cell := row.get(column), Unreadable):
            faults.add(sheet, cell.cause, at)
        elif cell is not None:
            cells[key], addresses[key] = cell, at
    settings = Settings(sheet, faults, cells, addresses)
    if (version := settings.count("format")) > FORMAT:
        cause = f"format {version} is newer than this jsmh reads ({FORMAT}); upgrade jsmh"
        raise sheet.error(cause, addresses["format"])
    return settings


def _depth(value: object) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(_depth, value.values() if isinstance(value, dict) else value), default=0)
