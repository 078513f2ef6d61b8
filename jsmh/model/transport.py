"""The fleet and its travel times."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from reprlib import repr as brief
from typing import Any, TypeAlias

from jsmh.model.errors import FieldError, hint
from jsmh.model.fields import listed, names, store, time_field, whole
from jsmh.model.limits import MAX_VEHICLES
from jsmh.model.times import Time

Matrix: TypeAlias = Sequence[Sequence[Time]]


@dataclass(frozen=True)
class Transport:
    """A fleet of identical vehicles and its travel times, from rows to columns of `locations`.

    Without `empty`, an empty drive takes as long as a loaded one. The diagonals are ignored.
    A matrix may be a DataFrame, which is read by its labels if it has any.
    """

    locations: Sequence[str]
    loaded: Matrix
    empty: Matrix | None = None
    _: KW_ONLY
    vehicles: int = 1
    station: str | None = None
    start: str | None = None
    return_to_station: bool = False

    def __post_init__(self) -> None:
        store(self, locations=names(self.locations, "location", "locations"))
        store(self, loaded=self._matrix("loaded", self.loaded))
        if self.empty is not None:
            store(self, empty=self._matrix("empty", self.empty))
        store(self, vehicles=whole(self.vehicles, 1, MAX_VEHICLES, "vehicles", "vehicles"))
        for key, place in (("station", self.station), ("start", self.start)):
            if place is not None and place not in self.locations:
                cause = f"{place!r} has no travel times{hint(str(place), self.locations)}"
                raise FieldError(cause, key, place=key)
        if self.return_to_station and self.station is None:
            cause = "there is no station to return to"
            raise FieldError(cause, "return_to_station", place="return_to_station")

    def loaded_time(self, origin: str, destination: str) -> Time:
        """Return how long it takes to carry a job between two places."""
        return self.loaded[self._row[origin]][self._row[destination]]

    def empty_time(self, origin: str, destination: str) -> Time:
        """Return how long it takes to drive between two places with no job on board."""
        return (self.empty or self.loaded)[self._row[origin]][self._row[destination]]

    @cached_property
    def _row(self) -> dict[str, int]:
        return {place: row for row, place in enumerate(self.locations)}

    def _matrix(self, key: str, rows: Matrix) -> Matrix:
        if hasattr(rows, "columns") and hasattr(rows, "index"):
            rows = self._rows_of_frame(key, rows)
        size, rows = len(self.locations), listed(rows, key, key)
        if len(rows) != size:
            raise FieldError(f"{len(rows)} rows for {size} locations", key, place=key)
        matrix = []
        for row, (origin, times) in enumerate(zip(self.locations, rows, strict=True)):
            place = f"{key}, from {origin!r}"
            times = listed(times, place, key, row)
            if len(times) != size:
                raise FieldError(f"{len(times)} times for {size} locations", key, row, place=place)
            matrix.append(
                tuple(
                    0 if column == row else time_field(time, f"{place} to {to!r}", key, row, column)
                    for column, (to, time) in enumerate(zip(self.locations, times, strict=True))
                )
            )
        return tuple(matrix)

    def _rows_of_frame(self, key: str, frame: Any) -> Matrix:
        """An axis that only counts 0, 1, 2 has the order of the other, or else of `locations`."""
        axes = [list(map(str, axis)) for axis in (frame.index, frame.columns)]
        labelled = [axis for axis in axes if sorted(axis) == sorted(self.locations)]
        counting = list(map(str, range(len(self.locations))))
        for kind, axis in zip(("rows", "columns"), axes, strict=True):
            if axis not in (*labelled, counting):
                cause = f"its {kind} {brief(axis)} are not the locations {brief(self.locations)}"
                raise FieldError(cause, key, place=key)
        rows, columns = (
            axis if axis in labelled else next(iter(labelled), self.locations) for axis in axes
        )
        times = {
            origin: dict(zip(columns, row, strict=True))
            for origin, row in zip(rows, frame.to_numpy().tolist(), strict=True)
        }
        return [[times[origin][to] for to in self.locations] for origin in self.locations]
