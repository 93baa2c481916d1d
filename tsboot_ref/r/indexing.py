"""R's `[`, `[[` and assignment through them. Positions count from 1; `...` is an empty index."""

from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Ints
from tsboot_ref.r.values import (
    Array,
    Frame,
    List,
    Names,
    array,
    as_array,
    as_r,
    as_text,
    elements,
    flat,
    is_logical,
    names_of,
    text_or_numbers,
)

_NA = -1


def _positions(index: Any, size: int, names: Names) -> Ints:
    """From 0, with `_NA` for NA. Each unknown name gets a place beyond the end."""
    if index is ...:
        return np.arange(size)
    values = flat(index)
    if values.dtype == object:
        known = list(names or [""] * size)
        known += [name for name in dict.fromkeys(values) if name not in known]
        return np.array([known.index(name) for name in values], dtype=int)
    if is_logical(index):
        mask = np.resize(values, max(size, len(values)))
        chosen = np.flatnonzero(mask)
        return np.where(mask[chosen] == 1, chosen, _NA)
    whole = np.trunc(values)
    if (whole < 0).any():
        if not (whole <= 0).all():
            raise IndexError("positive and negative positions cannot be mixed")
        return np.delete(np.arange(size), -whole[(whole < 0) & (whole >= -size)].astype(int) - 1)
    whole = whole[whole != 0]
    return np.where(np.isfinite(whole), whole - 1, _NA).astype(int)


def _vector_positions(x: Array, index: Any) -> Ints:
    pairs = x.ndim > 1 and np.shape(index)[1:] == (x.ndim,) and not is_logical(index)
    if pairs:  # a matrix with a row and a column in each of its rows
        return np.ravel_multi_index(tuple(np.asarray(index, int).T - 1), x.shape, order="F")
    return _positions(index, x.size, names_of(x))


def _cell(x: Any, indices: tuple[Any, ...]) -> tuple[int, ...] | None:
    """The one plain number that is meant, if so. That is usual inside a loop, and worth speed."""
    if type(x) is not Array or x.dtype != float or x.ndim != len(indices):
        return None
    if x.labels or x.levels or x.logical or x.classes:
        return None
    cell = []
    for index, size in zip(indices, x.shape, strict=True):
        if type(index) not in (np.float64, int) or not 1 <= index <= size:
            return None
        cell.append(int(index) - 1)
    return tuple(cell)


def _taken(values: Any, places: Ints, axis: int = 0) -> Any:
    absent = (places < 0) | (places >= values.shape[axis])
    if not absent.any():
        return values.take(places, axis)
    filler = np.full_like(values, np.nan, np.result_type(values, float), shape=_one(values, axis))
    return np.concatenate([values, filler], axis).take(np.where(absent, -1, places), axis)


def _one(values: Any, axis: int) -> list[int]:
    return [1 if place == axis else size for place, size in enumerate(values.shape)]


def _names_at(names: Names, places: Ints) -> Names:
    return names and [names[place] if 0 <= place < len(names) else "" for place in places]


def _kept(x: Array) -> dict[str, Any]:
    """The attributes that any part of `x` has too."""
    return {
        name: value for name, value in vars(x).items() if name in ("levels", "logical", "classes")
    }


def at(x: Any, *indices: Any, drop: Any = True) -> Any:
    """R's `x[i]` and `x[i, j]`.

    Parameters
    ----------
    x : vector, matrix, list or data frame
    *indices
        Positions from 1, negative positions to leave out, flags or names; `...` takes all.
    drop : bool
        Whether a single row or column becomes a vector.

    Returns
    -------
    The chosen part, with NaN for positions beyond the end.

    Examples
    --------
    >>> at([10, 20, 30], -1).tolist()
    [20.0, 30.0]
    """
    if cell := _cell(x, indices):
        return np.float64(x.item(cell))
    x = as_r(x)
    if x is None or not indices or (len(indices) == 1 and indices[0] is ...):
        return x
    index = indices[0]
    if isinstance(x, Frame) and len(indices) == 2:
        return _of_frame(x, index, indices[1], drop)
    if isinstance(x, List) and x.classes == ("acf",) and flat(index).dtype == float:
        rows = np.isin(np.asarray(x["lag"])[:, 0, 0], flat(index))  # R takes these for lags
        return x.remade(
            [at(x[name], rows, ..., ..., drop=False) for name in ("acf", "lag")], ["acf", "lag"]
        )
    if isinstance(x, List) and np.ndim(index) < 2:
        places = _positions(index, len(x), x.names)
        parts = [x.parts[place] if 0 <= place < len(x) else None for place in places]
        return type(x)(parts, _names_at(x.names, places))
    x = as_array(x)
    if x.times is not None and len(indices) < x.ndim and np.ndim(index) < 2:
        indices = (index, ...)  # one index takes the rows of a zoo or xts table
    if len(indices) > 1 and x.ndim > 1:
        return _of_table(x, indices, drop and "xts" not in x.classes)
    places = _vector_positions(x, index)
    if x.times is not None and x.ndim == 1:
        places = np.sort(places)
        return array(_taken(flat(x), places), times=x.times[places], **_kept(x))
    part = array(_taken(flat(x), places), _names_at(names_of(x), places), **_kept(x))
    if x.dtype == bool and part.dtype != bool:
        part.logical = True
    is_scalar = part.size == 1 and not (part.labels or part.levels or part.classes)
    return part[0] if is_scalar and (part.dtype == bool or not part.logical) else part


def _of_table(x: Array, indices: tuple[Any, ...], drop: Any) -> Any:
    if len(indices) != x.ndim:
        raise IndexError(f"{len(indices)} indices were given for {x.ndim} dimensions")
    values, labels, kept = np.asarray(x), [], _kept(x)
    for axis, index in enumerate(indices):
        names = names_of(x, axis)
        if index is not ...:
            places = _positions(index, x.shape[axis], names)
            if (places >= x.shape[axis]).any():
                raise IndexError("subscript out of bounds")
            if axis == 0 and x.times is not None:
                places = np.sort(places)
                kept["times"] = x.times[places]
            values, names = _taken(values, places, axis), _names_at(names, places)
        elif axis == 0:
            kept |= {name: vars(x)[name] for name in ("tsp", "times") if name in vars(x)}
        labels.append(names)
    if drop:
        labels = [names for names, size in zip(labels, values.shape, strict=True) if size != 1]
        values = values.squeeze()
    if values.ndim == 0 and not kept:
        return values[()]
    return array(values, **kept, **({"labels": tuple(labels)} if any(labels) else {}))


def _of_frame(x: Frame, rows: Any, columns: Any, drop: Any) -> Any:
    chosen = at(x, columns)
    if any(part is None for part in chosen.parts):
        raise IndexError("undefined columns selected")
    if rows is not ...:
        if flat(rows).dtype == object:
            raise NotImplementedError("the row names of a data frame")
        parts = [
            at(part, rows, ..., drop=False) if np.ndim(part) == 2 else at(part, rows)
            for part in chosen.parts
        ]
        chosen = Frame(map(as_array, parts), chosen.names)
    return chosen.parts[0] if drop and len(chosen) == 1 else chosen


def item(x: Any, *indices: Any) -> Any:
    """R's `x[[i]]`: one element, without its name.

    Parameters
    ----------
    x : vector, matrix, list or data frame
    *indices
        A position from 1 or an exact name, for each dimension.

    Returns
    -------
    The element; None if a list has no such name.

    Examples
    --------
    >>> float(item({"a": 1, "b": 2}, 2))
    2.0
    """
    x = as_r(x)
    if x is None:
        return None
    if len(indices) > 1:
        return flat(at(x, *indices))[0]
    parts = x.parts if isinstance(x, List) else flat(x)
    (place,) = _positions(indices[0], len(parts), names_of(x))
    unknown_name = isinstance(x, List) and place >= len(parts) and flat(indices[0]).dtype == object
    return None if unknown_name else parts[place]


def with_at(x: Any, *indices: Any, value: Any) -> Any:
    """R's `x[i] <- value`. As in R, other names for `x` keep the old value.

    Parameters
    ----------
    x : vector, matrix, list or data frame
    *indices
        As for `at`. A position beyond the end lengthens a vector.
    value
        The new elements, recycled.

    Returns
    -------
    A changed copy of `x`.

    Examples
    --------
    >>> with_at([1, 2], 4, value=9).tolist()
    [1.0, 2.0, nan, 9.0]
    """
    if type(value) in (np.float64, float, int) and (cell := _cell(x, indices)):
        changed = x.copy()
        changed[cell] = value
        vars(changed).update(vars(x))
        return changed
    x, value, indices = as_r(x), as_r(value), indices or (...,)
    if isinstance(x, Frame):
        return _frame_with(x, indices, value)
    if isinstance(x, List) or (isinstance(value, List) and len(indices) == 1):
        x = x if isinstance(x, List) else List(elements(x), names_of(x))
        return _list_with(x, indices[0], elements(value))
    x, new = as_array(x), flat(value)
    if x.levels is not None:
        codes = {level: code for code, level in enumerate(x.levels, 1)}
        new = np.array([codes.get(label, np.nan) for label in as_text(value)])
    values = np.array(x, dtype=np.result_type(x, new), order="F")
    # R's NA is a flag, so a vector of nothing else takes the type of what is put into it.
    of_flags = is_logical(value) and (is_logical(x) or (x.dtype == float and np.isnan(x).all()))
    kept = vars(x) | {"logical": bool(of_flags)}
    if len(indices) > 1:
        axes = [_positions(i, x.shape[axis], names_of(x, axis)) for axis, i in enumerate(indices)]
        shape = [len(places) for places in axes]
        values[np.ix_(*axes)] = _filling(new, int(np.prod(shape))).reshape(shape, order="F")
        return array(values, **kept)
    (index,) = indices
    places = _vector_positions(x, index)
    places = places[places != _NA]
    if (size := places.max(initial=-1) + 1) > x.size:
        values = _taken(values.ravel(order="F"), np.arange(size))
        names = _longer_names(names_of(x), x.size, size, index)
        kept = _kept(x) | ({"labels": (names,)} if any(names) else {})
        if x.tsp is not None:
            kept["tsp"] = (x.tsp[0], x.tsp[0] + (size - 1) / x.tsp[2], x.tsp[2])
    values.reshape(-1, order="F")[places] = _filling(new, len(places))
    return array(values, **kept)


def _filling(new: Any, count: int) -> Any:
    if count and not new.size:
        raise ValueError("replacement has length zero")
    return np.resize(new, count)


def _longer_names(names: Names, old_size: int, size: int, index: Any) -> list[str]:
    known = list(names or [""] * old_size)
    if index is not ... and flat(index).dtype == object:
        known += [name for name in dict.fromkeys(flat(index)) if name not in known]
    return known + [""] * (size - len(known))


def _list_with(x: List, index: Any, new: list[Any]) -> List:
    """With no new elements, the chosen ones are removed."""
    places = _positions(index, len(x), x.names)
    if not new:
        others = np.setdiff1d(np.arange(len(x)), places)
        return x.remade([x.parts[place] for place in others], _names_at(x.names, others))
    size = max(len(x), places.max(initial=-1) + 1)
    parts = x.parts + [None] * (size - len(x))
    for turn, place in enumerate(places):
        parts[place] = new[turn % len(new)]
    return x.remade(parts, _longer_names(x.names, len(x), size, index))


def _frame_with(x: Frame, indices: tuple[Any, ...], value: Any) -> List:
    if len(indices) == 1 and np.ndim(indices[0]) == 2:
        masks = np.asarray(indices[0]).T == 1
        if flat(value).size > 1:
            raise NotImplementedError("assigning a vector to scattered cells of a data frame")
        pairs = zip(x.parts, masks, strict=True)
        return Frame([with_at(part, mask, value=value) for part, mask in pairs], x.names)
    rows, columns = indices if len(indices) == 2 else (..., indices[0])
    if value is None:
        return _list_with(x, columns, [])
    old = at(x, columns).parts
    if isinstance(value, List) or len(old) == 1:
        new = value.parts if isinstance(value, List) else [value]
    else:
        height = len(_positions(rows, x.shape[0], None))
        new = list(_filling(flat(value), height * len(old)).reshape(len(old), height))
    if rows is ...:
        return _list_with(x, columns, [as_column(part, x.shape[0]) for part in new])
    blank = np.full(x.shape[0], np.nan)
    changed = [
        with_at(blank if part is None else part, rows, value=new[turn % len(new)])
        for turn, part in enumerate(old)
    ]
    return _list_with(x, columns, changed)


def as_column(value: Any, height: int) -> Array:
    """`value` recycled to a column of a data frame."""
    column = as_array(value)
    if len(column) == height:
        return column
    if not column.size or height % len(column):
        raise ValueError(f"a column of {len(column)} values does not fit {height} rows")
    return array(np.resize(text_or_numbers(column), height))


def with_item(x: Any, *indices: Any, value: Any) -> Any:
    """R's `x[[i]] <- value` and `x$name <- value`.

    Parameters
    ----------
    x : vector, list or data frame
    *indices
        A position from 1, or a name.
    value
        The new element. None removes one from a list.

    Returns
    -------
    A changed copy of `x`.

    Examples
    --------
    >>> list(with_item({"a": 1}, "b", value=2))
    ['a', 'b']
    """
    x, value = as_r(x), as_r(value)
    if len(indices) > 1 or not (x is None or isinstance(x, List)):
        return with_at(x, *indices, value=value)
    if isinstance(x, Frame) and value is not None:
        value = as_column(value, x.shape[0])
    return _list_with(List([]) if x is None else x, indices[0], [] if value is None else [value])
