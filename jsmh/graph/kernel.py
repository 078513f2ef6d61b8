"""The decorators that compile kernels with numba and cache them on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from jsmh.graph.cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that Python may call.

    Kernels cannot allocate arrays: they are compiled without reference counting, which would
    otherwise dominate the inner loops. They release the GIL and see neither the clock nor Ctrl-C.
    """
    compiled: Any = _compile(function)
    compiled._cache = KernelCache(compiled)
    return cast(_Function, compiled)


def subroutine(function: _Function) -> _Function:
    """Compile a function that only kernels call. Python cannot: that saves compiling a wrapper."""
    return _compile(function, no_cpython_wrapper=True)


def inline(function: _Function) -> _Function:
    """Compile a subroutine into each of its callers, which saves passing the arrays."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def _compile(function: _Function, **options: bool) -> _Function:
    compiler = numba.njit(
        nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options
    )
    return cast(_Function, compiler(function))
