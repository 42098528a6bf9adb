"""Teaches Numba the `vectors`, as those of LLVM, which fits them to any processor.

`tests/core/test_vectors.py` holds the compiled operations to their meaning in NumPy.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from fatigue_desktop.core.structure import vectors
from fatigue_desktop.core.structure.vectors import WIDTH

_INDEX = ir.IntType(32)


class _Vector(types.Type):
    def __init__(self, dtype: Any, outcomes: bool = False) -> None:
        self.dtype, self.outcomes = dtype, outcomes
        super().__init__(f"{'outcomes' if outcomes else 'vector'}({dtype})")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        one = ir.IntType(1) if kind.outcomes else manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(one, WIDTH))


@dataclass(frozen=True)
class _Call:
    """A call for which instructions are being built. Its arguments are named by their number."""

    context: Any
    builder: Any
    signature: Any
    values: Any

    def operand(self, number: int, wanted: Any = None) -> Any:
        """An argument in the type `wanted`, by default that of the result. A number fills a vector."""
        value, kind, builder = self.values[number], self.signature.args[number], self.builder
        wanted = wanted or self.signature.return_type
        if not isinstance(wanted, _Vector):
            return self.context.cast(builder, value, kind, wanted)
        target = self.context.get_value_type(wanted)
        if value.type == target:
            return value
        if isinstance(kind, _Vector):
            return (builder.fpext if kind.dtype < wanted.dtype else builder.fptrunc)(value, target)
        one = self.operand(number, types.boolean if wanted.outcomes else wanted.dtype)
        first = builder.insert_element(target(ir.Undefined), one, _INDEX(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))

    def place(self, number: int) -> Any:
        """The address in an array at the index that follows it."""
        array = self.context.make_array(self.signature.args[number])
        start = array(self.context, self.builder, self.values[number]).data
        return self.builder.gep(start, [self.operand(number + 1, types.intp)])


def _define(function: Any, typed: Any, build: Callable[[_Call], Any], *forms: tuple[Any, ...]) -> None:
    """`typed` gives the type of the result, or None for arguments that are not meant here."""
    type_callable(function)(lambda _: typed)
    for form in forms:
        lower_builtin(function, *form)(lambda *parts: build(_Call(*parts)))


def _numbers(a: Any, b: Any = None) -> _Vector | None:
    """The type of a result of these operands, if one is a vector."""
    precisions = [kind.dtype for kind in (a, b) if isinstance(kind, _Vector)]
    return _Vector(max(precisions)) if precisions else None


def _outcomes(a: Any, b: Any) -> _Vector | None:
    return (kind := _numbers(a, b)) and _Vector(kind.dtype, outcomes=True)


def _common(a: Any, b: Any) -> Any:
    """The type that holds both, be they vectors or numbers."""
    return _numbers(a, b) or (a if a == b else types.float64)


def _element(block: Any) -> _Vector | None:
    return _Vector(block.dtype) if isinstance(block, types.Array) and block.layout == "C" else None


def _arithmetic(name: str, call: _Call) -> Any:
    flags = ["contract"] if name.startswith("f") else []
    return getattr(call.builder, name)(call.operand(0), call.operand(1), flags=flags)


def _comparison(sign: str, call: _Call) -> Any:
    kind = _numbers(*call.signature.args)
    return call.builder.fcmp_ordered(sign, call.operand(0, kind), call.operand(1, kind))


def _extreme(sign: str, call: _Call) -> Any:
    return call.builder.select(_comparison(sign, call), call.operand(0), call.operand(1))


def _either(call: _Call) -> Any:
    return call.builder.select(call.values[0], call.operand(1), call.operand(2))


def _intrinsic(name: str, call: _Call) -> Any:
    kind = call.values[0].type
    name = f"llvm.{name}.v{WIDTH}{kind.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(call.builder.module, ir.FunctionType(kind, [kind]), name)
    return call.builder.call(function, call.values)


def _bits(call: _Call) -> Any:
    return call.builder.zext(call.builder.bitcast(call.values[0], ir.IntType(WIDTH)), ir.IntType(64))


def _read(call: _Call) -> Any:
    kind = call.context.get_value_type(call.signature.return_type)
    return call.builder.load(call.builder.bitcast(call.place(0), kind.as_pointer()), align=4)


def _write(call: _Call) -> Any:
    vector = call.operand(2, _element(call.signature.args[0]))
    call.builder.store(vector, call.builder.bitcast(call.place(0), vector.type.as_pointer()), align=4)
    return call.context.get_dummy_value()


def _gather(call: _Call) -> Any:
    builder, start, places = call.builder, call.place(0), call.place(2)
    vector = call.context.get_value_type(call.signature.return_type)(ir.Undefined)
    for lane in map(_INDEX, range(WIDTH)):
        place = builder.load(builder.gep(places, [lane]))
        vector = builder.insert_element(vector, builder.load(builder.gep(start, [place])), lane)
    return vector


def _define_operators() -> None:
    plain = (types.Number, types.Boolean)
    pairs = [(_Vector, _Vector), *((_Vector, one) for one in plain), *((one, _Vector) for one in plain)]
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        _define(getattr(operator, name), _numbers, partial(_arithmetic, instruction), *pairs)
    for name, sign in {"lt": "<", "le": "<=", "eq": "==", "ge": ">=", "gt": ">"}.items():
        _define(getattr(operator, name), _outcomes, partial(_comparison, sign), *pairs)
    for name in ("and_", "or_"):
        _define(getattr(operator, name), _outcomes, partial(_arithmetic, name), *pairs)
    _define(operator.neg, _numbers, lambda call: call.builder.fneg(call.values[0]), (_Vector,))
    _define(abs, _numbers, partial(_intrinsic, "fabs"), (_Vector,))
    _define(np.sqrt, _numbers, partial(_intrinsic, "sqrt"), (_Vector,))


def _define_functions() -> None:
    place, any_ = (types.Array, types.Integer), (types.Any,)
    _define(vectors.read, lambda block, at: _element(block), _read, place)
    _define(vectors.write, lambda block, at, values: _element(block) and types.none, _write, place + any_)
    _define(
        vectors.gather,
        lambda block, offset, places, at: _element(places) and _element(block),
        _gather,
        place * 2,
    )
    _define(vectors.single, lambda _: _Vector(types.float32), lambda call: call.operand(0), (_Vector,))
    _define(vectors.double, lambda _: _Vector(types.float64), lambda call: call.operand(0), (_Vector,))
    _define(vectors.filled, lambda like, _: like, lambda call: call.operand(1), (_Vector, types.Number))
    _define(vectors.bits, lambda _: types.int64, _bits, (_Vector,))
    _define(vectors.higher, _common, partial(_extreme, ">"), any_ * 2)
    _define(vectors.lower, _common, partial(_extreme, "<"), any_ * 2)
    _define(
        vectors.either,
        lambda when, a, b: _numbers(a, b) or _numbers(when) or _common(a, b),
        _either,
        any_ * 3,
    )


_define_operators()
_define_functions()
