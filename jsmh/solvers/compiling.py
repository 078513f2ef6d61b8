"""Compiling or loading kernels before a clock starts, by solving a small shop of the same kind."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from numba.core import event

from jsmh.graph.cache import can_keep_kernels
from jsmh.graph.shop import Shop
from jsmh.model import Calendar, Floor, Instance, Job, JobState, Sequences, Transport
from jsmh.solvers import search
from jsmh.solvers.bounds import lower_bound, value_bound
from jsmh.solvers.registry import BUILT_IN, solver_version
from jsmh.solvers.request import Request
from jsmh.solvers.sequences import graph_of

_COMPILE_ALL_BUT_SEARCH = "import jsmh.solvers; jsmh.solvers.warm_up(['heuristic', 'msbh'])"


def warm_up(names: Iterable[str], instance: Instance | None = None) -> None:
    """Compile or load the kernels that these solvers need for a shop.

    Without a shop, it is those for the makespan with no calendars.
    """
    names, kind = list(names), _kind_of(instance)
    if "search" in names or "cpsat" in names:
        _warm_up_search(kind)
    for name in names:
        _warm_up(name if name in BUILT_IN else None, kind)


def warm_up_judge(instance: Instance) -> None:
    """Compile or load only the kernels that time and judge sequences."""
    _warm_up_judge(_kind_of(instance))


def compile_notice() -> AbstractContextManager[None]:
    """Return a context in which the first kernel to be compiled tells the user why they wait."""
    return _on_first_compile(_announce_compiling)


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
def _small_shop(kind: _Kind) -> Shop:
    closed = Calendar(["A"] if kind.mixed_calendars else [], closed=[(1, 2)])
    instance = replace(
        _SMALL_SHOP,
        objective="tardiness" if kind.other_aim else "makespan",
        calendars=[closed] if kind.calendars else [],
        floor=Floor(jobs={"4": JobState(left=1)}),
    )
    return Shop(instance)


@cache
def _warm_up_judge(kind: _Kind) -> None:
    with compile_notice():
        shop = _small_shop(kind)
        graph_of(shop, shop.schedule(graph_of(shop, _SMALL_SHOP_ORDERS)))


@cache
def _warm_up_search(kind: _Kind) -> None:
    """Get the largest kernel ready, while a second process puts the others into the cache.

    A thread would not help, because numba compiles under a lock.
    """
    with ExitStack() as stack, compile_notice(), _on_first_compile(partial(_share_work, stack)):
        search.warm_up(_small_shop(kind))


@cache
def _warm_up(name: str | None, kind: _Kind) -> None:
    _warm_up_judge(kind)
    with compile_notice():
        shop = _small_shop(kind)
        value_bound(shop, lower_bound(shop))
        if name:
            solver_version(name)
            BUILT_IN[name].run(Request(shop=shop, iterations=100))


def _share_work(stack: ExitStack) -> None:
    """Let another core compile until the stack closes. Whatever it leaves is compiled here."""
    # In a frozen program, `sys.executable` is that program and not Python.
    if os.cpu_count() == 1 or not can_keep_kernels() or hasattr(sys, "frozen"):
        return
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _COMPILE_ALL_BUT_SEARCH],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        stack.callback(process.wait)
        stack.callback(process.kill)


@contextmanager
def _on_first_compile(action: Callable[[], object]) -> Iterator[None]:
    with event.install_listener("numba:compile", _Once(action)):
        yield


class _Once(event.Listener):  # type: ignore[misc]
    def __init__(self, action: Callable[[], object]) -> None:
        self._action = cache(action)

    def on_start(self, _: object) -> None:
        self._action()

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
