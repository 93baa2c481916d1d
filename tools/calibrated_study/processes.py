"""The processes and statistics of the study, with their true values."""

import math

import numpy as np
from scipy.signal import lfilter
from scipy.special import ndtri

from tsboot_ref.studies import Arma, Custom, Garch, ThresholdAr

HARD = "ARMA(1,1) 0.9, −0.6"
_GARCH, _UNIT_AR = Garch(0.05, 0.1, 0.85), Arma(ar=[0.7], sd=math.sqrt(1 - 0.7**2))
_LAGS = np.arange(1, 2000)
_FRACTIONAL = np.append(1, np.cumprod((_LAGS - 0.8) / _LAGS))


def _with_garch_shocks(n, rng):
    return lfilter([1], [1, -0.5], _GARCH.simulate(n + 50, 1, rng)[0])[50:]


def _lognormal(n, rng):
    return np.exp(0.6 * _UNIT_AR.simulate(n, 1, rng)[0])


def _long_memory(n, rng):
    return np.convolve(rng.standard_normal(n + len(_LAGS)), _FRACTIONAL, "valid")


TWELVE = [
    Arma(name="independent normal"),
    *(Arma(ar=[ar], name=f"AR(1) {ar}".replace("-", "−")) for ar in (-0.5, 0.5, 0.8, 0.9)),
    Arma(ma=[0.6], name="MA(1) 0.6"),
    Arma(ma=[-0.6], name="MA(1) −0.6"),
    Arma(ar=[1.3, -0.7], name="AR(2) 1.3, −0.7"),
    Arma(ar=[0.5], innovations="skewed", name="AR(1) 0.5, exponential shocks"),
    Custom(_with_garch_shocks, name="AR(1) 0.5, GARCH shocks", truths={"mean": 0}),
    Custom(_lognormal, name="lognormal AR(1) 0.7", truths={"mean": math.exp(0.18)}),
    Arma(ar=[0.9], ma=[-0.6], name=HARD),
]
OTHERS = [
    ThresholdAr(0.8, -0.2, name="threshold AR 0.8, −0.2"),
    Arma(ar=[0.3, *[0] * 10, 0.4, -0.12], name="AR(1) 0.3 with a season of 12"),
    Custom(_long_memory, name="long memory, d = 0.2", truths={"mean": 0}),
]


def interquartile_range(batch):
    ordered, quarter = np.sort(batch, axis=1), batch.shape[1] // 4
    return ordered[:, -1 - quarter] - ordered[:, quarter]


def mean_absolute_change(batch):
    return np.abs(np.diff(batch, axis=1)).mean(axis=1)


STATISTICS = {
    "variance": "var",
    "acf1": "acf1",
    "median": "median",
    "0.9 quantile": "quantile:0.9",
    "interquartile range (a function)": interquartile_range,
    "mean absolute change (a function)": mean_absolute_change,
}
SLOPE = "regression slope"


def gaussian(ar):
    """An AR(1), with the true values of the two functions."""
    truths = {
        "interquartile range (a function)": 2 * ndtri(0.75) / math.sqrt(1 - ar * ar),
        "mean absolute change (a function)": 2 / math.sqrt(math.pi * (1 + ar)),
    }
    return Arma(ar=[ar], name=f"AR(1) {ar}", truths=truths)


def regression(ar):
    """y = x + u, where x and u are independent AR(1) series."""
    noise = Arma(ar=[ar])

    def y_and_x(n, rng):
        x, u = noise.simulate(n, 2, rng)
        return np.column_stack([x + u, x])

    return Custom(y_and_x, name=f"AR(1) {ar}", truths={f"{SLOPE} intercept": 0, f"{SLOPE} 1": 1})
