"""Rule 13: the time that a machine needs between two operations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from jsmh.model.errors import FieldError, hint
from jsmh.model.fields import check_name, mapping, part, store, time_field, within
from jsmh.model.limits import MAX_FAMILIES, MAX_FAMILIES_OF_A_MACHINE
from jsmh.model.times import Time


@dataclass(frozen=True)
class Setups:
    """One machine's setups: the time to change `into` each family, and exceptions `between` two."""

    into: Mapping[str, Time] = field(default_factory=dict)
    between: Mapping[str, Mapping[str, Time]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        store(self, into=_times(self.into, "into", "into"))
        between = {}
        for before, times in mapping(self.between, "between", "between").items():
            with within("between", "between"):
                check_name(before, "family", before)
            between[before] = _times(times, f"from {before!r} to", "between", before)
        store(self, between=between)
        if (count := len(self.families)) > MAX_FAMILIES_OF_A_MACHINE:
            limit = f"the limit of {MAX_FAMILIES_OF_A_MACHINE:,} for one machine"
            raise FieldError(f"{count:,} families are above {limit}")

    def time(self, before: str | None, after: str) -> Time:
        """Return the setup between two families. `before` is None on a machine not yet set up."""
        if before is not None and after in self.between.get(before, ()):
            return self.between[before][after]
        return 0 if before == after else self.into.get(after, 0)

    @property
    def families(self) -> list[str]:
        """Every family that is named."""
        targets = (after for times in self.between.values() for after in times)
        return list(dict.fromkeys([*self.into, *self.between, *targets]))

    def times(self) -> Iterator[Time]:
        """Yield every time that is given."""
        for times in (self.into, *self.between.values()):
            yield from times.values()


def shop_setups(given: object, machines: Sequence[str]) -> dict[str, Setups]:
    """Return the setups of each machine that has any."""
    setups = {}
    for machine, table in mapping(given, "setups", "setups").items():
        if machine not in machines:
            cause = f"unknown machine {machine!r}{hint(str(machine), machines)}"
            raise FieldError(cause, "setups", machine, place="setups")
        setups[machine] = part(Setups, table, f"setups of {machine!r}", "setups", machine)
    if (count := sum(len(table.families) for table in setups.values())) > MAX_FAMILIES:
        cause = f"{count:,} families over all machines are above the limit of {MAX_FAMILIES:,}"
        raise FieldError(cause, "setups", place="setups")
    return {machine: table for machine, table in setups.items() if table.into or table.between}


def _times(given: object, place: str, *keys: str) -> dict[str, Time]:
    times = mapping(given, place, *keys)
    with within(place, *keys):
        for family in times:
            check_name(family, "family", family)
    return {
        family: time_field(time, f"{place} {family!r}", *keys, family)
        for family, time in times.items()
    }
