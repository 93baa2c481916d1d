import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb


def test_each_norm_matches_a_computation_by_hand():
    # The difference has one row (3, 4): column sums up to 4, length 5, row sum 7.
    error = tb.covariance_error([[10, 0], [0, 10]], [[13, 4], [0, 10]])
    found = (error.relative_1, error.relative_2, error.relative_inf, error.mse)
    assert found == pytest.approx((0.4, 0.5, 0.7, 25 / 4))


@given(st.floats(0.001, 0.5), st.floats(0.5, 0.999))
def test_the_count_is_the_least_that_meets_massarts_bound(epsilon, confidence):
    count = tb.replicates_needed(epsilon, confidence)
    enough, one_fewer = (2 * math.exp(-2 * reps * epsilon**2) for reps in (count, count - 1))
    assert enough <= 1 - confidence < one_fewer


@pytest.mark.parametrize(
    ("target", "achieved", "message"),
    [([[1, 0]], [[1, 0]], "square"), ([[1]], [[1, 0], [0, 1]], "shape"), ([[0]], [[1]], "zeros")],
)
def test_matrices_that_cannot_be_compared_are_refused(target, achieved, message):
    with pytest.raises(tb.InputError, match=message):
        tb.covariance_error(target, achieved)
