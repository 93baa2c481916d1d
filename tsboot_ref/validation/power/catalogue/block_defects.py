"""Defects of samplers whose blocks have one length."""

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats
from tsboot_ref.validation.power.catalogue import correct, parts
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK, REACH, laid_out, starts_below

defect = Listing()


@defect("iid", "An exclusive upper limit is taken to be inclusive, so the last value never comes.")
def last_observation_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[rng.integers(len(x) - 1, size=(reps, len(x)))]


@defect("iid", "Draws are made without replacement.")
def permutation(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[rng.random((reps, len(x))).argsort(axis=1)]


@defect("iid", "A random byte is reduced modulo n, which favours the early observations.")
def modulo_bias(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[rng.integers(256, size=(reps, len(x))) % len(x)]


@defect("iid", "All replicates share out one shuffled stack of copies: a balanced bootstrap.")
def balanced_draws(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[rng.permutation(reps * len(x)).reshape(reps, -1) % len(x)]


@defect("moving:5", "Starts are rounded uniforms, so the first and the last get half weight.")
def rounded_uniform_starts(x: Floats, reps: int, rng: Generator) -> Floats:
    uniforms = rng.uniform(0, len(x) - BLOCK, (reps, parts.block_count(len(x))))
    return x[laid_out(np.rint(uniforms).astype(int), len(x))]


@defect("moving:5", "There are taken to be n − l blocks, and not n − l + 1.")
def last_start_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[laid_out(starts_below(len(x) - BLOCK, len(x), reps, rng), len(x))]


@defect("moving:5", "A one-based range is carried over from R, so no block starts at 0.")
def first_start_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[laid_out(1 + starts_below(len(x) - BLOCK, len(x), reps, rng), len(x))]


@defect("moving:5", "Blocks wrap, as R's do by default, where they should not.")
def moving_wraps(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.circular_positions(len(x), reps, rng)]


@defect("moving:5", "A start too near the end is moved back, and not drawn again.")
def starts_clipped(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(np.minimum(starts_below(n, n, reps, rng), n - BLOCK), n)]


@defect("moving:5", "The starts are sorted, as a set of them would be.")
def starts_sorted(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[laid_out(np.sort(starts_below(len(x) - BLOCK + 1, len(x), reps, rng)), len(x))]


@defect("moving:5", "Blocks are chosen without replacement, so the starts depend on each other.")
def starts_without_replacement(x: Floats, reps: int, rng: Generator) -> Floats:
    shuffled = rng.random((reps, len(x) - BLOCK + 1)).argsort(axis=1)
    return x[laid_out(shuffled[:, : parts.block_count(len(x))], len(x))]


@defect("moving:5", "Where l does not divide n, the remainder is the series' own tail.")
def remainder_not_resampled(x: Floats, reps: int, rng: Generator) -> Floats:
    positions, whole = parts.moving_positions(len(x), reps, rng), len(x) - len(x) % BLOCK
    positions[:, whole:] = np.arange(whole, len(x))
    return x[positions]


@defect("moving:5", "A slice includes its end, so every block is one too long.")
def blocks_one_too_long(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[laid_out(starts_below(len(x) - BLOCK, len(x), reps, rng), len(x), BLOCK + 1)]


@defect("moving:5", "Each column gets its own blocks, which destroys their correlation.")
def columns_resampled_separately(x: Floats, reps: int, rng: Generator) -> Floats:
    columns = [correct.moving(column, reps, rng) for column in x.reshape(len(x), -1).T]
    return np.stack(columns, axis=-1).reshape(reps, *x.shape)


@defect("circular:5", "Starts stop at n − l, so no block wraps.")
def circular_never_wraps(x: Floats, reps: int, rng: Generator) -> Floats:
    return x[parts.moving_positions(len(x), reps, rng)]


@defect("circular:5", "A one-based modulus sends a wrapping block to the second observation.")
def wraps_to_second_observation(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    positions = laid_out(starts_below(n, n, reps, rng), n)
    return x[np.where(positions < n, positions, positions - n + 1)]


@defect("circular:5", "Only the first start is random; the others follow at a fixed stride.")
def starts_not_random(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    starts = rng.integers(n, size=(reps, 1)) + 17 * np.arange(parts.block_count(n))
    return x[laid_out(starts, n) % n]


@defect("circular:5", "The excess is cut from the front, which shows only if l does not divide n.")
def trimmed_at_the_front(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(starts_below(n, n, reps, rng), n + BLOCK)[:, -n:] % n]


@defect("circular:5", "The last block reuses the first block's start.")
def last_block_repeats_first(x: Floats, reps: int, rng: Generator) -> Floats:
    starts = starts_below(len(x), len(x), reps, rng)
    starts[:, -1] = starts[:, 0]
    return x[laid_out(starts, len(x)) % len(x)]


@defect("circular:5", "Starts are kept in one byte, which overflows only on a long series.")
def starts_overflow(x: Floats, reps: int, rng: Generator) -> Floats:
    starts = starts_below(len(x), len(x), reps, rng).astype(np.uint8)
    return x[laid_out(starts.astype(int), len(x)) % len(x)]


@defect("non-overlapping:5", "The grid is laid from the series' end, and not from its start.")
def grid_from_the_end(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    return x[laid_out(n % BLOCK + BLOCK * starts_below(n // BLOCK, n, reps, rng), n)]


@defect("non-overlapping:5", "The grid's range stops one short, so the last block is lost.")
def last_grid_block_never_drawn(x: Floats, reps: int, rng: Generator) -> Floats:
    grid = np.arange(0, len(x) - BLOCK, BLOCK)
    return x[laid_out(grid[starts_below(len(grid), len(x), reps, rng)], len(x))]


@defect("local:5:7", "Shifts that leave the series are clipped, which piles starts on its ends.")
def local_shifts_clipped(x: Floats, reps: int, rng: Generator) -> Floats:
    n = len(x)
    starts = np.arange(0, n, BLOCK) + starts_below(2 * REACH + 1, n, reps, rng) - REACH
    return x[laid_out(np.clip(starts, 0, n - BLOCK), n)]


@defect("local:5:7", "The window leaves out its upper end.")
def local_window_half_open(x: Floats, reps: int, rng: Generator) -> Floats:
    n, places = len(x), np.arange(0, len(x), BLOCK)
    low, high = np.maximum(places - REACH, 0), np.minimum(places + REACH, n - BLOCK + 1)
    return x[laid_out(rng.integers(low, high, (reps, len(places))), n)]
