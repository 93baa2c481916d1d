"""A caller's series, checked once and held in one form."""

import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import MAX_LENGTH


@dataclass(frozen=True, eq=False)
class Sample:
    """`values` is a private copy, of shape (n,) or (n, columns); the rest are pandas labels."""

    values: Floats
    index: Any = None
    name: Any = None
    columns: Any = None
    times: Floats | None = None  # set when rows were left out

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

    def time(self, length: int | None = None) -> Floats:
        """The numeric index, else 1..n; continued at its mean step up to `length` points."""
        length = self.n if length is None else length
        if self.times is not None:
            time = self.times
        elif self.index is not None and getattr(self.index.dtype, "kind", "O") in "iuf":
            time = np.asarray(self.index, dtype=float)
        else:
            return np.arange(1.0, length + 1)
        step = (time[-1] - time[0]) / (self.n - 1)
        return np.append(time[:length], time[-1] + step * np.arange(1, length - self.n + 1))

    def like_input(self, values: Floats) -> Any:
        """`values` as the kind of object that the caller gave, on the same time axis."""
        if self.index is None:
            return values
        import pandas as pd

        index = self._index_of(len(values))
        if values.ndim == 1:
            return pd.Series(values, index=index, name=self.name, copy=False)
        return pd.DataFrame(values, index=index, columns=self.columns, copy=False)

    def with_values(self, values: Floats) -> "Sample":
        """Other values, such as residuals, under the same labels."""
        return replace(self, values=np.ascontiguousarray(values))

    def resized(self, length: int) -> "Sample":
        """The labels and times of a resample of `length`, over values that only fill the space."""
        values = np.resize(self.values, (length, *self.values.shape[1:]))
        return Sample(values, self._index_of(length), self.name, self.columns, self.time(length))

    def _index_of(self, length: int) -> Any:
        if self.index is None or length == self.n:
            return self.index
        import pandas as pd

        return self.index[:length] if length < self.n else pd.Index(self.time(length))

    def rows(self, keep: Ints) -> "Sample":
        """Some of the observations, each at its own time."""
        index = None if self.index is None else self.index[keep]
        return Sample(self.values[keep], index, self.name, self.columns, self.time()[keep])

    def one_series(self, needed_by: str) -> Floats:
        """The only column, for something that cannot take several."""
        if self.width > 1:
            raise InputError(f"{needed_by} takes one series; got {self.width} columns. Pick one.")
        return self.values.reshape(-1)


def as_sample(x: Any, *, allow_constant: bool = False) -> Sample:
    """Check a sequence, array, Series or DataFrame with time along axis 0."""
    if isinstance(x, Sample):
        return x
    if _is_pandas(x, "Series"):
        sample = Sample(_numbers(_from_pandas(x, "x")), x.index, x.name)
    elif _is_pandas(x, "DataFrame"):
        columns = [_from_pandas(column, f"column {name!r}") for name, column in x.items()]
        sample = Sample(_numbers(np.transpose(columns)), x.index, columns=x.columns)
    else:
        sample = Sample(_numbers(x))
    _require_usable(sample, allow_constant)
    return sample


def _is_pandas(x: Any, kind: str) -> bool:
    # x cannot be one unless pandas is loaded, and another thread may be halfway through that.
    return isinstance(x, getattr(sys.modules.get("pandas"), kind, ()))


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
            f"infinite; the first is {values[tuple(first)]} at position {first[0]}. Fill them in, "
            "or use an unbroken stretch."
        )
    if not allow_constant and not np.count_nonzero(values != values[0]):
        raise InputError(
            f"the series is constant (every value is {values[0]}), so no resample can differ "
            "from it. Check that this is the right column."
        )
