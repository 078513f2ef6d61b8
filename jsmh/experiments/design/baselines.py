"""Baselines: the solvers that the others are measured against."""

from collections.abc import Iterable
from os import PathLike
from typing import TypeAlias

from jsmh.model import InputError
from jsmh.model.errors import hint

Baselines: TypeAlias = str | Iterable[str] | None

PAPER_BASELINES = ("msbh", "msbh-plain")


def named_baselines(
    baselines: Baselines, solvers: Iterable[str], source: str | PathLike[str] | None = None
) -> list[str]:
    """Return the labels that were named, if any. Refuse one that is none of the solvers'."""
    if baselines is None:
        return []
    several = isinstance(baselines, Iterable) and not isinstance(baselines, str)
    names: list[object] = [*baselines] if several else [baselines]
    labels = list(dict.fromkeys(solvers))
    for name in names:
        if not isinstance(name, str):
            cause = f"expected a solver's label, not {type(name).__name__}"
            raise InputError(cause, place="baselines")
        if name not in labels:
            cause = f"{name!r} is not among the solvers{hint(name, map(str, labels))}"
            raise InputError(f"the baseline {cause}: {', '.join(map(repr, labels))}", source=source)
    return list(dict.fromkeys(map(str, names)))
