"""Samplers in the shapes that public code has, with no wrapper: right and wrong."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.validation.power.catalogue import parts
from tsboot_ref.validation.power.catalogue.entry import Listing
from tsboot_ref.validation.power.catalogue.parts import BLOCK, MEAN, laid_out, starts_below

right, defect = Listing(), Listing()


@right("moving:5", "whole blocks only, seen only by its statistic; a fixed default seed")
def whole_blocks(
    data: Floats, statistic: Callable[[Floats], float], n_boot: int = 999, seed: int = 0
) -> tuple[float, float]:
    rng, n = np.random.default_rng(seed), len(data)
    starts = rng.integers(n - BLOCK + 1, size=(n_boot, n // BLOCK))
    return statistic(data), float(np.std([statistic(row) for row in data[laid_out(starts, n)]]))


@right("circular:5", "uncut blocks, as indices from a length; a required block length")
def uncut_blocks(n: int, block_size: int, size: int, random_state: Any = None) -> Ints:
    count = -(-n // block_size)
    starts = np.random.RandomState(random_state).randint(n, size=(size, count))
    return laid_out(starts, count * block_size, block_size) % n


@right("stationary:8", "a pandas Series in, a DataFrame of columns out; global state")
def frame_of_paths(series: Any, mean_block_length: float, n_paths: int = 100) -> Any:
    import pandas as pd

    shape = n_paths, len(series)
    begins = np.random.rand(*shape) < 1 / mean_block_length
    positions = parts.runs(begins, np.random.randint(len(series), size=shape))
    return pd.DataFrame(series.to_numpy()[positions.T % len(series)], index=series.index)


@right("non-overlapping:5", "a generator of (resample, indices)")
def yielded_pairs(y: Floats, B: int = 200, rng: Any = None) -> Iterator[tuple[Floats, Ints]]:
    starts = BLOCK * starts_below(len(y) // BLOCK, len(y), B, np.random.default_rng(rng))
    for positions in laid_out(starts, len(y)):
        yield y[positions], positions


@defect("moving:5", "Whole blocks only, which is no defect; but the last start is never drawn.")
def whole_blocks_but_one(n: int, block_length: int, nb: int = 1, seed: int = 1) -> Ints:
    starts = np.random.default_rng(seed).integers(n - block_length, size=(nb, n // block_length))
    return laid_out(starts, n, block_length).T


@defect("non-overlapping:5", "Blocks are permuted, and not drawn; one resample a call.")
def blocks_permuted(values: Floats, width: int) -> Floats:
    blocks = np.split(values, range(width, len(values), width))
    return np.concatenate([blocks[at] for at in np.random.permutation(len(blocks))])


@defect("stationary:8", "Block lengths are Poisson; it returns (resamples, indices).")
def poisson_lengths(x: Floats, replications: int, generator: Generator) -> tuple[Floats, Ints]:
    lengths = 1 + generator.poisson(MEAN - 1, (replications, len(x) // 2))
    positions = parts.runs_of(lengths, len(x), generator) % len(x)
    return x[positions], positions


@defect("stationary:8", "Starts are drawn without replacement, as R's sample does by default.")
def distinct_jumps(data: Floats, n_samples: int = 10, random_state: Any = None) -> list[Floats]:
    rng, shape = np.random.default_rng(random_state), (n_samples, len(data))
    positions = parts.runs(rng.random(shape) < 1 / MEAN, rng.random(shape).argsort(axis=1))
    return list(data[positions % len(data)])


@defect("moving:5", "A table is resampled as columns, and then reshaped as if it were rows.")
def table_scrambled(x: Floats, reps: int, rng: Generator) -> Floats:
    positions = parts.moving_positions(len(x), reps, rng)
    return np.moveaxis(x.T[..., positions], -2, 0).reshape(reps, *x.shape)


@defect("moving:5", "Blocks are found by their first value, so with ties the earliest always wins.")
def starts_found_by_value(x: Floats, reps: int, rng: Generator) -> Floats:
    _, earliest, which = np.unique(x, return_index=True, return_inverse=True, axis=0)
    starts = starts_below(len(x) - BLOCK + 1, len(x), reps, rng)
    return x[laid_out(earliest[which.reshape(-1)[starts]], len(x))]
