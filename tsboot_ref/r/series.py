"""The data of a `tsboot` call. R takes more than the rest of this package does."""

import copy
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample, as_sample, warn_if_misread, without_dates
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import Array, Frame, array, attributes, columns_of, like
from tsboot_ref.r.vectors import numbers


class TimeSeries:
    """A private copy of the data. Values may be missing, and a DataFrame may hold text or dates.

    Each resample is the kind of object that the data is, on the data's own time axis.
    """

    def __init__(self, data: Any) -> None:
        self._given, data = data, without_dates(data)
        self._frame = data.copy() if _needs_its_dtypes(data) else None
        values = numbers_in(data)
        if values.ndim not in (1, 2):
            raise InputError(
                f"tseries must have shape (n,) or (n, columns); got shape {values.shape}."
            )
        if len(values) < 2 or (
            values.size == 0 and self._frame is None and not isinstance(data, Array | Frame)
        ):
            as_sample(values)  # refuses it, in the words that every function uses
        self.n = len(values)
        self.missing = int(np.sum(~np.isfinite(values)))
        self.is_finite_table = values.size > 0 and not self.missing and self._frame is None
        self._data = data
        index = data.index if hasattr(data, "iloc") else None
        columns = getattr(data, "columns", None)
        name = data.name if index is not None and columns is None else None
        self._sample = Sample(np.array(values, order="C"), index, name, columns)

    def checked(self) -> Sample:
        """The data as finite numbers, for whatever cannot do with less."""
        data = numbers_in(self._data) if isinstance(self._data, Array | Frame) else self._data
        return as_sample(data, allow_constant=True, warns=False)

    def warn_if_misread(self) -> None:
        warn_if_misread(self._given, self._sample.values.shape)

    def original(self) -> Any:
        if isinstance(self._data, Array | Frame):
            return copy.deepcopy(self._data)
        return self.rows(np.arange(self.n))

    def scrambled(self, values: Floats) -> Any:
        """Other values on the data's own time axis. For R's own values that is a `ts`."""
        if isinstance(self._data, Array | Frame):
            return array(values.ravel(), tsp=attributes(self._data).get("tsp") or (1, self.n, 1))
        return self._sample.like_input(values.reshape(self._sample.values.shape))

    def rows(self, positions: Ints) -> Any:
        if isinstance(self._data, Array | Frame):
            return _rows_as_in_r(self._data, positions)
        resample = self._sample.values[positions]
        if self._frame is None:
            return self._sample.like_input(resample)
        time = self._sample.like_input(np.zeros(len(positions))).index
        return self._frame.take(positions).set_axis(time)


def _rows_as_in_r(data: Array | Frame, positions: Ints) -> Any:
    """A block resample keeps its names and dates, but not its frequency; one column is a vector."""
    if isinstance(data, Frame):
        return at(data, positions + 1, ...)
    if data.times is not None:
        return like(data, np.asarray(data)[positions], times=data.times[positions])
    return at(data, positions + 1, *[...] * (data.ndim - 1))


def _needs_its_dtypes(data: Any) -> bool:
    return hasattr(data, "columns") and any(dtype.kind not in "iuf" for dtype in data.dtypes)


def numbers_in(data: Any) -> Floats:
    """The numbers of a series; of a DataFrame, those in its numeric columns."""
    if isinstance(data, Array) and data.dtype == object:
        return np.empty((len(data), 0))
    if isinstance(data, Frame):
        numeric = [
            part
            for part in data.parts
            if part.dtype != object and not (part.levels or part.classes)
        ]
        return np.hstack([np.empty((data.shape[0], 0)), *map(columns_of, numeric)])
    if not hasattr(data, "iloc"):
        masked = np.ma.isMaskedArray(data)
        return numbers("tseries", data.astype(float).filled(np.nan) if masked else data)
    if hasattr(data, "columns"):
        data = data.select_dtypes(["number", "bool"], exclude=["timedelta", "complex"])
    elif data.dtype.kind not in "biuf":
        return numbers("tseries", data)
    return np.asarray(data.to_numpy(dtype=float, na_value=np.nan))
