"""The one way in which kernels are compiled: without the GIL, and cached on disk."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    # Left unset, fastmath is inherited from whichever kernel happens to call this one first.
    options = {"nogil": True, "error_model": "numpy", "fastmath": False} | options
    try:
        # numba caches beside the source or, where that is read-only, in the user's cache folder.
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither place is writable
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile `function`. Its cache notices edits to its own file only, not to its callees'."""
    return _compile(function)


def summing_kernel(function: Function) -> Function:
    """Compile `function`, and let its sums be reordered so that they use vector instructions."""
    return _compile(function, fastmath={"reassoc", "contract"})


def _any_missing(table: Any) -> bool:
    missing = False
    for value in table.flat:
        missing |= value != value
    return missing


#: Whether an array holds a NaN. Unlike numpy it keeps the GIL, which for a batch's few values
#: costs less than winning it back from another thread.
any_missing = _compile(_any_missing, nogil=False)


@intrinsic
def copy_eight(_: Any, source: Any, start: Any, target: Any, at: Any) -> Any:
    """For kernels: `target[at : at + 8] = source[start : start + 8]`, with no branch or check.

    The arrays must be flat, contiguous and of one type, and must not overlap.
    """
    if not (source.layout == target.layout == "C" and source.dtype == target.dtype):
        return None

    def write(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        begin, end = (
            builder.gep(context.make_array(kind)(context, builder, array).data, [offset])
            for kind, array, offset in ((source, *arguments[:2]), (target, *arguments[2:]))
        )
        cgutils.raw_memcpy(builder, end, begin, cgutils.intp_t(8), source.dtype.bitwidth // 8)

    return numba.void(source, start, target, at), write
