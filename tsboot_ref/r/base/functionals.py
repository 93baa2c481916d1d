"""The `apply` family, and other functions that take a function."""

import itertools
from typing import Any

import numpy as np

from tsboot_ref.r.base.structures import c, dim, length, unlist
from tsboot_ref.r.base.table import DOTS, call, formals, named, provides, spelled
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import (
    List,
    array,
    as_array,
    as_text,
    doubles,
    elements,
    flat,
    names_of,
)


def simplified(results: List) -> Any:
    """A vector if each result is one value, a matrix if all are as long, and else the list."""
    sizes = {int(length(part)) for part in results.parts}
    if len(sizes) != 1 or sizes == {0}:
        return results
    if sizes == {1}:
        return unlist(results, recursive=False)
    table = np.column_stack([flat(unlist(part)) for part in results.parts])
    return array(table, labels=(names_of(results.parts[0]), results.names))


def _own_names(x: Any) -> Any:
    is_text = not isinstance(x, List) and flat(x).dtype == object
    return names_of(x) or (as_text(x) if is_text else None)


@provides()
def lapply(X: Any, FUN: Any, *args: Any, **kwargs: Any) -> Any:
    return List([call(FUN, part, *args, **kwargs) for part in elements(X)], names_of(X))


@provides()
def sapply(
    X: Any, FUN: Any, *args: Any, simplify: Any = True, USE_NAMES: Any = True, **kwargs: Any
) -> Any:
    results = List(lapply(X, FUN, *args, **kwargs).parts, _own_names(X) if USE_NAMES else None)
    return simplified(results) if simplify else results


@provides()
def vapply(
    X: Any, FUN: Any, FUN_VALUE: Any, *args: Any, USE_NAMES: Any = True, **kwargs: Any
) -> Any:
    results = sapply(X, FUN, *args, USE_NAMES=USE_NAMES, **kwargs)
    if length(FUN_VALUE) > 1:
        return results
    return array(flat(results), _own_names(X) if USE_NAMES else None)


@provides()
def mapply(
    FUN: Any,
    *args: Any,
    MoreArgs: Any = None,
    SIMPLIFY: Any = True,
    USE_NAMES: Any = True,
    **kwargs: Any,
) -> Any:
    varied = [*args, *kwargs.values()]
    fixed = {spelled(name): value for name, value in (MoreArgs or {}).items()}
    rows = zip(*(itertools.cycle(elements(values)) for values in varied), strict=False)
    parts = [
        call(FUN, *row[: len(args)], **dict(zip(kwargs, row[len(args) :], strict=True)), **fixed)
        for row in itertools.islice(rows, max(int(length(values)) for values in varied))
    ]
    results = List(parts, _own_names(varied[0]) if USE_NAMES else None)
    return simplified(results) if SIMPLIFY else results


@provides()
def Map(f: Any, *args: Any, **kwargs: Any) -> Any:
    return mapply(f, *args, SIMPLIFY=False, **kwargs)


@provides()
def apply(X: Any, MARGIN: Any, FUN: Any, *args: Any, **kwargs: Any) -> Any:
    if dim(X) is None:
        raise ValueError("dim(X) must have a positive length")
    table, axes = as_array(X), [int(axis) - 1 for axis in doubles(MARGIN)]
    inner = tuple(names_of(table, axis) for axis in range(table.ndim) if axis not in axes)
    shape = [table.shape[axis] for axis in axes]
    turned = np.moveaxis(np.asarray(table), axes[::-1], range(len(axes)))
    slices = (array(turned[cell], labels=inner or None) for cell in np.ndindex(*shape[::-1]))
    parts = [call(FUN, part, *args, **kwargs) for part in slices]
    if len(axes) > 1:
        cells = flat(simplified(List(parts))).reshape([-1, *shape], order="F")
        labels = tuple(names_of(table, axis) for axis in axes)
        return array(cells[0], labels=labels) if len(cells) == 1 else cells
    results = List(parts, names_of(table, axes[0]))
    if any(isinstance(part, List) for part in parts):
        return results
    if all(length(part) == 1 for part in parts):
        return array(flat(results), results.names)
    return simplified(results)


@provides(lazy=("expr",))
def replicate(n: Any, expr: Any, simplify: Any = True) -> Any:
    return sapply(
        np.arange(int(n)), lambda _: expr() if callable(expr) else expr, simplify=simplify
    )


@provides("outer", "%o%")
def outer(X: Any, Y: Any, FUN: Any = "*", *args: Any, **kwargs: Any) -> Any:
    left, right = flat(X), flat(Y)
    values = call(
        FUN, array(np.tile(left, len(right))), array(right.repeat(len(left))), *args, **kwargs
    )
    table = flat(values).reshape(len(left), len(right), order="F")
    return array(table, labels=(names_of(X), names_of(Y)))


@provides()
def sweep(x: Any, MARGIN: Any, STATS: Any, FUN: Any = "-", *args: Any, **kwargs: Any) -> Any:
    along = np.resize(flat(STATS), x.shape[int(MARGIN) - 1])
    table = np.broadcast_to(along[:, None] if MARGIN == 1 else along, x.shape)
    return call(FUN, x, array(table), *args, **kwargs)


@provides()
def do_call(what: Any, args: Any) -> Any:
    pairs = list(zip(names_of(args) or itertools.repeat(""), elements(args), strict=False))
    if callable(what) and what.__name__ in ("c", "list", "cbind", "rbind", "data_frame"):
        options = [name for name in formals(what) if name != DOTS]
        parts = [named(name, value) for name, value in pairs if spelled(name) not in options]
        return what(*parts, **{spelled(n): value for n, value in pairs if spelled(n) in options})
    keywords = {spelled(name): value for name, value in pairs if name}
    return call(what, *(value for name, value in pairs if not name), **keywords)


@provides()
def Reduce(f: Any, x: Any, init: Any = None, *, accumulate: Any = False) -> Any:
    parts = elements(x) if init is None else [init, *elements(x)]
    steps = list(itertools.accumulate(parts, lambda so_far, part: call(f, so_far, part)))
    if not accumulate:
        return steps[-1] if steps else None
    return c(*steps) if all(length(step) == 1 for step in steps) else List(steps)


@provides()
def Filter(f: Any, x: Any) -> Any:
    return at(x, flat(sapply(x, f)) == 1)


@provides()
def Negate(f: Any) -> Any:
    return lambda *args, **kwargs: ~as_array(call(f, *args, **kwargs))


@provides("simplify2array")
def simplify2array(x: Any) -> Any:
    return np.stack(x.parts, axis=-1) if dim(x.parts[0]) is not None else simplified(x)


@provides()
def Vectorize(FUN: Any) -> Any:
    return lambda *args, **kwargs: mapply(FUN, *args, **kwargs)


@provides()
def combn(x: Any, m: Any, FUN: Any = None, simplify: Any = True) -> Any:
    items = np.arange(1, int(x) + 1) if length(x) == 1 and flat(x).dtype == float else flat(x)
    subsets = List(map(array, itertools.combinations(items, int(m))))
    return sapply(subsets, FUN or "identity", simplify=simplify)
