"""The batched loop: from a source of resamples to replicates, resamples or indices."""

from collections.abc import Callable

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.threads import core_count, run_batches
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods.source import Source

# Numbers a batch: enough to hide Python's overhead, few enough to stay in the processor's cache.
_BATCH = 2**16
# A batch also touches at most this many observations, so that Ctrl-C is never kept waiting.
_OBSERVATIONS = 2**24

# glibc hands freed memory back to the system above twice the largest block yet freed. One large
# block, never touched, spares each batch from faulting its temporaries in again.
np.empty(8 * _BATCH)


def _run(
    source: Source, work: Callable[[int, int], None], cost: float, workers: int | None
) -> None:
    size = max(1, min(int(_BATCH / cost), _OBSERVATIONS // source.length))
    batches = -(-source.reps // size)
    threads = 1 if source.ordered else min(workers or core_count(), batches)
    batches += -batches % threads  # equal shares, so that no thread waits for another
    run_batches(work, source.reps, -(-source.reps // batches), threads)


def _threads(statistic: Statistic, workers: int | None) -> int | None:
    return workers or (None if statistic.thread_safe else 1)


def replicate(
    source: Source, statistic: Statistic, sample: Sample, width: int, workers: int | None = None
) -> Floats:
    """The `width` values of a bound statistic on every resample."""
    blocks = source.blocks
    shortcut = blocks and statistic.on_blocks(sample, source.length)
    if not (blocks and shortcut):
        return map_batches(
            source,
            lambda batch: statistic.on_values(batch, sample),
            width,
            _threads(statistic, workers),
        )
    out = np.empty((source.reps, width))

    def work(first: int, count: int) -> None:
        out[first : first + count] = shortcut(blocks(first, count))

    _run(source, work, source.blocks_per_replicate, workers)
    return out


def map_batches(
    source: Source, function: Callable[[Floats], Floats], width: int, workers: int | None = 1
) -> Floats:
    """The rows that `function` gives for every batch of resamples."""
    out = np.empty((source.reps, width))

    def work(first: int, count: int) -> None:
        out[first : first + count] = function(source.values(first, count))

    _run(source, work, source.cost, workers)
    return out


def collect(source: Source, sample: Sample, workers: int | None = None) -> Floats:
    """Every resample."""
    out = np.empty((source.reps, source.length, *sample.values.shape[1:]))

    def work(first: int, count: int) -> None:
        if source.blocks:
            source.blocks(first, count).gather(sample.values, out[first : first + count])
        elif source.fill:
            source.fill(first, out[first : first + count])
        else:
            out[first : first + count] = source.values(first, count)

    _run(source, work, source.blocks_per_replicate if source.blocks else source.cost, workers)
    return out


def collect_positions(source: Source, workers: int | None = None) -> Ints:
    """Every resample of the series 0, 1, 2, ..., as integers."""
    out = np.empty((source.reps, source.length), np.int64)

    def work(first: int, count: int) -> None:
        blocks = source.blocks
        out[first : first + count] = (
            blocks(first, count).indices() if blocks else source.values(first, count)
        )

    _run(source, work, source.cost, workers)
    return out
