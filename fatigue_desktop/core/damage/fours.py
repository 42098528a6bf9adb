"""Comparing and picking four float64 values at once, for which Numba has no words.

This is fastest with AVX2, and works on any processor. No bounds are checked, so an array needs `SPARE` more
places behind the part that is in use.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

SPARE = 64
_FOUR, _HALVES = ir.VectorType(ir.DoubleType(), 4), ir.VectorType(ir.IntType(32), 8)
_ROW = types.float64[::1]


def _four_at(context: Any, builder: Any, array: Any, at: Any, kind: Any) -> Any:
    place = builder.gep(context.make_array(_ROW)(context, builder, array).data, [at])
    return builder.bitcast(place, kind.as_pointer())


def _order(flags: int) -> Any:
    """The halves of the flagged values, filled up with those of the fourth."""
    picked = ([k for k in range(4) if flags >> k & 1] + [3] * 4)[:4]
    return ir.Constant(_HALVES, [2 * k + half for k in picked for half in (0, 1)])


def _permuted(context: Any, builder: Any, halves: Any, order: Any) -> Any:
    if "+avx2" in context.codegen().magic_tuple()[2].split(","):
        kind = ir.FunctionType(_HALVES, [_HALVES, _HALVES])
        permute = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permd")
        return builder.call(permute, [halves, order])
    packed = ir.Constant(_HALVES, ir.Undefined)
    for lane in map(_HALVES.element, range(8)):
        half = builder.extract_element(halves, builder.extract_element(order, lane))
        packed = builder.insert_element(packed, half, lane)
    return packed


@intrinsic
def rises(_: Any, values: Any, at: Any, ahead: Any) -> Any:
    """Four flags, of which bit k is ``values[at + k + ahead] > values[at + k]``."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        array, first, offset = given
        before, after = (
            builder.load(_four_at(context, builder, array, place, _FOUR), align=8)
            for place in (first, builder.add(first, offset))
        )
        return builder.zext(
            builder.bitcast(builder.fcmp_ordered(">", after, before), ir.IntType(4)), first.type
        )

    return types.int64(_ROW, types.int64, types.int64), build


@intrinsic
def keep(_: Any, values: Any, at: Any, flags: Any, out: Any, count: Any) -> Any:
    """Append the flagged of ``values[at : at + 4]`` to ``out[:count]``, and return the new count.

    Four places are written, the spare ones with the fourth value. Where `out` is `values` and `count` is at
    most `at`, that value therefore stays where it is.
    """

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        source, first, chosen, target, filled = given
        orders = ir.Constant(ir.ArrayType(_HALVES, 16), [_order(flags) for flags in range(16)])
        table = context.insert_unique_const(builder.module, "orders_of_four", orders)
        order = builder.load(builder.gep(table, [chosen.type(0), chosen]), align=4)
        halves = builder.load(_four_at(context, builder, source, first, _HALVES), align=8)
        packed = _permuted(context, builder, halves, order)
        builder.store(packed, _four_at(context, builder, target, filled, _HALVES), align=8)
        return builder.add(filled, builder.ctpop(chosen))

    return types.int64(_ROW, types.int64, types.int64, _ROW, types.int64), build
