"""The influence series and scale of each named statistic. Any other is left to `numerical`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial, singledispatch

import numpy as np
from scipy.special import expit, logit

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.calibrated.linear import (
    FISHER,
    LOG,
    PLAIN,
    Linear,
    Scale,
    columns,
    half_sample_bias,
    without_line,
)
from tsboot_ref.inference.calibrated.numerical import numerical
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.correlation import Correlation, Kendall
from tsboot_ref.inference.statistics.drawdown import Drawdown
from tsboot_ref.inference.statistics.moments import Acf, Lag1Correlation, Mean, Sharpe, Variance
from tsboot_ref.inference.statistics.order import Quantile
from tsboot_ref.inference.statistics.regression import Ols, TrendCoefficients

_FEWEST_BEYOND = 5
_MOST_COMPARED = 512
_GOLDEN = (5**0.5 - 1) / 2
_ONE_FALL = (
    "a drawdown is one extreme event, and grows with the series' length. The limits are a rough "
    "guide to the typical drawdown of a series this long. To see how large one can be, use the "
    "replicates' quantiles."
)


@singledispatch
def linearised(statistic: Statistic, sample: Sample, estimate: Floats) -> list[Linear]:
    """One `Linear` for each value of a bound statistic, whose values here are `estimate`."""
    return numerical(statistic, sample, estimate)


def _standardised(x: Floats) -> Floats:
    centred = x - x.mean()
    centred /= np.abs(centred).max()  # so that squares neither overflow nor vanish
    return np.asarray(centred / np.sqrt(centred @ centred / len(x)))


def _smooth(
    statistic: Statistic,
    sample: Sample,
    estimate: Floats,
    scale: Scale,
    parts: list[tuple[Floats, Floats]],
) -> list[Linear]:
    """`parts` has, for each value, its influence on `scale` and what must be stationary."""
    biases = half_sample_bias(statistic, sample, scale)
    return [
        Linear(centre, influence, scale.back, np.atleast_2d(stationary), bias)
        for centre, (influence, stationary), bias in zip(
            scale.forward(estimate), parts, biases, strict=True
        )
    ]


@linearised.register
def _mean(statistic: Mean, sample: Sample, estimate: Floats) -> list[Linear]:
    pairs = zip(estimate, columns(sample), strict=True)
    return [Linear(centre, x, PLAIN.back) for centre, x in pairs]


@linearised.register
def _variance(statistic: Variance, sample: Sample, estimate: Floats) -> list[Linear]:
    power = 0.5 if statistic.root else 1
    parts = [(power * _standardised(x) ** 2, x) for x in columns(sample)]
    return _smooth(statistic, sample, estimate, LOG, parts)


@linearised.register
def _sharpe(statistic: Sharpe, sample: Sample, estimate: Floats) -> list[Linear]:
    parts = []
    for x, ratio in zip(columns(sample), estimate, strict=True):
        z = _standardised(x)
        parts.append((z - ratio * z * z / 2, x))
    return _smooth(statistic, sample, estimate, PLAIN, parts)


@linearised.register
def _correlation(statistic: Correlation, sample: Sample, estimate: Floats) -> list[Linear]:
    (rho,), pair = estimate, np.array(statistic.pair(sample.values, sample))
    x, y = map(_standardised, pair)
    influence = (x * y - rho * (x * x + y * y) / 2) / (1 - rho * rho)
    return _smooth(statistic, sample, estimate, FISHER, [(influence, pair)])


def _concordance(x: Floats, y: Floats, tau: float) -> Floats:
    """For the Fisher z of tau-b. A long series is compared with only some of its points."""
    n = len(x)
    others = np.arange(n) if n <= _MOST_COMPARED else np.arange(_MOST_COMPARED) * _GOLDEN % 1 * n
    others, shares = others.astype(int), []
    for part in np.array_split(np.arange(n), 1 + n // _MOST_COMPARED):
        a, b = (np.sign(values[part, None] - values[others]) for values in (x, y))
        shares.append([terms.mean(axis=1) for terms in (a * b, a * a, b * b)])
    agree, untied_x, untied_y = np.hstack(shares)
    ties = untied_x / untied_x.mean() + untied_y / untied_y.mean()
    influence = 2 * agree / np.sqrt(untied_x.mean() * untied_y.mean()) - tau * ties
    return np.asarray(influence / (1 - tau * tau))


@linearised.register
def _kendall(statistic: Kendall, sample: Sample, estimate: Floats) -> list[Linear]:
    (tau,) = estimate
    if not statistic.measures_trend(sample):
        x, y = pair = np.array(statistic.pair(sample.values, sample))
        return _smooth(statistic, sample, estimate, FISHER, [(_concordance(x, y, tau), pair)])
    # As with a slope, the weights change slowly: the size is the influence's, less its drift, and
    # the dependence is that of the ranks round the line.
    (x,), time = columns(sample), sample.time_order(sample.n)
    influence, places = _concordance(time, x, tau), _standardised(time)
    drifts = np.polynomial.legendre.legvander(places, min(4, sample.n // 4))
    size = np.std(influence - drifts @ (np.linalg.pinv(drifts) @ influence))
    errors = without_line(x, time)
    ranks = _standardised(np.searchsorted(np.sort(errors), errors).astype(float))
    return [Linear(np.arctanh(tau), size * ranks, FISHER.back, detrended=True)]


@linearised.register
def _drawdown(statistic: Drawdown, sample: Sample, estimate: Floats) -> list[Linear]:
    """The fall in logs is the sum of log returns from peak to trough. The scale is its log."""
    found = []
    for returns in np.log1p(columns(sample)):
        path = np.append(0.0, returns.cumsum())
        trough = np.argmax(np.maximum.accumulate(path) - path)
        peak = np.argmax(path[: trough + 1])
        fall = path[peak] - path[trough]
        influence = returns * np.sqrt(sample.n * (trough - peak)) / fall
        found.append(Linear(np.log(fall), influence, _from_log_fall, doubt=_ONE_FALL))
    return found


def _from_log_fall(log_fall: Floats) -> Floats:
    return np.asarray(-np.expm1(-np.exp(log_fall)))


def _lagged(x: Floats, lag: int) -> Floats:
    """For an autocorrelation's Fisher z. Of its equal forms, this is white noise under an AR(1)."""
    z = _standardised(x)
    rho = z[:-lag] @ z[lag:] / len(z)
    return np.asarray(z[:-lag] * (z[lag:] - rho * z[:-lag]) / (1 - rho * rho))


def _at_lags(
    statistic: Statistic, sample: Sample, estimate: Floats, lags: Sequence[int]
) -> list[Linear]:
    """Unlike an ordinary correlation's, the error of z grows with |ρ|: as cosh z under an AR(1)."""
    parts = [(_lagged(x, lag), x) for x in columns(sample) for lag in lags]
    found = _smooth(statistic, sample, estimate, FISHER, parts)
    return [replace(each, growth=rho) for each, rho in zip(found, estimate, strict=True)]


@linearised.register
def _acf(statistic: Acf, sample: Sample, estimate: Floats) -> list[Linear]:
    return _at_lags(statistic, sample, estimate, statistic.lags)


@linearised.register
def _lag1_corr(statistic: Lag1Correlation, sample: Sample, estimate: Floats) -> list[Linear]:
    return _at_lags(statistic, sample, estimate, [1])


@linearised.register
def _quantile(statistic: Quantile, sample: Sample, estimate: Floats) -> list[Linear]:
    """An interval for the share below the quantile, read off the sorted series (Woodruff 1952)."""
    pairs = [(x, level) for x in columns(sample) for level in statistic.levels]
    return [_share_below(x, level, at) for (x, level), at in zip(pairs, estimate, strict=True)]


def _share_below(x: Floats, level: float, quantile: float) -> Linear:
    n, doubt = len(x), ""
    if (beyond := n * min(level, 1 - level)) < _FEWEST_BEYOND - 1e-9:
        doubt = (
            f"only {int(beyond + 1e-9)} observations lie beyond the {level:g} quantile, and no "
            "limit can pass the series' extremes. Use a quantile further from the end, or a model "
            "of extremes."
        )
    level = min(max(level, 0.5 / n), 1 - 0.5 / n)
    above = (x > quantile) + (x == quantile) / 2
    influence, back = above / (level * (1 - level)), partial(_at_log_odds, np.sort(x))
    return Linear(logit(level), influence, back, x[None], doubt=doubt)


def _at_log_odds(ordered: Floats, log_odds: Floats) -> Floats:
    ranks = expit(log_odds) * (len(ordered) + 1)
    return np.asarray(np.interp(ranks, np.arange(1, len(ordered) + 1), ordered))


def _coefficient_influences(design: Floats, residuals: Floats) -> Floats:
    """One row for each coefficient of a least-squares fit."""
    sizes = np.abs(design).max(axis=0)
    weights = np.linalg.pinv(design / sizes) / sizes[:, None]
    return np.asarray(len(design) * weights * residuals)


@linearised.register
def _ols(statistic: Ols, sample: Sample, estimate: Floats) -> list[Linear]:
    if not np.isfinite(estimate).all():
        return [Linear(np.nan, np.zeros(sample.n), PLAIN.back)] * len(estimate)
    table, centres = (part[0] for part in statistic._design(sample.values[None], sample))
    design, response = table[:, :-1], table[:, -1]
    coefficients = np.r_[0.0, estimate[1:]] if statistic.intercept else estimate
    residuals = response - design @ coefficients
    influences = _coefficient_influences(design, residuals)
    if statistic.intercept:
        influences[0] -= centres[:-1] @ influences[1:]
    return _smooth(statistic, sample, estimate, PLAIN, [(row, residuals) for row in influences])


@linearised.register
def _trend(statistic: TrendCoefficients, sample: Sample, estimate: Floats) -> list[Linear]:
    by_column = zip(columns(sample), estimate.reshape(sample.width, -1), strict=True)
    return [each for x, values in by_column for each in _line_and_errors(x, sample.time(), values)]


def _line_and_errors(x: Floats, time: Floats, estimate: Floats) -> Iterator[Linear]:
    """A line's weights change slowly, so its errors' long-run variance is all that matters."""
    errors, (intercept, slope, *ar) = without_line(x, time), estimate
    slope_size = 1 / time.std()
    for centre, size in ((intercept, np.hypot(1, time.mean() * slope_size)), (slope, slope_size)):
        yield Linear(centre, size * errors, PLAIN.back, detrended=True)
    if ar:
        z, order = _standardised(errors), len(ar)
        lags = np.column_stack([z[order - lag : -lag] for lag in range(1, order + 1)])
        influences = _coefficient_influences(lags, z[order:] - lags @ ar)
        # Each half is fitted its own line, so the series' would only be in the way.
        biases = half_sample_bias(TrendCoefficients(order), Sample(errors), PLAIN)[2:]
        for centre, influence, bias in zip(ar, influences, biases, strict=True):
            yield Linear(centre, influence, PLAIN.back, errors[None], bias)
