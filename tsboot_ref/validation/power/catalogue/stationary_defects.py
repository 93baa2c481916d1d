"""Defects of the stationary bootstrap."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.power.catalogue import correct, parts
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import MEAN

defect = Listing()


@defect("stationary:8", "One is added to a geometric draw that already starts at 1.")
def geometric_off_by_one(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[parts.runs_of(1 + rng.geometric(1 / MEAN, (reps, n // 2)), n, rng) % n]


@defect("stationary:8", "The mean block length is 5% too long.")
def mean_length_five_percent_off(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.geometric_runs(len(x), reps, rng, 1.05 * MEAN) % len(x)]


@defect("stationary:8", "Lengths are exponentials rounded up, which adds about a half.")
def exponential_rounded_up(x: Floats, reps: int, rng: Generator) -> Floats:
    lengths = np.ceil(rng.exponential(MEAN, (reps, len(x)))).astype(int)
    return x[parts.runs_of(lengths, len(x), rng) % len(x)]


@defect("stationary:8", "Lengths have the right mean, but are uniform and not geometric.")
def uniform_lengths(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.runs_of(rng.integers(1, 2 * MEAN, (reps, len(x))), len(x), rng) % len(x)]


@defect("stationary:8", "Lengths are capped at four times their mean.")
def lengths_capped(x: Floats, reps: int, rng: Generator) -> Floats:
    lengths = np.minimum(rng.geometric(1 / MEAN, (reps, len(x))), 4 * MEAN)
    return x[parts.runs_of(lengths, len(x), rng) % len(x)]


@defect("stationary:8", "The lengths are drawn once, outside the loop over replicates.")
def lengths_shared(x: Floats, reps: int, rng: Generator) -> Floats:
    lengths = np.tile(rng.geometric(1 / MEAN, len(x)), (reps, 1))
    return x[parts.runs_of(lengths, len(x), rng) % len(x)]


@defect("stationary:8", "A block ends at the series' end, where it should wrap.")
def stationary_never_wraps(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.unwrapped_walk(len(x), reps, rng)]


@defect("stationary:8:no-wrap", "A block wraps, where it should end with the series.")
def stationary_wraps(x: Floats, reps: int, rng: Generator) -> Floats:
    return correct.stationary(x, reps, rng)


@defect("stationary:8", "The walk's position starts at 0, and not at a random place.")
def first_block_at_the_start(x: Floats, reps: int, rng: Generator) -> Floats:
    targets = rng.integers(len(x), size=(reps, len(x)))
    targets[:, 0] = 0
    return x[parts.runs(rng.random(targets.shape) < 1 / MEAN, targets) % len(x)]


@defect("stationary:8", "One uniform decides both whether to jump and where to.")
def one_uniform_used_twice(x: Floats, reps: int, rng: Generator) -> Floats:
    uniforms = rng.random((reps, len(x)))
    return x[parts.runs(uniforms < 1 / MEAN, (len(x) * uniforms).astype(int)) % len(x)]


@defect("stationary:8", "The walk is not restarted, so a replicate continues the one before.")
def walk_not_restarted(x: Floats, reps: int, rng: Generator) -> Floats:
    shape = (1, reps * len(x))
    walk = parts.runs(rng.random(shape) < 1 / MEAN, rng.integers(len(x), size=shape))
    return x[walk.reshape(reps, -1) % len(x)]


@defect("stationary:8", "Room is made for 64 blocks, which runs out only on a long series.")
def too_few_blocks(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.runs_of(rng.geometric(1 / MEAN, (reps, 64)), len(x), rng) % len(x)]


@defect("stationary:8", "One replicate in a hundred falls back on single observations.")
def one_in_a_hundred_iid(x: Floats, reps: int, rng: Generator) -> Floats:
    resamples, faulty = correct.stationary(x, reps, rng), rng.random(reps) < 0.01
    resamples[faulty] = correct.iid(x, int(faulty.sum()), rng)
    return resamples
