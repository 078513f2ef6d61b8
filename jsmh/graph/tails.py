"""The two layouts of a node: with one tail for the makespan, or with a tail for each of 32 lanes.

Kernels reach tails through these functions, and otherwise only add them and take maxima. So numba
compiles the same moves, scores and windows for either layout, whichever the graph has.
"""

from typing import Any, TypeAlias

from numba.extending import overload

from jsmh.graph.vectors import load, store

Length: TypeAlias = Any
"""Of a path: a number of ticks, or a vector of them."""

_OPTIONS = {"forceinline": True, "_nrt": False}


def tail_of(node: Any) -> Length:
    """Return the longest path from a node's end."""
    return node.tail


def set_tail(node: Any, tail: Length) -> None:
    """Store the longest path from a node's end."""
    node.tail = tail


def span_of(node: Any) -> int:
    """Return the time from a node's head to its end. A node with lanes may pause on the way."""
    return node.duration


@overload(tail_of, jit_options=_OPTIONS, strict=False)
def _tail_of(node: Any) -> object:
    return (lambda node: load(node.lanes)) if "lanes" in node.fields else tail_of


@overload(set_tail, jit_options=_OPTIONS, strict=False)
def _set_tail(node: Any, tail: Length) -> object:
    return (lambda node, tail: store(node.lanes, tail)) if "lanes" in node.fields else set_tail


@overload(span_of, jit_options=_OPTIONS, strict=False)
def _span_of(node: Any) -> object:
    return (lambda node: node.duration + node.pause) if "lanes" in node.fields else span_of
