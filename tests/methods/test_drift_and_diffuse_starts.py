import warnings

import numpy as np
import pytest
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.statespace.structural import UnobservedComponents

import tsboot_ref as tb

LOG_AIR = np.log(tb.datasets.load("air_passengers").to_numpy())


def test_a_clear_drift_that_is_left_out_is_warned_of():
    with pytest.warns(tb.BootstrapWarning, match="drift=True"):
        tb.resample(LOG_AIR, "arima:1,1,1", reps=1, seed=1)


def test_with_drift_resamples_end_where_the_series_ends_on_average():
    ends = tb.resample(LOG_AIR, "arima:1,1,1:drift", reps=4000, seed=1)[:, -1]
    assert abs(ends.mean() - LOG_AIR[-1]) < 4 * ends.std() / np.sqrt(len(ends))
    assert tb.Arima((1, 1, 1), drift=True).spec == "arima:1,1,1:drift"


def test_walks_with_no_drift_are_seldom_warned_of():
    walks = np.random.default_rng(1).normal(size=(60, 80)).cumsum(axis=1)
    with warnings.catch_warnings(record=True, action="always") as caught:
        for walk in walks:
            tb.resample(walk, "arima:0,1,0", reps=1, seed=1)
    # The test's size is 0.005, so more than 3 in 60 has a chance of 0.0003.
    assert sum("drift" in str(warning.message) for warning in caught) <= 3


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("model", "diffuse"),
    [
        (ARIMA(LOG_AIR, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)), 13),
        (UnobservedComponents(LOG_AIR, "lltrend", use_exact_diffuse=True), 2),
    ],
)
def test_a_state_space_fits_diffuse_first_errors_are_not_pooled(model, diffuse):
    fit = model.fit() if isinstance(model, ARIMA) else model.fit(disp=False)
    residuals = fit.resid[diffuse:]
    expected = len(residuals) * residuals.var() / len(LOG_AIR) ** 2
    assert tb.exact(LOG_AIR, tb.Residual(fit, tb.IID())).variance == pytest.approx(expected)
