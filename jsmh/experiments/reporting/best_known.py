"""Best known values of benchmark instances, from a CSV file."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from os import PathLike
from typing import Any, NamedTuple

from jsmh.formats.tables.records import Record, read_records
from jsmh.model import InputError, Instance, Objective, Result, Time
from jsmh.model.aims import as_objective
from jsmh.model.errors import some_of
from jsmh.model.times import as_time, format_time

_log = logging.getLogger("jsmh")


class Problem(NamedTuple):
    """What a row of the file is about. A fleet or an aim of None stands for any."""

    instance: str
    vehicles: int | None
    objective: Objective | None


@dataclass(frozen=True)
class BestKnown:
    """The best lower bound and the best value of each problem."""

    bounds: Mapping[Problem, tuple[Time, Time]]

    def add_to(self, rows: Sequence[dict[str, Any]]) -> None:
        """Give each run its column `best_known`, and warn of what does not fit."""
        doubts: list[str] = []
        unknown, aim_assumed = [], []
        for row in rows:
            problem = self._find(row["instance"], row["vehicles"], row["objective"])
            if problem is None:
                row["best_known"] = None
                unknown.append(row["instance"])
                continue
            lower, row["best_known"] = self.bounds[problem]
            doubts += _doubts(row, lower)
            if problem.objective is None and row["objective"] != "makespan":
                aim_assumed.append(row["instance"])
        for doubt in dict.fromkeys(doubts):
            _log.warning(f"{doubt}: is it the same problem?")
        if unknown:
            _log.warning(
                f"there is no best known value for {_few(unknown)} with this fleet and aim"
            )
        if aim_assumed:
            _log.warning(
                f"the best known values name no `objective` for {_few(aim_assumed)}, so they are "
                "taken as values of the instance's aim, and not as makespans"
            )

    def judge(self, shop: Instance, results: Sequence[Result]) -> Time | None:
        """Return one shop's best known value, with the same warnings about its results."""
        facts = {"instance": shop.name, "vehicles": shop.vehicles, "objective": shop.objective}
        rows: list[dict[str, Any]] = [
            {
                **facts,
                "solver": each.solver,
                "value": each.value,
                "value_bound": each.value_bound or 0,
            }
            for each in results
        ]
        self.add_to(rows)
        upper: Time | None = rows[0]["best_known"]
        return upper

    def _find(self, instance: str, vehicles: int, objective: Objective) -> Problem | None:
        """Return the row that says most about a run."""
        fitting = product((objective, None), (vehicles, None))
        problems = (Problem(instance, fleet, aim) for aim, fleet in fitting)
        return next(filter(self.bounds.__contains__, problems), None)


def _doubts(row: Mapping[str, Any], lower: Time) -> Iterable[str]:
    instance, upper = row["instance"], format_time(row["best_known"])
    if row["value"] < lower:
        yield f"{row['solver']} on {instance} is below the known lower bound {format_time(lower)}"
    if row["best_known"] < row["value_bound"]:
        proven = f"the proven lower bound {format_time(row['value_bound'])}"
        yield f"the best known value {upper} of {instance} is below {proven}"


def _few(instances: Iterable[str]) -> str:
    return some_of(sorted(set(instances)), 1)


def read_best_known(path: str | PathLike[str]) -> BestKnown:
    """Read the columns `instance` and `upper`, and `vehicles`, `objective` and `lower` if given."""
    bounds: dict[Problem, tuple[Time, Time]] = {}
    numeric = ["vehicles", "lower", "upper"]
    for row, record in enumerate(
        read_records(path, required=["instance", "upper"], numeric=numeric), 1
    ):
        name = str(record["instance"] or "").strip()
        try:
            if not name:
                raise ValueError("the instance has no name")
            known = _bounds(record)
            if bounds.setdefault(Problem(name, _fleet(record), _aim(record)), known) != known:
                raise ValueError("it is listed twice for one fleet and aim, with different values")
        except ValueError as error:
            place = f"instance {name!r}" if name else f"row {row} below the header"
            raise InputError(str(error), source=path, place=place) from None
    if not bounds:
        raise InputError("the file lists no instance", source=path)
    return BestKnown(bounds)


def _aim(record: Record) -> Objective | None:
    name = str(record.get("objective") or "").strip().lower()
    return as_objective(name) if name else None


def _fleet(record: Record) -> int | None:
    vehicles = record.get("vehicles")
    if vehicles is None:
        return None
    if not float(vehicles).is_integer() or float(vehicles) < 0:
        raise ValueError(f"`vehicles` must be a whole number of 0 or more, not {vehicles}")
    return int(vehicles)


def _bounds(record: Record) -> tuple[Time, Time]:
    if record["upper"] is None:
        raise ValueError("`upper`, the best known value, is missing")
    lower, upper = as_time(record.get("lower") or 0), as_time(record["upper"])
    if lower > upper:
        raise ValueError(f"`lower` ({lower}) is above `upper` ({upper})")
    return lower, upper
