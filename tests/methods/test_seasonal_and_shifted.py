"""Seasonal and shifted blocks, against enumeration and R's forecast."""

import itertools
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.methods.probing import noise


def assert_draws_and_law_match(method, n, outcomes):
    """`outcomes` lists every resample of positions, each equally likely."""
    drawn = tb.indices(n, method, reps=30 * len(outcomes), seed=1, length=outcomes.shape[1])
    assert set(map(bytes, drawn)) == set(map(bytes, outcomes))
    x = noise(n)
    law, resamples = tb.exact(x, method, length=outcomes.shape[1]), x[outcomes]
    centred = resamples - resamples.mean(axis=1, keepdims=True)
    assert (law.mean, law.variance) == pytest.approx(
        (resamples.mean(), resamples.mean(axis=1).var())
    )
    for lag in range(1, outcomes.shape[1]):
        expected = (centred[:, lag:] * centred[:, :-lag]).mean(axis=0).sum() / outcomes.shape[1]
        assert law.autocovariance(lag) == pytest.approx(expected)


@pytest.mark.parametrize(("n", "size", "period", "length"), [(9, 2, 3, 9), (11, 4, 3, 14)])
def test_seasonal_blocks_are_all_those_in_phase_that_fit(n, size, period, length):
    choices = [
        [np.arange(s, s + size) for s in range(n - size + 1) if (s - place) % period == 0]
        for place in range(0, length, size)
    ]
    outcomes = np.array([np.hstack(blocks)[:length] for blocks in itertools.product(*choices)])
    assert_draws_and_law_match(tb.Seasonal(size, period), n, outcomes)


@pytest.mark.parametrize(("n", "size", "length"), [(6, 3, 6), (5, 2, 5), (4, 4, 4), (5, 3, 2)])
def test_shifted_blocks_are_all_joins_of_moving_blocks_at_every_offset(n, size, length):
    blocks = [np.arange(start, start + size) for start in range(n - size + 1)]
    joined = map(np.hstack, itertools.product(blocks, repeat=length // size + 2))
    outcomes = np.array([path[k : k + length] for path in joined for k in range(size)])
    assert_draws_and_law_match(tb.Moving(size, shift=True), n, outcomes)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 20), st.integers(1, 90))
def test_every_value_keeps_its_place_in_the_season(size, period, spare, length):
    n = size + 2 * period + spare
    drawn = tb.indices(n, tb.Seasonal(size, period), reps=20, seed=1, length=length)
    assert (drawn % period == np.arange(length) % period).all() and drawn.max() < n


def test_seasonal_blocks_of_one_period_are_non_overlapping_blocks():
    seasonal = tb.indices(48, tb.Seasonal(12, 12), reps=50, seed=1)
    assert (seasonal == tb.indices(48, tb.NonOverlapping(12), reps=50, seed=1)).all()


def test_the_automatic_length_ignores_the_season():
    x = noise(240)
    lengths = {
        tb.bootstrap(series, "mean", "seasonal:auto:12", reps=2).block_length
        for series in (x, x + 50 * np.sin(np.arange(240) * np.pi / 6))
    }
    assert len(lengths) == 1


def test_a_season_that_the_series_cannot_hold_is_refused_or_doubted():
    with pytest.raises(tb.InputError, match="less than the series' length, 20; got 24"):
        tb.resample(noise(20), "seasonal:auto:24")
    with pytest.raises(tb.InputError, match="block_length of at most 9"):
        tb.resample(noise(20), tb.Seasonal(11, 12))
    with pytest.warns(tb.BootstrapWarning, match="only one possible start"):
        tb.resample(noise(20), tb.Seasonal(4, 12))


def test_shifted_blocks_give_the_digits_of_forecasts_mbb():
    # From R 4.2.2 and forecast 8.20: set.seed(1); replicate(2, forecast:::MBB(1:10, 3)).
    expected = [[1, 2, 3, 4, 5, 6, 7, 8, 9, 1], [9, 3, 4, 5, 6, 7, 8, 2, 3, 4]]
    drawn = tb.resample(np.arange(1, 11), "moving:3:shift", reps=2, seed=tb.RSeed(1))
    assert drawn.tolist() == expected


def test_a_pickle_from_before_the_shift_is_an_unshifted_method():
    old = tb.Moving(5)
    del vars(old)["shift"]
    assert pickle.loads(pickle.dumps(old)) == tb.Moving(5) != tb.Moving(5, shift=True)


def test_a_subclass_of_moving_can_still_add_a_field_with_no_default():
    @dataclass(frozen=True, eq=False, repr=False)
    class Spaced(tb.Moving):
        gap: int

        def starts(self, n):
            return range(0, n - self.size + 1, self.gap)

    assert (tb.indices(20, Spaced(2, 5), reps=9, seed=1)[:, 0] % 5 == 0).all()
