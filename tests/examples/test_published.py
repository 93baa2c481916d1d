import numpy as np
import pytest

from tsboot_ref.examples import air_passengers, cholesky_paper, misery
from tsboot_ref.examples.claims import to_printed_digits


def test_a_figure_reproduces_only_to_its_last_printed_digit():
    assert to_printed_digits("slope", "2.7956", 2.79556).reproduces
    assert not to_printed_digits("slope", "2.7956", 2.79554).reproduces


def test_the_air_passengers_trend_is_the_published_one():
    air = air_passengers.redo(reps=20, seed=1)
    assert (air.intercept, air.slope) == pytest.approx((77.5402, 2.7956), abs=5e-5)


def test_the_boundaries_drawn_are_those_of_the_resample():
    air = air_passengers.redo(reps=20, seed=1)
    for each in air.blocks:
        drawn = np.abs((each.resample - air.fit)[:, None] - (air.values - air.fit)).argmin(axis=1)
        assert list(each.boundaries) == list(1 + np.flatnonzero(np.diff(drawn) != 1))


def test_scaled_resamples_have_innovations_of_the_unit_of_the_data():
    from statsmodels.tsa.ar_model import AutoReg

    found = misery.redo(reps=100, seed=1)
    constant, *ar = AutoReg(found.values, 12).fit().params
    for variant, unit in zip(found.scaled, (1, 10), strict=True):
        rows = [np.convolve(row, [1, *-np.array(ar)], "valid") for row in variant.resamples]
        squares = ((np.ravel(rows) - constant) / unit) ** 2
        expected = 1 - 1 / len(rows[0])  # they are scaled with divisor n - 1
        assert abs(squares.mean() - expected) < 4 * squares.std() / np.sqrt(squares.size)


def test_the_cholesky_regression_reproduces_and_its_error_tables_do_not():
    paper = cholesky_paper.redo(runs=50, seed=1)
    np.testing.assert_allclose(paper.fit, cholesky_paper.PRINTED_FIT, atol=0.005)
    verdicts = {claim.what: claim.reproduces for claim in paper.claims}
    assert verdicts["fitted values of the regression"]
    assert not verdicts["table of relative errors"]


def test_the_simulated_squared_error_has_its_large_sample_value():
    # A normal sample covariance has variance (1 + rho²) / n; the next term is of order 1 / n².
    n, errors = 1000, cholesky_paper.simulate(3, 1000, 0.5, 400, np.random.default_rng(1))
    assert abs(errors.mse - (3 * 2 + 6 * 1.25) / 9 / n) < 4 * errors.mse_se
