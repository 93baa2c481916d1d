"""Defects that have nothing to do with the method: of the stream, the input or the count."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.power.catalogue import correct
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK, laid_out, starts_below

defect = Listing()


@defect("circular:5", "The sampler makes its own generator from a fixed seed.")
def fixed_seed(x: Floats, reps: int, rng: Generator) -> Floats:
    return correct.circular(x, reps, np.random.default_rng(42))


@defect("circular:5", "Two workers are given the same stream, so every replicate comes twice.")
def workers_share_a_stream(x: Floats, reps: int, rng: Generator) -> Floats:
    half = correct.circular(x, -(-reps // 2), rng)
    return np.concatenate([half, half])[:reps]


@defect("circular:5", "One replicate in a hundred is the series itself.")
def one_in_a_hundred_not_resampled(x: Floats, reps: int, rng: Generator) -> Floats:
    resamples = correct.circular(x, reps, rng)
    resamples[rng.random(reps) < 0.01] = x
    return resamples


@defect("moving:5", "The series is centred in place, which changes the caller's array.")
def changes_its_input(x: Floats, reps: int, rng: Generator) -> Floats:
    mean = x.mean(axis=0)
    x -= mean
    return np.asarray(mean + correct.moving(x, reps, rng))


@defect("moving:5", "A slice stops one early, so every resample lacks its last value.")
def resamples_too_short(x: Floats, reps: int, rng: Generator) -> Floats:
    return correct.moving(x, reps, rng)[:, :-1]


@defect("moving:5", "A start one too late sometimes runs past the end, and raises.")
def runs_past_the_end(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[laid_out(starts_below(len(x) - BLOCK + 2, len(x), reps, rng), len(x))]
