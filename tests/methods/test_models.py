import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.seasonal import STL

import tsboot_ref as tb
from tsboot_ref.methods.ar_fit import aic_order, fit_ar
from tsboot_ref.methods.covariance import tapered_autocovariances

LYNX = np.log(tb.datasets.load("lynx").to_numpy())
NILE = tb.datasets.load("nile").to_numpy()
AIR = pd.Series(tb.datasets.load("air_passengers").to_numpy()[12:], index=range(13, 145))
MACRO = tb.datasets.load("macro").to_numpy()


def assert_covariance(resamples, target):
    """Each entry within five of its own standard errors."""
    centred = resamples - resamples.mean(axis=0)
    products = centred[:, :, None] * centred[:, None, :]
    errors = products.std(axis=0) / np.sqrt(len(resamples))
    assert (np.abs(products.mean(axis=0) - target) <= 5 * errors + 1e-9).all()


def test_the_trend_of_air_passengers_is_the_published_one():
    # SAS PROC AUTOREG with nlag=12, as printed by Wicklin; and ordinary least squares.
    np.testing.assert_allclose(
        tb.statistics.trend(12)(AIR)[:2], [77.54016329, 2.79555892], atol=1e-7
    )
    np.testing.assert_allclose(tb.statistics.trend()(AIR), [77.82173685, 2.75724095], atol=1e-7)


@pytest.mark.parametrize("center", [True, False])
def test_a_residual_resample_is_the_fit_plus_resampled_residuals(center):
    fitted = np.linspace(100, 400, len(AIR))
    residuals = AIR.to_numpy() - fitted
    positions = tb.indices(len(AIR), tb.Moving(12), reps=5, seed=3)
    found = tb.resample(AIR, tb.Residual(fitted, tb.Moving(12), center), reps=5, seed=3)
    np.testing.assert_allclose(found, fitted + (residuals - center * residuals.mean())[positions])


def test_a_model_may_be_a_function_or_a_statsmodels_result():
    def same(model, fitted):
        first, second = (
            tb.resample(AIR, tb.Residual(m, tb.Circular(6)), reps=3, seed=1)
            for m in (model, fitted)
        )
        np.testing.assert_allclose(first, second)

    stl = STL(AIR, period=12).fit()
    same(lambda series: STL(series, period=12).fit(), stl.trend + stl.seasonal)
    same(lambda series: np.full(len(series), series.iloc[0]), np.full(len(AIR), AIR.iloc[0]))
    fit = AutoReg(AIR.to_numpy(), 2).fit()
    same(fit, np.r_[np.nan, np.nan, fit.fittedvalues])
    assert (
        tb.resample(AIR, tb.Residual(fit, tb.IID()), reps=3)[:, :2] == AIR.iloc[:2].to_numpy()
    ).all()


def test_a_trend_goes_on_past_the_series_but_fitted_values_do_not():
    line = pd.Series(3.0 + 2 * np.arange(10, 20), index=range(10, 20))
    longer = tb.resample(line, tb.Residual(tb.Trend(), tb.IID()), reps=1, length=15)
    np.testing.assert_allclose(longer[0], 3 + 2 * np.arange(10, 25))
    with pytest.raises(tb.InputError, match="at most 10"):
        tb.resample(line, tb.Residual(line, tb.IID()), length=15)


def test_autoregressive_fits_are_those_of_r_and_statsmodels():
    # R: ar(log(lynx)), and ar.ols of order 12 with an intercept.
    assert aic_order(LYNX, "yule-walker") == 11
    np.testing.assert_allclose(
        fit_ar(LYNX, 11, "yule-walker").coefficients[:2], [1.138708613274, -0.508033377828]
    )
    np.testing.assert_allclose(
        fit_ar(LYNX, 12, "ols").coefficients[:2], [1.065030980876, -0.443797324838]
    )
    for x in (LYNX, NILE, MACRO[:, 0]):
        most = int(10 * np.log10(len(x)))
        assert aic_order(x, "ols") == len(ar_select_order(x, most, ic="aic").ar_lags)


def test_the_standard_error_of_an_ar1_mean_matches_its_closed_form():
    fit, n, reps = AutoReg(NILE, 1).fit(), len(NILE), 40_000
    phi, lags = fit.params[1], np.arange(1, n)
    variance = fit.resid.var() / (1 - phi**2) * (1 + 2 * np.sum((1 - lags / n) * phi**lags)) / n
    result = tb.bootstrap(NILE, "mean", tb.Autoregressive(1), reps=reps, seed=1)
    # A standard deviation's relative error is 1/sqrt(2 reps); allow five.
    assert result.std_error == pytest.approx(np.sqrt(variance), rel=5 / np.sqrt(2 * reps))


def test_innovations_are_the_centred_residuals_on_their_own_scale():
    fit = AutoReg(LYNX, 2).fit()
    resamples = tb.resample(LYNX, tb.Autoregressive(2, start="observed"), reps=20, seed=1)
    np.testing.assert_array_equal(resamples[:, :2], np.tile(LYNX[:2], (20, 1)))
    innovations = lfilter([1, *-fit.params[1:]], 1, resamples)[:, 2:] - fit.params[0]
    assert np.abs(innovations[..., None] - fit.resid).min(axis=-1).max() < 1e-9


def test_the_burn_in_is_long_enough_for_a_persistent_series():
    x = lfilter([1], [1, -0.985], np.random.default_rng(1).normal(size=3000))
    fit, reps = AutoReg(x, 1).fit(), 20_000
    first = tb.resample(x, tb.Autoregressive(1), reps=reps, seed=1, length=1)
    stationary = fit.resid.var() / (1 - fit.params[1] ** 2)
    assert first.var() == pytest.approx(stationary, rel=5 * np.sqrt(2 / reps))  # five errors


def test_an_explosive_fit_is_refused_with_advice():
    with pytest.raises(tb.InputError, match=r"explosive.*Difference"):
        tb.resample(1.05 ** np.arange(80) + np.sin(np.arange(80)), tb.Autoregressive(1))


def test_an_integrated_resample_starts_at_the_data_and_has_the_fitted_steps():
    from statsmodels.tsa.arima.model import ARIMA

    theta = ARIMA(NILE, order=(0, 1, 1)).fit().params[0]
    resamples = tb.resample(NILE, tb.Arima((0, 1, 1)), reps=4000, seed=1)
    steps = np.diff(resamples)
    assert (resamples[:, 0] == NILE[0]).all()
    correlation = np.mean(steps[:, 1:] * steps[:, :-1]) / np.mean(steps**2)
    assert correlation == pytest.approx(theta / (1 + theta**2), abs=5 / np.sqrt(steps.size))


@pytest.mark.parametrize("draws", ["data", "whitened"])
@pytest.mark.parametrize("cov", [4 * toeplitz(0.7 ** np.arange(12)), np.ones((12, 12))])
def test_cholesky_resamples_keep_the_mean_and_reach_a_given_covariance(cov, draws):
    x, reps = LYNX[:12], 20_000
    resamples = tb.resample(x, tb.Cholesky(cov, draws), reps=reps, seed=1)
    assert_covariance(resamples, cov)
    assert np.abs(resamples.mean(axis=0) - x.mean()).max() < 5 * np.sqrt(cov.max() / reps)


@pytest.mark.parametrize("draws", ["data", "whitened"])
@pytest.mark.parametrize(
    "table", [MACRO, np.column_stack([MACRO[:, :2], MACRO[:, :2].sum(axis=1)])]
)
def test_cholesky_resamples_of_columns_have_their_covariance(table, draws):
    rows = tb.resample(table, tb.Cholesky(draws=draws), reps=200, seed=1).reshape(-1, 3)
    assert_covariance(rows, np.cov(table.T))


def test_an_estimated_covariance_is_tapered_and_reached():
    x = lfilter([1, 0.5, 0.3], 1, np.random.default_rng(1).normal(size=100_000))
    gamma, centred = tapered_autocovariances(x), x - x.mean()
    plain = np.array([centred[lag:] @ centred[: len(x) - lag] / len(x) for lag in range(4)])
    np.testing.assert_allclose(gamma, plain * [1, 1, 1, 0.5])
    assert tb.resample(x, tb.Cholesky(draws="whitened"), reps=2, seed=1).shape == (2, 100_000)
    assert_covariance(
        tb.resample(x, tb.Cholesky(), reps=20_000, seed=1, length=6), toeplitz([*gamma, 0, 0])
    )


def test_an_estimate_that_needs_repair_says_so():
    with pytest.warns(tb.BootstrapWarning, match="repaired"):
        gamma = tapered_autocovariances(LYNX)
    assert np.linalg.eigvalsh(toeplitz(np.pad(gamma, (0, 300)))).min() > 0


def test_scrambled_maxima_are_rs():
    # R: set.seed(1); tsboot(log(lynx), max, R = 3, sim = "scramble")$t
    result = tb.bootstrap(LYNX, np.max, tb.PhaseScramble(), reps=3, seed=tb.RSeed(1))
    np.testing.assert_allclose(result.replicates, [9.60926563097, 10.03021682651, 9.29730409339])


def test_scrambling_keeps_the_mean_or_the_whole_marginal():
    np.testing.assert_allclose(
        tb.resample(LYNX, tb.PhaseScramble(), reps=5).mean(axis=1), LYNX.mean()
    )
    assert (np.sort(tb.resample(LYNX, tb.PhaseScramble(True), reps=5)) == np.sort(LYNX)).all()
