"""The methods of a study: its solvers with their limits and options, their seeds and baselines."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Annotated, Any, Self, TypeAlias

from pydantic import AliasChoices, BeforeValidator, Field, field_validator, model_validator

from jsmh.experiments.design.baselines import Baselines, named_baselines
from jsmh.experiments.design.entries import (
    MAX_SEED,
    Strict,
    as_label,
    as_list,
    one_or_more,
    refuse_repeats,
    whole,
)
from jsmh.formats.documents import Document
from jsmh.formats.faults import quote
from jsmh.formats.numbers import typed
from jsmh.model.errors import FieldError, hint
from jsmh.solvers import SOLVERS, own

SolverEntry: TypeAlias = str | own.OwnSolver | Mapping[str, Any]


def _solver(given: object) -> str | own.OwnSolver:
    if callable(given):
        return given
    name = str(given).strip()
    if name not in SOLVERS and not re.fullmatch(r"[\w.]+:[\w.]+", name):
        choices = f"{', '.join(SOLVERS)} or package.module:function"
        raise ValueError(f"unknown solver {quote(name)}{hint(name, SOLVERS)}; choose {choices}")
    return name


def _plain(value: Any) -> Any:
    """Return an option as data that a config can record and a run's key can hold."""
    if hasattr(value, "tolist") and getattr(value, "ndim", None) == 0:
        value = value.tolist()
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return {str(key): _plain(item) for key, item in value.items()}
    if type(value := typed(value)) in (type(None), bool, int, float, str):
        return value
    raise ValueError(
        f"an option holds numbers, text, lists or mappings by name, not {type(value).__name__}; "
        "give the function anything else with functools.partial"
    )


def _options(given: object) -> dict[str, Any]:
    if not isinstance(given, Mapping) or not all(str(key).isidentifier() for key in given):
        raise ValueError("expected the function's keywords and their values, such as {alpha: 0.5}")
    if taken := [key for key in own.SETTINGS if key in given]:
        remedy = "list it under solver_seeds" if taken[0] == "seed" else "put it beside the name"
        raise ValueError(f"{taken[0]} is no option: {remedy}")
    return {str(key): _plain(value) for key, value in given.items()}


class SolverSpec(Strict):
    """A solver with its limits and options, and the label that stands for it in results."""

    name: Annotated[Any, BeforeValidator(_solver)]
    """A solver's name, or from Python a function itself."""
    label: Annotated[str, BeforeValidator(as_label)] = ""
    time_limit: Annotated[float, Field(gt=0, le=10**9, allow_inf_nan=False)] | None = None
    iterations: Annotated[int | None, BeforeValidator(whole(1, 10**15))] = None
    options: Annotated[dict[str, Any], BeforeValidator(_options)] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: object) -> object:
        if isinstance(given, Mapping):
            return {key: value for key, value in given.items() if value is not None}
        if isinstance(given, partial) and not given.args:
            with suppress(ValueError):  # other keywords stay inside the function
                return {"name": given.func, "options": _options(given.keywords)}
        return {"name": given} if isinstance(given, str) or callable(given) else given

    @model_validator(mode="after")
    def _check_options(self) -> Self:
        if self.options and self.name in SOLVERS:
            raise FieldError(f"{self.name} has no options; they are for your own", "options")
        return self

    @property
    def function(self) -> own.OwnSolver | None:
        """The function, if it was given itself and not by its name."""
        return self.name if callable(self.name) else None

    @property
    def full_name(self) -> str:
        """The name of a built-in solver, or `module:function`."""
        return own.name_of(self.name) if callable(self.name) else str(self.name)

    @property
    def short_name(self) -> str:
        """A function of the script needs no module, unless it would pass for a built-in solver."""
        name = self.full_name.removeprefix("__main__:")
        return self.full_name if name in SOLVERS else name

    def with_label(self, *, name_is_shared: bool) -> Self:
        """Return the solver labelled by its name, and its settings where that is not enough."""
        settings = [f"{key}={value}" for key, value in self.options.items()]
        settings += [f"{self.iterations} iterations"] if self.iterations else []
        settings += [f"{self.time_limit:.12g} s"] if self.time_limit else []
        name = self.short_name
        label = f"{name} ({', '.join(settings)})" if name_is_shared and settings else name
        return self.model_copy(update={"label": self.label or label})

    def resolved(self) -> dict[str, Any]:
        """Return the entry as plain data. A function stands there by its name."""
        data = self.model_dump(mode="json", exclude={"name"}, exclude_defaults=True)
        return {"name": self.full_name, **data}


class Methods(Strict):
    """What runs on each instance of a study, and what it is measured against."""

    solvers: Annotated[tuple[SolverSpec, ...], BeforeValidator(one_or_more)] = tuple(
        SolverSpec(name=name, label=name) for name in ("heuristic", "msbh", "msbh-plain")
    )
    solver_seeds: Annotated[
        tuple[Annotated[int, BeforeValidator(whole(0, MAX_SEED))], ...],
        BeforeValidator(one_or_more),
    ] = (0,)
    baselines: Annotated[
        tuple[Annotated[str, BeforeValidator(as_label)], ...], BeforeValidator(as_list)
    ] = Field(default=(), validation_alias=AliasChoices("baselines", "baseline"))

    @field_validator("solver_seeds")
    @classmethod
    def _check_seeds(cls, seeds: tuple[int, ...]) -> tuple[int, ...]:
        refuse_repeats("seed", seeds)
        return seeds

    @field_validator("solvers")
    @classmethod
    def _label_solvers(cls, solvers: tuple[SolverSpec, ...]) -> tuple[SolverSpec, ...]:
        settings = (
            (
                id(each.name) if each.function else each.name,
                each.time_limit,
                each.iterations,
                json.dumps(each.options, sort_keys=True),
            )
            for each in solvers
        )
        refuse_repeats("solver and limits", settings, "; for repeated runs use solver_seeds")
        uses = Counter(solver.full_name for solver in solvers)
        solvers = tuple(
            each.with_label(name_is_shared=uses[each.full_name] > 1) for each in solvers
        )
        refuse_repeats(
            "label", (each.label for each in solvers), "; give each a `label` of its own"
        )
        for solver in solvers:
            if solver.label in SOLVERS and solver.label != solver.name:
                raise ValueError(f"the label {solver.label!r} belongs to another solver")
        return solvers

    def with_methods(
        self,
        solvers: SolverEntry | Iterable[SolverEntry] | None,
        solver_seeds: int | Iterable[int] | None,
        baselines: Baselines,
        source: str | PathLike[str] | None = None,
    ) -> Self:
        """Return this with those of the three that are given in place of those from `source`."""
        given = {
            "solvers": self._select([] if solvers is None else as_list(solvers)),
            "solver_seeds": solver_seeds,
            "baselines": [] if baselines is None else as_list(baselines),
        }
        given = {key: value for key, value in given.items() if value is not None and as_list(value)}
        parsed = Document(given).root(Methods)
        methods = self.model_copy(update={key: getattr(parsed, key) for key in given})
        labels = [solver.label for solver in methods.solvers]
        # A baseline of the config goes with its solver, if other solvers are chosen.
        gone = {solver.label for solver in self.solvers} - {*labels, *parsed.baselines}
        kept = (name for name in methods.baselines if name not in gone)
        checked = named_baselines(kept, labels, None if parsed.baselines else source)
        return methods.model_copy(update={"baselines": tuple(checked)})

    def _select(self, entries: Sequence[object]) -> list[object]:
        """A name stands for the config's solvers of that name or label, with their settings."""
        chosen: list[object] = []
        for entry in entries:
            if not isinstance(entry, str):
                chosen.append(entry)
                continue
            listed: list[object] = [
                each for each in self.solvers if entry in (each.full_name, each.label)
            ]
            chosen += [each for each in listed or [entry] if each not in chosen]
        return chosen
