"""R's values in Python: vectors and matrices with their attributes, lists and data frames.

A single number is a numpy scalar, a single string a `str`, NULL is None, and NA is NaN.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

Names = list[str] | None

#: Times of a series that are closer than this are equal, as under R's option `ts.eps`.
TIME_TOLERANCE = 1e-5

_COMPARISONS = (np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal)
_LOGIC = {np.bitwise_and: np.logical_and, np.bitwise_or: np.logical_or, np.invert: np.logical_not}


class Array(np.ndarray):
    """A numpy array with R's attributes and R's arithmetic.

    Operators recycle the shorter operand down the columns, and count TRUE as 1. Square brackets
    stay numpy's, from 0, and also take a name; `base.at` indexes as R does.

    Attributes
    ----------
    labels : tuple or None
        For each axis, its names or None.
    tsp : tuple or None
        The start, end and frequency of a `ts`.
    levels : list of str or None
        The levels of a factor, whose values are codes from 1.
    times : ndarray or None
        The index of a zoo or xts series.
    classes : tuple of str
        R's class, where the other attributes do not imply it.
    logical : bool
        Whether these floats stand for TRUE, FALSE and NA.

    Examples
    --------
    >>> from tsboot_ref.r import base
    >>> (base.matrix(0, 2, 2) + base.c(1, 2)).tolist()
    [[1.0, 1.0], [2.0, 2.0]]
    """

    labels: tuple[Names, ...] | None = None
    tsp: tuple[float, float, float] | None = None
    levels: Names = None
    times: Any = None
    classes: tuple[str, ...] = ()
    logical = False

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc.signature or ufunc.nout > 1:
            if "out" in options:
                options["out"] = tuple(map(np.asarray, options["out"]))
            return getattr(ufunc, method)(*map(np.asarray, inputs), **options)
        if any(isinstance(value, Frame) for value in inputs):
            return NotImplemented
        return _operate(ufunc, inputs)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            known = names_of(self, 1 if self.ndim == 2 else None) or []
            if key not in known:
                raise KeyError(key)
            if self.ndim == 2:  # R's `$` takes a column of a zoo or xts table
                return like(self, np.asarray(self)[:, known.index(key)], labels=None)
            key = known.index(key)
        return super().__getitem__(key)

    def __copy__(self) -> "Array":
        return array(np.array(self), **vars(self))

    def __deepcopy__(self, _: Any) -> "Array":
        return self.__copy__()

    def __float__(self) -> float:
        return float(self.item())

    def __int__(self) -> int:
        return int(self.item())


class List(Mapping[Any, Any]):
    """R's list. `x["name"]` is R's `x$name`: a unique prefix will do, and no match gives None.

    Parameters
    ----------
    parts : iterable
        The elements.
    names : sequence of str, optional
        Their names; "" for an element that has none.
    classes : sequence of str
        R's class, such as ``["lm"]``.

    Examples
    --------
    >>> List([0.5], ["residuals"])["resid"]
    0.5
    """

    def __init__(
        self, parts: Iterable[Any], names: Sequence[str] | None = None, classes: Sequence[str] = ()
    ) -> None:
        self.parts, self.classes = list(parts), tuple(classes)
        self.names = list(names) if names is not None and any(names) else None

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return self.parts[key]
        names = self.names or []
        if key in names:
            return self.parts[names.index(key)]
        begun = [place for place, name in enumerate(names) if name.startswith(key)]
        return self.parts[begun[0]] if len(begun) == 1 else self._absent(key)

    def _absent(self, name: str) -> None:
        return None

    def __contains__(self, key: object) -> bool:
        return key in (self.names or [])

    def __iter__(self) -> Iterator[Any]:
        return iter(self.names or range(len(self.parts)))

    def __len__(self) -> int:
        return len(self.parts)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({dict(self.items())!r})"

    def get(self, key: Any, default: Any = None) -> Any:
        return dict(zip(self.names or [], self.parts, strict=False)).get(key, default)

    def values(self) -> Any:
        return list(self.parts)

    def without(self, *names: str) -> dict[str, Any]:
        """The other elements: what the dot in a formula stands for."""
        return {name: part for name, part in self.items() if name not in names}

    def remade(self, parts: Iterable[Any], names: Sequence[str] | None) -> "List":
        """A value of the same class with other elements."""
        return type(self)(parts, names, self.classes)


class _Result(List):
    """It has only some of the elements of R's, so one that is absent is a gap, and not NULL."""

    def _absent(self, name: str) -> None:
        raise NotImplementedError(f"the element {name} of this {[*self.classes, 'result'][0]}")


class Frame(NDArrayOperatorsMixin, List):
    """R's data frame: a `List` of columns of one length. Its rows have no names.

    Parameters
    ----------
    parts, names, classes
        As for `List`; each part is an `Array`.

    Examples
    --------
    >>> from tsboot_ref.r import base
    >>> base.data_frame(x=base.seq(1, 3), y=0).to_pandas().shape
    (3, 2)
    """

    @property
    def shape(self) -> tuple[int, int]:
        return len(np.atleast_1d(self.parts[0])) if self.parts else 0, len(self.parts)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        columns = [text_or_numbers(part) for part in self.parts]
        return np.asarray(np.column_stack(columns) if columns else np.empty((0, 0)), dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        tables = [as_array(value) for value in inputs]
        result = getattr(ufunc, method)(*tables, **options)
        if method != "__call__" or is_logical(result):
            return result
        return Frame(map(array, np.asarray(result).T), self.names)

    def to_pandas(self) -> Any:
        """The same table as a pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame({name: text_or_numbers(part) for name, part in self.items()})


def array(values: Any, names: Any = None, **attributes: Any) -> Array:
    """`values` as an `Array` of floats, flags, complex numbers or text, with these attributes."""
    data = np.asarray(values)
    if data.dtype.kind not in "bcO" and data.dtype != float:
        data = data.astype(object if data.dtype.kind in "UST" else float)
    result = (data if data.ndim else data.reshape(1)).view(Array)
    if names is not None and any(names):
        attributes["labels"] = (list(names),)
    vars(result).update(attributes)
    return result


def attributes(value: Any) -> dict[str, Any]:
    return vars(value) if isinstance(value, Array) else {}


def like(model: Any, values: Any, **changes: Any) -> Array:
    """Numbers with the names and times of `model`."""
    return array(values, **attributes(model) | {"levels": None, "logical": False} | changes)


def fields(classes: Sequence[str] = (), /, **parts: Any) -> List:
    """A result such as a fitted model. An underscore in a name stands for R's dot."""
    return _Result(map(as_r, parts.values()), [name.replace("_", ".") for name in parts], classes)


def as_r(value: Any) -> Any:
    """A Python, numpy or pandas value as R would hold it."""
    if value is None or isinstance(value, (np.float64, Array, str, np.bool_, List)):
        return value
    if isinstance(value, bool):
        return np.bool_(value)
    if isinstance(value, int | float | np.integer | np.floating):
        return np.float64(value)
    if isinstance(value, np.ndarray):
        return array(value) if value.ndim else as_r(value.item())
    if isinstance(value, Mapping):
        return List(map(as_r, value.values()), list(map(str, value)))
    if isinstance(value, list | tuple | range):
        simple = all(isinstance(part, int | float | str | np.generic) for part in value)
        return array(value) if simple else List(map(as_r, value))
    if hasattr(value, "iloc"):
        if value.ndim == 1:
            return array(value.to_numpy())
        return Frame((as_r(column) for _, column in value.items()), list(map(str, value.columns)))
    return value


def as_array(value: Any) -> Array:
    """Any value but a function as an `Array`; a data frame as a matrix."""
    if isinstance(value, Array):
        return value
    if isinstance(value, Frame):
        return array(value, labels=(None, value.names))
    if isinstance(value, List):
        return array([flat(part).item() for part in value.parts], value.names)
    return array([] if value is None else value)


def flat(value: Any) -> Any:
    """The elements in R's order, as a plain numpy vector."""
    return np.asarray(as_array(value)).ravel(order="F")


def doubles(value: Any) -> Any:
    """The elements in R's order, as floats."""
    return flat(value).astype(float, copy=False)


def columns_of(value: Any) -> Any:
    """A plain matrix of floats, in which a vector is one column."""
    table = np.asarray(as_array(value), dtype=float)
    return table if table.ndim == 2 else table.reshape(-1, 1, order="F")


def text_or_numbers(value: Any) -> Any:
    """A plain array, in which a factor is its labels."""
    data = as_array(value)
    if data.levels is None:
        return np.asarray(data)
    return np.array([None, *data.levels], dtype=object)[np.nan_to_num(flat(data)).astype(int)]


def as_text(value: Any) -> list[str]:
    """Each element as R's `as.character` writes it."""
    return [_word(item) for item in text_or_numbers(value).ravel(order="F").tolist()]


def _word(item: Any) -> str:
    if item is None or item != item:
        return "NA"
    if isinstance(item, bool):
        return str(item).upper()
    return item if isinstance(item, str) else f"{item + 0:.15g}".replace("inf", "Inf")


def names_of(value: Any, axis: int | None = None) -> Names:
    """The names of a vector or list, or with `axis` those of a table's rows or columns."""
    if isinstance(value, List):
        return value.names if axis != 0 else None
    labels = attributes(value).get("labels")
    if labels is None or (axis is None) != (len(labels) == 1):
        return None
    return labels[axis or 0]


def elements(value: Any) -> list[Any]:
    """What R's `for` and `lapply` take one at a time."""
    return list(value.parts if isinstance(value, List) else text_or_numbers(value).ravel("F"))


def is_logical(value: Any) -> bool:
    data = as_array(value)
    return data.dtype == bool or data.logical


def is_missing(values: Any) -> Any:
    """Where a plain array is NA."""
    if values.dtype == object:
        return np.vectorize(lambda item: item is None or item != item, [bool])(values)
    return values != values


def flags(truth: Any, unknown: Any, model: Any = None) -> Array:
    """A logical value that is NA where `unknown`."""
    if not unknown.any():
        return like(model, truth)
    return like(model, np.where(unknown, np.nan, truth), logical=True)


def recycled(*inputs: Any) -> tuple[list[Any], Array]:
    """Plain arrays of one shape, as R's arithmetic pairs them, and the result's model."""
    values = _on_common_times([as_array(value) for value in inputs])
    model = max(values, key=lambda v: (v.size == 0, v.ndim > 1 and v.size > 1, v.size, v.ndim))
    data = [np.asarray(value) for value in values]
    for place, part in enumerate(data):
        if part.shape == model.shape:
            continue
        if part.size == 1:
            data[place] = part.reshape(())
        elif part.ndim == 1:
            data[place] = np.resize(part, model.size).reshape(model.shape, order="F")
    shared: dict[str, Any] = {}
    for value in reversed(values):
        if value.classes == ("Date",):
            shared["classes"] = value.classes
        if value.shape == model.shape:
            shared |= {name: kept for name, kept in vars(value).items() if kept is not None}
    return data, array(model, **shared)


def elementwise(function: Callable[..., Any], *inputs: Any) -> Any:
    """A numpy function of numbers, applied with R's recycling. Names and times are kept."""
    if all(isinstance(value, int | float) for value in inputs):
        return as_r(function(*map(np.float64, inputs)))
    data, model = recycled(*inputs)
    result = like(model, function(*(part + 0.0 for part in data)))
    is_frame = isinstance(inputs[0], Frame)
    return Frame(map(array, np.asarray(result).T), inputs[0].names) if is_frame else result


def _operate(ufunc: Any, inputs: Sequence[Any]) -> Any:
    if ufunc in _COMPARISONS:
        labelled = [text_or_numbers(v) if attributes(v).get("levels") else v for v in inputs]
        (left, right), model = recycled(*labelled)
        unknown = is_missing(left) | is_missing(right)
        if object in (left.dtype, right.dtype):
            left, right = (np.reshape(as_text(v), v.shape, order="F") for v in (left, right))
        return flags(ufunc(left, right), unknown, model)
    if ufunc not in _LOGIC:
        return elementwise(ufunc, *inputs)
    data, model = recycled(*inputs)
    # The answer is known if it is the same whether NA stands for TRUE or for FALSE.
    low, high = (_LOGIC[ufunc](*(np.where(v != v, na, v) for v in data)) for na in (0, 1))
    return flags(low, low != high, model)


def _on_common_times(values: list[Array]) -> list[Array]:
    indexes = [value.times for value in values if value.times is not None]
    if any(not np.array_equal(times, indexes[0]) for times in indexes[1:]):
        raise NotImplementedError("arithmetic on zoo or xts series with different dates")
    spans = {value.tsp for value in values if value.tsp is not None}
    if len(spans) < 2:
        return values
    start, end = max(span[0] for span in spans), min(span[1] for span in spans)
    return [value if value.tsp is None else between(value, start, end) for value in values]


def between(series: Array, start: float, end: float) -> Array:
    """The part of a `ts` from `start` to `end`, with NA where it has no values."""
    assert series.tsp is not None
    origin, _, frequency = series.tsp
    first = np.ceil((start - origin) * frequency - TIME_TOLERANCE)
    last = np.floor((end - origin) * frequency + TIME_TOLERANCE)
    if last < first:
        raise ValueError("the series has no values between these times")
    rows = np.arange(int(first), int(last) + 1)
    values = np.asarray(series, dtype=float).take(rows, axis=0, mode="clip")
    values[(rows < 0) | (rows >= len(series))] = np.nan
    return like(
        series, values, tsp=(origin + first / frequency, origin + last / frequency, frequency)
    )
