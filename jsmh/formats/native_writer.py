"""An instance as the lists and mappings of the native file."""

import json
from typing import Any

from jsmh.formats.shop_parts import (
    MomentWriter,
    calendars_to_list,
    clock_to_dict,
    floor_to_dict,
    moment_writer,
    without_empty,
)
from jsmh.model import Instance, Job, Setups, Transport


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """Return an instance as plain lists and mappings, without the keys that have their default.

    A plain shop is format 1, so that every release can read it.
    """
    moment = moment_writer(instance.clock)
    return without_empty(
        format=1 if instance.is_plain else 2,
        name=instance.name,
        objective=None if instance.objective == "makespan" else instance.objective,
        clock=instance.clock and clock_to_dict(instance.clock),
        machines=list(instance.machines),
        jobs=[_job(job, moment) for job in instance.jobs],
        setups={machine: _setups(setups) for machine, setups in instance.setups.items()},
        calendars=calendars_to_list(instance.calendars, moment),
        transport=instance.transport and _transport(instance.transport),
        floor=instance.floor and floor_to_dict(instance.floor, moment),
        meta=_meta(instance),
    )


def _job(job: Job, moment: MomentWriter) -> dict[str, Any]:
    return without_empty(
        name=job.name,
        family=list(job.family) if isinstance(job.family, tuple) else job.family,
        release=moment(job.release) if job.release else None,
        due=None if job.due is None else moment(job.due),
        weight=None if job.weight == 1 else job.weight,
        operations=[dict(options) for options in job.operations],
    )


def _setups(setups: Setups) -> dict[str, Any]:
    between = {before: dict(times) for before, times in setups.between.items()}
    return without_empty(into=dict(setups.into), between=between)


def _transport(transport: Transport) -> dict[str, Any]:
    return without_empty(
        vehicles=transport.vehicles,
        station=transport.station,
        start=transport.start,
        return_to_station=transport.return_to_station or None,
        locations=list(transport.locations),
        loaded=[list(row) for row in transport.loaded],
        empty=[list(row) for row in transport.empty or ()],
    )


def _meta(instance: Instance) -> Any:
    meta = json.dumps(instance.meta, default=_plain, ensure_ascii=False)
    return json.loads(meta.encode("utf-8", "replace"))


def _plain(value: Any) -> object:
    """Stand in for what JSON cannot hold in `meta`, such as numpy's numbers or a date."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
