"""Users' own solvers: functions from an instance to its sequences or a schedule."""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TypeAlias

from jsmh.model import InputError, Instance, Result, Schedule, Sequences

OwnSolver: TypeAlias = Callable[..., Sequences | Schedule | Result]

SETTINGS = ("seed", "time_limit", "iterations")


def load(name: str) -> OwnSolver:
    """Import `package.module:function`, looking in the current folder last."""
    module, _, attribute = name.partition(":")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        function = getattr(import_module(module), attribute)
    except Exception as error:  # importing runs the user's code, which may raise anything
        cause = f"cannot be loaded: {type(error).__name__}: {error}"
        raise InputError(cause, place=f"solver {name!r}") from error
    if not callable(function):
        raise InputError(f"{attribute!r} is not a function", place=f"solver {name!r}")
    return function


def name_of(function: OwnSolver) -> str:
    """Return a function's name as `module:function`."""
    while isinstance(function, partial):
        function = function.func
    module = getattr(function, "__module__", type(function).__module__)
    return f"{module}:{getattr(function, '__name__', type(function).__name__)}"


def version(name: str) -> str:
    """Digest the file that defines the function, so that editing it reruns its runs."""
    return file_digest(inspect.getmodule(load(name)))


def file_digest(module: ModuleType | None) -> str:
    """Digest a module's file, whatever its line endings."""
    file = Path(getattr(module, "__file__", None) or "")
    source = file.read_bytes().replace(b"\r\n", b"\n") if file.is_file() else b""
    return hashlib.sha256(source).hexdigest()[:16]


def settings_taken(function: OwnSolver) -> tuple[str, ...]:
    """Name the settings that a function asks for by name, or all if it takes any keyword."""
    asked = inspect.signature(function).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in asked.values())
    return tuple(key for key in SETTINGS if takes_any or key in asked)


def check_parameters(function: OwnSolver, name: str, options: Iterable[str] = ()) -> None:
    """Refuse a function that cannot be called with an instance, its settings and options."""
    try:
        keywords = dict.fromkeys([*settings_taken(function), *options])
        inspect.signature(function).bind(None, **keywords)
    except (TypeError, ValueError) as error:
        cause = f"it cannot be called with an instance and its options: {error}"
        raise InputError(cause, place=f"solver {name!r}") from None


def call(function: OwnSolver, instance: Instance, **settings: object) -> object:
    """Call the function with its settings. One that is not set is left out, if it can be."""
    check_parameters(function, name_of(function))
    asked = inspect.signature(function).parameters
    required = {key for key, each in asked.items() if each.default is each.empty}
    given = {
        key: settings[key]
        for key in settings_taken(function)
        if settings[key] is not None or key in required
    }
    return function(instance, **given)
