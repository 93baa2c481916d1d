"""Does a series suit a block bootstrap? Tests of stationarity, the ACF, and plain advice."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.correlogram import (
    autocorrelations,
    noise_ceiling,
    standardized,
    varying_columns,
)
from tsboot_ref.inference.level_models import Level, best_level, detrended

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_TESTED, _MOST_TESTED = 20, 2000
_KPSS_TABLE = (0.01, 0.1)  # statsmodels clips its p-values to this range
# How far a constant level must lead a unit root to overrule each test's doubt.
_LEAD_OVER_ADF, _LEAD_OVER_KPSS = 4.0, 10.0
_MOST_OUTLIERS, _OUTLIER_GAP = 3, 2.5
_DRIFT = (
    "the series has a trend, and wanders round it.",
    "Remove the trend first: take differences, or use the Arima method with differencing and "
    "drift=True.",
)
_DETREND = (
    "Remove the trend first: resample the residuals of a fitted trend (the Residual method), or "
    "take differences."
)
# What each finding says, and what to do about it. The gravest comes first.
_FINDINGS = {
    "trend": ("the series has a trend, which resampled blocks would scramble.", _DETREND),
    "unit root": (
        "the series is not stationary: it wanders, as with a unit root or a changing trend.",
        "Take differences first, or use the Arima method with differencing.",
    ),
    "shift": (
        "the level of the series seems to shift{}, so block bootstrap intervals may be too narrow.",
        "Look for a cause of the break, and resample the residuals round each level (the Residual "
        "method).",
    ),
    "unclear": (
        "the tests cannot tell this series from one with a unit root.",
        "If it is stationary, use long blocks or the Autoregressive method, and expect intervals "
        "that are too narrow. If not, take differences first.",
    ),
    "short": (
        f"the series has under {_FEWEST_TESTED} observations, too few to test for stationarity.",
        "Treat any bootstrap interval as rough.",
    ),
    "dependent": (
        "the series looks stationary and autocorrelated.",
        "The stationary or circular block bootstrap suits it.",
    ),
    "noise": (
        "the series looks stationary, with no clear autocorrelation.",
        "Short blocks suit it; the IID bootstrap does too, if its volatility does not cluster.",
    ),
}
_HARMLESS = ("dependent", "noise")


@dataclass(frozen=True)
class StationarityTest:
    """Both numbers are NaN when the test could not run."""

    statistic: float = math.nan
    p_value: float = math.nan


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """`adf` tests the hypothesis of a unit root, and `kpss` that of a constant level.

    `period` is the length of a cycle or season, if there is one. Of several columns this
    describes the one named by `column`, which has the gravest finding; `warnings` covers all.
    """

    n: int
    finding: str
    adf: StationarityTest
    kpss: StationarityTest
    acf: Floats = field(repr=False)
    period: int | None
    recommendation: str
    warnings: list[str]
    column: str | None = None

    @property
    def test_rows(self) -> list[tuple[str, str, float, str]]:
        """Each test's name, null hypothesis, statistic and p-value in words."""
        return [
            ("ADF", "a unit root", self.adf.statistic, _p_text(self.adf.p_value, 0.001, 1)),
            ("KPSS", "stationarity", self.kpss.statistic, _p_text(self.kpss.p_value, *_KPSS_TABLE)),
        ]

    def plot(self) -> "Figure":
        """The autocorrelations, with the 95% band of white noise."""
        from tsboot_ref.plots.dependence import correlogram

        period = self.period if self.period and self.period < len(self.acf) else None
        marks = {f"period {period}": period} if period else {}
        return correlogram(self.acf, 1.96 / math.sqrt(self.n), marks)

    def __str__(self) -> str:
        lines = [f"column {self.column!r}"] if self.column else []
        lines += [f"{name} test of {null}: p-value {p}" for name, null, _, p in self.test_rows]
        return "\n".join([*lines, f"lag-1 autocorrelation: {self.acf[1]:.2f}", self.recommendation])


def diagnose(x: Any) -> Diagnosis:
    """Say whether `x` is stationary, and recommend how to bootstrap it.

    Parameters
    ----------
    x : sequence, ndarray, Series or DataFrame
        The series, with time along axis 0.

    Returns
    -------
    Diagnosis
        Its `finding` is "trend", "unit root", "shift", "unclear", "short", "dependent" or "noise".

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> diagnose(tb.datasets.load("air_passengers")).finding
    'trend'
    """
    sample = as_sample(x)
    columns = [(name, _diagnose_one(values, sample)) for name, values in varying_columns(sample)]
    name, gravest = min(columns, key=lambda each: list(_FINDINGS).index(each[1].finding))
    if sample.width == 1:
        return gravest
    every = [f"in column {name!r}, {line}" for name, each in columns for line in each.warnings]
    return replace(gravest, column=name, warnings=every)


def _diagnose_one(values: Floats, sample: Sample) -> Diagnosis:
    n, whole = len(values), standardized(values)
    acf = autocorrelations(whole, max(1, min(n // 4, 40)))
    outliers, x = _without_outliers(whole)
    period, group = _period(x), math.ceil(n / _MOST_TESTED)
    adf, kpss = _tests(_group_means(x, group))
    finding, level = "short", Level("constant", math.inf)
    if n >= _FEWEST_TESTED:
        # A season that a wandering level hides still shows in the steps.
        adjusted = _without_season(x, period or _period(np.diff(x)))
        level = best_level(_group_means(adjusted, group), bool(period and _period(adjusted)))
        dependent = _is_dependent(autocorrelations(x, len(acf) - 1), n)
        finding = _finding(level, adf, kpss, period) or ("dependent" if dependent else "noise")
    breaks = [n % group + group * position for position in level.breaks]
    main = " ".join(_DRIFT if level.kind == "drift" else _FINDINGS[finding])
    main = main.format(f" near {_places(breaks, sample)}")
    alarms = [*_outlier_warnings(outliers, values, sample), *_changing_spread(x, values.min() > 0)]
    lines = [main, *alarms]
    if period:
        lines.append(
            f"it repeats about every {period} observations. If that is a season, remove it too "
            "(STL), or use blocks that span whole seasons."
        )
    recommendation = " ".join(line[0].upper() + line[1:] for line in lines)
    alarms = alarms if finding in _HARMLESS else [main, *alarms]
    return Diagnosis(n, finding, adf, kpss, acf, period, recommendation, alarms)


def _group_means(x: Floats, group: int) -> Floats:
    """Means of consecutive points: they keep a trend or a unit root, and are quick to test."""
    return x[len(x) % group :].reshape(-1, group).mean(axis=1)


def _tests(x: Floats) -> tuple[StationarityTest, StationarityTest]:
    """ADF and KPSS, round a constant."""
    if len(x) < _FEWEST_TESTED:
        return StationarityTest(), StationarityTest()
    from statsmodels.tsa.stattools import adfuller, kpss

    def attempt(test: Any) -> StationarityTest:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about p-values beyond the table, and exact fits
                result = test(x, regression="c")
                return StationarityTest(float(result[0]), float(result[1]))
        except (ValueError, ArithmeticError):  # a series without noise
            return StationarityTest()

    return attempt(adfuller), attempt(kpss)


def _finding(
    level: Level, adf: StationarityTest, kpss: StationarityTest, period: int | None
) -> str | None:
    """What speaks against stationarity, if anything."""
    if level.kind != "constant":
        return "trend" if level.kind == "drift" else level.kind
    if kpss.p_value <= _KPSS_TABLE[0] and level.lead < _LEAD_OVER_KPSS:
        return "unclear"
    # A cycle takes up the lags that give ADF its power, so its doubt then means little.
    return "unclear" if adf.p_value > 0.05 and not period and level.lead < _LEAD_OVER_ADF else None


def _without_season(x: Floats, period: int | None) -> Floats:
    """Less a mean for each phase. They are found from the steps, which no trend or break sways."""
    if not period:
        return x
    phases = np.arange(len(x)) % period
    steps = np.bincount(phases[1:], np.diff(x)) / np.bincount(phases[1:])
    return np.asarray(x - np.cumsum(steps - steps.mean())[phases])


def _without_outliers(x: Floats) -> tuple[list[int], Floats]:
    """The few points that are far further from their neighbours than any other is, and the series
    with their neighbours' median in their place. A heavy tail has no such gap.
    """
    if len(x) < _FEWEST_TESTED:
        return [], x
    from scipy.ndimage import median_filter

    usual = median_filter(x, 5, mode="mirror")
    distances = np.abs(x - usual)
    furthest = np.argsort(distances)[::-1][: _MOST_OUTLIERS + 1]
    next_furthest = np.maximum(distances[furthest[1:]], np.quantile(np.abs(np.diff(x)), 0.9))
    gaps = np.flatnonzero(distances[furthest[:-1]] > _OUTLIER_GAP * next_furthest)
    if not len(gaps):
        return [], x
    outliers, mended = np.sort(furthest[: gaps[-1] + 1]), x.copy()
    mended[outliers] = usual[outliers]
    return outliers.tolist(), standardized(mended) if np.ptp(mended) > 0 else x


def _outlier_warnings(outliers: list[int], values: Floats, sample: Sample) -> list[str]:
    if not outliers:
        return []
    what = "there is an outlier" if len(outliers) == 1 else "there are outliers"
    shown = " and ".join(f"{values[position]:.6g}" for position in outliers)
    return [
        f"{what}, {shown}, at {_places(outliers, sample)}. Check for a mistake. One such value can "
        "decide a mean or a variance; a median resists it."
    ]


def _places(positions: list[int], sample: Sample) -> str:
    """Each position, counted from 0, and its label where that says more."""

    def place(position: int) -> str:
        label = str(position if sample.index is None else sample.index[position])
        suffix = "" if label == str(position) else f" ({label.removesuffix(' 00:00:00')})"
        return f"position {position}{suffix}"

    return " and ".join(map(place, positions))


def _is_dependent(acf: Floats, n: int) -> bool:
    sizes = np.abs(acf[1:])
    return bool(sizes[0] > 2.24 / math.sqrt(n) or sizes.max() > noise_ceiling(n, len(sizes)))


def _period(x: Floats) -> int | None:
    """The first clear peak of the detrended autocorrelations that follows a clear trough."""
    rest, lags = detrended(x), min(len(x) // 3, 400)
    if len(x) < _FEWEST_TESTED or rest.var() < 1e-12:
        return None
    acf = autocorrelations(rest, lags)
    # Bartlett's formula: dependence at short lags widens the noise at longer ones.
    noise = 3 * math.sqrt((1 + 2 * acf[1] ** 2) / len(x))
    rise = acf - np.minimum.accumulate(acf)
    is_peak = (acf[1:-1] >= acf[:-2]) & (acf[1:-1] > acf[2:])
    peaks = 1 + np.flatnonzero(is_peak & (acf[1:-1] > max(noise, 0.3)) & (rise[1:-1] > 0.4))
    return next((int(lag) for lag in peaks if acf[lag] > 0.8 * acf[peaks].max()), None)


def _changing_spread(x: Floats, is_positive: bool) -> list[str]:
    """A warning if the typical step is over twice as large at one end as at the other."""
    third = len(x) // 3
    if third < 40:  # fewer steps than this differ twofold by chance
        return []
    steps = np.abs(np.diff(x) - np.mean(np.diff(x)))
    calm, wild = sorted([slice(third), slice(-third, None)], key=lambda end: steps[end].mean())
    low, high = steps[calm].mean(), steps[wild].mean()
    # Sparse or skewed values, as of rainfall, differ more by chance. Two steps share each value.
    chance = math.sqrt(2 * (steps[calm].var() + steps[wild].var()) / third)
    if high <= 2 * low + 1e-9 or high - low < 3 * chance:
        return []
    if is_positive and x[wild].mean() - x[calm].mean() > x[calm].std():
        return ["the spread of the series changes over time, with its level. Take logs first."]
    return [
        "the spread of the series changes over time. Use a method that leaves it in its place, "
        "such as Local blocks."
    ]


def _p_text(p_value: float, low: float, high: float) -> str:
    if math.isnan(p_value):
        return "not available"
    if p_value <= low:
        return f"below {low}"
    return f"above {high}" if high <= p_value < 1 else f"{p_value:.2g}"
