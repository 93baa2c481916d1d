"""What a bootstrap returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arguments import choice, flag, is_number, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference import doubts, intervals, p_values
from tsboot_ref.inference.bootstraps import Bootstraps
from tsboot_ref.inference.jackknife import BlockStdErrors
from tsboot_ref.inference.loop import map_batches
from tsboot_ref.inference.readings import read
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WHY_UNDEFINED = "too few replicates are finite, or all lie on one side of the estimate."


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The replicates of a statistic, and all that is needed to draw them again.

    Figures are floats for a scalar statistic, and for a vector arrays in the order of `labels`.

    Attributes
    ----------
    estimate : float or ndarray
        The statistic of the series itself.
    replicates : ndarray
        Of shape (reps,) or (reps, k). One that failed is NaN here, and counted in `failed`.
    labels : list of str or None
        The names of a vector statistic's values.
    method : Method
        The method as it ran: "auto" and "aic" have become numbers.
    seed : int, RSeed or ArchSeed
        The seed that repeats the run.
    length : int
        The length of each resample.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> result = tb.bootstrap(tb.datasets.load("nile"), "mean", "circular:10", seed=1)
    >>> result.estimate, result.reps, result.block_length
    (919.35, 1000, 10)
    """

    estimate: Any
    replicates: Floats
    labels: list[str] | None
    statistic: Statistic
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

    def _bootstraps(self, std_error: Callable[[Any], Any] | None = None) -> Bootstraps:
        return Bootstraps(
            self.statistic,
            self.sample.values[None],
            self.sample,
            [self.method],
            self.length,
            self._distributions,
            lambda block: self._std_errors(std_error or self.std_error_function, block),
        )

    def conf_int(
        self,
        level: float = 0.95,
        kind: str = "percentile",
        *,
        convention: str = "r",
        tail: str = "two",
        std_error: Callable[[Any], Any] | None = None,
        jackknife_block: int | None = None,
        rescale: bool = False,
    ) -> tuple[Any, Any]:
        """A confidence interval. One `BootstrapWarning` gives every reason to doubt it.

        Parameters
        ----------
        level : float
            The share of series that the interval is meant to cover, such as 0.95.
        kind : str
            percentile, basic, normal, t, studentized, bc, bca, recentered or calibrated. The last
            is built to cover as often as `level` says. It rests on the series alone, so the
            method, the replicates and the options below other than `tail` do not change it.
        convention : {"r", "arch"}
            Whose rules for quantiles, bias and ties to follow.
        tail : {"two", "lower", "upper"}
            "lower" gives (low, inf), and "upper" gives (-inf, high).
        std_error : callable, optional
            A function of one resample, for `studentized`. By default the jackknife's is used.
        jackknife_block : int, optional
            The run that the jackknife deletes: by default a block, but for `bca` under arch's
            convention one observation.
        rescale : bool
            For resamples whose `length` is not n: multiply each replicate's deviation from the
            estimate by the square root of length / n.

        Returns
        -------
        low, high : float or ndarray
            Arrays, in the order of `labels`, for a vector statistic.

        Examples
        --------
        >>> import tsboot_ref as tb
        >>> result = tb.bootstrap(tb.datasets.load("nile"), "mean", "circular:10", seed=1)
        >>> low, high = result.conf_int(0.95, "bca")
        >>> low < result.estimate < high
        True
        """
        if jackknife_block is not None:
            jackknife_block = whole_number("jackknife_block", jackknife_block)
        found = self._bootstraps(std_error)
        if flag("rescale", rescale):
            found = found.rescaled()
        extras = found.extras(kind, convention, jackknife_block)
        both = intervals.both_limits(found.distributions, level, kind, convention, tail, extras)
        limits = intervals.opened(both, tail)
        self._warn(
            [
                *doubts.of_length(found, kind, rescale),
                *doubts.of_interval(found, both, kind, extras, tail),
            ],
            self._lack_of_replicates(limits, kind, intervals.tail_probability(level, tail)),
        )
        return self._shaped(limits[:, 0]), self._shaped(limits[:, 1])

    def p_value(
        self, null: Any = 0.0, alternative: str = "two-sided", kind: str | None = None
    ) -> Any:
        """The p-value of a test. Ties count against rejection, and it is never 0.

        Parameters
        ----------
        null : float or sequence of float
            The statistic's value under the null hypothesis, or one for each of its values.
        alternative : {"two-sided", "less", "greater"}
            Where the true value lies if the null hypothesis is false.
        kind : str, optional
            A kind of interval, which is inverted, or "rank" for the estimate's rank among the
            replicates. By default it is "rank" where the replicates stand for the null
            hypothesis, as for surrogates and for a trend under blocks, and else "percentile".

        Returns
        -------
        float or ndarray
            An array, in the order of `labels`, for a vector statistic.

        Examples
        --------
        >>> import tsboot_ref as tb
        >>> nile = tb.datasets.load("nile")
        >>> tb.bootstrap(nile, "mean", "circular:10", reps=999, seed=1).p_value(null=500)
        0.002
        >>> tb.bootstrap(nile, "kendall", "iid", reps=999, seed=1).p_value(alternative="less")
        0.001
        """
        choice("alternative", alternative, p_values.ALTERNATIVES)
        found, table = self._bootstraps(), self._distributions
        nulls, ranked = self._nulls(null), self.ranks_estimate(kind)
        if np.any(nulls[ranked] != 0):
            raise InputError(
                "a test by rank takes its null hypothesis from the method, such as 'no trend', and "
                f"so cannot test the value {null}. Leave null at 0, or use a method that keeps the "
                "statistic, such as Residual for a trend."
            )
        values, reasons = p_values.by_rank(table, alternative), [*doubts.of_length(found, kind)]
        reasons += doubts.of_ranking(found, ranked)
        if not ranked.all():
            kind = kind or "percentile"
            extras = found.extras(kind, "r")
            inverted = p_values.by_inversion(table, nulls, alternative, kind, extras)
            values = np.where(ranked, values, inverted)
            reasons += doubts.of_inversion(found, kind, extras, ~ranked)
        undefined = "the p-value is not defined here, and is NaN: " + _WHY_UNDEFINED
        unexplained = np.isnan(values).any() and kind not in intervals.FROM_SERIES
        self._warn(reasons, [undefined] if unexplained else [])
        return self._shaped(values)

    def ranks_estimate(self, kind: str | None = None) -> np.ndarray:
        """Whether `p_value` ranks the estimate among the replicates, or inverts an interval.

        Parameters
        ----------
        kind : str, optional
            As for `p_value`.

        Returns
        -------
        ndarray of bool
            One entry for each of the statistic's values.

        Examples
        --------
        >>> import tsboot_ref as tb
        >>> tb.bootstrap(tb.datasets.load("nile"), "kendall", "iid", reps=9).ranks_estimate()
        array([ True])
        """
        if kind is None:
            return self._bootstraps().stands_for_null
        return np.full(
            np.size(self.estimate), choice("kind", kind, [*intervals.KINDS, "rank"]) == "rank"
        )

    def _nulls(self, null: Any) -> Floats:
        width = np.size(self.estimate)
        given = np.ravel(np.array(null, object)).tolist()
        if len(given) not in (1, width) or not all(map(is_number, given)):
            several = f", or one for each of the {width} values" * (width > 1)
            raise InputError(f"null must be a finite number{several}; got {null!r:.60}.")
        return np.resize(np.array(given, float), (width, 1))

    def _warn(self, reasons: list[doubts.Doubt], others: list[str]) -> None:
        if lines := [*(reason.message(self.labels) for reason in reasons), *others]:
            warn("\n".join(lines))

    def _lack_of_replicates(self, limits: Floats, kind: str, miss: float) -> list[str]:
        if kind in intervals.FROM_SERIES:
            return []
        if np.isnan(limits).any():
            return [f"the {kind} interval is not defined here, and is NaN: {_WHY_UNDEFINED}"]
        enough = (self._distributions.counts.min() + 1) * miss >= 0.999
        if enough or kind in intervals.FROM_STD_ERROR:
            return []
        return [
            "too few replicates for this level: the interval's ends are the extreme ones. "
            f"Use at least {int(np.ceil(1 / miss))}, and better many more."
        ]

    def _std_errors(self, function: Callable[[Any], Any] | None, block: float) -> Floats:
        """The estimate's standard error and then each replicate's, for each of the k values."""
        if (function, block) in self._error_tables:
            return self._error_tables[function, block]
        sample, width = self.sample, np.size(self.estimate)
        errors: Statistic = BlockStdErrors(self.statistic, block)
        if function:
            sample, errors, own = read(as_statistic(function), sample, self.method)
        else:
            own = errors.bound(sample)[1]
        if own.size != width:
            raise InputError(f"std_error must return {width} values; got {own.size}.")
        others = map_batches(self.resamples(), lambda batch: errors.on_values(batch, sample), width)
        table = self._error_tables[function, block] = np.vstack([own, others]).T
        return table

    def summary(self, level: float = 0.95, kind: str = "percentile", **options: Any) -> Any:
        """A table of the estimate, bias, standard error, interval and failed replicates.

        Parameters
        ----------
        level, kind, **options
            As for `conf_int`.

        Returns
        -------
        DataFrame
            A row for each of the statistic's values.

        Examples
        --------
        >>> import tsboot_ref as tb
        >>> result = tb.bootstrap(tb.datasets.load("nile"), "mean", "circular:10", seed=1)
        >>> list(result.summary())
        ['estimate', 'bias', 'std_error', 'low', 'high', 'failed']
        """
        import pandas as pd

        low, high = self.conf_int(level, kind, **options)
        columns = {"estimate": self.estimate, "bias": self.bias, "std_error": self.std_error}
        columns |= {"low": low, "high": high, "failed": self.reps - self._distributions.counts}
        return pd.DataFrame(columns, index=self.labels or [self.statistic.name])

    def plot(self, value: int | str = 0, level: float = 0.95, kind: str = "percentile") -> "Figure":
        """The histogram of one value's replicates, with the estimate and the interval.

        Parameters
        ----------
        value : int or str
            The position or the label of one of the statistic's values.
        level, kind
            As for `conf_int`.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import tsboot_ref as tb
        >>> result = tb.bootstrap(tb.datasets.load("nile"), "mean", "circular:10", seed=1)
        >>> figure = result.plot()
        """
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
