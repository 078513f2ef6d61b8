"""Compiled kernels on disk: a file for each, named by a digest of all that decides its code.

numba's own cache does not notice a change in a function that a kernel imports from another file,
trusts a file that a power cut has left empty, and numbers its files through an index on which two
processes can race. This one has no index, and a file that fails its checksum counts as missing.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_PACKAGE = Path(__file__).parent.parent
_EXTENSIONS = {f"jsmh.graph.{name}": f"graph/{name}.py" for name in ("tails", "vectors")}
"""These modules extend numba itself, where no kernel's code shows it."""
_CHECKSUM_SIZE = hashlib.sha256().digest_size


class KernelCache(NullCache):  # type: ignore[misc]
    """What numba asks before it compiles a kernel, and tells afterwards."""

    def __init__(self, kernel: Dispatcher) -> None:
        self._kernel = kernel

    def load_overload(self, signature: object, context: Any) -> CompileResult | None:
        """Return the compiled kernel, if a whole file holds it."""
        try:
            content = self._file(signature, context).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
        if checksum != hashlib.sha256(payload).digest():
            return None
        # numba would refresh the whole context here, and so import all that it can compile, SciPy
        # included. Compiled code needs at most the functions of numba's runtime.
        if b"NRT_" in payload:
            rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: object, result: CompileResult) -> None:
        """Keep a compiled kernel, unless it holds addresses or there is no room for it."""
        if result.library.has_dynamic_globals:
            return
        payload = dumps(result._reduce())
        with suppress(OSError):
            file = self._file(signature, result.target_context)
            draft = file.with_suffix(f".{os.urandom(4).hex()}")
            try:
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: object, context: Any) -> Path:
        if (folder := _folder()) is None:
            raise FileNotFoundError("no folder can be written to")
        versions = sys.implementation.cache_tag, numba.__version__, np.__version__
        settings = numba.config.BOUNDSCHECK, numba.config.OPT, context.codegen().magic_tuple()
        key = repr((versions, settings, signature, list(_definitions(self._kernel, set()))))
        digest = hashlib.sha256(key.encode()).hexdigest()
        return folder / f"{self._kernel.py_func.__name__}-{digest[:24]}"


def can_keep_kernels() -> bool:
    """Tell whether what one process compiles can reach another."""
    return _folder() is not None


def _definitions(function: Dispatcher, seen: set[Dispatcher]) -> Iterator[object]:
    """Describe a compiled function, and every function and constant that it may use.

    This goes by the code that is loaded, so neither paths nor comments count.
    """
    seen.add(function)
    source = function.py_func
    yield source.__module__, sorted(function.targetoptions.items()), source.__defaults__
    values = [cell.cell_contents for cell in source.__closure__ or ()]
    for code in _code_objects(source.__code__):
        constants = [value for value in code.co_consts if not isinstance(value, CodeType)]
        yield code.co_name, code.co_code, code.co_names, code.co_varnames
        yield ["" if value is source.__doc__ else value for value in constants]
        values += [source.__globals__.get(name) for name in code.co_names]
    for value in values:
        if isinstance(value, Dispatcher):
            yield value.py_func.__module__, value.py_func.__name__
            if value not in seen:
                yield from _definitions(value, seen)
        elif getattr(value, "__module__", None) in _EXTENSIONS:
            yield [(_PACKAGE / file).read_bytes() for file in _EXTENSIONS.values()]
        elif isinstance(value, np.ndarray):
            yield value.dtype, value.shape, value.tobytes()
        else:
            yield getattr(value, "__name__", value), getattr(value, "_fields", None)


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


@cache
def _folder() -> Path | None:
    """Return a writable folder for the compiled kernels, if there is any."""
    return next(filter(_is_writable, (root / "kernels" for root in _roots())), None)


def _roots() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR)
    yield _PACKAGE / "__pycache__"
    import platformdirs

    # With no home folder, platformdirs raises or leaves the "~" in place.
    with suppress(RuntimeError, KeyError, OSError):
        if (of_user := platformdirs.user_cache_path("jsmh", appauthor=False)).is_absolute():
            yield of_user


def _is_writable(folder: Path) -> bool:
    # On Windows, `tempfile` keeps trying new names for hours in a folder that it may not write to.
    probe = folder / os.urandom(8).hex()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
