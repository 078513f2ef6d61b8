"""The experiment config: which shops to generate, and which solvers to run on them."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from math import prod
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self
from unicodedata import normalize

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PrivateAttr,
    field_validator,
    model_validator,
)

from jsmh.experiments.design.pror import parse_pror
from jsmh.formats import documents
from jsmh.formats.faults import quote
from jsmh.formats.files import bundled
from jsmh.model import InputError, limits
from jsmh.model.errors import hint
from jsmh.solvers import SOLVERS

DEFAULT = "configs/paper.yaml"
MAX_RUNS = 1_000_000
MAX_SEED = 2**32 - 1
MAX_PROCESSING = 10**9
"""Keeps the longest schedule of the largest shop within `limits.MAX_HORIZON`."""


def _whole(low: int, high: int) -> Callable[[object], int]:
    def parse(given: object) -> int:
        text = str(given).strip() if isinstance(given, str | Real) else ""
        digits = re.fullmatch(r"\+?([0-9]{1,20})(\.0*)?", text.replace("_", ""))
        if not digits or not low <= int(digits[1]) <= high:
            raise ValueError(f"expected a whole number from {low} to {high:,}, not {quote(given)}")
        return int(digits[1])

    return parse


def _span(given: object) -> tuple[int, int]:
    ends = given if isinstance(given, list | tuple) else [given, given]
    if len(ends) != 2 or re.search(r"\d\s*(-|:|,|\.\.)\s*\d", str(ends[0])):
        raise ValueError("expected a whole number or [low, high], such as [1, 10]")
    low, high = map(_whole(0, MAX_PROCESSING), ends)
    if low > high:
        raise ValueError(f"the range [{low}, {high}] is reversed: write [{high}, {low}]")
    return low, high


def _coefficient(given: object) -> tuple[int, int] | None:
    if str(given).strip().lower() == "auto":
        return None
    if not re.search("[0-9]", str(given)):
        raise ValueError(f"expected auto, a whole number or [low, high], not {quote(given)}")
    return _span(given)


def _solver_name(given: object) -> str:
    name = str(given).strip()
    if name not in SOLVERS and not re.fullmatch(r"[\w.]+:[\w.]+", name):
        choices = f"{', '.join(SOLVERS)} or package.module:function"
        raise ValueError(f"unknown solver {quote(name)}{hint(name, SOLVERS)}; choose {choices}")
    return name


def _label(given: object) -> str:
    text = normalize("NFC", " ".join(given.split())) if isinstance(given, str) else ""
    if not text or not text.isprintable() or len(text) > limits.MAX_NAME_LENGTH:
        raise ValueError(f"expected 1 to {limits.MAX_NAME_LENGTH} printable characters")
    return text


def _one_or_more(given: object) -> object:
    if given is None or given == "" or given == []:
        raise ValueError("expected at least one entry")
    return given if isinstance(given, list | tuple) else [given]


def _refuse_repeats(what: str, keys: Iterable[Hashable], remedy: str = "") -> None:
    first: dict[Hashable, int] = {}
    for entry, key in enumerate(keys, 1):
        if first.setdefault(key, entry) != entry:
            raise ValueError(f"entries {first[key]} and {entry} have the same {what}{remedy}")


_seed = _whole(0, MAX_SEED)
_replicates = _whole(1, MAX_RUNS)


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Size(_Strict):
    """One kind of shop: every job visits every machine once."""

    machines: Annotated[int, BeforeValidator(_whole(2, limits.MAX_PLACES))]
    jobs: Annotated[int, BeforeValidator(_whole(1, limits.MAX_OPERATIONS))]
    processing: Annotated[tuple[int, int], BeforeValidator(_span)]
    vehicles: Annotated[int, BeforeValidator(_whole(1, limits.MAX_VEHICLES))] = 1
    group: Annotated[str | None, BeforeValidator(_label)] = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (operations := self.machines * self.jobs) > limits.MAX_OPERATIONS:
            limit = f"{limits.MAX_OPERATIONS:,}"
            raise ValueError(f"{operations:,} operations are above the limit of {limit}")
        if self.processing[1] == 0:
            raise ValueError("the processing times cannot all be 0: pror divides by their mean")
        return self


class SolverSpec(_Strict):
    """A solver with its limits, and the label that stands for it in results."""

    name: Annotated[str, BeforeValidator(_solver_name)]
    label: Annotated[str, BeforeValidator(_label)] = ""
    time_limit: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    iterations: Annotated[int | None, BeforeValidator(_whole(1, 10**15))] = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: object) -> object:
        return {"name": given} if isinstance(given, str) else given

    def with_label(self, *, name_is_shared: bool) -> Self:
        """Return the solver labelled by its name, with its limits where the name is not enough."""
        settings = [f"{self.iterations} iterations"] if self.iterations else []
        settings += [f"{self.time_limit:.12g} s"] if self.time_limit else []
        label = f"{self.name} ({', '.join(settings)})" if name_is_shared and settings else self.name
        return self.model_copy(update={"label": self.label or label})


class Config(_Strict):
    """A grid of sizes, replicates, pror values, solvers and their seeds."""

    format: int = documents.FORMAT_VERSION
    seed: Annotated[int, BeforeValidator(_seed)] = 2016
    solver_seeds: Annotated[
        tuple[Annotated[int, BeforeValidator(_seed)], ...], BeforeValidator(_one_or_more)
    ] = (0,)
    replicates: Annotated[int, BeforeValidator(_replicates)] = 20
    sizes: Annotated[tuple[Size, ...], BeforeValidator(_one_or_more)]
    pror: Annotated[tuple[float, ...], BeforeValidator(parse_pror)] = (0.2,)
    D: Annotated[tuple[int, int] | None, BeforeValidator(_coefficient)] = None
    """The range of the empty drive between neighbouring machines, or None for `auto`."""
    solvers: Annotated[tuple[SolverSpec, ...], BeforeValidator(_one_or_more)] = tuple(
        SolverSpec(name=name, label=name) for name in ("heuristic", "msbh", "msbh-plain")
    )
    _source: str | PathLike[str] | None = PrivateAttr(default=None)

    @model_validator(mode="before")
    @classmethod
    def _refuse_other_files(cls, given: object) -> object:
        if isinstance(given, dict) and "sizes" not in given:
            for key, kind in (("jobs", "an instance"), ("operations", "a schedule")):
                if isinstance(given.get(key), list):
                    raise ValueError(f"this is {kind}, not an experiment config")
        return given

    @field_validator("solver_seeds")
    @classmethod
    def _check_seeds(cls, seeds: tuple[int, ...]) -> tuple[int, ...]:
        _refuse_repeats("seed", seeds)
        return seeds

    @field_validator("sizes")
    @classmethod
    def _check_sizes(cls, sizes: tuple[Size, ...]) -> tuple[Size, ...]:
        shops = ((size.machines, size.jobs, size.processing, size.vehicles) for size in sizes)
        _refuse_repeats("machines, jobs, processing times and vehicles", shops)
        return sizes

    @field_validator("solvers")
    @classmethod
    def _label_solvers(cls, solvers: tuple[SolverSpec, ...]) -> tuple[SolverSpec, ...]:
        settings = ((solver.name, solver.time_limit, solver.iterations) for solver in solvers)
        _refuse_repeats("solver and limits", settings, "; for repeated runs use solver_seeds")
        uses = Counter(solver.name for solver in solvers)
        solvers = tuple(each.with_label(name_is_shared=uses[each.name] > 1) for each in solvers)
        _refuse_repeats("label", (solver.label for solver in solvers))
        for solver in solvers:
            if solver.label in SOLVERS and solver.label != solver.name:
                raise ValueError(f"the label {solver.label!r} belongs to another solver")
        return solvers

    @property
    def source(self) -> str | PathLike[str] | None:
        """The file that the config came from."""
        return self._source

    def size_label(self, size: Size) -> str:
        """Return a size as the paper writes it, with its p range where two would look alike."""
        label = f"{size.machines}×{size.jobs}×{size.vehicles}"
        return label + (
            " p{}-{}".format(*size.processing) if self._varies(size, "processing") else ""
        )

    def size_stem(self, size: Size) -> str:
        """Return how the names of a size's instances begin."""
        times = "-p{}-{}".format(*size.processing) if self._varies(size, "processing") else ""
        fleet = f"-v{size.vehicles}" if self._varies(size, "vehicles") else ""
        return f"m{size.machines}-n{size.jobs}{times}{fleet}"

    def _varies(self, size: Size, key: str) -> bool:
        twins = (
            each for each in self.sizes if (each.machines, each.jobs) == (size.machines, size.jobs)
        )
        return any(getattr(twin, key) != getattr(size, key) for twin in twins)

    def resolved(self) -> dict[str, Any]:
        """Return the config as plain data, defaults and overrides included, fit to load again."""
        data = self.model_dump(mode="json")
        for key in ("sizes", "solvers"):
            data[key] = [
                each.model_dump(mode="json", exclude_none=True) for each in getattr(self, key)
            ]
        return data | {"D": data["D"] or "auto"}


def load_config(
    path: str | PathLike[str] | None = None,
    *,
    pror: float | str | Iterable[float] | None = None,
    replicates: int | None = None,
    seed: int | None = None,
    solvers: str | Sequence[str] | None = None,
) -> Config:
    """Read a config, by default the paper's, and apply the overrides that are given."""
    if path is None:
        path = DEFAULT if Path(DEFAULT).is_file() else bundled(DEFAULT)
    config = documents.load(path, Config)
    overrides: dict[str, tuple[Any, Callable[[Any], object]]] = {
        "pror": (pror, parse_pror),
        "replicates": (replicates, _replicates),
        "seed": (seed, _seed),
        "solvers": (solvers or None, lambda names: _select(config.solvers, names)),
    }
    changes = {}
    for key, (given, parse) in overrides.items():
        if given is not None:
            try:
                changes[key] = parse(given)
            except ValueError as error:
                raise InputError(str(error), place=key) from None
    config = config.model_copy(update=changes)
    config._source = path
    _check_runs(config)
    return config


def _select(listed: Sequence[SolverSpec], names: str | Sequence[str]) -> tuple[SolverSpec, ...]:
    """Return the named solvers, with the limits that the config gives them, if it lists them."""
    chosen = []
    for name in [names] if isinstance(names, str) else names:
        found = [solver for solver in listed if name in (solver.name, solver.label)]
        chosen += found or [SolverSpec(name=_solver_name(name), label=name)]
    return tuple(dict.fromkeys(chosen))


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
