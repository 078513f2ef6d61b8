"""The same shop under other names."""

from collections.abc import Mapping
from dataclasses import replace

from jsmh.model.floor import Floor
from jsmh.model.instance import Instance
from jsmh.model.job import Job


def renamed(instance: Instance, jobs: Mapping[str, str], places: Mapping[str, str]) -> Instance:
    """Return a shop with a new name for each job, and for each machine and other place."""

    def place(name: str | None) -> str | None:
        return name and places[name]

    def job(old: Job) -> Job:
        operations = [{places[k]: time for k, time in step.items()} for step in old.operations]
        # Setups know a job without a family by its old name.
        family = old.family or (old.name if instance.setups else None)
        return replace(old, name=jobs[old.name], operations=operations, family=family)

    transport, floor, meta = instance.transport, instance.floor, dict(instance.meta)
    if transport:
        locations = [places[name] for name in transport.locations]
        transport = replace(
            transport,
            locations=locations,
            station=place(transport.station),
            start=place(transport.start),
        )
    if floor:
        floor = Floor(
            floor.now,
            {jobs[name]: replace(state, at=place(state.at)) for name, state in floor.jobs.items()},
            {places[name]: state for name, state in floor.machines.items()},
            {n: replace(state, at=place(state.at)) for n, state in floor.vehicles.items()},
        )
    if isinstance(orders := meta.get("orders"), Mapping):
        meta["orders"] = {jobs.get(name, name): labels for name, labels in orders.items()}
    machines = {name: places[name] for name in instance.machines}
    return replace(
        instance,
        machines=list(machines.values()),
        jobs=list(map(job, instance.jobs)),
        transport=transport,
        meta=meta,
        setups={machines[name]: setups for name, setups in instance.setups.items()},
        calendars=[
            replace(entry, resources=[machines.get(name, name) for name in entry.resources])
            for entry in instance.calendars
        ],
        floor=floor,
    )
