"""A caller's series, checked once and held in one form."""

import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import MAX_LENGTH
from tsboot_ref.data import misreadings

_VETTED = ("_spaced_times", "_ordered_times")


@dataclass(frozen=True, eq=False)
class Sample:
    """`values` is a private copy, of shape (n,) or (n, columns); the rest say how it came."""

    values: Floats
    index: Any = None
    name: Any = None
    columns: Any = None
    times: Floats | None = None  # set when rows were left out
    #: The positions of the columns that the caller holds as bools.
    bool_columns: tuple[int, ...] = ()
    #: Whether `like_input` gives those as bools again, which only copied observations allow.
    keeps_bools: bool = False
    #: Of a polars frame with dates: its columns as plain numbers, the dates among them.
    with_dates: "Sample | None" = None
    #: Whether `like_input` gives a polars frame, where it would otherwise give an array.
    as_polars: bool = False

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        """The number of columns."""
        return 1 if self.values.ndim == 1 else int(self.values.shape[1])

    @property
    def column_names(self) -> list[str]:
        if self.columns is not None:
            return [str(column) for column in self.columns]
        return [str(position) for position in range(self.width)]

    @property
    def is_from_polars(self) -> bool:
        return self.index is None and self.columns is not None

    @property
    def is_array(self) -> bool:
        """Whether `like_input` gives an array."""
        return self.index is None and not self.as_polars

    def time(self, length: int | None = None) -> Floats:
        """The numeric index, else 1..n; continued at its mean step up to `length` points."""
        return self._continued(self._spaced_times, length or self.n)

    def time_order(self, length: int) -> Floats:
        """`time`, for a use in which only the order of the times matters."""
        return self._continued(self._ordered_times, length)

    # Cached, so that a doubtful index is warned of once.
    @cached_property
    def _spaced_times(self) -> Floats | None:
        return self._vetted_times(spacing_matters=True)

    @cached_property
    def _ordered_times(self) -> Floats | None:
        return self._vetted_times(spacing_matters=False)

    def _vetted_times(self, spacing_matters: bool) -> Floats | None:
        time = self._own_times()
        if time is not None and self.times is None:
            misreadings.warn_if_row_numbers(self.index, time, spacing_matters)
        return time

    def _own_times(self) -> Floats | None:
        if self.times is None and self.index is not None and self.index.dtype.kind in "iuf":
            return np.asarray(self.index, dtype=float)
        return self.times

    def _time_labels(self, length: int) -> Floats:
        return self._continued(self._own_times(), length)

    def _continued(self, time: Floats | None, length: int) -> Floats:
        if time is None:
            return np.arange(1.0, length + 1)
        step = (time[-1] - time[0]) / (self.n - 1)
        return np.append(time[:length], time[-1] + step * np.arange(1, length - self.n + 1))

    def like_input(self, values: Floats) -> Any:
        """`values` as the kind of object that the caller gave, on the same time axis."""
        if self.is_array:
            return self.like_input_array(values)
        if self.as_polars:
            import polars

            return polars.DataFrame(self._typed_columns(values), self.columns, orient="col")
        import pandas as pd

        index = self._index_of(len(values))
        if values.ndim == 1:
            return pd.Series(self.like_input_array(values), index, name=self.name, copy=False)
        if not self.keeps_bools:
            return pd.DataFrame(values, index=index, columns=self.columns, copy=False)
        frame = pd.DataFrame(dict(enumerate(self._typed_columns(values))), index, copy=False)
        frame.columns = self.columns
        return frame

    def _typed_columns(self, values: Floats) -> list[np.ndarray]:
        bools = self.bool_columns if self.keeps_bools else ()
        return [column != 0 if j in bools else column for j, column in enumerate(values.T)]

    def like_input_array(self, values: Floats) -> np.ndarray:
        """A resample or a batch as an array, which is of bools only if every column is."""
        is_bool = self.keeps_bools and len(self.bool_columns) == self.width
        return values != 0 if is_bool else values

    def with_values(self, values: Floats) -> "Sample":
        """Other values, such as residuals, under the same labels."""
        other = replace(self, values=np.ascontiguousarray(values))
        vars(other).update({name: vars(self)[name] for name in _VETTED if name in vars(self)})
        return other

    def resized(self, length: int) -> "Sample":
        """The labels and times of a resample of `length`, over values that only fill the space."""
        values = np.resize(self.values, (length, *self.values.shape[1:]))
        return replace(
            self, values=values, index=self._index_of(length), times=self._time_labels(length)
        )

    def _index_of(self, length: int) -> Any:
        if self.index is None or length == self.n:
            return self.index
        import pandas as pd

        return self.index[:length] if length < self.n else pd.Index(self._time_labels(length))

    def rows(self, keep: Ints) -> "Sample":
        """Some of the observations, each at its own time."""
        index = None if self.index is None else self.index[keep]
        return replace(
            self, values=self.values[keep], index=index, times=self._time_labels(self.n)[keep]
        )

    def one_series(self, needed_by: str) -> Floats:
        """The only column, for something that cannot take several."""
        if self.width > 1:
            raise InputError(f"{needed_by} takes one series; got {self.width} columns. Pick one.")
        return self.values.reshape(-1)


def as_sample(x: Any, *, allow_constant: bool = False, warns: bool = True) -> Sample:
    """Check a sequence, array, Series or DataFrame with time along axis 0.

    `warns=False` is for an object whose layout has been judged before.
    """
    if isinstance(x, Sample):
        return x
    if _is_a(x, "pandas", "Series"):
        values = _numbers(_from_pandas(x, "x"))
        sample = Sample(values, x.index, x.name, bool_columns=(0,) * _holds_bools(x))
    elif _is_a(x, "pandas", "DataFrame"):
        columns = list(x.items())
        values = _numbers(
            np.transpose([_from_pandas(c, f"column {name!r}") for name, c in columns])
        )
        bools = tuple(j for j, (_, column) in enumerate(columns) if _holds_bools(column))
        sample = Sample(values, x.index, columns=x.columns, bool_columns=bools)
    elif _is_a(x, "polars", "DataFrame"):
        sample = _from_polars(x)
    else:
        sample = Sample(_numbers(x))
        if sample.values.size and sample.values.item(0) in (0, 1) and np.asarray(x).dtype == bool:
            sample = replace(sample, bool_columns=tuple(range(sample.width)))
    _require_usable(sample, allow_constant)
    if warns:
        warn_if_misread(x, sample.values.shape)
    return sample


def warn_if_misread(x: Any, shape: tuple[int, ...]) -> None:
    """Warn if `x`, whose numbers have this shape, lies sideways or has its dates out of order."""
    misreadings.warn_if_sideways(x, shape)
    if isinstance(x, np.ndarray):
        return
    if _is_a(x, "pandas", "Series") or _is_a(x, "pandas", "DataFrame"):
        misreadings.warn_if_index_out_of_order(x.index)
    elif _is_a(x, "polars", "DataFrame") and (names := _date_columns(x)):
        dates = x[names[0]]
        if not dates.is_sorted():
            misreadings.warn_of_order(dates.is_sorted(descending=True), f"x.sort({names[0]!r})")


def _is_a(x: Any, library: str, kind: str) -> bool:
    # x cannot be one unless the library is loaded, and another thread may be halfway through that.
    return isinstance(x, getattr(sys.modules.get(library), kind, ()))


def _holds_bools(column: Any) -> bool:
    if column.dtype.kind == "O":  # a category, or what filling in missing values leaves
        return all(isinstance(value, bool | np.bool_) for value in column)
    return bool(column.dtype.kind == "b")


def _date_columns(frame: Any) -> list[str]:
    polars = sys.modules["polars"]
    kinds = (polars.Date, polars.Datetime, polars.Time)
    return [name for name, dtype in frame.schema.items() if dtype in kinds]


def without_dates(x: Any) -> Any:
    """`x`, but for a polars frame the array of its other columns: dates are time, not series."""
    return x.drop(_date_columns(x)).to_numpy() if _is_a(x, "polars", "DataFrame") else x


def _from_polars(frame: Any) -> Sample:
    series = frame.drop(_date_columns(frame))
    if frame.width and not series.width:
        raise InputError("the frame holds only dates. Add the column of numbers to resample.")
    bools = tuple(j for j, dtype in enumerate(series.dtypes) if dtype.to_python() is bool)
    sample = Sample(_numbers(series), columns=series.columns, bool_columns=bools)
    if series.width < frame.width:
        with suppress(InputError):
            return replace(sample, with_dates=as_sample(_numbers(frame), warns=False))
    return sample


def _from_pandas(column: Any, what: str) -> Floats:
    try:
        if column.dtype.kind in "mMc":
            raise TypeError
        return np.asarray(column.to_numpy(dtype=float, na_value=np.nan))
    except (TypeError, ValueError):
        raise InputError(
            f"{what} must hold real numbers; got {column.dtype}. Select the numeric columns, and "
            "make dates the index."
        ) from None


def _numbers(x: Any) -> Floats:
    try:
        given = np.ma.filled(x.astype(float), np.nan) if np.ma.isMaskedArray(x) else np.asarray(x)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"its values have type {given.dtype}")
        values = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        way_out = " To read a file, use read_series." if isinstance(x, str) else ""
        raise InputError(
            f"x must be an array, Series or DataFrame of real numbers, but {error}.{way_out}"
        ) from None
    if values.ndim not in (1, 2):
        raise InputError(f"x must have shape (n,) or (n, columns); got shape {values.shape}.")
    return values


def _require_usable(sample: Sample, allow_constant: bool) -> None:
    values = sample.values
    if values.size == 0:
        raise InputError("the series is empty; it needs at least 2 observations.")
    if sample.n < 2:
        raise InputError(
            "the series has 1 observation; it needs at least 2, with time down the rows."
        )
    if sample.n > MAX_LENGTH:
        raise InputError(
            f"the series may have at most {MAX_LENGTH:,} observations; got {sample.n:,}."
        )
    finite = np.isfinite(values)
    if np.count_nonzero(finite) < finite.size:  # on a short series, far quicker than all()
        first = np.argwhere(~finite)[0]
        raise InputError(
            f"the series must be finite, but {np.sum(~finite)} of its values are missing or "
            f"infinite; the first is {values[tuple(first)]} at position {first[0]}. "
            + _way_out_of_gaps(values)
        )
    if not allow_constant and not np.count_nonzero(values != values[0]):
        raise InputError(
            f"the series is constant (every value is {values[0]}), so no resample can differ "
            "from it. Check that this is the right column."
        )


def _way_out_of_gaps(values: Floats) -> str:
    """Rows may be dropped only from the ends: elsewhere that would join times that are apart."""
    rows = values.reshape(len(values), -1)
    whole = np.flatnonzero(~np.isnan(rows).any(axis=1))
    if len(whole) < 2 or not np.isfinite(rows[whole[0] : whole[-1] + 1]).all():
        return "Fill them in, or use an unbroken stretch."
    stretch = f"{whole[0] or ''}:{whole[-1] + 1 - len(rows) or ''}"
    return (
        "None is inside the series, as after diff(), pct_change() or shift(). Drop them with "
        f"x.dropna(), or for an array with x[{stretch}]."
    )
