"""Baselines: the solvers that the others are measured against."""

from collections.abc import Iterable
from os import PathLike
from typing import TypeAlias

from jsmh.experiments.design.entries import as_list
from jsmh.model import InputError
from jsmh.model.errors import expect, hint

Baselines: TypeAlias = str | Iterable[str] | None

PAPER_BASELINES = ("msbh", "msbh-plain")


def named_baselines(
    baselines: Baselines, solvers: Iterable[str], source: str | PathLike[str] | None = None
) -> list[str]:
    """Return the labels that were named, if any. Refuse one that is none of the solvers'."""
    if baselines is None:
        return []
    names = as_list(baselines)
    labels = list(dict.fromkeys(solvers))
    for name in names:
        expect(name, str, "a solver's label", "baselines")
        if name not in labels:
            cause = f"{name!r} is not among the solvers{hint(str(name), map(str, labels))}"
            raise InputError(f"the baseline {cause}: {', '.join(map(repr, labels))}", source=source)
    return list(dict.fromkeys(map(str, names)))
