"""Fourier, AAFT and IAAFT surrogates: right and wrong."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.validation.power.catalogue import parts
from tsboot_ref.validation.power.catalogue.entry import Listing

right, defect = Listing(), Listing()


def _turned(rows: Floats, phases: Floats, kept: tuple[int, ...] = (0, -1)) -> Floats:
    """Along the last axis. The `kept` ends of the spectrum do not turn, if they are real."""
    n = rows.shape[-1]
    phases[..., [end for end in kept if end == 0 or n % 2 == 0]] = 0
    return np.fft.irfft(np.fft.rfft(rows) * np.exp(1j * phases), n)


def _phases(n: int, shape: tuple[int, ...], rng: Generator) -> Floats:
    return rng.uniform(-np.pi, np.pi, (*shape, n // 2 + 1))


def _one_series(x: Floats) -> Floats:
    if x.ndim > 1:
        raise ValueError("x must be one series")
    return x


@right("surrogate", "columns share their phases, and the top frequency keeps its sign")
def fourier(x: Floats, reps: int, rng: Generator) -> Floats:
    shared = _phases(len(x), (reps, *[1] * (x.ndim - 1)), rng)
    return np.moveaxis(_turned(x.T, shared), -1, 1)


@defect("surrogate", "The zero frequency is turned too, so the mean is lost.")
def zero_frequency_turned(x: Floats, reps: int, rng: Generator) -> Floats:
    return _turned(x, _phases(len(x), (reps,), rng), kept=(-1,))


@defect("surrogate", "The top frequency is turned, and loses its imaginary part.")
def top_frequency_turned(x: Floats, reps: int, rng: Generator) -> Floats:
    return _turned(x, _phases(len(x), (reps,), rng), kept=(0,))


@defect("surrogate", "Each column of a table gets phases of its own.")
def phases_for_each_column(x: Floats, reps: int, rng: Generator) -> Floats:
    return np.moveaxis(_turned(x.T, _phases(len(x), (reps, *x.shape[1:]), rng)), -1, 1)


def _aaft_guides(x: Floats, ranks: Ints, reps: int, rng: Generator) -> Floats:
    normals = np.sort(rng.normal(size=(reps, len(x))))[:, ranks]
    return _turned(normals, _phases(len(x), (reps,), rng))


@right("surrogate:aaft", "ties broken by their order in time")
def aaft(x: Floats, reps: int, rng: Generator) -> Floats:
    ranks = _one_series(x).argsort(kind="stable").argsort()
    return parts.in_order_of(x, _aaft_guides(x, ranks, reps, rng))


@defect("surrogate:aaft", "The normals are put in the sorting order, where the ranks belong.")
def normals_in_sorting_order(x: Floats, reps: int, rng: Generator) -> Floats:
    return parts.in_order_of(x, _aaft_guides(x, x.argsort(), reps, rng))


@defect("surrogate:aaft", "The values are put back from a list of the distinct ones, so ties go.")
def ties_lost(x: Floats, reps: int, rng: Generator) -> Floats:
    guides = _aaft_guides(x, _one_series(x).argsort().argsort(), reps, rng)
    return parts.in_order_of(np.resize(np.unique(x), len(x)), guides)


def _iaaft(x: Floats, amplitudes: Floats, rounds: int, reps: int, rng: Generator) -> Floats:
    y = rng.permuted(np.tile(_one_series(x), (reps, 1)), axis=1)
    for _ in range(rounds):
        spectra = np.fft.rfft(y)
        guides = np.fft.irfft(spectra * (amplitudes / (np.abs(spectra) + 1e-300)), len(x))
        np.put_along_axis(y, guides.argsort(axis=1), np.sort(x), axis=1)
    return y


@right("surrogate:iaaft", "twelve rounds")
def iaaft(x: Floats, reps: int, rng: Generator) -> Floats:
    return _iaaft(x, np.abs(np.fft.rfft(x)), 12, reps, rng)


@defect("surrogate:iaaft", "The loop ends after three rounds.")
def too_few_rounds(x: Floats, reps: int, rng: Generator) -> Floats:
    return _iaaft(x, np.abs(np.fft.rfft(x)), 3, reps, rng)


@defect("surrogate:iaaft", "The power spectrum is imposed, where the amplitudes belong.")
def power_for_amplitudes(x: Floats, reps: int, rng: Generator) -> Floats:
    return _iaaft(x, np.abs(np.fft.rfft(x)) ** 2, 10, reps, rng)
