"""The wild and tapered bootstraps, and seasonal and shifted blocks: right and wrong."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.validation.power.catalogue import parts
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK, laid_out, starts_below

right, defect = Listing(), Listing()

_PERIOD = 4
_GOLDEN = (1 + np.sqrt(5)) / 2


def _weighted(x: Floats, weights: Floats) -> Floats:
    mean = x.mean(axis=0)
    return np.asarray(mean + (x - mean) * weights.reshape(weights.shape + (1,) * (x.ndim - 1)))


def _signs(shape: tuple[int, ...], rng: Generator) -> Floats:
    return 2.0 * rng.integers(2, size=shape) - 1


def _mammen(chance_of_low: float, n: int, reps: int, rng: Generator) -> Floats:
    low = rng.random((reps, parts.block_count(n))) < chance_of_low
    return np.where(low, 1 - _GOLDEN, _GOLDEN).repeat(BLOCK, axis=1)[:, :n]


@right("wild", "a random sign for each row")
def wild(x: Floats, reps: int, rng: Generator) -> Floats:
    return _weighted(x, _signs((reps, len(x)), rng))


@right("wild:mammen:5", "Mammen's two values, one a block")
def block_wild(x: Floats, reps: int, rng: Generator) -> Floats:
    return _weighted(x, _mammen(_GOLDEN / np.sqrt(5), len(x), reps, rng))


@defect("wild", "The values are given signs, and not their deviations from the mean.")
def wild_not_centred(x: Floats, reps: int, rng: Generator) -> Floats:
    return np.asarray(x * _signs((reps, len(x)), rng))


@defect("wild", "Each cell of a table gets its own sign, which loses the columns' correlation.")
def wild_weight_for_each_cell(x: Floats, reps: int, rng: Generator) -> Floats:
    return np.asarray(x.mean(axis=0) + (x - x.mean(axis=0)) * _signs((reps, *x.shape), rng))


@defect("wild:mammen:5", "The chances of Mammen's two values are swapped.")
def mammen_chances_swapped(x: Floats, reps: int, rng: Generator) -> Floats:
    return _weighted(x, _mammen(1 - _GOLDEN / np.sqrt(5), len(x), reps, rng))


def _moving_sums(size: int, n: int, reps: int, rng: Generator) -> Floats:
    totals = rng.normal(size=(reps, n + size)).cumsum(axis=1)
    return np.asarray(totals[:, size:] - totals[:, :-size])


@right("dependent-wild:5", "a banded Cholesky factor of Bartlett's kernel")
def dependent_wild(x: Floats, reps: int, rng: Generator) -> Floats:
    from scipy.linalg import cholesky_banded

    n = len(x)
    bands = cholesky_banded(np.outer(1 - np.arange(BLOCK) / BLOCK, np.ones(n)), lower=True)
    normals, weights = rng.normal(size=(reps, n)), np.zeros((reps, n))
    for lag, band in enumerate(bands):
        weights[:, lag:] += (band * normals)[:, : n - lag]
    return _weighted(x, weights)


@defect(
    "dependent-wild:5", "The kernel is Newey and West's for l lags, and so reaches one too far."
)
def kernel_one_too_wide(x: Floats, reps: int, rng: Generator) -> Floats:
    return _weighted(x, _moving_sums(BLOCK + 1, len(x), reps, rng) / np.sqrt(BLOCK + 1))


@defect("dependent-wild:5", "The weights are moving averages, whose variance is 1 / l.")
def weights_averaged(x: Floats, reps: int, rng: Generator) -> Floats:
    return _weighted(x, _moving_sums(BLOCK, len(x), reps, rng) / BLOCK)


def _tapered(x: Floats, starts: Ints, rescaled: bool = True) -> Floats:
    window = np.interp((np.arange(BLOCK) + 0.5) / BLOCK, [0, 0.43, 0.57, 1], [0, 1, 1, 0])
    window *= np.sqrt(BLOCK) / np.linalg.norm(window) if rescaled else 1
    weights = np.resize(window, len(x)).reshape(-1, *[1] * (x.ndim - 1))
    return np.asarray(x.mean(axis=0) + (x - x.mean(axis=0))[laid_out(starts, len(x))] * weights)


@right("tapered:5", "an interpolated trapezoid")
def tapered(x: Floats, reps: int, rng: Generator) -> Floats:
    return _tapered(x, starts_below(len(x) - BLOCK + 1, len(x), reps, rng))


@defect("tapered:5", "The window is not scaled to a mean square of 1.")
def taper_not_rescaled(x: Floats, reps: int, rng: Generator) -> Floats:
    return _tapered(x, starts_below(len(x) - BLOCK + 1, len(x), reps, rng), rescaled=False)


@defect("tapered:5", "The last start is never drawn, which the taper all but hides.")
def last_tapered_start_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    return _tapered(x, starts_below(len(x) - BLOCK, len(x), reps, rng))


def _in_season(places: Ints, last: int, reps: int, rng: Generator) -> Ints:
    """For each place, a start up to `last` that lies whole periods away."""
    cycles = rng.integers(-(places // _PERIOD), (last - places) // _PERIOD + 1, (reps, len(places)))
    return np.asarray(places + _PERIOD * cycles)


@right("seasonal:5:4", "each block moved by a whole number of periods")
def seasonal(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(_in_season(np.arange(0, n, BLOCK), n - BLOCK, reps, rng), n)]


@defect("seasonal:5:4", "Every block starts at the beginning of a season, wherever it is placed.")
def season_restarts_with_each_block(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(_in_season(np.zeros(parts.block_count(n), int), n - BLOCK, reps, rng), n)]


@defect("seasonal:5:4", "An exclusive limit leaves out the block that ends with the series.")
def last_seasonal_start_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(_in_season(np.arange(0, n, BLOCK), n - BLOCK - 1, reps, rng), n)]


def _shifted(x: Floats, dropped: Ints, rng: Generator) -> Floats:
    n = len(x)
    spare = laid_out(starts_below(n - BLOCK + 1, n + BLOCK, len(dropped), rng), n + BLOCK)
    return x[np.take_along_axis(spare, dropped[:, None] + np.arange(n), axis=1)]


@right("moving:5:shift", "a spare block, and a random head dropped")
def shifted(x: Floats, reps: int, rng: Generator) -> Floats:
    return _shifted(x, rng.integers(BLOCK, size=reps), rng)


@defect("moving:5:shift", "The offset runs from 0 to l, so blocks lie on the grid twice as often.")
def offset_includes_its_end(x: Floats, reps: int, rng: Generator) -> Floats:
    return _shifted(x, rng.integers(BLOCK + 1, size=reps), rng)


@defect("moving:5:shift", "One offset is drawn outside the loop, and serves every replicate.")
def offset_shared(x: Floats, reps: int, rng: Generator) -> Floats:
    return _shifted(x, np.full(reps, rng.integers(BLOCK)), rng)
