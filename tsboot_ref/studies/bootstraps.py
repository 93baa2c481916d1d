"""Bootstrap one series once, for several statistics."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tsboot_ref.adapters import BACKENDS
from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference import loop
from tsboot_ref.inference.jackknife import BlockStdErrors
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.base import FromBlocks
from tsboot_ref.inference.statistics.moments import shared_shortcuts
from tsboot_ref.methods import Method
from tsboot_ref.methods.source import Source

#: What a fit or a statistic may raise on an unlucky series. `InputError` is a `ValueError`.
UNLUCKY = (ValueError, ArithmeticError)


@dataclass
class Outcome:
    """One statistic on one series: `estimate` (k,), `replicates` (k, reps), or an `error`."""

    statistic: Statistic
    estimate: Floats = field(default_factory=lambda: np.empty(0))
    replicates: Floats = field(default_factory=lambda: np.empty(0))
    #: For studentized intervals, (k, 1 + reps): the estimate's, then each replicate's.
    std_errors: Floats = field(default_factory=lambda: np.empty(0))
    error: str = ""


def reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else describe(error)


def opened(
    x: Floats | Sample, method: Method, backend: str, reps: int, seed: int
) -> tuple[Sample, Method, Source]:
    """The checked series, the method as it runs on it, and its resamples."""
    sample = as_sample(x)
    settled = settle(sample, method)
    return sample, settled, BACKENDS[backend].open(settled.fitted(sample), sample.n, reps, seed)


def outcomes(
    sample: Sample, source: Source, statistics: Sequence[Statistic], error_block: float | None
) -> list[Outcome]:
    """Each statistic on the same resamples; with `error_block`, its jackknife errors too."""
    found = [_estimated(statistic, sample) for statistic in statistics]
    usable = [outcome for outcome in found if not outcome.error]
    wanted = [(outcome.statistic, outcome.estimate.size) for outcome in usable]
    if error_block:
        wanted += [(_StdErrorsOrNan(statistic, error_block), width) for statistic, width in wanted]
    tables = _replicates(source, sample, wanted)
    for position, outcome in enumerate(usable):
        outcome.replicates = tables[position]
        if error_block:
            own = wanted[len(usable) + position][0].on_values(sample.values[None].copy(), sample)
            outcome.std_errors = np.hstack([own.T, tables[len(usable) + position]])
    return found


def _estimated(statistic: Statistic, sample: Sample) -> Outcome:
    try:
        bound, estimate = statistic.bound(sample)
    except UNLUCKY as error:
        return Outcome(statistic, error=reason(error))
    return Outcome(bound, estimate)


def _replicates(
    source: Source, sample: Sample, wanted: list[tuple[Statistic, int]]
) -> dict[int, Floats]:
    """A (k, reps) table for each statistic.

    Those with a shortcut share one pass over the blocks, and the others one over the resamples.
    So a statistic gets the same digits whatever else is asked for.
    """
    shortcuts: list[FromBlocks | None] = [None] * len(wanted)
    if source.blocks:
        shortcuts = shared_shortcuts([statistic for statistic, _ in wanted], sample, source.length)
    tables = {}
    for fast in (True, False):
        chosen = [i for i, shortcut in enumerate(shortcuts) if bool(shortcut) == fast]
        if not chosen:
            continue
        together = _Together([wanted[i][0] for i in chosen], [shortcuts[i] for i in chosen])
        table = loop.replicate(source, together, sample, sum(wanted[i][1] for i in chosen), 1).T
        for i in chosen:
            tables[i], table = table[: wanted[i][1]], table[wanted[i][1] :]
    return tables


class _Together(Statistic):
    name = "a study's statistics"

    def __init__(self, statistics: list[Statistic], shortcuts: list[FromBlocks | None]) -> None:
        self.statistics, self.shortcuts = statistics, [one for one in shortcuts if one]

    def labels(self, sample: Sample) -> None:
        return None

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        # A user's function may change what it is given, so only the last gets the batch itself.
        columns = [statistic.on_values(batch.copy(), sample) for statistic in self.statistics[:-1]]
        return np.hstack([*columns, self.statistics[-1].on_values(batch, sample)])

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        if not self.shortcuts:
            return None
        return lambda blocks: np.hstack([shortcut(blocks) for shortcut in self.shortcuts])


class _StdErrorsOrNan(BlockStdErrors):
    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        try:
            return super().on_values(batch, sample)
        except InputError:  # "auto" chose blocks too long for the jackknife
            width = len(self.labels(sample) or [self.name])
            return np.full((len(batch), width), np.nan)
