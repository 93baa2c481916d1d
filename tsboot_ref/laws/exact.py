"""What a method's resamples should average, with no simulation."""

from typing import Any

import numpy as np

from tsboot_ref.api import settle
from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import MAX_LENGTH
from tsboot_ref.data.sample import as_sample
from tsboot_ref.laws.second_moments import SecondMoments, second_moments
from tsboot_ref.methods import Method, as_method
from tsboot_ref.methods.laws import Law
from tsboot_ref.methods.plan import Plan


class ExactLaw:
    """Exact moments. Each is a float for one series, and an array for several columns."""

    def __init__(self, laws: list[Law], is_table: bool) -> None:
        self._laws, self._is_table = laws, is_table
        self.columns = [second_moments(law) for law in laws]
        self.length = len(self.columns[0].means)

    def __reduce__(self) -> tuple[Any, ...]:
        # The moments hold local functions, which cannot be pickled. The laws are plain data.
        return ExactLaw, (self._laws, self._is_table)

    def _shaped(self, values: list[Any]) -> Any:
        return np.array(values) if self._is_table else float(values[0])

    @property
    def mean(self) -> Any:
        """The expectation of a resample's mean."""
        return self._shaped([column.means.mean() for column in self.columns])

    @property
    def variance(self) -> Any:
        """The variance of a resample's mean."""
        return self._shaped(
            [max(float(c.with_total.sum()), 0) / self.length**2 for c in self.columns]
        )

    def autocovariance(self, lag: int) -> Any:
        """The expected autocovariance of a resample, about its own mean and with divisor n."""
        lag = whole_number("lag", lag, 0, self.length - 1)
        return self._shaped([_autocovariance(column, lag) for column in self.columns])

    def __repr__(self) -> str:
        return f"ExactLaw(mean={self.mean}, variance={self.variance})"


def _autocovariance(moments: SecondMoments, lag: int) -> float:
    length = len(moments.means)
    pairs = length - lag
    drift, with_mean = moments.means - moments.means.mean(), moments.with_total / length
    products = drift[:pairs] @ drift[lag:] + moments.diagonal(lag).sum()
    centring = with_mean[:pairs].sum() + with_mean[lag:].sum() - pairs * with_mean.mean()
    return float(products - centring) / length


def exact_law(plan: Plan, length: int) -> ExactLaw | None:
    """None where the plan has no closed form."""
    plan.draw_count(length)  # refuses a length that the method cannot make
    laws = [plan.law(length, column) for column in range(int(np.prod(plan.trailing)))]
    known = [law for law in laws if law]
    return ExactLaw(known, bool(plan.trailing)) if known else None


def exact(x: Any, method: Method | str, *, length: int | None = None) -> ExactLaw:
    """The exact mean, variance and autocovariances of `method`'s resamples of `x`.

    Parameters
    ----------
    x : array, Series or DataFrame
        The series, with time down the rows.
    method : Method or str
        The bootstrap, such as ``"moving:8"``. One with no closed form raises `InputError`.
    length : int, optional
        The length of a resample; by default that of the series.

    Returns
    -------
    ExactLaw
        Its ``mean`` and ``variance`` are those of a resample's mean, and ``autocovariance(lag)``
        is the expected autocovariance of a resample.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(tb.exact([1, 4, 2, 8, 5], tb.Moving(2)).mean, 10)
    4.15
    """
    sample = as_sample(x)
    length = sample.n if length is None else whole_number("length", length, 1, MAX_LENGTH)
    chosen = settle(sample, as_method(method))
    law = exact_law(chosen.plan(sample), length)
    if law is None:
        raise InputError(f"{chosen!r} has no closed form. Simulate it with resample.")
    return law
