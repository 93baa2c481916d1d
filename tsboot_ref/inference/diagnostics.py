"""Does a series suit a block bootstrap? Tests of stationarity, the ACF, and plain advice."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import as_sample
from tsboot_ref.inference.correlogram import (
    autocorrelations,
    noise_ceiling,
    standardized,
    varying_columns,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_TESTED, _MOST_TESTED = 20, 2000
_KPSS_TABLE = (0.01, 0.1)  # statsmodels clips its p-values to this range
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
        "the level of the series seems to shift, so block bootstrap intervals may be too narrow.",
        "Look for a break or a slow trend, and resample the residuals round it (the Residual "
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
    """Test `x` for stationarity, and recommend how to bootstrap it.

    >>> import tsboot_ref as tb
    >>> diagnose(tb.datasets.load("air_passengers")).finding
    'trend'
    """
    sample = as_sample(x)
    columns = [(name, _diagnose_one(values)) for name, values in varying_columns(sample)]
    name, gravest = min(columns, key=lambda each: list(_FINDINGS).index(each[1].finding))
    if sample.width == 1:
        return gravest
    every = [f"in column {name!r}, {line}" for name, each in columns for line in each.warnings]
    return replace(gravest, column=name, warnings=every)


def _diagnose_one(values: Floats) -> Diagnosis:
    x, n = standardized(values), len(values)
    acf = autocorrelations(x, max(1, min(n // 4, 40)))
    tested = _shortened(x)
    adf, kpss = _tests(tested, "c")
    spread, period = _changing_spread(x), _period(x)
    finding = _finding(tested, adf, kpss)
    # A cycle takes up the lags that give ADF its power, so its doubt then means little.
    if finding is None or (finding == "unclear" and period):
        finding = "dependent" if _is_dependent(acf, n) else "noise"
    main = " ".join(_FINDINGS[finding])
    lines = [main, *spread]
    if period:
        lines.append(
            f"it repeats about every {period} observations. If that is a season, remove it too "
            "(STL), or use blocks that span whole seasons."
        )
    recommendation = " ".join(line[0].upper() + line[1:] for line in lines)
    alarms = spread if finding in _HARMLESS else [main, *spread]
    return Diagnosis(n, finding, adf, kpss, acf, period, recommendation, alarms)


def _shortened(x: Floats) -> Floats:
    """Means of consecutive points: they keep a trend or a unit root, and are quick to test."""
    group = math.ceil(len(x) / _MOST_TESTED)
    return x[len(x) % group :].reshape(-1, group).mean(axis=1)


def _tests(x: Floats, regression: str) -> tuple[StationarityTest, StationarityTest]:
    """ADF and KPSS, round a constant ("c") or a straight line ("ct")."""
    if len(x) < _FEWEST_TESTED:
        return StationarityTest(), StationarityTest()
    from statsmodels.tsa.stattools import adfuller, kpss

    def attempt(test: Any) -> StationarityTest:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about p-values beyond the table, and exact fits
                result = test(x, regression=regression)
                return StationarityTest(float(result[0]), float(result[1]))
        except (ValueError, ArithmeticError):  # a series without noise
            return StationarityTest()

    return attempt(adfuller), attempt(kpss)


def _finding(x: Floats, adf: StationarityTest, kpss: StationarityTest) -> str | None:
    """What speaks against stationarity, if anything."""
    if len(x) < _FEWEST_TESTED:
        return "short"
    may_wander = adf.p_value > 0.05
    # With no sign of a unit root KPSS stands alone, and it rejects persistent series too often.
    if not kpss.p_value <= (0.05 if may_wander else _KPSS_TABLE[0]):
        return "unclear" if may_wander and autocorrelations(x, 1)[1] > 0.5 else None
    explained = 1 - _detrended(x).var() / x.var()
    if explained < 0.1 and kpss.p_value > _KPSS_TABLE[0]:  # too faint to call a trend
        return "unclear"
    adf_round_line, kpss_round_line = _tests(x, "ct")
    if explained > 0.9 or kpss_round_line.p_value > 0.05:
        return "trend"
    if not may_wander:
        return "shift"
    return "trend" if adf_round_line.p_value < 0.05 else "unit root"


def _is_dependent(acf: Floats, n: int) -> bool:
    sizes = np.abs(acf[1:])
    return bool(sizes[0] > 1.96 / math.sqrt(n) or sizes.max() > noise_ceiling(n, len(sizes)))


def _detrended(x: Floats) -> Floats:
    time = standardized(np.arange(float(len(x))))
    return x - x.mean() - time * np.mean(time * x)


def _period(x: Floats) -> int | None:
    """The first clear peak of the detrended autocorrelations that follows a clear trough."""
    rest, lags = _detrended(x), min(len(x) // 3, 400)
    if len(x) < _FEWEST_TESTED or rest.var() < 1e-12:
        return None
    acf = autocorrelations(rest, lags)
    # Bartlett's formula: dependence at short lags widens the noise at longer ones.
    noise = 3 * math.sqrt((1 + 2 * acf[1] ** 2) / len(x))
    rise = acf - np.minimum.accumulate(acf)
    is_peak = (acf[1:-1] >= acf[:-2]) & (acf[1:-1] > acf[2:])
    peaks = 1 + np.flatnonzero(is_peak & (acf[1:-1] > max(noise, 0.3)) & (rise[1:-1] > 0.4))
    return next((int(lag) for lag in peaks if acf[lag] > 0.8 * acf[peaks].max()), None)


def _changing_spread(x: Floats) -> list[str]:
    """A warning if the typical step is over twice as large at one end as at the other."""
    third = len(x) // 3
    if third < 40:  # fewer steps than this differ twofold by chance
        return []
    steps = np.abs(np.diff(x) - np.mean(np.diff(x)))
    low, high = sorted([steps[:third].mean(), steps[-third:].mean()])
    if high <= 2 * low + 1e-9:
        return []
    return ["the spread of the series changes over time. If it follows the level, take logs first."]


def _p_text(p_value: float, low: float, high: float) -> str:
    if math.isnan(p_value):
        return "not available"
    if p_value <= low:
        return f"below {low}"
    return f"above {high}" if high <= p_value < 1 else f"{p_value:.2g}"
