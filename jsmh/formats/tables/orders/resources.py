"""The machines and vehicles that a row of the order book speaks of."""

import re
from collections.abc import Sequence

from jsmh.formats.faults import quote
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.shops.headings import Table
from jsmh.formats.tables.shops.wording import plain
from jsmh.model import Transport
from jsmh.model.calendars import FLEET
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_VEHICLES

_EVERYTHING = re.compile(r"all|any|\*|[-–—]|all resources|(whole )?(shop|plant|factory)|alle|全部")
_ALL_MACHINES = re.compile(r"(all|any|every) machines?|machines")
_FLEET = re.compile(r"(all )?(vehicles|agvs|robots|forklifts)|fleet")
_VEHICLE = re.compile(r"(?:vehicle|agv|robot|forklift)[ #-]*([0-9]{1,4})")


class Resources:
    """Finds machines and vehicles under the names that the model has for them.

    If a flag gave the size of the fleet, rows may name more vehicles, and `fleet` counts those too.
    """

    def __init__(
        self,
        reader: ColumnReader,
        machines: Sequence[str],
        transport: Transport | None,
        *,
        is_resized: bool,
    ) -> None:
        self.machines, self.transport = machines, transport
        self.fleet = transport.vehicles if transport else 0
        self._reader, self._most = reader, MAX_VEHICLES if is_resized and transport else self.fleet
        self._machines = reader.by_key(machines)
        self._places = reader.by_key(transport.locations if transport else ())

    def read(self, table: Table) -> dict[int, tuple[str, ...]]:
        """Return what each row names, which is nothing if it holds for all.

        A row is left out if it names only places of the travel table where no job is worked on.
        """
        named = self._reader.names(table, "resource")
        found: dict[int, tuple[str, ...]] = {line: () for line in table.rows if line not in named}
        for line, text in named.items():
            if self._reader.spelling.key(text) not in self._machines and _is(_EVERYTHING, text):
                found[line] = ()
                continue
            try:
                if resources := tuple(self._list(text)):
                    found[line] = resources
                elif self._reader.spelling.key(text) in self._places:
                    remark = f"{quote(text)} is no machine or vehicle, so this row is passed over"
                    table.sheet.warn(remark, (line, table.columns["resource"]))
            except ValueError as error:
                self._reader.refuse(table, line, "resource", str(error))
        return dict(sorted(found.items()))

    def rows_for_all_machines(self, table: Table) -> set[int]:
        """Return the rows that say 'all machines', which give way to a machine's own rows."""
        return {
            line
            for line, text in self._reader.names(table, "resource").items()
            if self._reader.spelling.key(text) not in self._machines and _is(_ALL_MACHINES, text)
        }

    def place(self, name: str | None) -> str | None:
        """Return a machine or another place as the shop spells it, or as it is if it is none."""
        if name is None:
            return None
        key = self._reader.spelling.key(name)
        return self._machines.get(key) or self._places.get(key, name)

    def _list(self, text: str) -> Sequence[str]:
        key = self._reader.spelling.key(text)
        if key in self._machines:
            return [self._machines[key]]
        if _is(_FLEET, text):
            return [FLEET] if self.fleet else []
        if vehicle := _is(_VEHICLE, text):
            if not 1 <= int(vehicle[1]) <= self._most:
                size = f"a fleet of {self.fleet}" if self.fleet else "no transport"
                raise ValueError(f"there is no {quote(text)} in a shop with {size}")
            self.fleet = max(self.fleet, int(vehicle[1]))
            return [f"vehicle {int(vehicle[1])}"]
        if _is(_ALL_MACHINES, text):
            return self.machines
        if key in self._places:
            return []
        if len(parts := re.split(r"[,;|，、]| and | & ", text)) > 1:
            return [name for part in parts if part.strip() for name in self._list(part.strip())]
        near = hint(text, self.machines) or "; vehicles are 'vehicles', or 'vehicle 2' for one"
        raise ValueError(f"{quote(text)} is no machine of the routing{near}")


def _is(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    return pattern.fullmatch(plain(text).strip())
