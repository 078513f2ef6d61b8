"""A vector of 32 numbers that kernels add, multiply and compare as they would one number.

numba turns a loop over an array into vector instructions only when the loop is long. This type is
LLVM's own vector, which lives in registers. A number beside a vector stands for itself in each
lane. Lanes are for estimates: they have single precision, which rounds alike on every machine.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.imputils import lower_builtin, lower_cast
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, models, register_model

WIDTH = 32
LANES = np.dtype((np.float32, WIDTH))
"""A vector as the field of a record. `load` and `store` take such a field."""

Vector: TypeAlias = Any

_LLVM_TYPE = ir.VectorType(ir.FloatType(), WIDTH)
_Emit: TypeAlias = Callable[[ir.IRBuilder, ir.Value, ir.Value], ir.Value]


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_VECTOR = _VectorType("vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: object, vector: object) -> None:
        super().__init__(manager, vector, _LLVM_TYPE)


@lower_cast(types.Number, _VectorType)
def _broadcast(context: Any, builder: Any, source: object, _: object, number: ir.Value) -> ir.Value:
    lane = context.cast(builder, number, source, types.float32)
    vector = builder.insert_element(_LLVM_TYPE(ir.Undefined), lane, ir.IntType(32)(0))
    return _shuffle(builder, vector, [0] * WIDTH)


def _shuffle(builder: Any, vector: ir.Value, lanes: list[int]) -> ir.Value:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), len(lanes))(lanes))


def _larger(builder: Any, one: ir.Value, other: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _lane_by_lane(function: object, emit: _Emit) -> None:
    """Let an operator or a built-in function take vectors."""

    @infer_global(function)
    class _Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, arguments: tuple[object, ...], _: object) -> object:
            return signature(_VECTOR, *[_VECTOR] * len(arguments)) if _VECTOR in arguments else None

    @lower_builtin(function, _VectorType, types.VarArg(_VectorType))
    def _lower(_: object, builder: Any, __: object, values: list[ir.Value]) -> ir.Value:
        result = values[0]
        for value in values[1:]:
            result = emit(builder, result, value)
        return result


_lane_by_lane(operator.add, ir.IRBuilder.fadd)
_lane_by_lane(operator.sub, ir.IRBuilder.fsub)
_lane_by_lane(operator.mul, ir.IRBuilder.fmul)
_lane_by_lane(max, _larger)


def _address(context: Any, builder: Any, field_type: object, field: ir.Value) -> ir.Value:
    data = context.make_array(field_type)(context, builder, field).data
    return builder.bitcast(data, _LLVM_TYPE.as_pointer())


def _fold(builder: Any, vector: ir.Value, emit: _Emit) -> ir.Value:
    while (half := vector.type.count // 2) > 0:
        low, high = (_shuffle(builder, vector, [*range(at, at + half)]) for at in (0, half))
        vector = emit(builder, low, high)
    return builder.extract_element(vector, ir.IntType(32)(0))


@intrinsic
def load(_: object, field: object) -> object:
    """Return the vector that a field holds."""

    def emit(context: Any, builder: Any, _: object, values: list[ir.Value]) -> ir.Value:
        return builder.load(_address(context, builder, field, values[0]), align=4)

    return _VECTOR(field), emit


@intrinsic
def store(_: object, field: object, vector: object) -> object:
    """Write a vector into a field."""

    def emit(context: Any, builder: Any, _: object, values: list[ir.Value]) -> None:
        builder.store(values[1], _address(context, builder, field, values[0]), align=4)

    return types.void(field, _VECTOR), emit


@intrinsic
def if_above(_: object, one: object, other: object, then: object, otherwise: object) -> object:
    """Return `then` in the lanes where `one` is above `other`, and `otherwise` in the rest."""

    def emit(_: object, builder: Any, __: object, values: list[ir.Value]) -> ir.Value:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _VECTOR(*[_VECTOR] * 4), emit


@intrinsic
def total(_: object, vector: object) -> object:
    """Add up the lanes."""

    def emit(_: object, builder: Any, __: object, values: list[ir.Value]) -> ir.Value:
        return _fold(builder, values[0], ir.IRBuilder.fadd)

    return types.float32(_VECTOR), emit


@intrinsic
def greatest(_: object, length: Any) -> object:
    """Return the greatest lane of a vector, or a number as it is."""

    def emit(_: object, builder: Any, __: object, values: list[ir.Value]) -> ir.Value:
        return _fold(builder, values[0], _larger) if length == _VECTOR else values[0]

    return (types.float32 if length == _VECTOR else length)(length), emit
