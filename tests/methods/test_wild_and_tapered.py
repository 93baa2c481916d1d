"""The methods that weight deviations, against enumeration, closed forms and arch."""

import itertools

import numpy as np
import pytest
from arch.covariance.kernel import Bartlett
from hypothesis import given, settings
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.methods.probing import noise, table

X = 10 + noise(41)


def weights_of(method, reps=4000, x=X):
    return (tb.resample(x, method, reps=reps, seed=1) - x.mean(axis=0)) / (x - x.mean(axis=0))


def autocovariance(resamples, lag):
    centred = resamples - resamples.mean(axis=1, keepdims=True)
    return (centred[:, lag:] * centred[:, : centred.shape[1] - lag]).mean(axis=0).sum() / len(
        centred.T
    )


def assert_law_is_that_of(resamples, law):
    """`resamples` lists every outcome, each equally likely."""
    assert law.mean == pytest.approx(resamples.mean())
    assert law.variance == pytest.approx(resamples.mean(axis=1).var(), abs=1e-12)
    for lag in range(resamples.shape[1]):
        assert law.autocovariance(lag) == pytest.approx(autocovariance(resamples, lag), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "moments"),
    [("rademacher", (0, 1, 0, 1)), ("mammen", (0, 1, 1, 2)), ("normal", (0, 1, 0, 3))],
)
def test_each_kind_of_weight_has_its_first_four_moments(name, moments):
    weights = weights_of(tb.Wild(name)).ravel()
    for power, expected in enumerate(moments, 1):
        terms = weights**power
        assert abs(terms.mean() - expected) <= 4 * terms.std() / np.sqrt(terms.size) + 1e-9


def test_signs_are_independent_within_and_across_the_words_that_hold_them():
    signs = weights_of(tb.Wild(), x=noise(150))
    products = signs.T @ signs / len(signs) - np.eye(150)
    assert np.abs(products).max() < 5 / np.sqrt(len(signs))  # 11,175 pairs; 5 sd is 1 in 150


def test_a_block_and_all_columns_share_one_weight():
    weights = weights_of(tb.Wild("normal", 8), 5, table(21, 3))
    assert np.allclose(weights, weights[:, ::8, :1].repeat(8, axis=1)[:, :21])
    assert len(np.unique(weights.round(6))) == 5 * 3


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(3, 8), st.integers(1, 3), st.integers(0, 2))
def test_the_wild_law_equals_an_enumeration_of_all_signs(n, size, fewer):
    x, length = X[:n], n - fewer
    signs = np.array(list(itertools.product([-1, 1], repeat=-(-n // size)))).repeat(size, axis=1)
    resamples = (x.mean() + (x - x.mean()) * signs[:, :n])[:, :length]
    assert_law_is_that_of(resamples, tb.exact(x, tb.Wild(block_length=size), length=length))


@pytest.mark.parametrize("size", [1, 2, 7, 41])
def test_the_dependent_wild_variance_is_archs_bartlett_estimate(size):
    expected = Bartlett(X, bandwidth=size - 1).cov.long_run.item()
    assert len(X) * tb.exact(X, tb.DependentWild(size)).variance == pytest.approx(expected)


def test_dependent_weights_have_bartletts_correlations():
    weights = weights_of(tb.DependentWild(4))
    for lag, expected in enumerate([1, 0.75, 0.5, 0.25, 0, 0]):
        each = (weights[:, lag:] * weights[:, : 41 - lag]).mean(axis=1)
        assert abs(each.mean() - expected) < 4 * each.std() / np.sqrt(len(each))


def test_tapered_resamples_and_their_law_are_those_of_an_enumeration():
    x, window = X[:7], np.array([1, 4, 2])
    blocks = [(x[s : s + 3] - x.mean()) * window / np.sqrt(7) for s in range(5)]
    outcomes = x.mean() + np.array([np.hstack(b)[:7] for b in itertools.product(blocks, repeat=3)])
    assert_law_is_that_of(outcomes, tb.exact(x, tb.Tapered(3, window)))
    drawn = tb.resample(x, "tapered:3:1,4,2", reps=3000, seed=1)
    gaps = np.abs(drawn[:, None] - outcomes).max(axis=2)
    assert gaps.min(axis=1).max() < 1e-12 and gaps.min(axis=0).max() < 1e-12


def test_a_flat_window_gives_moving_blocks():
    flat = tb.resample(table(30, 2), tb.Tapered(4, [3, 3, 3, 3]), reps=9, seed=1, length=45)
    assert np.allclose(flat, tb.resample(table(30, 2), tb.Moving(4), reps=9, seed=1, length=45))


def test_wild_residuals_stay_at_their_own_times():
    time = np.arange(41)
    line = np.polyval(np.polyfit(time, X, 1), time)
    assert np.allclose(abs(tb.resample(X, "residual:wild", reps=5, seed=1) - line), abs(X - line))

    design = np.column_stack([np.ones(40), X[:-1]])
    fit = np.linalg.lstsq(design, X[1:])[0]
    drawn = tb.resample(X, tb.Autoregressive(1, tb.Wild()), reps=5, seed=1)
    assert (drawn[:, 0] == X[0]).all()
    assert np.allclose(
        abs(drawn[:, 1:] - fit[0] - fit[1] * drawn[:, :-1]), abs(X[1:] - design @ fit)
    )


@pytest.mark.parametrize("method", ["wild", "ar:2:wild", "residual:dependent-wild:3"])
def test_a_wild_resample_cannot_be_longer_than_the_series(method):
    assert tb.resample(X, method, reps=1, length=41).shape == (1, 41)
    with pytest.raises(tb.InputError, match=r"at most 41, since wild weights.*got 42"):
        tb.resample(X, method, length=42)


@pytest.mark.parametrize("method", ["wild:normal:5", "dependent-wild:5", "tapered:5"])
def test_an_interval_for_anything_but_a_mean_is_doubted(method, recwarn):
    x = 10 + noise(200)
    for statistic in ("mean", np.mean, lambda values: values.mean()):
        tb.bootstrap(x, statistic, method, seed=1).conf_int()
    tb.bootstrap(x, "trend", f"residual:{method}", seed=1).conf_int()
    assert not recwarn
    with pytest.warns(tb.BootstrapWarning, match="valid for a mean only"):
        tb.bootstrap(x, "median", method, seed=1).conf_int()
