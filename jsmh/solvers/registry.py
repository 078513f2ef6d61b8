"""The solvers by name: their versions, and getting them ready to run."""

import logging
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from typing import NamedTuple

from numba.core import event

from jsmh.graph.shop import Shop
from jsmh.model import Calendar, Floor, InputError, Instance, Job, JobState, Sequences, Transport
from jsmh.model.errors import hint
from jsmh.solvers import heuristic, msbh, own, search
from jsmh.solvers.bounds import lower_bound, value_bound
from jsmh.solvers.request import Outcome, Request
from jsmh.solvers.sequences import graph_of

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
    "search": Solver(search.run, 1, _ALL_SETTINGS),
    "cpsat": Solver(_cpsat_after_search, 1, _ALL_SETTINGS),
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


def warm_up(names: Iterable[str], instance: Instance | None = None) -> None:
    """Compile or load the kernels that these solvers need for a shop, so that no clock counts that.

    Without a shop, it is those for the makespan with no calendars.
    """
    for name in names:
        _warm_up(name if name in BUILT_IN else None, _kind_of(instance))


def warm_up_judge(instance: Instance) -> None:
    """Compile or load only the kernels that time and judge sequences."""
    _warm_up_judge(_kind_of(instance))


class _Kind(NamedTuple):
    """What decides which kernels a shop needs."""

    other_aim: bool = False
    calendars: bool = False
    mixed_calendars: bool = False


def _kind_of(instance: Instance | None) -> _Kind:
    if instance is None:
        return _Kind()
    with compile_notice():
        mixed = bool(instance.calendars) and Shop(instance).mixed_calendars
    return _Kind(instance.objective != "makespan", bool(instance.calendars), mixed)


@cache
def _warm_up_judge(kind: _Kind) -> Shop:
    """Return a small shop of this kind, once its judge has run."""
    closed = Calendar(["A"] if kind.mixed_calendars else [], closed=[(1, 2)])
    instance = replace(
        _SMALL_SHOP,
        objective="tardiness" if kind.other_aim else "makespan",
        calendars=[closed] if kind.calendars else [],
        floor=Floor(jobs={"4": JobState(left=1)}),
    )
    with compile_notice():
        shop = Shop(instance)
        graph_of(shop, shop.schedule(graph_of(shop, _SMALL_SHOP_ORDERS)))
    return shop


@cache
def _warm_up(name: str | None, kind: _Kind) -> None:
    shop = _warm_up_judge(kind)
    with compile_notice():
        value_bound(shop, lower_bound(shop))
        if name in ("search", "cpsat"):
            search.warm_up(shop)
        if name:
            solver_version(name)
            BUILT_IN[name].run(Request(shop=shop, iterations=100))


def compile_notice() -> AbstractContextManager[object]:
    """Return a context in which the first kernel to be compiled tells the user why they wait."""
    listening: AbstractContextManager[object]
    listening = event.install_listener("numba:compile", _CompileNotice())
    return listening


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _announce_compiling()

    def on_end(self, _: object) -> None:
        pass


@cache
def _announce_compiling() -> None:
    # Where logging is not set up, Python shows only warnings. `notice` says that nothing is wrong.
    logging.getLogger("jsmh").warning(
        "Compiling the solvers. This happens once, within a minute.", extra={"notice": True}
    )


_SMALL_SHOP = Instance(
    ["A", "B", "C"],
    [
        Job("1", [{"A": 3}, {"B": 2, "C": 4}, {"C": 2}], due=9),
        Job("2", [{"B": 4}, {"A": 1}, {"C": 3}]),
        Job("3", [{"C": 2}, {"A": 4}], due=7),
        Job("4", [{"A": 2}]),
    ],
    Transport(["A", "B", "C"], [[0, 1, 2], [1, 0, 1], [2, 1, 0]]),
)
_SMALL_SHOP_ORDERS = Sequences(
    {
        "A": [("1", 1), ("2", 2), ("3", 2)],
        "B": [("2", 1), ("1", 2)],
        "C": [("3", 1), ("1", 3), ("2", 3)],
    }
)
