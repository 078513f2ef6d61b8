"""The formats of the literature, told apart by which of them a file's numbers fit."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from jsmh.formats.faults import combine
from jsmh.formats.files import FilePath, name_from
from jsmh.formats.literature import fjsplib, orlib, taillard
from jsmh.formats.literature.listing import (
    STATION,
    Faults,
    Listing,
    MismatchError,
    count_listings,
    numbered,
)
from jsmh.model import InputError, Instance
from jsmh.model.renaming import renamed


class Format(NamedTuple):
    """How to read and write one format."""

    title: str
    parse: Callable[[Listing], Instance]
    dump: Callable[[Instance], str]


FORMATS = {
    "orlib": Format("OR-Library", orlib.parse, orlib.dump),
    "fjs": Format("FJSPLIB", fjsplib.parse_fjs, fjsplib.dump_fjs),
    "dat": Format("FJSPLIB with travel", fjsplib.parse_dat, fjsplib.dump_dat),
    "taillard": Format("Taillard", taillard.parse, taillard.dump),
}


def parse(text: str, source: FilePath, format: str | None = None) -> tuple[str, Instance]:
    """Return the format of a file and its shop. Without `format`, exactly one must fit."""
    try:
        listing = Listing.parse(text, name_from(source))
        if format is None:
            return _recognise(listing, ending=Path(source).suffix.lower().lstrip("."))
        return format, _parse_as(listing, format)
    except InputError as error:
        if (count := count_instances(text)) > 1:
            cause = f"the file holds {count} instances; put each in a file of its own"
            raise InputError(cause, source=source) from None
        raise InputError(error.cause, source=source, place=error.place) from None


def count_instances(text: str) -> int:
    """Count the instances that are packed in a file, by their headings or their lines of counts."""
    headings = (r"^[ \t]{0,99}times[ \t:]{0,99}$", r"^[ \t#]{0,99}instance \w{1,20}[ \t]{0,99}$")
    headed = max(len(re.findall(heading, text[: 10**6], re.I | re.M)) for heading in headings)
    return max(headed, count_listings(text[: 10**6]))


def renumber(instance: Instance) -> Instance:
    """Return the shop with the names that these formats give: J1, J2, ..., M1, M2, ... and LU."""
    machines = numbered("M", len(instance.machines))
    in_order = machines if set(machines) == set(instance.machines) else instance.machines
    names = dict(zip(in_order, machines, strict=True))
    if transport := instance.transport:
        if transport.station is not None:
            names.setdefault(transport.station, STATION)
        others = [place for place in transport.locations if place not in names]
        names.update(zip(others, numbered("P", len(others)), strict=True))
    old = (job.name for job in instance.jobs)
    jobs = dict(zip(old, numbered("J", len(instance.jobs)), strict=True))
    return replace(renamed(instance, jobs, names), machines=machines)


def _recognise(listing: Listing, ending: str) -> tuple[str, Instance]:
    fits, faults = _try(listing)
    if not fits:
        nearest = (
            "orlib" if _are_uneven_pairs(listing, ending) else _nearest(listing, faults, ending)
        )
        raise _mismatch(nearest, faults[nearest])
    if ending in fits:
        return ending, fits[ending]
    (format, instance), *others = fits.items()
    if any(other != instance for _, other in others):
        titles = " and as ".join(FORMATS[name].title for name in fits)
        flags = " or ".join(f"--format {name}" for name in fits)
        raise InputError(f"the file can be read as {titles}, with different shops; give {flags}")
    return format, instance


def _are_uneven_pairs(listing: Listing, ending: str) -> bool:
    """Tell whether only the lengths of its jobs keep a file from being of the OR-Library."""
    try:
        orlib.parse(listing, uneven=True)
    except MismatchError:
        return False
    return ending not in FORMATS


def _nearest(listing: Listing, faults: dict[str, Faults], ending: str) -> str:
    """Name the format that was likely meant: the one that the jobs' lines fit best."""
    last_job = [listing.counts, *listing.rows[: listing.jobs]][-1]

    def misfit(name: str) -> tuple[int, bool, int]:
        among_jobs = sum(line <= last_job.line for line, _ in faults[name])
        return among_jobs, name != ending, len(faults[name])

    return min(faults, key=misfit)


def _parse_as(listing: Listing, format: str) -> Instance:
    try:
        if format == "orlib":
            return orlib.parse(listing, uneven=True)
        return FORMATS[format].parse(listing)
    except MismatchError as mismatch:
        faults: list[tuple[int, str]] = mismatch.faults
    if other := next(iter(_try(listing)[0]), None):
        line, cause = faults[0]
        faults = [(line, f"{cause}. It reads as {FORMATS[other].title}: give --format {other}")]
    raise _mismatch(format, faults)


def _try(listing: Listing) -> tuple[dict[str, Instance], dict[str, Faults]]:
    """Return the shop for each format that fits, and the faults for each that does not."""
    fits, faults = {}, {}
    for name in ["taillard"] if taillard.is_labelled(listing) else FORMATS:
        try:
            fits[name] = FORMATS[name].parse(listing)
        except MismatchError as mismatch:
            faults[name] = mismatch.faults
    return fits, faults


def _mismatch(format: str, faults: list[tuple[int, str]]) -> InputError:
    error = combine([InputError(cause, place=f"line {line}") for line, cause in sorted(faults)])
    place = ", ".join(filter(None, (f"read as {FORMATS[format].title}", error.place)))
    return InputError(error.cause, place=place)
