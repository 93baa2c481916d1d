"""What each kind of surrogate must keep, by its definition."""

import numpy as np
import pytest
from scipy.stats import kstest

import tsboot_ref as tb
from tsboot_ref.methods.probing import noise, table


def spectra(x):
    return np.fft.rfft(x, axis=-2)


@pytest.mark.parametrize("n", [3, 4, 32, 33])
def test_fourier_surrogates_keep_the_mean_and_every_cross_spectrum(n):
    x = table(40, 3)[:n]
    drawn = tb.resample(x, tb.Surrogate(), reps=20, seed=1)
    assert np.allclose(drawn.mean(axis=1), x.mean(axis=0))
    assert np.allclose(*(s * s[..., :1].conj() for s in (spectra(drawn), spectra(x))))
    assert np.allclose(abs(spectra(drawn)), abs(spectra(x)))


def test_each_phase_is_uniform_and_a_real_top_frequency_only_flips():
    x = table(8, 1)
    turns = (spectra(tb.resample(x, "surrogate", reps=2000, seed=1)) / spectra(x))[..., 0]
    for frequency in (1, 2, 3):
        assert kstest(np.angle(turns[:, frequency]), "uniform", (-np.pi, 2 * np.pi)).pvalue > 1e-4
    assert np.allclose(abs(turns[:, 4].real), 1)
    assert abs(turns[:, 4].real.mean()) < 4 / np.sqrt(2000)


@pytest.mark.parametrize("kind", ["aaft", "iaaft"])
@pytest.mark.parametrize("x", [table(50, 2), table(51, 2).round(-1)], ids=["distinct", "tied"])
def test_adjusted_surrogates_rearrange_each_columns_values(kind, x):
    drawn = tb.resample(x, tb.Surrogate(kind), reps=10, seed=1)
    assert (np.sort(drawn, axis=1) == np.sort(x, axis=0)).all()
    assert len(np.unique(drawn, axis=0)) == 10


def test_iterating_brings_the_amplitudes_nearer():
    x = np.exp(noise(256) / 10)[:, None]

    def error(method):
        drawn = tb.resample(x, method, reps=20, seed=1)
        return np.mean((abs(spectra(drawn)) - abs(spectra(x))) ** 2)

    assert error("surrogate:iaaft") < error("surrogate:iaaft:1") < error("surrogate:aaft")


def test_tied_values_gain_no_dependence_from_their_order_in_time():
    x = 1.0 * (np.random.default_rng(1).random(400) < 0.1)
    result = tb.bootstrap(x, "acf:5,10,20", "surrogate:aaft", reps=200, seed=1)
    # Ranking ties by time would give about 0.3. The series' own have a standard error of 0.05.
    assert np.abs(result.replicates.mean(axis=0)).max() < 0.1


def test_iaaft_keeps_the_correlation_between_columns():
    x = table(256, 2)
    found = tb.bootstrap(x, "corr", "surrogate:iaaft", reps=20, seed=1)
    assert found.estimate > 0.5
    assert np.abs(found.replicates - found.estimate).max() < 0.05
