"""A straight line with autoregressive errors, fitted to many series at once."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.ar_fit import autocovariances, levinson


@dataclass(frozen=True)
class Trend:
    """A line in time, for `Residual`. Time is the Series' numeric index, else 1..n.

    Parameters
    ----------
    ar_order : int
        Above 0, the errors of the least-squares line are fitted by Yule-Walker, and the line is
        fitted again by full generalised least squares.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.Residual(tb.Trend(ar_order=1), tb.Wild()).spec
    'residual:ar1:wild'
    """

    ar_order: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "ar_order", whole_number("ar_order", self.ar_order, 0))

    def coefficients(self, series: Floats, time: Floats) -> Floats:
        """For each row of `series`: intercept, slope, then the AR coefficients."""
        if len(time) < self.ar_order + 2:
            raise InputError(
                f"a trend with ar_order={self.ar_order} needs at least {self.ar_order + 2} "
                f"observations; got {len(time)}."
            )
        if not (np.isfinite(time).all() and np.ptp(time) > 0):
            raise InputError("a trend takes time from the index, which must be finite and vary.")
        fits = _fit_lines(np.ascontiguousarray(series), time - time.mean(), self.ar_order)
        fits[:, 0] -= fits[:, 1] * time.mean()
        return fits


@summing_kernel
def _fit_lines(series: Floats, time: Floats, order: int) -> Floats:
    fits = np.zeros((len(series), 2 + order))
    ones = np.ones(len(time))
    for row in range(len(series)):
        level = series[row].mean()
        errors = series[row] - level
        slope = (errors * time).sum() / (time * time).sum()
        errors -= slope * time
        fits[row, 0], fits[row, 1] = level, slope
        gamma = autocovariances(errors, order)
        if order == 0 or gamma[0] == 0:
            continue
        ar, variances = levinson(gamma)
        a, b = _whitened(ones, ar, variances), _whitened(time, ar, variances)
        y = _whitened(errors, ar, variances)
        aa, ab, bb = (a * a).sum(), (a * b).sum(), (b * b).sum()
        ay, by = (a * y).sum(), (b * y).sum()
        fits[row, 0] += (bb * ay - ab * by) / (aa * bb - ab * ab)
        fits[row, 1] += (aa * by - ab * ay) / (aa * bb - ab * ab)
        for lag in range(order):
            fits[row, 2 + lag] = ar[order, lag]
    return fits


@summing_kernel
def _whitened(values: Floats, ar: Floats, variances: Floats) -> Floats:
    """Standardised prediction errors. The first values use the shorter predictors."""
    out = np.empty(len(values))
    scales = np.sqrt(variances[0] / variances)
    for t in range(len(values)):
        order = min(t, len(ar) - 1)
        error = values[t]
        for lag in range(order):
            error -= ar[order, lag] * values[t - 1 - lag]
        out[t] = error * scales[order]
    return out
