"""`tb.exact` against the enumeration of every resample, written here from the definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.data.sample import as_sample

pytestmark = pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
X = np.array([1.0, 4, 2, 8, 5, -3, 6])


def fixed_paths(n, length, size, starts_at):
    choices = list(product(*(starts_at(place) for place in range(0, length, size))))
    paths = (np.array(choices)[..., None] + np.arange(size)).reshape(len(choices), -1)
    return paths[:, :length] % n, np.full(len(choices), 1 / len(choices))


def stationary_paths(n, length, p, wrap):
    step = p / n + (1 - p) * np.roll(np.eye(n), 1, axis=1)
    if not wrap:
        step[-1] = 1 / n
    paths = np.array(list(product(range(n), repeat=length)))
    return paths, step[paths[:, :-1], paths[:, 1:]].prod(axis=1) / n


def enumerated(n, length, size):
    """Each index method, with all of its paths and their probabilities."""

    def near(place):
        place = place * n // max(n, length)
        return [s for s in range(n - size + 1) if abs(s - place) <= 1] or [n - size]

    mean = max(1, size - 0.5)
    return [
        (tb.IID(), fixed_paths(n, length, 1, lambda _: range(n))),
        (tb.Circular(size), fixed_paths(n, length, size, lambda _: range(n))),
        (tb.Moving(size), fixed_paths(n, length, size, lambda _: range(n - size + 1))),
        (
            tb.NonOverlapping(size),
            fixed_paths(n, length, size, lambda _: range(0, n - size + 1, size)),
        ),
        (tb.Local(size, 1), fixed_paths(n, length, size, near)),
        (tb.Stationary(mean), stationary_paths(n, length, 1 / mean, True)),
        (tb.Stationary(mean, wrap=False), stationary_paths(n, length, 1 / mean, False)),
    ]


def assert_law(law, resamples, chances):
    means, length = resamples.mean(axis=1), resamples.shape[1]
    centred = resamples - means[:, None]
    expected = [chances @ means, chances @ (means - chances @ means) ** 2]
    expected += [
        chances @ (centred[:, h:] * centred[:, : length - h]).sum(axis=1) / length
        for h in range(length)
    ]
    found = [law.mean, law.variance, *map(law.autocovariance, range(length))]
    np.testing.assert_allclose(found, expected, atol=1e-9)


@settings(max_examples=60)
@given(st.integers(2, 5), st.integers(1, 6), st.integers(1, 5))
def test_index_methods_match_enumeration(n, length, size):
    for method, (paths, chances) in enumerated(n, length, min(size, n)):
        assert_law(tb.exact(X[:n], method, length=length), X[paths], chances)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        (tb.IID(), (4, 1.2, -0.96)),
        (tb.Circular(2), (4, 0.976, -1.3072)),
        (tb.Moving(2), (4.15, 1.1075, -1.3035)),
        (tb.NonOverlapping(2), (3.3, 0.51, -4.04)),
        (tb.Stationary(2), (4, 0.841, -1.2002)),
        (tb.Stationary(2, wrap=False), (4.27836, 0.9955237104, -1.1730296)),
    ],
)
def test_a_separately_enumerated_table_holds_near_zero_and_far_from_it(method, expected):
    for level in (0, 1e9):
        law = tb.exact(X[:5] + level, method)
        assert (law.mean - level, law.variance, law.autocovariance(1)) == pytest.approx(
            expected, abs=1e-6
        )


def test_residual_laws_match_enumeration():
    x, time = X[:5], np.arange(1, 6)
    fitted = np.polyval(np.polyfit(time, x, 1), time)
    for resampler, (paths, chances) in enumerated(5, 5, 2):
        assert_law(
            tb.exact(x, tb.Residual(tb.Trend(), resampler)), fitted + (x - fitted)[paths], chances
        )


def test_autoregressive_laws_match_enumeration():
    x = X[:6]
    phi, intercept = np.polyfit(x[:-1], x[1:], 1)
    residuals = x[1:] - intercept - phi * x[:-1]
    for innovations, (paths, chances) in enumerated(5, 5, 2):
        resamples = np.full((len(paths), 6), x[0])
        for t in range(1, 6):
            resamples[:, t] = intercept + phi * resamples[:, t - 1] + residuals[paths[:, t - 1]]
        assert_law(
            tb.exact(x, tb.Autoregressive(1, innovations, start="observed")), resamples, chances
        )


def test_the_cholesky_law_matches_enumeration():
    x, cov = X[:4], np.cov(np.random.default_rng(1).normal(size=(4, 9)))
    paths, chances = fixed_paths(4, 4, 1, lambda _: range(4))
    resamples = x.mean() + ((x - x.mean()) / x.std())[paths] @ np.linalg.cholesky(cov).T
    assert_law(tb.exact(x, tb.Cholesky(cov)), resamples, chances)


@pytest.mark.parametrize(
    "method", ["ar:2", "arima:1,1,1", "cholesky", "residual:cholesky", "phase-scramble"]
)
def test_laws_too_large_to_enumerate_match_simulation(method):
    x, reps = tb.datasets.load("nile")[:40], 100_000
    resamples, law = tb.resample(x, method, reps=reps, seed=1), tb.exact(x, method)
    means = resamples.mean(axis=1)
    centred = resamples - means[:, None]
    for terms, exact in [
        (means, law.mean),
        ((means - law.mean) ** 2, law.variance),
        ((centred[:, 3:] * centred[:, :-3]).sum(axis=1) / 40, law.autocovariance(3)),
    ]:
        assert terms.mean() == pytest.approx(exact, abs=5 * terms.std() / np.sqrt(reps) + 1e-8)


def test_each_column_has_its_own_law():
    table = as_sample(tb.datasets.load("macro")).values
    by_column = [tb.exact(column, tb.Moving(7)).variance for column in table.T]
    np.testing.assert_allclose(tb.exact(table, tb.Moving(7)).variance, by_column)


def test_a_method_without_a_closed_form_is_refused():
    with pytest.raises(tb.InputError, match="no closed form"):
        tb.exact(X, tb.PhaseScramble(keep_marginal=True))
