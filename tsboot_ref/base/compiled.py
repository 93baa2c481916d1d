"""The one way in which kernels are compiled: without the GIL, and cached on disk."""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from (tsboot_ref[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _digest_of_sources(file: Path) -> str:
    """A digest of `file` and, through every file of kernels, of the modules that it imports."""
    source = file.read_bytes()
    digest = hashlib.sha256(source)
    if b"base.compiled import" in source:
        for module, names in _IMPORT.findall(source):
            home = _ROOT.joinpath(*module.decode().split("."))
            imported = [home, *(home / name for name in re.findall(r"\w+", names.decode()))]
            for path in (stem.with_suffix(".py") for stem in imported):
                if path != file and path.is_file():
                    digest.update(_digest_of_sources(path).encode())
    return digest.hexdigest()


def _compile(function: Function, **options: Any) -> Function:
    # Left unset, fastmath is inherited from whichever kernel happens to call this one first.
    options = {"nogil": True, "error_model": "numpy", "fastmath": False} | options
    try:
        # numba caches beside the source or, where that is read-only, in the user's cache folder.
        compiled = numba.njit(cache=True, **options)(function)
        # numba's own stamp misses an edit to a kernel in another file that this one calls.
        index, file = compiled._cache._cache_file, Path(inspect.getfile(function)).resolve()
        index._source_stamp = _digest_of_sources(file)
    except (RuntimeError, OSError, AttributeError):  # no cache is better than a stale one
        compiled = numba.njit(**options)(function)
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile `function`. An edit to any source that it can reach renews its cache."""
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
