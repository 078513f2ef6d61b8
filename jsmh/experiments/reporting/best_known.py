"""Best known makespans of benchmark instances, from a CSV file."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

from jsmh.formats.tables.records import Record, read_records
from jsmh.model import InputError, Instance, Result, Time
from jsmh.model.times import as_time

_log = logging.getLogger("jsmh")


@dataclass(frozen=True)
class BestKnown:
    """Bounds on the optimum by instance and fleet. A fleet of None stands for any."""

    bounds: Mapping[tuple[str, int | None], tuple[Time, Time]]

    def lookup(self, instance: str, vehicles: int) -> tuple[Time, Time] | None:
        """Return the best lower bound and the best makespan, or None if the file has neither."""
        return self.bounds.get((instance, vehicles)) or self.bounds.get((instance, None))

    def add_to(self, rows: Sequence[dict[str, Any]]) -> None:
        """Give each run its column `best_known`, and warn of what does not fit."""
        for row in rows:
            lower, row["best_known"] = self.lookup(row["instance"], row["vehicles"]) or (0, None)
            if row["makespan"] < lower:
                run = f"{row['solver']} on {row['instance']}"
                _log.warning(
                    f"{run} is below the known lower bound {lower}: is it the same problem?"
                )
        if unknown := sorted({row["instance"] for row in rows if row["best_known"] is None}):
            others = f" and {len(unknown) - 1:,} more" if len(unknown) > 1 else ""
            _log.warning(f"there is no best known value for {unknown[0]}{others} with this fleet")

    def judge(self, shop: Instance, results: Sequence[Result]) -> Time | None:
        """Return one shop's best known value, with the same warnings about its results."""
        facts = {"instance": shop.name, "vehicles": shop.vehicles}
        rows: list[dict[str, Any]] = [
            {**facts, "solver": result.solver, "makespan": result.makespan} for result in results
        ]
        self.add_to(rows)
        upper: Time | None = rows[0]["best_known"]
        return upper


def read_best_known(path: str | PathLike[str]) -> BestKnown:
    """Read the columns `instance` and `upper`, and `vehicles` and `lower` where they are given."""
    bounds: dict[tuple[str, int | None], tuple[Time, Time]] = {}
    numeric = ["vehicles", "lower", "upper"]
    for row, record in enumerate(
        read_records(path, required=["instance", "upper"], numeric=numeric), 1
    ):
        name = str(record["instance"] or "").strip()
        try:
            if not name:
                raise ValueError("the instance has no name")
            known = _bounds(record)
            if bounds.setdefault((name, _fleet(record)), known) != known:
                raise ValueError("it is listed twice for one fleet, with different values")
        except ValueError as error:
            place = f"instance {name!r}" if name else f"row {row} below the header"
            raise InputError(str(error), source=path, place=place) from None
    if not bounds:
        raise InputError("the file lists no instance", source=path)
    return BestKnown(bounds)


def _fleet(record: Record) -> int | None:
    vehicles = record.get("vehicles")
    if vehicles is None:
        return None
    if not float(vehicles).is_integer() or float(vehicles) < 0:
        raise ValueError(f"`vehicles` must be a whole number of 0 or more, not {vehicles}")
    return int(vehicles)


def _bounds(record: Record) -> tuple[Time, Time]:
    if record["upper"] is None:
        raise ValueError("`upper`, the best known makespan, is missing")
    lower, upper = as_time(record.get("lower") or 0), as_time(record["upper"])
    if lower > upper:
        raise ValueError(f"`lower` ({lower}) is above `upper` ({upper})")
    return lower, upper
