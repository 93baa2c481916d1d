"""What a bootstrap returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference import intervals
from tsboot_ref.inference.jackknife import block_std_errors, jackknife_values
from tsboot_ref.inference.loop import map_batches
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The replicates of a statistic, and all that is needed to draw them again.

    Figures are floats for a scalar statistic, and for a vector arrays in the order of `labels`.
    """

    estimate: Any
    #: Of shape (reps,) or (reps, k). One that failed is NaN here, and counted in `failed`.
    replicates: Floats
    labels: list[str] | None
    statistic: Statistic
    #: The method as it ran: "auto" and "aic" have become numbers.
    method: Method
    seed: Seed
    backend: str
    length: int
    sample: Sample
    #: Opens the same resamples again.
    resamples: Callable[[], Source]
    std_error_function: Callable[[Any], Any] | None = None
    _error_tables: dict[Any, Floats] = field(default_factory=dict)

    @property
    def n(self) -> int:
        return self.sample.n

    @property
    def reps(self) -> int:
        return len(self.replicates)

    @property
    def block_length(self) -> float | None:
        """The (mean) block length that was used, or None for a method without blocks."""
        return self.method.used_block_length()

    @property
    def failed(self) -> int:
        """The replicates that raised or are not finite. Every figure leaves them out."""
        return int(np.sum(~self._distributions.finite.all(axis=0)))

    @property
    def bias(self) -> Any:
        return self._shaped(self._distributions.means - self._distributions.estimates)

    @property
    def std_error(self) -> Any:
        return self._shaped(self._distributions.std_errors())

    @property
    def cov(self) -> Floats:
        """The k × k covariance of the replicates that are finite in all their values."""
        table = self._distributions
        complete = table.replicates[:, table.finite.all(axis=0)]
        if complete.shape[1] < 2:
            return np.full((len(complete),) * 2, np.nan)
        return np.atleast_2d(np.cov(complete))

    @cached_property
    def _distributions(self) -> intervals.Distributions:
        rows = np.ascontiguousarray(self.replicates.reshape(self.reps, -1).T)
        return intervals.Distributions(np.atleast_1d(self.estimate), rows)

    def _shaped(self, values: Floats) -> Any:
        return values.item() if self.labels is None else values.reshape(-1)

    def conf_int(
        self,
        level: float = 0.95,
        kind: str = "percentile",
        *,
        convention: str = "r",
        tail: str = "two",
        std_error: Callable[[Any], Any] | None = None,
        jackknife_block: int | None = None,
    ) -> tuple[Any, Any]:
        """The interval (low, high).

        `kind` is percentile, basic, normal, t, studentized, bc, bca or recentered. `convention`
        picks R's or arch's rules for quantiles and bias. `tail="lower"` gives (low, inf), and
        "upper" gives (-inf, high). `std_error` is a function of one resample, for `studentized`;
        without one, the jackknife's is used. `jackknife_block` is the run that the jackknife
        deletes: by default a block, but for `bca` under arch's convention one observation.
        """
        rules = intervals.CONVENTIONS[choice("convention", convention, intervals.CONVENTIONS)]
        block = self.method.dependence_length(self.n)
        deleted = block if rules.deletes_blocks or kind != "bca" else 1
        if jackknife_block is not None:
            deleted = whole_number("jackknife_block", jackknife_block)
        series = self.sample.values[None]
        extras = intervals.Extras(
            self.n / block,
            lambda: jackknife_values(self.statistic, series, self.sample, deleted)[0].T,
            lambda: self._std_errors(std_error or self.std_error_function, deleted),
        )
        found = intervals.limits(self._distributions, level, kind, convention, tail, extras)
        self._warn_if_unsound(found, kind, intervals.tail_probability(level, tail))
        return self._shaped(found[:, 0]), self._shaped(found[:, 1])

    def _warn_if_unsound(self, found: Floats, kind: str, miss: float) -> None:
        if np.isnan(found).any():
            warn(
                f"the {kind} interval is not defined here, and is NaN: too few replicates are "
                "finite, or all lie on one side of the estimate."
            )
        elif kind not in ("normal", "t") and (self._distributions.counts.min() + 1) * miss < 0.999:
            warn(
                f"too few replicates for this level: the interval's ends are the extreme ones. "
                f"Use at least {int(np.ceil(1 / miss))}, and better many more."
            )

    def _std_errors(self, function: Callable[[Any], Any] | None, block: float) -> Floats:
        """The estimate's standard error and then each replicate's, for each of the k values."""
        if (function, block) in self._error_tables:
            return self._error_tables[function, block]
        sample, width = self.sample, np.size(self.estimate)
        given = as_statistic(function).bound(sample)[0] if function else None

        def errors(batch: Floats) -> Floats:
            if given:
                return given.on_values(batch, sample)
            return block_std_errors(self.statistic, batch, sample, block)

        own = errors(sample.values[None].copy())
        if own.shape[1] != width:
            raise InputError(f"std_error must return {width} values; got {own.shape[1]}.")
        table = np.vstack([own, map_batches(self.resamples(), errors, width)]).T
        table = self._distributions.without_noise(table)
        if unusable := int(np.sum(~(table[:, 1:] > 0).all(axis=0))):
            warn(
                f"{unusable} of {self.reps} replicates have no positive standard error, and are "
                "left out of the studentized interval."
            )
        self._error_tables[function, block] = table
        return table

    def summary(self, level: float = 0.95, kind: str = "percentile", **options: Any) -> Any:
        """A DataFrame with a row for each value. The options are those of `conf_int`."""
        import pandas as pd

        low, high = self.conf_int(level, kind, **options)
        columns = {"estimate": self.estimate, "bias": self.bias, "std_error": self.std_error}
        columns |= {"low": low, "high": high, "failed": self.reps - self._distributions.counts}
        return pd.DataFrame(columns, index=self.labels or [self.statistic.name])

    def plot(self, value: int | str = 0, level: float = 0.95, kind: str = "percentile") -> "Figure":
        """The histogram of one value's replicates, with the estimate and the interval."""
        from tsboot_ref.plots.distributions import histogram

        names = self.labels or [self.statistic.name]
        if isinstance(value, str):
            value = names.index(choice("value", value, names))
        row = whole_number("value", value, 0, len(names) - 1)
        low, high = (np.atleast_1d(end)[row] for end in self.conf_int(level, kind))
        table = self._distributions
        return histogram(
            {self.backend: table.replicates[row]}, names[row], table.estimates[row, 0], (low, high)
        )

    def _heading(self) -> str:
        return (
            f"{self.method!r} on {self.n:,} observations: {self.reps:,} replicates, "
            f"seed {self.seed}, backend {self.backend}; 95% percentile interval"
        )

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.summary()}"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<p>{escape(self._heading())}</p>{self.summary().to_html()}"
