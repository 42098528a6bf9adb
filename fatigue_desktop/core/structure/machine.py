"""Two instructions of the processor that Numba has no words for. LLVM finds them on any processor."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from fatigue_desktop.core.field import Floats

_WHOLE, _FOUR = ir.IntType(32), ir.VectorType(ir.FloatType(), 4)
_INLINED = {"_nrt": False, "forceinline": True}


def transpose(tensors: Floats, points: tuple[int, int, int, int], block: Floats, at: int, step: int) -> None:
    """Copy four of the (P, 6) float32 `tensors`, so that each component lies side by side in `block`."""
    for k in range(6):
        block[at + k * step : at + k * step + 4] = tensors[points, k]


def prefetch(tensors: Floats, point: int, component: int) -> None:
    """Start to bring a part of one of the (P, 6) `tensors` from memory, without waiting for it."""


@overload(transpose, jit_options=_INLINED, strict=False)
def _compiled_transpose(*_: Any) -> Any:
    return lambda *arguments: _transpose(*arguments)


@overload(prefetch, jit_options=_INLINED, strict=False)
def _compiled_prefetch(*_: Any) -> Any:
    return lambda *arguments: _prefetch(*arguments)


def _address(context: Any, builder: Any, kind: Any, array: Any, *offsets: Any) -> Any:
    """The place in a contiguous array that is the sum of (index, stride) `offsets`."""
    place = context.make_array(kind)(context, builder, array).data
    for index, stride in offsets:
        place = builder.gep(place, [builder.mul(index, index.type(stride))])
    return place


@intrinsic
def _transpose(_: Any, tensors: Any, points: Any, block: Any, at: Any, step: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def mix(a: Any, b: Any, *order: int) -> Any:
            return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_WHOLE, 4), order))

        def columns(first: int) -> list[Any]:
            """Components `first` to `first` + 3, each of all four points."""
            places = [
                _address(context, builder, tensors, values[0], (point, 6), (_WHOLE(first), 1))
                for point in cgutils.unpack_tuple(builder, values[1])
            ]
            a, b, c, d = (builder.load(builder.bitcast(at, _FOUR.as_pointer()), align=4) for at in places)
            pairs = [(mix(a, b, *order), mix(c, d, *order)) for order in ((0, 4, 1, 5), (2, 6, 3, 7))]
            return [mix(*pair, *order) for pair in pairs for order in ((0, 1, 4, 5), (2, 3, 6, 7))]

        for k, column in enumerate(columns(0) + columns(2)[2:]):
            place = _address(context, builder, block, values[2], (values[3], 1), (values[4], k))
            builder.store(column, builder.bitcast(place, _FOUR.as_pointer()), align=4)

    assert tensors.dtype == block.dtype == types.float32 and tensors.layout == block.layout == "C"
    return types.void(tensors, points, block, types.intp, types.intp), build


@intrinsic
def _prefetch(_: Any, tensors: Any, point: Any, component: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _WHOLE, _WHOLE, _WHOLE])
        place = _address(context, builder, tensors, values[0], (values[1], 6), (values[2], 1))
        for_reading, second_level, of_data = _WHOLE(0), _WHOLE(2), _WHOLE(1)
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.bitcast(place, kind.args[0]), for_reading, second_level, of_data])

    return types.void(tensors, types.intp, types.intp), build
