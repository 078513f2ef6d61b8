"""Users' functions that a worker cannot import, such as those of a script or a notebook.

They travel by value, through cloudpickle. Its bytes differ from one process to the next, so the
version that keys their runs is a digest of our own.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from io import BytesIO
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from jsmh.model import InputError
from jsmh.solvers import own

_CACHED_FUNCTION = type(cache(len))


def is_importable(module: str | None) -> bool:
    """Tell whether another process with the same `sys.path` would find a module."""
    package = (module or "__main__").partition(".")[0]
    return package != "__main__" and any(
        finder.find_spec(package, None) for finder in sys.meta_path
    )


def has_importable_name(value: object) -> bool:
    """Tell whether a function or a class is what importing its name gives."""
    module, name = (getattr(value, key, None) for key in ("__module__", "__qualname__"))
    found = getattr(sys.modules.get(str(module)), str(name), None)
    return found is value and is_importable(module)


def pickle_function(function: own.OwnSolver) -> bytes:
    """Return a function with all that it refers to, for `pickle.loads`."""
    name = own.name_of(function)
    module = name.partition(":")[0]
    if module in sys.modules and not is_importable(module):
        cloudpickle.register_pickle_by_value(sys.modules[module])
    try:
        _Pickler(file := BytesIO()).dump(function)
    except Exception as error:  # pickling runs the user's code, which may raise anything
        cause = f"it refers to something that cannot be sent to a worker: {error}"
        raise InputError(cause, place=f"solver {name!r}") from error
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """cloudpickle would send a function under `functools.cache` by its name alone."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED_FUNCTION) and not has_importable_name(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: FunctionType, parameters: dict[str, Any]) -> object:
    return lru_cache(**parameters)(function)


def function_version(function: own.OwnSolver) -> str:
    """Digest a function's code and all that it refers to, but not where in its file it stands."""
    # Each object is kept beside its digest, so that no other can take over its id.
    known: dict[int, tuple[object, str]] = {}

    def digest(value: object) -> str:
        if id(value) not in known:
            known[id(value)] = value, "a cycle"
            if value is None or type(value) in (bool, int, float, complex, str, bytes):
                text = repr(value)
            elif isinstance(value, set | frozenset):
                text = str(sorted(map(digest, value)))
            else:
                text = str([type(value).__name__, *map(digest, _parts(value))])
            known[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()[:16]
        return known[id(value)][1]

    return digest(function)


def _parts(value: Any) -> list[Any]:
    """Return what decides how an object behaves."""
    if type(value) in (list, tuple, dict):
        return list(value.items() if isinstance(value, dict) else value)
    if isinstance(value, ModuleType):
        return [value.__name__, own.file_digest(value)]
    if has_importable_name(value):
        return [value.__qualname__, sys.modules[value.__module__]]
    if isinstance(value, CodeType):
        code = value.co_code, value.co_exceptiontable, value.co_consts
        return [*code, value.co_names, value.co_varnames]
    if isinstance(value, FunctionType):
        used = {name: value.__globals__.get(name) for name in _global_names(value.__code__)}
        defaults = value.__defaults__, value.__kwdefaults__
        return [value.__code__, defaults, value.__closure__, used, vars(value)]
    if isinstance(value, type):
        # Pickling an instance notes `__slotnames__` on its class.
        members = {key: each for key, each in vars(value).items() if key != "__slotnames__"}
        return [value.__qualname__, value.__bases__, members]
    if isinstance(value, _CACHED_FUNCTION) or hasattr(value, "py_func"):  # numba's own has an id
        return [value.__wrapped__]
    reduce = cloudpickle.Pickler.dispatch_table.get(type(value))
    # What cannot be pickled is a part of a class that Python makes anew, and holds no data.
    with suppress(TypeError):
        parts = reduce(value) if reduce else value.__reduce_ex__(4)
        return [list(part) if isinstance(part, Iterator) else part for part in parts]
    return []


def _global_names(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _global_names(instruction.argval)
