"""A user's function as a statistic."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.statistics.base import FromBlocks, Statistic


class Function(Statistic):
    """Calls `function` on each resample or, if `vectorized`, on each batch as an array.

    `twin` is a compiled statistic that equals the function on one series.
    """

    thread_safe = False

    def __init__(
        self, function: Callable[[Any], Any], vectorized: bool, twin: Statistic | None = None
    ) -> None:
        self.function, self.vectorized, self.twin = function, vectorized, twin
        self.name = getattr(function, "__name__", type(function).__name__).strip("<>")
        self._shape: tuple[int, ...] = ()
        self._labels: list[str] | None = None
        self._errors: list[str] = []

    def bound(self, sample: Sample) -> tuple[Statistic, Floats]:
        if self.twin and sample.values.ndim == 1:
            return self.twin.bound(sample)
        values = sample.values.copy()  # the function may change what it is given
        given = (
            sample.like_input_array(values[None]) if self.vectorized else sample.like_input(values)
        )
        try:
            result = self.function(given)
        except Exception as error:
            raise InputError(f"the statistic raised {describe(error)}") from error
        estimate = _numbers(result)
        if self.vectorized and estimate.shape[:1] != (1,):
            raise InputError(
                "with vectorized=True the statistic must return one value or row for each "
                f"resample (reduce along axis 1); for one it returned shape {estimate.shape}."
            )
        if estimate.size == 0:
            raise InputError("the statistic returned no values.")
        bound = Function(self.function, self.vectorized)
        bound._shape = estimate.shape[1:] if self.vectorized else estimate.shape
        if bound._shape:
            bound._labels = _names(result, self.vectorized, estimate.size)
        return bound, estimate.reshape(-1)

    def __call__(self, x: Any) -> Any:
        from tsboot_ref.inference.readings import read_copies  # it imports this module

        sample, statistic, values = read_copies(self, as_sample(x, allow_constant=True))
        return float(values[0]) if statistic.labels(sample) is None else values

    def labels(self, sample: Sample) -> list[str] | None:
        return self._labels

    def errors(self) -> list[str]:
        return self._errors

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        return (
            self.twin.on_blocks(sample, length) if self.twin and sample.values.ndim == 1 else None
        )

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        if self.vectorized:
            return self._on_batch(sample.like_input_array(batch))
        function, results = self.function, []
        for resample in (
            sample.like_input_array(batch) if sample.is_array else map(sample.like_input, batch)
        ):
            try:
                result = function(resample)
            except Exception as error:
                result = self._failed(error)
            # Converted at once, since a function may hand back the same buffer every time.
            is_scalar = isinstance(result, float) and not self._shape
            results.append(result if is_scalar else self._checked(result, self._shape))
        return np.array(results, float).reshape(len(batch), -1)

    def _on_batch(self, batch: Floats) -> Floats:
        try:
            result = self.function(batch.copy())
        except Exception as error:
            if len(batch) > 1:  # find the resamples that are to blame
                return np.vstack([self._on_batch(resample[None]) for resample in batch])
            result = self._failed(error)[None]
        return self._checked(result, (len(batch), *self._shape)).reshape(len(batch), -1)

    def _failed(self, error: Exception) -> Floats:
        self._errors[:] = self._errors or [describe(error)]
        return np.full(self._shape, np.nan)

    def _checked(self, result: Any, shape: tuple[int, ...]) -> Floats:
        values = _numbers(result)
        if values.shape != shape:
            raise InputError(
                f"the statistic changed shape, from {shape} to {values.shape}. It must return "
                "the same number of values for every resample."
            )
        return values


def _numbers(result: Any) -> Floats:
    try:
        given = np.asarray(list(result.values()) if isinstance(result, Mapping) else result)
        if result is None or given.dtype.kind not in "biufO":
            raise TypeError
        return given.astype(float)
    except (TypeError, ValueError):
        shown = " ".join(f"{result!r:.60}".split())
        raise InputError(f"the statistic must return real numbers; got {shown}.") from None


def _names(result: Any, vectorized: bool, count: int) -> list[str]:
    if vectorized:
        names = getattr(result, "columns", [])
    elif hasattr(result, "keys"):  # a dict or a Series
        names = result.keys()
    else:
        names = getattr(result, "_fields", [])
    return list(map(str, names if len(names) == count else range(count)))
