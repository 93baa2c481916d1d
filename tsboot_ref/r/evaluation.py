"""The statistic of a bootstrap call, and the table of its replicates."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.inference.statistics.base import FromBlocks
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.r.series import TimeSeries
from tsboot_ref.r.vectors import c


class Evaluator:
    """Calls the statistic with its further arguments, and reads the result as R's `c` would."""

    def __init__(
        self, statistic: Any, series: TimeSeries, args: tuple[Any, ...], kwargs: Mapping[str, Any]
    ) -> None:
        self.series, self.args, self.kwargs = series, args, kwargs
        self._known = as_statistic(statistic)
        self.name = self._known.name
        is_ours = isinstance(statistic, str | Statistic)
        self.function = _bound_once(self._known, series.checked()) if is_ours else statistic
        if is_ours and (args or kwargs):
            given = ", ".join([*map(repr, args), *kwargs])
            raise InputError(
                f"the statistic {self.name!r} takes no further arguments; got {given:.60}. Check "
                "their names, or pass a function."
            )

    def value(self, resample: Any, number: int) -> Floats:
        """The statistic of replicate `number`, where 0 is the original series."""
        return evaluate(self.function, (resample, *self.args), self.kwargs, number)

    def shortcut(self, length: int) -> FromBlocks | None:
        """The compiled route from blocks to replicates, if this statistic has one."""
        if self.args or self.kwargs or not self.series.is_finite_table:
            return None
        return self._known.on_blocks(self.series.checked(), length)


def _bound_once(statistic: Statistic, sample: Sample) -> Callable[[Any], Floats]:
    """A function of a resample that does not repeat the warnings about the series itself."""
    bound, _ = statistic.bound(sample)

    def of_resample(resample: Any) -> Floats:
        own = as_sample(resample, allow_constant=True, warns=False)
        labelled = sample if own.values.shape == sample.values.shape else own
        return bound.on_values(own.values[None], labelled)[0]

    return of_resample


def evaluate(
    statistic: Callable[..., Any], args: tuple[Any, ...], kwargs: Mapping[str, Any], number: int
) -> Floats:
    """The values of one call of the statistic. `number` is the replicate's, for errors."""
    try:
        result = statistic(*args, **kwargs)
    except Exception as error:
        where = f"replicate {number}" if number else "the original series"
        raise InputError(f"the statistic failed on {where}: {describe(error)}") from error
    try:
        values = c(result)
    except InputError:
        shown = " ".join(f"{result!r:.60}".split())
        raise InputError(f"the statistic must return real numbers; got {shown}.") from None
    if not values.size:
        raise InputError("the statistic returned no values.")
    return values


def _empty_table(reps: int, width: int) -> Floats:
    require_memory(8 * reps * width, f"{reps:,} replicates of {width:,} values", "Ask for fewer.")
    return np.empty((reps, width))


def table_from_blocks(shortcut: FromBlocks, batches: Iterable[Blocks], reps: int) -> Floats:
    """A row for each replicate, by a statistic's compiled route."""
    t, filled = _empty_table(0, 0), 0
    for blocks in batches:
        values = shortcut(blocks)
        t = t if filled else _empty_table(reps, values.shape[1])
        t[filled : filled + blocks.count] = values
        filled += blocks.count
    return t


def table_from_rows(rows: Iterable[Floats], reps: int) -> Floats:
    """A row for each replicate, from one call of the statistic each."""
    t = _empty_table(reps, 1)
    only_failures = True
    for row, values in enumerate(rows):
        # A lone NA fills its row, which is how R scripts mark a fit that failed.
        failed = len(values) == 1 and math.isnan(values[0])
        if only_failures and not failed:
            t, only_failures = _empty_table(reps, len(values)), False
            t[:row] = np.nan
        if len(values) != t.shape[1] and not failed:
            raise InputError(
                f"the statistic changed length, from {t.shape[1]} to {len(values)}, on replicate "
                f"{row + 1}. It must return the same number of values for every resample."
            )
        t[row] = values
    return t
