"""The solvers by name, with their versions."""

from collections.abc import Callable
from dataclasses import replace
from importlib import metadata
from importlib.util import find_spec
from typing import NamedTuple

from jsmh.model import InputError
from jsmh.model.errors import hint
from jsmh.solvers import heuristic, msbh, own, search
from jsmh.solvers.request import Outcome, Request

_SHARE_OF_SEARCH = 0.1
"""How much of `cpsat`'s time or work may go into the schedule that it starts from."""


def _cpsat_after_search(request: Request) -> Outcome:
    from jsmh.solvers import cpsat

    work = min(search.DEFAULT_ITERATIONS, 2_000 * len(request.shop.tasks))
    if request.iterations is not None:
        work = min(work, int(_SHARE_OF_SEARCH * request.iterations))
    first = search.run(replace(request.share(_SHARE_OF_SEARCH), iterations=work))
    bound, target = first.bound, max(request.target, first.bound)
    makespan_bound = max(request.makespan_bound, first.makespan_bound)
    outcome = cpsat.run(
        replace(
            request, start=first.graph, bound=bound, target=target, makespan_bound=makespan_bound
        )
    )
    return replace(outcome, makespan_bound=max(makespan_bound, outcome.makespan_bound))


class Solver(NamedTuple):
    """A built-in solver. Raise its version with any change to its results or bounds."""

    run: Callable[[Request], Outcome]
    version: int
    settings: tuple[str, ...] = ("time_limit",)
    """Those that can change its result."""


_ALL_SETTINGS = ("time_limit", "iterations", "target", "threads")

BUILT_IN = {
    "heuristic": Solver(heuristic.run, 1),
    "msbh": Solver(msbh.run, 1),
    "msbh-plain": Solver(msbh.run_plain, 1),
    "search": Solver(search.run, 2, _ALL_SETTINGS),
    "cpsat": Solver(_cpsat_after_search, 2, _ALL_SETTINGS),
}
SOLVERS = tuple(BUILT_IN)


def solver_version(name: str) -> str:
    """Return a text that changes whenever a solver's results would. Refuse one that cannot run."""
    if ":" in name:
        return own.version(name)
    if name not in BUILT_IN:
        choices = f"{', '.join(SOLVERS)}, or your own as package.module:function"
        raise InputError(f"unknown solver {name!r}{hint(name, SOLVERS)}; choose from {choices}")
    if name != "cpsat":
        return str(BUILT_IN[name].version)
    if find_spec("ortools") is None:
        raise InputError('cpsat needs OR-Tools: run `pip install ".[exact]"` in a clone of jsmh')
    return f"{BUILT_IN[name].version} ortools {metadata.version('ortools')}"
