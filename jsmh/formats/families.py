"""Warnings of misspelt families. One would cost no setup, and nothing else would show it."""

import logging
from collections.abc import Iterable
from unicodedata import normalize

from jsmh.formats.faults import quote
from jsmh.formats.files import FilePath
from jsmh.formats.limits import MAX_FAULTS
from jsmh.model import Instance
from jsmh.model.errors import hint


def warn_of_misspelt_families(instance: Instance, source: FilePath) -> None:
    """Warn of families that only the setups know, and of those that they only nearly know."""
    if not instance.setups:
        return
    used = {job.family_of(step + 1) for job in instance.jobs for step in range(len(job.operations))}
    used.update(filter(None, (instance.machine_state(name).family for name in instance.setups)))
    named = dict.fromkeys(family for each in instance.setups.values() for family in each.families)
    unused = [family for family in named if family not in used]
    _warn(source, "no job has the family", unused, sorted(used))
    alike = {_letters(family) for family in named if family in used}
    near = sorted(family for family in used.difference(named) if _letters(family) in alike)
    _warn(source, "there is no time for the family", near, named)


def _letters(name: str) -> str:
    """Return a name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, normalize("NFKD", name).casefold()))


def _warn(source: FilePath, cause: str, families: list[str], known: Iterable[str]) -> None:
    if families:
        names = ", ".join(quote(family) + hint(family, known) for family in families[:MAX_FAULTS])
        more = f" and {len(families) - MAX_FAULTS:,} more" if families[MAX_FAULTS:] else ""
        logging.getLogger("jsmh").warning("%s: setups: %s %s%s", source, cause, names, more)
