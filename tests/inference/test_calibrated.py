"""The calibrated interval. Its digits are held against plain R by `validate`'s interval check."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import tsboot_ref as tb
from tsboot_ref.studies import Arma, Study, run_study

pytestmark = pytest.mark.filterwarnings("error::tsboot_ref.BootstrapWarning")


def ar(phi, n, seed=1):
    return Arma(ar=[phi]).simulate(n, 1, np.random.default_rng(seed))[0]


def interval(x, statistic="mean", level=0.95, **options):
    result = tb.bootstrap(x, statistic, "circular:3", reps=2, seed=1)
    return np.array(result.conf_int(level, "calibrated", **options))


X = ar(0.5, 150)


def study(process, n, statistics, series, **changes):
    settings = {"methods": "iid", "intervals": "calibrated", "reps": 2, "seed": 5} | changes
    described = Study(processes=process, n=n, statistics=statistics, series=series, **settings)
    return run_study(described, workers=1).table


def test_it_covers_a_persistent_mean_where_the_percentile_interval_does_not():
    both = {"intervals": ["calibrated", "percentile"], "methods": "stationary:auto", "reps": 99}
    ours, usual = study(Arma(ar=[0.8]), 100, "mean", 600, **both).itertuples()
    assert abs(ours.coverage - 0.95) < 3 * math.sqrt(0.95 * 0.05 / 600)
    assert usual.coverage < 0.9 - 3 * usual.mcse


def test_it_covers_other_statistics_nine_times_in_ten():
    table = study(Arma(ar=[0.7]), 200, ["var", "acf1", "median", "quantile:0.9", "trend"], 250)
    assert table.failed.sum() == 0
    assert table.coverage.min() > 0.93 - 3 * math.sqrt(0.93 * 0.07 / 250)


def test_on_a_long_series_it_is_the_normal_interval_with_the_true_error():
    # An AR(1)'s long-run deviation is 1 / (1 − φ). Its estimate here errs by under 2%.
    low, high = interval(ar(0.6, 20_000))
    assert (high - low) / 2 == pytest.approx(1.96 / 0.4 / math.sqrt(20_000), rel=0.06)


def test_no_method_seed_or_length_changes_it_and_it_changes_no_replicate():
    result = tb.bootstrap(X, "var", "stationary:9", reps=30, seed=7, length=40)
    before = result.replicates.copy()
    assert result.conf_int(0.95, "calibrated") == tuple(interval(X, "var"))
    np.testing.assert_array_equal(result.replicates, before)


@given(st.floats(-200, 200), st.floats(-50, 50), st.booleans())
def test_it_follows_the_unit_and_sign_of_the_series(exponent, shift, flipped):
    unit = (-1) ** flipped * 10**exponent
    found = np.sort(interval((X + shift) * unit) / unit) - shift
    np.testing.assert_allclose(found, interval(X), atol=1e-9)


def test_one_tail_and_the_p_value_agree_with_the_two_sided_interval():
    low, high = interval(X, "var", 0.9)
    np.testing.assert_allclose(interval(X, "var", tail="lower"), [low, np.inf])
    np.testing.assert_allclose(interval(X, "var", tail="upper"), [-np.inf, high])
    result = tb.bootstrap(X, "var", "iid", reps=2)
    assert result.p_value(high, kind="calibrated") == pytest.approx(0.1, abs=1e-4)


def test_limits_stay_possible_at_any_level():
    x = ar(0.7, 60)
    assert interval(x, "var", 0.9999)[0] > 0
    assert np.abs(interval(x, "acf:1,2", 0.9999)).max() < 1
    assert np.abs(interval(np.column_stack([x, x + X[:60] / 9]), "corr", 0.9999)).max() < 1


def test_each_column_gets_the_interval_that_it_would_get_alone():
    table = pd.DataFrame({"a": X, "b": ar(0, 150, seed=2) ** 2})
    alone = np.hstack([interval(table[name], "quantile:0.3,0.6") for name in table])
    np.testing.assert_allclose(interval(table, "quantile:0.3,0.6"), alone)


def lag1(x):
    x = x - x.mean()
    return x[1:] @ x[:-1] / (x @ x)


@pytest.mark.parametrize(
    ("function", "std_error"),
    [
        (lambda x: x.sum() / len(x), 2),  # 1 / (1 − φ)
        (lambda x: x.sum() / 4000, 2),  # a sum, which halves with the series
        (lag1, math.sqrt(0.75)),  # Bartlett's √(1 − φ²); deleting from the middle gives 1.5
        (lambda x: np.sort(x)[len(x) // 2], 2.2),  # √(γ₀ Σ arcsin φ^|k|)
    ],
)
def test_a_functions_interval_has_the_width_that_theory_gives(function, std_error):
    # One width errs by up to 15%, so the mean of four does by under 8%.
    widths = [np.ptp(interval(ar(0.5, 4000, seed), function)) for seed in range(4)]
    assert np.mean(widths) * math.sqrt(4000) / 3.92 == pytest.approx(std_error, rel=0.22)


@pytest.mark.parametrize("n", [300, 20_000])
def test_a_function_is_called_no_more_often_than_the_manual_says(n):
    calls = []
    result = tb.bootstrap(
        ar(0, n), lambda x: calls.append(1) or np.sort(x)[len(x) // 3], "iid", reps=2
    )
    calls.clear()
    result.conf_int(0.95, "calibrated")
    assert 512 < len(calls) <= 864


@pytest.mark.parametrize(
    ("x", "statistic", "why"),
    [
        (lfilter([1], [1, -1], ar(0, 300)), "mean", "unit root"),
        (lfilter([1], [1, -1], ar(0, 300)), "acf1", "unit root"),
        (tb.datasets.load("air_passengers"), "mean", "or a trend"),
        (X[:29], "mean", "under 30 observations"),
        (X, np.max, "as a maximum does"),
        (X, "quantile:0.99", "beyond the 0.99 quantile"),
        (X, lambda x: np.arange(len(x)) @ (x - x.mean()) / len(x) ** 3, "where in time"),
        (X / 100, "drawdown", "one extreme event"),
        (np.round(X / 3), "median", "so many values tie"),
        (X, lambda x: 1.0, "not defined"),
    ],
)
def test_it_warns_where_it_cannot_be_trusted_and_says_why(x, statistic, why):
    with warnings.catch_warnings(action="ignore"):
        result = tb.bootstrap(x, statistic, "iid", reps=2, seed=1)
    with pytest.warns(tb.BootstrapWarning, match=f"cannot be trusted here: .*{why}"):
        result.conf_int(0.95, "calibrated")


def test_a_trend_is_no_doubt_about_its_own_slope():
    low, high = interval(X + 0.5 * np.arange(150), "trend")[:, 1]
    np.testing.assert_allclose([low - 0.5, high - 0.5], interval(X, "trend")[:, 1])
