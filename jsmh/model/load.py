"""The work that awaits each machine, set against its open time before anything is solved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from jsmh.model.instance import Instance
from jsmh.model.limits import MAX_DECIMALS
from jsmh.model.times import Time

_MOST_GROUPS = 50
"""Of the sets of machines among which operations may choose, the most used are examined."""


@dataclass(frozen=True)
class Load:
    """An estimate for one machine. An operation with a choice is split evenly over its machines."""

    work: float
    setups: float
    """The shortest setup for each family, once."""


@dataclass(frozen=True)
class Overload:
    """A proof that a job will be late: work due by some time needs more than its machines have."""

    machines: tuple[str, ...]
    due: Time
    needed: float
    available: float


class _Step(NamedTuple):
    options: Mapping[str, Time]
    family: str
    due: Time | None


def loads(instance: Instance) -> dict[str, Load]:
    """Return the load of each machine."""
    work = dict.fromkeys(instance.machines, 0.0)
    shares: dict[str, dict[str, float]] = {machine: {} for machine in instance.machines}
    for options, family, _ in _steps(instance):
        for machine, time in options.items():
            work[machine] += time / len(options)
            shares[machine][family] = max(shares[machine].get(family, 0), 1 / len(options))
    least = _least_setups(instance)
    return {
        machine: Load(work[machine], sum(least[machine, f] * share for f, share in own.items()))
        for machine, own in shares.items()
    }


def overloads(instance: Instance) -> list[Overload]:
    """Return the worst overload of each machine and set of alternatives, the worst of all first."""
    by_choice: defaultdict[frozenset[str], list[_Step]] = defaultdict(list)
    for step in _steps(instance):
        by_choice[frozenset(step.options)].append(step)
    sizes = Counter({group: len(steps) for group, steps in by_choice.items() if len(group) > 1})
    steps_of = {group: steps for group, steps in by_choice.items() if len(group) == 1}
    for group, _ in sizes.most_common(_MOST_GROUPS):
        steps_of[group] = [step for part in by_choice if part <= group for step in by_choice[part]]
    least = _least_setups(instance)
    found = (
        max(_overloads(instance, group, steps, least), key=_shortfall, default=None)
        for group, steps in steps_of.items()
    )
    return sorted(filter(None, found), key=_shortfall, reverse=True)


def open_until(instance: Instance, machine: str, end: Time) -> Time:
    """Return a machine's open time from when it is free."""
    return max(0, instance.open_time(machine).between(instance.machine_state(machine).free, end))


def _overloads(
    instance: Instance,
    group: frozenset[str],
    steps: Iterable[_Step],
    least_setup: Mapping[tuple[str, str], Time],
) -> Iterator[Overload]:
    machines = tuple(machine for machine in instance.machines if machine in group)
    now, by_due = (instance.floor and instance.floor.now) or 0, defaultdict(list)
    for step in steps:
        if step.due is not None:
            by_due[step.due].append(step)
    needed, set_up = 0.0, set()
    for due in sorted(by_due):
        for options, family, _ in by_due[due]:
            needed += min(options.values())
            if family not in set_up:
                set_up.add(family)
                needed += min(least_setup[machine, family] for machine in options)
        available = sum(open_until(instance, machine, due) for machine in machines)
        # That an overdue job will be late is no news.
        if due > now and round(needed - available, MAX_DECIMALS) > 0:
            yield Overload(machines, due, needed, available)


def _shortfall(overload: Overload) -> float:
    return overload.needed - overload.available


def _steps(instance: Instance) -> Iterator[_Step]:
    for job in instance.jobs:
        rest = instance.remaining(job)
        for step, options in enumerate(rest.operations, rest.done + 1):
            yield _Step(options, job.family_of(step), job.due)


def _least_setups(instance: Instance) -> defaultdict[tuple[str, str], Time]:
    """Return the least time in which each machine can first be changed to each family."""
    least: defaultdict[tuple[str, str], Time] = defaultdict(int)
    for machine, setups in instance.setups.items():
        least.update({(machine, family): time for family, time in setups.into.items()})
        for before, times in setups.between.items():
            for family in times.keys() - {before}:
                least[machine, family] = min(least[machine, family], times[family])
        if current := instance.machine_state(machine).family:
            least[machine, current] = 0
    for job in instance.jobs:
        if (rest := instance.remaining(job)).running and rest.at:
            least[rest.at, job.family_of(rest.done + 1)] = 0
    return least
