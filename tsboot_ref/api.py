"""`bootstrap`, `resample` and `indices`: check the arguments, settle "auto", pick the adapter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.base.arguments import choice, flag, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.limits import MAX_LENGTH, MAX_REPS, require_memory
from tsboot_ref.base.threads import MAX_WORKERS
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference import loop
from tsboot_ref.inference.readings import read
from tsboot_ref.inference.result import Result
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.methods import IndexMethod, Method, as_method
from tsboot_ref.methods.method import BlockLengths, Fitted
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Seed, SeedLike, settle_seed

_WORKING_BYTES = 48  # for each number of one resample, while it is made and summarised


def bootstrap(
    x: Any,
    statistic: str | Statistic | Callable[[Any], Any],
    method: Method | str,
    *,
    reps: int = 1000,
    seed: SeedLike = None,
    length: int | None = None,
    backend: str = "native",
    workers: int | None = None,
    vectorized: bool = False,
    std_error: Callable[[Any], Any] | None = None,
) -> Result:
    """Compute a statistic on a series and on many resamples of it.

    Parameters
    ----------
    x : array-like, Series or DataFrame
        The series, oldest first and evenly spaced. Several columns are resampled together.
    statistic : str, Statistic or callable
        A name such as "mean" or "acf1", something from `tsboot_ref.statistics`, or your own
        function. A function receives the same kind of object as `x`, and returns numbers.
    method : Method or str
        How to resample, such as ``tb.Stationary(12)`` or "stationary:auto".
    reps : int
        The number of resamples.
    seed : int, numpy.random.Generator, RSeed or ArchSeed, optional
        The same seed gives the same resamples. `RSeed` and `ArchSeed` give the resamples of R and
        of arch, without calling either. By default a new seed is drawn.
    length : int, optional
        The length of each resample. By default it is that of the series.
    backend : {"native", "r", "arch"}
        Who draws the resamples. "r" and "arch" really call that program.
    workers : int, optional
        The number of threads: by default all cores for a named statistic, and one for a function.
    vectorized : bool
        Whether your function takes a whole array of resamples, one in each row.
    std_error : callable, optional
        A function that gives the standard error of the statistic on one resample, for studentized
        intervals.

    Returns
    -------
    Result
        The estimate and the replicates, with their bias, standard error and intervals.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> result = tb.bootstrap(tb.datasets.load("nile"), "mean", tb.Stationary(12), seed=1)
    >>> result.estimate, len(result.replicates)
    (919.35, 1000)
    """
    sample, threads = as_sample(x), _threads(workers)
    chosen = as_statistic(statistic, flag("vectorized", vectorized))
    method = as_method(method)
    sample, bound, estimate = read(chosen, sample, method)
    request = _request(sample, method, reps, seed, length, backend)
    require_memory(32 * request.reps * estimate.size, "the replicates", "Ask for fewer of them.")
    replicates = loop.replicate(request.open(), bound, sample, estimate.size, threads)
    _report_failures(estimate, replicates, bound)
    labels = bound.labels(sample)
    return Result(
        estimate=float(estimate[0]) if labels is None else estimate,
        replicates=replicates[:, 0] if labels is None else replicates,
        labels=labels,
        statistic=bound,
        method=request.fitted.method,
        seed=request.seed,
        backend=backend,
        length=request.length,
        sample=sample,
        resamples=request.open,
        std_error_function=std_error,
    )


def resample(
    x: Any,
    method: Method | str,
    *,
    reps: int = 1000,
    seed: SeedLike = None,
    length: int | None = None,
    backend: str = "native",
    workers: int | None = None,
) -> Floats:
    """Draw resamples of a series, and keep them all.

    Parameters
    ----------
    x : array-like, Series or DataFrame
        The series, oldest first and evenly spaced. Several columns are resampled together.
    method : Method or str
        How to resample, such as ``tb.Stationary(12)`` or "stationary:auto".
    reps : int
        The number of resamples.
    seed : int, numpy.random.Generator, RSeed or ArchSeed, optional
        The same seed gives the same resamples. `RSeed` and `ArchSeed` give the resamples of R and
        of arch, without calling either. By default a new seed is drawn.
    length : int, optional
        The length of each resample. By default it is that of the series.
    backend : {"native", "r", "arch"}
        Who draws the resamples. "r" and "arch" really call that program.
    workers : int, optional
        The number of threads. It never changes the result.

    Returns
    -------
    numpy.ndarray
        The resamples, of shape (reps, length), or (reps, length, columns) for several columns.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.resample(tb.datasets.load("nile"), tb.Circular(10), reps=3, seed=1).shape
    (3, 100)
    """
    sample, threads = as_sample(x), _threads(workers)
    request = _request(sample, as_method(method), reps, seed, length, backend)
    _require_room(request.reps, request.length * sample.width)
    return loop.collect(request.open(), sample, threads)


def indices(
    n: int,
    method: Method | str,
    *,
    reps: int = 1000,
    seed: SeedLike = None,
    length: int | None = None,
    backend: str = "native",
    workers: int | None = None,
) -> Ints:
    """Draw the positions that make up each resample, to apply to your own data.

    Parameters
    ----------
    n : int
        The length of the series.
    method : Method or str
        A method that only rearranges the observations, such as ``tb.Moving(12)``. Its block length
        must be a number, because there is no series to choose one from.
    reps : int
        The number of resamples.
    seed : int, numpy.random.Generator, RSeed or ArchSeed, optional
        The same seed gives the same resamples. `RSeed` and `ArchSeed` give the resamples of R and
        of arch, without calling either. By default a new seed is drawn.
    length : int, optional
        The length of each resample. By default it is that of the series.
    backend : {"native", "r", "arch"}
        Who draws the resamples. "r" and "arch" really call that program.
    workers : int, optional
        The number of threads. It never changes the result.

    Returns
    -------
    numpy.ndarray
        Positions counted from 0, of shape (reps, length).

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> positions = tb.indices(6, tb.NonOverlapping(3), reps=50, seed=1)
    >>> sorted({tuple(block) for block in positions.reshape(-1, 3).tolist()})
    [(0, 1, 2), (3, 4, 5)]
    """
    chosen, threads = as_method(method), _threads(workers)
    if not isinstance(chosen, IndexMethod):
        raise InputError(f"{chosen!r} makes new values and so has no indices. Use resample.")
    chosen.used_block_length()  # refuses "auto", since there is no series to choose from
    n = whole_number("n", n, 2, MAX_LENGTH)
    require_memory(_WORKING_BYTES * n, f"a series of {n:,}", "Use a smaller n.")
    request = _request(Sample(np.arange(float(n))), chosen, reps, seed, length, backend)
    _require_room(request.reps, request.length)
    return loop.collect_positions(request.open(), threads)


def settle(sample: Sample, method: Method) -> Method:
    """`method` with "auto" and "aic" replaced by what this series calls for."""
    return method.settled(sample, _automatic_lengths)


def _automatic_lengths(sample: Sample) -> BlockLengths:
    from tsboot_ref.inference.block_length import auto_lengths

    return auto_lengths(sample)


@dataclass(frozen=True)
class _Request:
    fitted: Fitted
    length: int
    reps: int
    seed: Seed
    backend: str

    def open(self) -> Source:
        return BACKENDS[self.backend].open(self.fitted, self.length, self.reps, self.seed)


def _request(
    sample: Sample, method: Method, reps: int, seed: SeedLike, length: int | None, backend: str
) -> _Request:
    choice("backend", backend, BACKENDS)
    reps = whole_number("reps", reps, 1, MAX_REPS)
    length = sample.n if length is None else whole_number("length", length, 1, MAX_LENGTH)
    require_memory(
        _WORKING_BYTES * length * sample.width, f"a resample of {length:,}", "Use a shorter length."
    )
    method = settle(sample, method)
    settled_seed = settle_seed(seed, bits=53 if backend == "native" else 31)
    return _Request(method.fitted(sample), length, reps, settled_seed, backend)


def _threads(workers: int | None) -> int | None:
    return None if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)


def _require_room(reps: int, numbers: int) -> None:
    require_memory(
        8 * reps * numbers,
        f"{reps:,} resamples of {numbers:,} numbers",
        "Ask for fewer, or use bootstrap, which keeps only the statistic of each.",
    )


def _report_failures(estimate: Floats, replicates: Floats, statistic: Statistic) -> None:
    if np.count_nonzero(np.isfinite(estimate)) < estimate.size:
        warn("the statistic is not finite on the series itself, so it has no bias or interval.")
    finite = np.isfinite(replicates)
    if np.count_nonzero(finite) == finite.size:
        return
    errors = statistic.errors()
    if errors and not finite.any():
        raise InputError(f"the statistic failed on every resample, first with {errors[0]}")
    failed = int(np.sum(~finite.all(axis=1)))
    warn(
        f"{failed:,} of {len(replicates):,} replicates failed or are not finite, and every figure "
        "leaves them out." + "".join(f" The first error was {error}" for error in errors)
    )
