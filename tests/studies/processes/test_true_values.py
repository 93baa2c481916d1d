"""True values against closed forms and R, and simulated series against the true values."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.studies import Arma, Garch, LinearTrend, ThresholdAr
from tsboot_ref.studies.processes import as_process

SERIES = 40_000
Z = 4.5  # standard errors: a chance of 7 in a million for each comparison

STATIONARY = [
    Arma(),
    Arma(ar=[0.95], mean=3, sd=2),
    Arma(ar=[0.5, -0.3], ma=[0.4, 0.2, -0.6]),
    Arma(ar=[0.7], innovations="t", df=9),
    Arma(ma=[0.8], innovations="skewed"),
    Garch(0.2, 0.1, 0.7, mean=-1),
    ThresholdAr(0.8, -0.5, threshold=0.7, sd=1.5),
]


def assert_mean_is(terms, expected):
    assert abs(terms.mean() - expected) < Z * terms.std() / math.sqrt(len(terms))


@pytest.mark.parametrize("process", STATIONARY, ids=lambda process: process.label)
def test_a_series_has_its_true_values_from_the_first_observation_on(process):
    x = process.simulate(12, SERIES, np.random.default_rng(1))
    mean, variance = process.true_value("mean"), process.true_value("var")
    for t in (0, 9):
        assert_mean_is(x[:, t], mean)
        assert_mean_is((x[:, t] - mean) ** 2, variance)
        for lag in (1, 2):
            products = (x[:, t] - mean) * (x[:, t + lag] - mean)
            assert_mean_is(products / variance, process.true_value(f"acf{lag}"))
        for level in (0.5, 0.9):
            if (quantile := process.true_value(f"q{level}")) is not None:
                assert_mean_is(x[:, t] <= quantile, level)


def test_a_skewed_series_starts_with_its_stationary_skewness():
    # An exponential's third cumulant is 2, and AR(1) multiplies it by 1 / (1 − φ³).
    x = Arma(ar=[0.7], innovations="skewed").simulate(1, SERIES, np.random.default_rng(2))
    assert_mean_is(x[:, 0] ** 3, 2 / (1 - 0.7**3))


def test_garch_starts_with_its_stationary_kurtosis():
    # Bollerslev (1986): kurtosis 3 (1 − s²) / (1 − s² − 2α²), with s = α + β. Here variance is 1.
    x = Garch(0.5, 0.25, 0.25).simulate(1, 4 * SERIES, np.random.default_rng(3))
    assert_mean_is(x[:, 0] ** 4, 3 * 0.75 / (0.75 - 2 * 0.25**2))


@pytest.mark.r
def test_arma_autocorrelations_and_variance_are_those_of_r(in_r):
    process = Arma(ar=[0.5, -0.3], ma=[0.4, 0.2, -0.6])
    arguments = "c(.5, -.3), c(.4, .2, -.6)"
    expected = in_r(f"c(1 + sum(ARMAtoMA({arguments}, 500)^2), ARMAacf({arguments}, 6)[-1])")
    found = [process.true_value(name) for name in ["var", *(f"acf{k}" for k in range(1, 7))]]
    assert found == pytest.approx(expected, abs=1e-12)


@given(st.floats(-0.95, 0.95), st.floats(-2, 2))
def test_arma_1_1_has_the_textbook_variance_and_autocorrelation(phi, theta):
    process, spread = Arma(ar=phi, ma=theta), 1 + 2 * phi * theta + theta**2
    assert process.true_value("var") == pytest.approx(spread / (1 - phi**2))
    assert process.true_value("acf1") == pytest.approx((1 + phi * theta) * (phi + theta) / spread)


@pytest.mark.parametrize("a", [0.3, 0.9])
def test_quadrature_finds_the_skew_normal_law_of_the_absolute_autoregression(a):
    # x[t] = −a |x[t−1]| + e[t] is skew-normal (Anděl, Netuka and Zvára 1984).
    law = stats.skewnorm(-a / math.sqrt(1 - a * a), scale=(1 - a * a) ** -0.5)
    process = ThresholdAr(below=a, above=-a)
    found = [process.true_value(name) for name in ("mean", "var", "q0.5", "q0.9")]
    assert found == pytest.approx([law.mean(), law.var(), *law.ppf([0.5, 0.9])], abs=1e-9)


def test_equal_regimes_are_a_plain_autoregression():
    process = ThresholdAr(0.99, 0.99, threshold=0.3, sd=2)
    assert process.true_value("var") == pytest.approx(4 / (1 - 0.99**2), rel=1e-9)
    assert process.true_value("acf3") == pytest.approx(0.99**3, rel=1e-9)


def test_a_trend_has_its_line_at_times_1_to_n_and_its_errors_coefficients():
    process = LinearTrend(5, 0.25, ar=[0.5, -0.2])
    x = process.simulate(8, SERIES, np.random.default_rng(4))
    assert_mean_is(x[:, 0], 5.25)
    assert_mean_is(x[:, 7], 7)
    names = ("intercept", "slope", "ar1 of 2", "ar2 of 2", "ar1 of 1")
    assert list(map(process.true_value, names)) == pytest.approx([5, 0.25, 0.5, -0.2, 0.5 / 1.2])


@pytest.mark.parametrize(
    ("process", "quantity"),
    [
        (Arma(ar=[0.5], innovations="skewed"), "q0.5"),
        (Arma(innovations="t"), "q0.9"),
        (Arma(), "q1"),
        (Garch(), "q0.9"),
        (LinearTrend(slope=1), "mean"),
    ],
)
def test_a_value_without_a_closed_form_is_not_guessed(process, quantity):
    assert process.true_value(quantity) is None


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"kind": "arima"}, "Did you mean 'arma'"),
        ({"ar": [0.4]}, "kind must be one of"),
        ({"kind": "arma", "phi": 0.4}, "a setting of arma must be one of"),
        ({"kind": "arma", "ar": [1.0]}, "stationary"),
        ({"kind": "arma", "ar": [2, -1]}, "stationary"),
        ({"kind": "arma", "ar": "0.4"}, "each term of ar must be a number"),
        ({"kind": "arma", "sd": 0}, "sd must be above 0"),
        ({"kind": "arma", "df": 5}, "df needs innovations"),
        ({"kind": "arma", "innovations": "t", "df": 2}, "df must be above 2"),
        ({"kind": "arma", "ar": 0.99999, "innovations": "t"}, "to forget its start"),
        ({"kind": "garch", "alpha": 0.3, "beta": 0.7}, "sum to less than 1"),
        ({"kind": "threshold", "below": 1.2}, "between"),
        ({"kind": "trend", "slope": math.nan}, "slope must be a number"),
        ({"kind": "arma", "truths": {"median": "0"}}, "the true median must be a number"),
        ("arma", "must be a table"),
    ],
)
def test_a_bad_process_is_refused_with_its_cause(table, message):
    with pytest.raises(tb.InputError, match=message):
        as_process(table)


def test_a_process_is_the_same_however_it_is_written():
    assert len({Arma(ar=0.4), Arma([0.4], sd=1), as_process({"kind": "arma", "ar": [0.4]})}) == 1
    assert Arma(ar=np.array([0.4]), mean=0, name="mine").spec == "arma(ar=0.4)"
