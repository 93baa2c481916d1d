"""The compiled recursion of a vector autoregression.

One vector instruction serves four equations. Several replicates take each step together, since
the steps of one must wait for each other.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel

_EQUATIONS, _REPLICATES = 4, 8


def packed_weights(coefficients: Floats) -> Floats:
    """[group, j, equation in the group]: the weight of value j of the last rows, oldest first."""
    order, columns, _ = coefficients.shape
    groups = -(-columns // _EQUATIONS)
    weights = np.zeros((order * columns, groups * _EQUATIONS))
    weights[:, :columns] = coefficients[::-1].transpose(0, 2, 1).reshape(-1, columns)
    by_group = weights.reshape(order * columns, groups, _EQUATIONS).transpose(1, 0, 2)
    return np.ascontiguousarray(by_group)


def padded(rows: Floats) -> Floats:
    """Flat, with room for the last group of equations to read beyond the last row."""
    return np.append(rows, np.zeros(_EQUATIONS))


@kernel
def recurse(
    pool: Floats,
    positions: Ints,
    weights: Floats,
    state: Floats,
    burn_in: int,
    mean: Floats,
    out: Floats,
    held: int,
) -> None:
    """Write the paths that rows `positions` of the `padded` pool drive into `out[:, held:]`."""
    columns, lagged, kept = len(mean), state.size, max(out.shape[1] - held, 0)
    levels = np.empty((kept, columns))
    for row in range(kept):
        for column in range(columns):
            levels[row, column] = mean[column]
    # A last group's spare equations spill into the next row, which the next step overwrites.
    paths = np.empty((_REPLICATES, lagged + (burn_in + kept) * columns + _EQUATIONS))
    for at in range(lagged):
        paths[:, at] = state.flat[at]
    flat_weights, flat_levels = weights.reshape(-1), levels.reshape(-1)
    for first in range(0, len(out), _REPLICATES):
        rows = positions[first : first + _REPLICATES]
        for step in range(burn_in + kept):
            for group in range(len(weights)):
                _step(paths, pool, flat_weights, rows, step, group, columns, lagged)
        for lane in range(min(_REPLICATES, len(out) - first)):
            target = out[first + lane].reshape(-1)[held * columns :]
            path = paths[lane, lagged + burn_in * columns :]
            for at in range(kept * columns):
                target[at] = flat_levels[at] + path[at]


@intrinsic
def _step(
    _: Any,
    paths: Any,
    pool: Any,
    weights: Any,
    rows: Any,
    step: Any,
    group: Any,
    columns: Any,
    lagged: Any,
) -> Any:
    """One group of equations, for each path: its row of the pool plus its weighted last values."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        paths, pool, weights, rows = (
            context.make_array(kind)(context, builder, array)
            for kind, array in zip(signature.args[:4], arguments[:4], strict=True)
        )
        step, group, columns, lagged = arguments[4:]
        vector, number = ir.VectorType(ir.DoubleType(), _EQUATIONS), cgutils.intp_t

        def vector_at(base: Any, offset: Any) -> Any:
            return builder.bitcast(builder.gep(base, [offset]), vector.as_pointer())

        equation, width = (
            builder.mul(group, number(_EQUATIONS)),
            builder.extract_value(paths.shape, 1),
        )
        oldest, totals = [], []
        count, steps = cgutils.unpack_tuple(builder, rows.shape)
        for lane in range(_REPLICATES):
            # A path that is left over at the end of a batch repeats the first.
            own = builder.select(
                builder.icmp_signed("<", number(lane), count), number(lane), number(0)
            )
            row = builder.load(builder.gep(rows.data, [builder.add(builder.mul(own, steps), step)]))
            begin = builder.add(builder.mul(width, number(lane)), builder.mul(step, columns))
            oldest.append(builder.gep(paths.data, [begin]))
            at = builder.add(builder.mul(row, columns), equation)
            drawn = builder.load(vector_at(pool.data, at), align=8)
            totals.append(cgutils.alloca_once_value(builder, drawn))
        own_weights = builder.gep(weights.data, [builder.mul(equation, lagged)])
        with cgutils.for_range(builder, lagged) as loop:
            at = builder.mul(loop.index, number(_EQUATIONS))
            weight = builder.load(vector_at(own_weights, at), align=8)
            for path, total in zip(oldest, totals, strict=True):
                value, copies = builder.load(builder.gep(path, [loop.index])), vector(ir.Undefined)
                for place in range(_EQUATIONS):
                    copies = builder.insert_element(copies, value, cgutils.int32_t(place))
                term = builder.fmul(weight, copies, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        for path, total in zip(oldest, totals, strict=True):
            target = vector_at(path, builder.add(lagged, equation))
            builder.store(builder.load(total), target, align=8)

    whole = numba.intp
    if not (rows.layout == "C" and rows.dtype == whole):
        return None
    return numba.void(paths, pool, weights, rows, whole, whole, whole, whole), write
