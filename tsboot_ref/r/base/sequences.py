"""Sequences, repetition, order, searching and sets."""

from typing import Any

import numpy as np

from tsboot_ref.r.base.structures import NROW, as_vector, c, dim, length
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import (
    Frame,
    array,
    as_array,
    as_text,
    attributes,
    doubles,
    fields,
    flat,
    is_missing,
    names_of,
    text_or_numbers,
)

# R lets a sequence overshoot its end by this share of a step.
_OVERSHOOT = 1e-10


@provides("seq", "seq.int", ":")
def seq(
    from_: Any = None,
    to: Any = None,
    by: Any = None,
    length_out: Any = None,
    along_with: Any = None,
) -> Any:
    count = length(along_with) if along_with is not None else length_out
    if count is not None:
        steps = np.arange(np.ceil(float(count)))
        if from_ is not None and to is not None:
            return np.linspace(float(from_), float(to), len(steps))
        step = 1.0 if by is None else float(by)
        if to is not None:
            return float(to) - steps[::-1] * step
        return (1.0 if from_ is None else float(from_)) + steps * step
    if to is None and by is None:
        return seq(1, from_) if length(from_) == 1 else seq_along(from_)
    first, last = (1.0 if end is None else doubles(end)[0] for end in (from_, to))
    step = (1.0 if last >= first else -1.0) if by is None else float(by)
    if first == last:
        return np.array([first])
    if (last - first) / step < 0:
        raise ValueError("wrong sign in 'by' argument")
    values = first + step * np.arange(int((last - first) / step + _OVERSHOOT) + 1)
    return np.minimum(values, last) if step > 0 else np.maximum(values, last)


@provides("seq_len")
def seq_len(length_out: Any) -> Any:
    return np.arange(1.0, int(length_out) + 1)


@provides("seq_along")
def seq_along(along_with: Any) -> Any:
    return seq_len(length(along_with))


@provides("rep", "rep.int")
def rep(x: Any, times: Any = 1, length_out: Any = None, each: Any = 1) -> Any:
    places, counts = flat(seq_along(x)).repeat(int(each)), doubles(times).astype(int)
    if length_out is not None:
        places = np.resize(places, int(length_out))
    else:
        places = np.tile(places, counts[0]) if len(counts) == 1 else places.repeat(counts)
    return at(x, places)


@provides("rep_len")
def rep_len(x: Any, length_out: Any) -> Any:
    return rep(x, length_out=length_out)


@provides()
def rev(x: Any) -> Any:
    require(attributes(x).get("times") is None, "rev of a zoo or xts series")
    return at(x, flat(seq_along(x))[::-1])


def _rows(x: Any, places: Any) -> Any:
    return at(x, places) if dim(x) is None else at(x, places, ..., drop=False)


@provides()
def head(x: Any, n: Any = 6) -> Any:
    return _rows(x, flat(seq_len(NROW(x)))[: int(n)])


@provides()
def tail(x: Any, n: Any = 6) -> Any:
    return _rows(x, flat(seq_len(NROW(x)))[-int(n) :] if n else None)


@provides()
def append(x: Any, values: Any, after: Any = None) -> Any:
    if after is None:
        return c(x, values)
    return c(head(x, after), values, tail(x, length(x) - after))


def _sort_key(x: Any, decreasing: Any) -> Any:
    values = flat(x)
    if values.dtype == object:
        values = np.unique(
            [(word.lower() + word.swapcase()) for word in as_text(x)], return_inverse=True
        )[1]
    return -values.astype(float) if decreasing else values


@provides("order", "sort.list")
def order(*keys: Any, decreasing: Any = False, method: Any = None) -> Any:
    return np.lexsort([_sort_key(key, decreasing) for key in reversed(keys)]) + 1


@provides()
def sort(
    x: Any, decreasing: Any = False, na_last: Any = None, method: Any = None, partial: Any = None
) -> Any:
    """A partial sort is done in full, which puts the same values at the places asked for."""
    require(na_last is None or na_last, "sort with na.last = FALSE")
    places = flat(order(x, decreasing=decreasing))
    return at(x, places if na_last else places[: np.sum(~is_missing(flat(x)))])


@provides()
def rank(x: Any, na_last: Any = True, ties_method: Any = "average") -> Any:
    from scipy.stats import rankdata

    ties = option(ties_method, "average", "first", "min", "max")
    ranks = rankdata(doubles(x), ties.replace("first", "ordinal"), nan_policy="omit")
    if (absent := np.isnan(ranks)).any() and na_last != "keep":
        ranks[absent] = np.arange(np.sum(~absent), len(ranks)) + 1
    return array(ranks, names_of(x))


@provides()
def which(x: Any, arr_ind: Any = False) -> Any:
    places = np.flatnonzero(flat(x) == 1)
    if arr_ind and np.ndim(x) == 2:
        cells = np.column_stack(np.unravel_index(places, x.shape, order="F")) + 1
        return array(cells, labels=(None, ["row", "col"]))
    return at(array(seq_along(flat(x)), names_of(x)), places + 1)


@provides()
def which_max(x: Any) -> Any:
    values = doubles(x)
    return head(which(array(values == np.fmax.reduce(values, initial=-np.inf), names_of(x))), 1)


@provides()
def which_min(x: Any) -> Any:
    return which_max(-as_array(x))


def _keys(x: Any) -> list[Any]:
    """The elements in a form in which NA equals NA."""
    return [key if key == key else None for key in text_or_numbers(x).ravel("F").tolist()]


@provides()
def match(x: Any, table: Any, nomatch: Any = np.nan) -> Any:
    read = as_text if object in (text_or_numbers(v).dtype for v in (x, table)) else _keys
    first = {key: place for place, key in reversed(list(enumerate(read(table), 1)))}
    return np.array([first.get(key, nomatch) for key in read(x)], dtype=float)


@provides("%in%", "is.element")
def is_in(el: Any, table: Any) -> Any:
    return match(el, table, 0) > 0


@provides()
def duplicated(x: Any) -> Any:
    require(not isinstance(x, Frame) and dim(x) is None, "duplicated or unique rows")
    return match(x, x) != seq_along(x)


@provides()
def unique(x: Any) -> Any:
    return at(array(flat(x), levels=as_array(x).levels), ~duplicated(x))


@provides()
def union(x: Any, y: Any) -> Any:
    return unique(c(as_vector(x), as_vector(y)))


@provides()
def intersect(x: Any, y: Any) -> Any:
    return unique(at(as_vector(x), is_in(x, y)))


@provides()
def setdiff(x: Any, y: Any) -> Any:
    return unique(at(as_vector(x), ~is_in(x, y)))


@provides()
def rle(x: Any) -> Any:
    values = flat(x)
    ends = np.flatnonzero(np.append(values[1:] != values[:-1], True)[: len(values)]) + 1
    return fields(["rle"], lengths=np.diff(ends, prepend=0), values=at(x, ends))


@provides()
def inverse_rle(x: Any) -> Any:
    return rep(x["values"], x["lengths"])


@provides("findInterval")
def findInterval(x: Any, vec: Any, rightmost_closed: Any = False) -> Any:
    values, breaks = doubles(x), doubles(vec)
    places = np.searchsorted(breaks, values, "right") - ((values == breaks[-1]) & rightmost_closed)
    return np.where(np.isnan(values), np.nan, places)


@provides()
def tabulate(bin: Any, nbins: Any = None) -> Any:
    values = doubles(bin)
    codes = values[values >= 1].astype(int)
    count = codes.max(initial=1) if nbins is None else int(nbins)
    return np.bincount(codes, minlength=count + 1)[1 : count + 1]
