import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st

import tsboot_ref as tb

pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::tsboot_ref.BootstrapWarning"
)
MACRO = tb.datasets.load("macro")


def centred(x):
    return (x - x[0]) - (x - x[0]).mean()  # exact for 1e9 plus noise


def acf(x, lag):
    return centred(x)[lag:] @ centred(x)[:-lag] / (centred(x) @ centred(x))


PLAIN = [
    ("mean", lambda x: x.mean()),
    ("var", lambda x: centred(x).var(ddof=1)),
    ("std", lambda x: centred(x).std(ddof=1)),
    ("median", lambda x: np.median(x)),
    ("acf1", lambda x: acf(x, 1)),
    ("lag1_corr", lambda x: np.corrcoef(centred(x[:-1]), centred(x[1:]))[0, 1]),
    ("quantile:0,0.1,0.9,1", lambda x: np.quantile(x, [0, 0.1, 0.9, 1])),
    ("acf:2,3,5", lambda x: [acf(x, lag) for lag in (2, 3, 5)]),
    (
        "trend",
        lambda x: np.polyfit(np.arange(1, len(x) + 1), x - x[0], 1)[::-1] + np.array([x[0], 0]),
    ),
    (np.mean, lambda x: x.mean()),
    (np.var, lambda x: centred(x).var()),
    (np.std, lambda x: centred(x).std()),
    (np.median, lambda x: np.median(x)),
]
SERIES = {
    "noise": lambda z: z,
    "far from zero": lambda z: 1e9 + z,
    "tiny": lambda z: 1e-12 * z,
    "one huge outlier": lambda z: np.r_[z[:2], 1e12, z[3:]],
    "a step": lambda z: z + 1e7 * (np.arange(len(z)) > len(z) / 2),
    "mostly zeros": lambda z: np.r_[1.0, 1.0 * (z[1:-1] > 1.5), 0.0],
}


@pytest.mark.parametrize(("statistic", "plain"), PLAIN)
@settings(max_examples=40)
@given(st.data())
def test_the_fast_path_gives_the_replicates_of_plain_numpy(statistic, plain, data):
    n, length = data.draw(st.integers(6, 60)), data.draw(st.integers(6, 150))
    x = SERIES[data.draw(st.sampled_from(list(SERIES)))](np.random.default_rng(n).normal(size=n))
    size = data.draw(st.integers(1, n))
    method = data.draw(st.sampled_from([tb.Stationary(size), tb.Circular(size), tb.Moving(size)]))
    request = {"reps": 25, "seed": n, "length": length}
    resamples = tb.resample(x, method, **request)
    expected = np.array([plain(resample) for resample in resamples])
    result = tb.bootstrap(x, statistic, method, **request)
    # Correlations are on the scale of 1, and a line on that of its data.
    floor = (
        1e-9 if str(statistic)[:3] in ("acf", "lag") else 1e-12 * np.ptp(x) * (statistic == "trend")
    )
    np.testing.assert_allclose(result.replicates, expected, rtol=1e-9, atol=floor)
    np.testing.assert_allclose(result.estimate, plain(x), rtol=1e-9, atol=floor)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("method", [tb.Stationary(9), tb.Cholesky()])
def test_ols_replicates_are_statsmodels(method, intercept):
    statistic = tb.statistics.ols("tbill_rate", intercept=intercept)
    result = tb.bootstrap(MACRO, statistic, method, reps=10, seed=1)
    design = sm.add_constant if intercept else np.asarray
    fits = [
        sm.OLS(r[:, 2], design(r[:, :2])).fit() for r in tb.resample(MACRO, method, reps=10, seed=1)
    ]
    np.testing.assert_allclose(result.replicates, [fit.params for fit in fits], rtol=1e-9)
    assert result.labels == ["intercept"] * intercept + ["inflation", "unemployment"]


def test_ols_keeps_its_slopes_far_from_zero():
    table = np.random.default_rng(1).normal(size=(80, 2)) + 1e9
    near, far = (
        tb.bootstrap(t, "ols", tb.Circular(5), reps=50, seed=1) for t in (table - 1e9, table)
    )
    np.testing.assert_allclose(far.replicates[:, 1], near.replicates[:, 1], atol=1e-9)


def test_a_resample_on_which_ols_is_singular_fails_and_is_counted():
    table = np.column_stack([np.arange(20.0), np.arange(20) == 3])
    result = tb.bootstrap(table, "ols", tb.IID(), reps=200, seed=1)
    lacks_the_one = ~(tb.indices(20, tb.IID(), reps=200, seed=1) == 3).any(axis=1)
    np.testing.assert_array_equal(np.isnan(result.replicates[:, 0]), lacks_the_one)
    assert result.failed == lacks_the_one.sum() > 0


def test_a_named_statistic_of_columns_is_labelled_by_them():
    result = tb.bootstrap(MACRO, "std", tb.Moving(8), reps=20, seed=1)
    expected = tb.resample(MACRO, tb.Moving(8), reps=20, seed=1).std(axis=1, ddof=1)
    np.testing.assert_allclose(result.replicates, expected)
    assert list(result.summary().index) == list(MACRO.columns)


@pytest.mark.parametrize("x", [MACRO, MACRO["inflation"], MACRO.to_numpy()])
def test_a_function_receives_the_kind_of_object_that_x_is(x):
    seen = set()
    tb.bootstrap(x, lambda s: seen.add((type(s), s.shape)) or 0.0, tb.IID(), reps=3)
    assert seen == {(type(x), x.shape)}


@pytest.mark.parametrize("wrap", [dict, pd.Series])
def test_a_functions_labels_are_kept(wrap):
    result = tb.bootstrap(
        [1, 5, 2], lambda s: wrap({"low": s.min(), "high": s.max()}), tb.IID(), reps=4
    )
    assert (result.labels, result.replicates.shape) == (["low", "high"], (4, 2))


def test_a_vectorized_function_gives_the_same_replicates():
    x, request = MACRO["inflation"], {"reps": 3000, "seed": 1}
    batched = tb.bootstrap(x, lambda b: b.max(axis=1), tb.Stationary(5), vectorized=True, **request)
    np.testing.assert_array_equal(
        batched.replicates, tb.resample(x, tb.Stationary(5), **request).max(axis=1)
    )
