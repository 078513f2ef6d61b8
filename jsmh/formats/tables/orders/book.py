"""What an order book adds to a routing: jobs with their terms, setups, calendars and the floor."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

from jsmh.formats.tables.cells.sheet import Faults, Sheet
from jsmh.formats.tables.orders.columns import ColumnReader
from jsmh.formats.tables.orders.downtime import read_downtime
from jsmh.formats.tables.orders.join import read_orders
from jsmh.formats.tables.orders.moments import FOR_DATES, Moments
from jsmh.formats.tables.orders.order import Order
from jsmh.formats.tables.orders.progress import read_progress, read_states
from jsmh.formats.tables.orders.resources import Resources
from jsmh.formats.tables.orders.routes import Routes
from jsmh.formats.tables.orders.scope import FOR_PROGRESS, FOR_SETUPS, Scope
from jsmh.formats.tables.orders.setups import read_setups
from jsmh.formats.tables.orders.shifts import read_shifts
from jsmh.formats.tables.shops import sources
from jsmh.formats.tables.shops.durations import Durations
from jsmh.formats.tables.shops.names import Spelling
from jsmh.formats.tables.shops.routing.rows import Routing, Step
from jsmh.formats.tables.shops.settings import Settings
from jsmh.model import Calendar, Clock, InputError, Time
from jsmh.model.aims import DUE_DATE_AIMS, Objective
from jsmh.model.clock import SECONDS


class OrderBook:
    """Reads the tables around a routing. The flags take the place of what the Settings say."""

    def __init__(
        self,
        sheets: Mapping[str, Sheet],
        settings: Settings,
        spelling: Spelling,
        faults: Faults,
        *,
        flagged: Collection[str],
        objective: Objective | None,
        plan_start: date | None,
    ) -> None:
        self._settings, self._faults = settings, faults
        self._objective = objective or settings.objective()
        has_start = plan_start is not None or "plan_start" in settings.cells
        version = settings.count("format") if settings.are_by_jsmh else 0
        self._scope = Scope(sheets, flagged, has_start, bool(self._objective), version)
        # Six decimals of an hour cannot hold 08:20. A shop that jsmh wrote keeps its own clock.
        keeps_hours = not has_start or (self._scope.is_format_2 and "plan_start" in settings.cells)
        self.durations = Durations(faults, keeps_hours=keeps_hours)
        self._dates = Moments(sheets.values(), self.durations, faults)
        self._dates.begin(plan_start, settings.table("plan_start"))
        self.reader = ColumnReader(spelling, self.durations, self._dates, faults)

    @property
    def has_quantities(self) -> bool:
        """Whether the routing is for any quantity, and Orders says how many."""
        joined_by = self._scope.joined_by
        return joined_by == "product" or (joined_by == "order" and self._scope.lacks_quantities)

    def read(
        self,
        routing: Routing,
        routes: Mapping[str, Sequence[Step]],
        resources: Resources,
        now: Time | date | None,
    ) -> tuple[list[Order], dict[str, Any]]:
        """Return the orders, and the instance's fields other than its machines and transport."""
        clock, scope = self._clock(routing.sheet), self._scope
        orders = read_orders(Routes(routing, routes, self.reader, scope), self.reader, scope)
        self._faults.stop_if_any()
        sheet = scope.sheet(sources.SETUPS, scope.wants_setups or routing.per_piece, FOR_SETUPS)
        products = None if scope.is_format_2 else routes.keys()
        setups, families = read_setups(sheet, self.reader, orders, resources, products)
        fields = {
            "jobs": [order.job(families.get(order.name)) for order in orders],
            "objective": self._objective or "makespan",
            "setups": setups,
            "clock": clock,
            "calendars": self._calendars(resources, clock),
            "floor": self._floor(orders, resources, now),
        }
        self._say_what_is_left(routing.sheet, orders)
        return orders, fields

    def _clock(self, routing: Sheet) -> Clock | None:
        if not self._dates.start:
            return None
        if (unit := self.durations.unit) is None or unit not in SECONDS:
            stated = f"its times are in {unit!r}" if unit else "this table states none"
            cause = f"a plan start needs the unit s, min or h, and {stated}"
            raise routing.error(f"{cause}; put it in the heading, as in 'Time (min)'")
        return Clock(self._dates.start, unit)

    def _calendars(self, resources: Resources, clock: Clock | None) -> list[Calendar]:
        scope, calendars = self._scope, []
        if sheet := scope.sheet(sources.SHIFTS, scope.has_start, FOR_DATES):
            if not clock:
                raise sheet.error(f"shifts need a plan start; {FOR_DATES}")
            calendars += read_shifts(sheet, self.reader, resources)
        for role in (sources.DOWNTIME, sources.MAINTENANCE, sources.HOLIDAYS):
            if sheet := scope.sheet(role, scope.has_start or scope.is_format_2, FOR_DATES):
                calendars += read_downtime(sheet, self.reader, resources, clock)
        return calendars

    def _floor(
        self, orders: Sequence[Order], resources: Resources, now: Time | date | None
    ) -> dict[str, object]:
        """The Settings' own `now` wins, since it says how old the Progress sheet is."""
        scope, setting = self._scope, self._settings.table("now")
        is_asked = now is not None or setting is not None or scope.is_format_2
        progress = scope.sheet(sources.PROGRESS, is_asked, FOR_PROGRESS)
        states = scope.sheet(sources.STATES, is_asked or progress is not None, FOR_PROGRESS)
        jobs = read_progress(progress, self.reader, orders, resources) if progress else {}
        machines, vehicles = read_states(states, self.reader, resources) if states else ({}, {})
        if setting:
            now = next(iter(self.reader.moments(setting, "now").values()), None)
        elif not (jobs or machines or vehicles):
            now = None
        elif isinstance(now, date) and not scope.has_start:
            raise scope.sheets[sources.ROUTING].error(f"`now` is a date; {FOR_DATES}")
        return {"now": now, "jobs": jobs, "machines": machines, "vehicles": vehicles}

    def _say_what_is_left(self, routing: Sheet, orders: Sequence[Order]) -> None:
        left = self._scope.what_is_left()
        has_due = any("due" in order.terms for order in orders)
        if self._objective in DUE_DATE_AIMS and not has_due and FOR_DATES in left:
            cause = f"the aim {self._objective} needs the due dates, but {left[FOR_DATES]}"
            raise InputError(cause, source=routing.source)
        for sentence in left.values():
            routing.leave_unread(sentence)
