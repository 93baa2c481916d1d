"""Sharpe's ratio, correlations and drawdown against scipy and numpy; and the other shortcuts."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.data.sample import as_sample

pytestmark = pytest.mark.filterwarnings(
    "ignore::RuntimeWarning", "ignore::tsboot_ref.BootstrapWarning"
)
MACRO = tb.datasets.load("macro")


def drawdown(returns):
    wealth = np.cumprod(np.r_[1, 1 + returns])
    return np.max(1 - wealth / np.maximum.accumulate(wealth))


@pytest.mark.parametrize(
    ("name", "columns", "plain"),
    [
        ("sharpe", (), lambda x: x.mean() / x.std(ddof=1) if np.ptp(x) else np.nan),
        ("drawdown", (), drawdown),
        ("kendall", (), lambda x: stats.kendalltau(np.arange(len(x)), x).statistic),
        ("kendall", (2,), lambda x: stats.kendalltau(*x.T).statistic),
        ("corr", (2,), lambda x: stats.pearsonr(*x.T).statistic),
    ],
)
@settings(max_examples=15)
@given(st.integers(6, 50), st.integers(3, 120), st.integers(1, 6), st.sampled_from([1, 12]))
def test_both_paths_give_the_values_of_scipy(name, columns, plain, n, length, size, decimals):
    x = np.random.default_rng(n).uniform(-0.2, 0.2, (n, *columns)).round(decimals)
    request = {"method": tb.Stationary(size), "reps": 8, "seed": 1, "length": length}
    resamples = tb.resample(x, **request)
    expected = [plain(resample) for resample in resamples]
    result = tb.bootstrap(x, name, **request)
    np.testing.assert_allclose(result.replicates, expected, atol=1e-9)
    np.testing.assert_allclose(result.estimate, plain(x), atol=1e-12)
    made = result.statistic.on_values(resamples, result.sample)
    np.testing.assert_allclose(made[:, 0], expected, atol=1e-9)


def test_a_drawdown_compounds_and_counts_a_first_loss():
    statistic = tb.statistics.as_statistic("drawdown")
    assert statistic([-0.5, 0.5, -0.5, 3]) == 1 - 0.5 * 1.5 * 0.5
    assert statistic([0.1, -1, 0.3]) == 1


def test_kendalls_time_is_a_numeric_index_with_its_ties():
    x = pd.Series([3.0, 1, 4, 1, 5, 9], pd.Index([2000, 2000, 2001, 2005, 2005, 2009], name="year"))
    result = tb.bootstrap(x, "kendall", "circular:2", reps=5, seed=1)
    resamples = tb.resample(x, "circular:2", reps=5, seed=1)
    expected = [stats.kendalltau(x.index, each).statistic for each in [x, *resamples]]
    np.testing.assert_allclose([result.estimate, *result.replicates], expected)


def test_two_columns_of_a_wider_frame_are_picked_by_name():
    result = tb.bootstrap(MACRO, "corr:inflation,tbill_rate", "circular:8", reps=2)
    assert result.estimate == pytest.approx(MACRO.inflation.corr(MACRO.tbill_rate))


@pytest.mark.parametrize(
    ("x", "statistic", "cause"),
    [
        (MACRO.inflation, "corr", "needs two columns; got one"),
        (MACRO, "kendall", "'kendall:inflation,unemployment'"),
        (MACRO, "corr:inflation", "name two columns"),
        (MACRO.inflation, "drawdown", "Divide percentages by 100"),
    ],
)
def test_the_wrong_kind_of_data_is_refused(x, statistic, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.bootstrap(x, statistic, "iid")


def test_a_drawdown_of_prices_warns():
    with pytest.warns(tb.BootstrapWarning, match="pct_change"):
        tb.bootstrap(MACRO.unemployment, "drawdown", "iid", reps=2)


def test_the_means_of_a_wide_table_are_numpys_however_they_are_batched():
    table = np.random.default_rng(1).normal(5, size=(40, 37))
    few, many = (tb.bootstrap(table, "mean", "stationary:4", reps=r, seed=1) for r in (1, 300))
    expected = tb.resample(table, "stationary:4", reps=300, seed=1).mean(axis=1)
    np.testing.assert_allclose(many.replicates, expected, rtol=1e-13)
    np.testing.assert_array_equal(few.replicates, many.replicates[:1])


@pytest.mark.parametrize("name", ["quantile:0,0.3,0.5,1", "mean", "sharpe", "acf:1,3", "lag1_corr"])
@settings(max_examples=15)
@given(st.integers(12, 30), st.integers(1, 6), st.sampled_from([0, 9]))
def test_a_fast_jackknife_gives_the_values_of_deleting_each_block(name, n, size, decimals):
    batch = np.random.default_rng(n).normal(size=(3, n, 2)).round(decimals)
    statistic = tb.statistics.as_statistic(name)
    expected = [
        [statistic(np.delete(x, slice(at, at + size), 0)) for at in range(0, n - size + 1, size)]
        for x in batch
    ]
    found = statistic.jackknife(batch, as_sample(batch[0]), size)
    np.testing.assert_allclose(found, expected, atol=1e-9)
