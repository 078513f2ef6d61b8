"""The machines of a shop, and the travel between them."""

from collections.abc import Iterable, Sequence

from jsmh.formats.files import FilePath
from jsmh.formats.tables.cells.sheet import Faults, Sheet, check_size, listed
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.routing.rows import Routing, Step
from jsmh.formats.tables.shops.routing.step_labels import are_numbered_alike, numbers_in
from jsmh.formats.tables.shops.settings import Settings
from jsmh.formats.tables.shops.sources import (
    EMPTY_TRAVEL,
    MACHINES,
    ROUTING,
    TRAVEL,
    sheet_in,
)
from jsmh.formats.tables.shops.travel.bare_matrix import is_bare, with_places
from jsmh.formats.tables.shops.travel.times import Travel, read_travel_table
from jsmh.formats.tables.shops.unread import report_unread
from jsmh.model import Time, Transport
from jsmh.model.errors import hint
from jsmh.model.limits import MAX_PLACES

_NO_TRAVEL = "there are no travel times; add a sheet Travel, or give a table with --travel"


def read_travel(
    path: FilePath,
    *,
    empty_travel: FilePath | None = None,
    places: Sequence[str] | None = None,
    machines: Sequence[str] = (),
    station: str | None = None,
    encoding: str | None = None,
) -> Transport:
    """Read travel tables alone, for one vehicle: among `places` if given, else among their own.

    A matrix with no names is for `machines`, after the station if it has a row more.
    """
    sheets = []
    for role, file in ((TRAVEL, path), (EMPTY_TRAVEL, empty_travel)):
        if file is not None:
            sheet = sheet_in(file, role, encoding)
            if machines:
                sheet, station = with_places(sheet, machines, station)
            sheets.append(sheet)
    if places and station is not None and station not in places:
        places = [station, *places]
    spelling = Spelling()
    with Faults.collected() as faults:
        durations = Durations(faults)
        read = (read_travel_table(sheet, spelling, durations, faults) for sheet in sheets)
        tables = [table for table in read if table]
        durations.report()
        faults.stop_if_any()
        places = places or tables[0].places
        matrices = [_matrix(table, places, spelling, faults) for table in tables]
    report_unread(path, sheets)
    return Transport(places, *matrices, station=station)


class Places:
    """Reads the travel tables of one shop, and checks them against its routing and Settings."""

    def __init__(
        self,
        sheets: dict[str, Sheet],
        settings: Settings,
        spelling: Spelling,
        durations: Durations,
        faults: Faults,
    ) -> None:
        self._sheets, self._settings, self._spelling = sheets, settings, spelling
        self._durations, self._faults = durations, faults

    def read(
        self, routing: Routing, vehicles: int | None, station: str | None
    ) -> tuple[dict[str, list[Step]], list[str], Transport | None]:
        """Return the routes with each machine spelt one way, the machines and the transport."""
        station = self._name_bare_matrices(routing, station)
        travel, empty = self._travel(TRAVEL), self._travel(EMPTY_TRAVEL)
        machine_named = self._settle_machines(routing, travel)
        routes = routing.routes(machine_named, self._faults)
        machines = self._order_machines(machine_named.values(), travel)
        if TRAVEL not in self._sheets:
            self._check_needs_no_travel(vehicles, station)
        transport = self._transport(travel, empty, machines, vehicles, station) if travel else None
        return routes, machines, transport

    def _name_bare_matrices(self, routing: Routing, station: str | None) -> str | None:
        """Name the places of a matrix that has none, if the machines have numbers to go by."""
        machines = [*routing.first_cells()]
        for role in (TRAVEL, EMPTY_TRAVEL):
            if (sheet := self._sheets.get(role)) and machines and is_bare(sheet):
                if not are_numbered_alike(machines):
                    raise sheet.error(
                        "the matrix has no names; put the places in its first row and column"
                    )
                named = station or self._spelling.name(self._settings.cells.get("station")) or None
                self._sheets[role], found = with_places(
                    sheet, sorted(machines, key=numbers_in), named
                )
                station = station if found == named else found
        return station

    def _travel(self, role: str) -> Travel | None:
        if role not in self._sheets:
            return None
        return read_travel_table(self._sheets[role], self._spelling, self._durations, self._faults)

    def _settle_machines(self, routing: Routing, travel: Travel | None) -> dict[str, str]:
        """Return the machine that each typed name means: the travel table's spelling counts."""
        sheet, typed = routing.sheet, routing.first_cells()
        machine_named = {name: name for name in typed}
        if not travel:
            check_size(len(typed), MAX_PLACES, "machines", sheet.source, sheet.place())
            self._spelling.check_distinct(sheet, typed, self._faults)
            return machine_named
        places = {self._spelling.key(place): place for place in travel.places}
        if len(typed) > 1 and not any(self._spelling.key(name) in places for name in typed):
            cause = f"it has no machine of the routing, such as {min(typed)!r}; its places are"
            self._faults.add(travel.sheet, f"{cause} {listed(travel.places, 5)}")
            return machine_named
        for name, at in typed.items():
            if not (place := places.get(self._spelling.key(name))):
                cause = f"the machine {name!r} has no travel times{hint(name, travel.places)}"
                self._faults.add(sheet, cause, at)
            elif place != name:
                sheet.warn(f"{name!r} is read as {place!r}, as in the travel table", at)
                machine_named[name] = place
        return machine_named

    def _order_machines(self, used: Iterable[str], travel: Travel | None) -> list[str]:
        """List machines as their own sheet does, then as the travel table or the routing does."""
        key = self._spelling.key
        machines = {key(name): name for name in used}
        own: list[str] = []
        if sheet := self._sheets.get(MACHINES):
            cells = {(line, min(row)): row[min(row)] for line, row in sheet.rows.items()}
            own = list(self._spelling.read(sheet, cells, self._faults).values())[1:]
        order = [*own, *(p for p in (travel.places if travel else ()) if key(p) in machines)]
        return list(dict.fromkeys([*(machines.get(key(n), n) for n in order), *machines.values()]))

    def _check_needs_no_travel(self, vehicles: int | None, station: str | None) -> None:
        if EMPTY_TRAVEL in self._sheets:
            self._faults.add(self._sheets[EMPTY_TRAVEL], f"apart from these, {_NO_TRAVEL}")
        for key, flag in (("vehicles", vehicles), ("station", station), ("start", None)):
            if flag is not None:
                self._faults.add(Sheet(self._sheets[ROUTING].source, {}), f"--{key}: {_NO_TRAVEL}")
            elif key in self._settings.cells:
                self._settings.refuse(key, _NO_TRAVEL)

    def _transport(
        self,
        travel: Travel,
        empty: Travel | None,
        machines: Sequence[str],
        vehicles: int | None,
        station: str | None,
    ) -> Transport:
        vehicles = self._settings.count("vehicles") if vehicles is None else vehicles
        station, start = self._place("station", station, travel), self._place("start", None, travel)
        if (returns := self._settings.yes("return_to_station")) and station is None:
            self._settings.refuse("return_to_station", "there is no station to return to")
        empty_times = _matrix(empty, travel.places, self._spelling, self._faults) if empty else None
        self._faults.stop_if_any()
        # In a workbook that jsmh wrote, the row for the station is there and was left blank.
        is_open = station is None and not self._settings.are_by_jsmh
        if is_open and (unused := sorted(set(travel.places) - {*machines, start})):
            advice = "if jobs start there, name it with --station or in Settings"
            travel.sheet.warn(f"no job visits {unused[0]!r}; {advice}")
        return Transport(
            travel.places,
            travel.matrix(travel.places),
            empty_times,
            vehicles=vehicles,
            station=station,
            start=start,
            return_to_station=returns,
        )

    def _place(self, key: str, flag: str | None, travel: Travel) -> str | None:
        name = self._spelling.name(self._settings.cells.get(key)) if flag is None else flag
        for place in travel.places:
            if self._spelling.key(place) == self._spelling.key(name):
                return place
        cause = f"{name!r} has no travel times{hint(name, travel.places)}"
        if flag is not None:
            self._faults.add(travel.sheet, f"the {key} {cause}")
        elif name:
            self._settings.refuse(key, cause)
        return name or None


def _matrix(
    table: Travel, places: Sequence[str], spelling: Spelling, faults: Faults
) -> list[list[Time]]:
    """Return a table's times among places that were named elsewhere."""
    own = {spelling.key(place): place for place in table.places}
    for place in places:
        if spelling.key(place) not in own:
            faults.add(
                table.sheet, f"{place!r} is missing{hint(place, {*table.places} - {*places})}"
            )
    faults.stop_if_any()
    return table.matrix([own[spelling.key(place)] for place in places])
