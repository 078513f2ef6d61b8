"""The experiment config: which shops to generate, and which methods to run on them."""

import re
from collections.abc import Callable, Iterable, Mapping
from math import prod
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self, TypeAlias

from pydantic import BeforeValidator, PrivateAttr, ValidationInfo, field_validator, model_validator

from jsmh.experiments.design.baselines import Baselines
from jsmh.experiments.design.entries import (
    MAX_SEED,
    Strict,
    as_label,
    factor,
    one_or_more,
    refuse_repeats,
    span,
    whole,
)
from jsmh.experiments.design.methods import Methods, SolverEntry
from jsmh.experiments.design.pror import parse_pror
from jsmh.formats.documents import Document
from jsmh.formats.faults import quote
from jsmh.formats.files import bundled, read_text
from jsmh.formats.limits import MAX_CONFIG_VALUES
from jsmh.model import InputError, Objective, limits
from jsmh.model.aims import DUE_DATE_AIMS, as_objective
from jsmh.model.errors import FieldError, expect
from jsmh.model.times import format_time

ConfigSource: TypeAlias = str | PathLike[str] | Mapping[str, Any] | None

DEFAULT = "configs/paper.yaml"
FORMAT = 2
MAX_RUNS = 1_000_000
MAX_FAMILIES = 40
TERMS_IN_LABEL = re.compile(r"\b(?:due|setup)[0-9]\S*")
"""Finds in a size's label what `_remarks` has put there."""

_seed = whole(0, MAX_SEED)
_replicates = whole(1, MAX_RUNS)


def _coefficient(given: object) -> tuple[int, int] | None:
    if str(given).strip().lower() == "auto":
        return None
    if not re.search("[0-9]", str(given)):
        raise ValueError(f"expected auto, a whole number or [low, high], not {quote(given)}")
    return span(given)


def _aim(given: object) -> Objective:
    try:
        return as_objective(given)
    except FieldError as error:
        raise ValueError(error.cause) from None


class Terms(Strict):
    """What a shop may have beyond the paper's. A size's own terms override the config's."""

    objective: Annotated[Objective, BeforeValidator(_aim)] = "makespan"
    tightness: Annotated[float | None, BeforeValidator(factor(100))] = None
    """A job is due at this multiple of the time that it would take in an empty shop."""
    setup_ratio: Annotated[float, BeforeValidator(factor(10))] = 0
    """The mean setup time over the mean processing time."""
    families: Annotated[int, BeforeValidator(whole(1, MAX_FAMILIES))] = 4


class Size(Terms):
    """One kind of shop: every job visits every machine once."""

    machines: Annotated[int, BeforeValidator(whole(2, limits.MAX_PLACES))]
    jobs: Annotated[int, BeforeValidator(whole(1, limits.MAX_OPERATIONS))]
    processing: Annotated[tuple[int, int], BeforeValidator(span)]
    vehicles: Annotated[int, BeforeValidator(whole(1, limits.MAX_VEHICLES))] = 1
    group: Annotated[str | None, BeforeValidator(as_label)] = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (operations := self.machines * self.jobs) > limits.MAX_OPERATIONS:
            limit = f"{limits.MAX_OPERATIONS:,}"
            raise ValueError(f"{operations:,} operations are above the limit of {limit}")
        if self.processing[1] == 0:
            raise ValueError("the processing times cannot all be 0: pror divides by their mean")
        return self


class Config(Methods, Terms):
    """A grid of sizes, replicates and pror values, and the methods to run on it."""

    format: int = 1
    seed: Annotated[int, BeforeValidator(_seed)] = 2016
    replicates: Annotated[int, BeforeValidator(_replicates)] = 20
    sizes: Annotated[tuple[Size, ...], BeforeValidator(one_or_more)]
    """Once the config is built, each holds the terms that apply to it."""
    pror: Annotated[tuple[float, ...], BeforeValidator(parse_pror)] = (0.2,)
    D: Annotated[tuple[int, int] | None, BeforeValidator(_coefficient)] = None
    """The range of the empty drive between neighbouring machines, or None for `auto`."""
    _source: str | PathLike[str] | None = PrivateAttr(default=None)

    @model_validator(mode="before")
    @classmethod
    def _refuse_other_files(cls, given: object) -> object:
        if isinstance(given, dict) and "sizes" not in given:
            for key, kind in (("jobs", "an instance"), ("operations", "a schedule")):
                if isinstance(given.get(key), list):
                    raise ValueError(f"this is {kind}, not an experiment config")
        return given

    @field_validator("sizes")
    @classmethod
    def _settle_sizes(cls, sizes: tuple[Size, ...], info: ValidationInfo) -> tuple[Size, ...]:
        if not Terms.model_fields.keys() <= info.data.keys():
            return sizes  # a term is faulty, and has a message of its own
        terms = {key: info.data[key] for key in Terms.model_fields}
        sizes = tuple(
            size.model_copy(update=terms | size.model_dump(exclude_unset=True)) for size in sizes
        )
        for entry, size in enumerate(sizes):
            if size.objective in DUE_DATE_AIMS and size.tightness is None:
                cause = f"the aim {size.objective} needs due dates: give a `tightness`, such as 1.3"
                raise FieldError(cause, entry)
        shops = (
            (
                size.machines,
                size.jobs,
                size.processing,
                size.vehicles,
                size.objective,
                *_remarks(size),
            )
            for size in sizes
        )
        refuse_repeats("machines, jobs, processing times and vehicles", shops)
        return sizes

    @property
    def source(self) -> str | PathLike[str] | None:
        """The file that the config came from."""
        return self._source

    def size_label(self, size: Size) -> str:
        """Return a size as the paper writes it, with its p range where two would look alike."""
        times = ["p{}-{}".format(*size.processing)] if self._varies(size, "processing") else []
        return " ".join([f"{size.machines}×{size.jobs}×{size.vehicles}", *times, *_remarks(size)])

    def size_stem(self, size: Size) -> str:
        """Return how the names of a size's instances begin."""
        times = ["p{}-{}".format(*size.processing)] if self._varies(size, "processing") else []
        fleet = [f"v{size.vehicles}"] if self._varies(size, "vehicles") else []
        aim = [] if size.objective == "makespan" else [size.objective]
        return "-".join([f"m{size.machines}-n{size.jobs}", *times, *fleet, *_remarks(size), *aim])

    def _varies(self, size: Size, key: str) -> bool:
        twins = (
            each for each in self.sizes if (each.machines, each.jobs) == (size.machines, size.jobs)
        )
        return any(getattr(twin, key) != getattr(size, key) for twin in twins)

    def resolved(self) -> dict[str, Any]:
        """Return the config as plain data, defaults and overrides included, fit to load again.

        It is format 1 if it uses nothing newer, so that every release can read it.
        """
        sizes = [
            size.model_dump(mode="json", exclude_none=True, exclude=set(Terms.model_fields))
            | _terms(size)
            for size in self.sizes
        ]
        newer = self.baselines, *map(_terms, self.sizes), *(each.options for each in self.solvers)
        return {
            "format": FORMAT if any(newer) else 1,
            "seed": self.seed,
            "solver_seeds": list(self.solver_seeds),
            "replicates": self.replicates,
            "sizes": sizes,
            "pror": list(self.pror),
            "D": list(self.D) if self.D else "auto",
            "solvers": [solver.resolved() for solver in self.solvers],
            **({"baselines": list(self.baselines)} if self.baselines else {}),
        }


def _terms(size: Size) -> dict[str, Any]:
    return size.model_dump(include=set(Terms.model_fields), exclude_defaults=True)


def _remarks(size: Size) -> list[str]:
    """Say what a size has beyond the paper's, such as due1.3 and setup0.5x4 for four families."""
    due = [] if size.tightness is None else [f"due{format_time(size.tightness)}"]
    setups = [f"setup{format_time(size.setup_ratio)}x{size.families}"] if size.setup_ratio else []
    return due + setups


def load_config(
    source: ConfigSource = None,
    *,
    pror: float | str | Iterable[float] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    solvers: SolverEntry | Iterable[SolverEntry] | None = None,
    solver_seeds: int | Iterable[int] | None = None,
    baselines: Baselines = None,
) -> Config:
    """Read a config, by default the paper's, and apply the overrides that are given."""
    document = _document(source)
    config = document.root(Config, FORMAT)
    overrides: dict[str, tuple[Any, Callable[[Any], object]]] = {
        "pror": (pror, parse_pror),
        "replicates": (replicates, _replicates),
        "seed": (seed, _seed),
    }
    changes = {}
    for key, (given, parse) in overrides.items():
        if given is not None:
            try:
                changes[key] = parse(given)
            except ValueError as error:
                raise InputError(str(error), place=key) from None
    config = config.with_methods(solvers, solver_seeds, baselines, document.source)
    config = config.model_copy(update=changes)
    config._source = document.source
    _check_runs(config)
    return config


def _document(source: ConfigSource) -> Document:
    if isinstance(source, Mapping):
        return Document(dict(source))
    if source is None:
        source = DEFAULT if Path(DEFAULT).is_file() else bundled(DEFAULT)
    expect(source, str | PathLike, "the path of a config, or a dict", "config")
    return Document.parse(read_text(source), source, max_values=MAX_CONFIG_VALUES)


def _check_runs(config: Config) -> None:
    factors = {
        "sizes": len(config.sizes),
        "replicates": config.replicates,
        "pror values": len(config.pror),
        "solvers": len(config.solvers),
        "solver seeds": len(config.solver_seeds),
    }
    if (runs := prod(factors.values())) > MAX_RUNS:
        grid = " × ".join(f"{count:,} {what}" for what, count in factors.items() if count > 1)
        cause = f"{grid} make {runs:,} runs, above the limit of {MAX_RUNS:,}; split the experiment"
        raise InputError(cause, source=config.source)
