"""Phase scrambling, as in Davison and Hinkley (1997), algorithm 8.1."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import choice, flag
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.covariance import circular_autocovariances
from tsboot_ref.methods.independent import Phases
from tsboot_ref.methods.laws import Banded, Law
from tsboot_ref.methods.method import Method, require_words
from tsboot_ref.methods.plan import ModelPlan, Plan, require_at_most
from tsboot_ref.methods.probing import Probe, with_ties


@dataclass(frozen=True, eq=False, repr=False)
class PhaseScramble(Method):
    """Turn every Fourier coefficient by a random phase, and keep the real part, as R's boot does.

    Resamples keep the mean exactly and the periodogram on average. `Surrogate` keeps both exactly.

    Parameters
    ----------
    keep_marginal : bool
        Scramble the normal scores, and put the original values in the order that results.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> y = tb.resample([4, 1, 3, 9, 2], tb.PhaseScramble(keep_marginal=True), reps=1, seed=1)
    >>> sorted(y[0].tolist())
    [1.0, 2.0, 3.0, 4.0, 9.0]
    """

    keep_marginal: bool = False

    name = "phase-scramble"
    stands_for_null = True

    def __post_init__(self) -> None:
        self._set(keep_marginal=flag("keep_marginal", self.keep_marginal))

    def plan(self, sample: Sample) -> Plan:
        return _PhasePlan(sample, self.keep_marginal)

    def probes(self) -> list[Probe]:
        return [Probe(), *[with_ties(Probe())] * self.keep_marginal]

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 1, "phase-scramble or phase-scramble:keep-marginal")
        return cls(bool(words and choice("the last word", words[0], ["keep-marginal"])))

    def words(self) -> list[object]:
        return ["keep-marginal"] if self.keep_marginal else []


class _PhasePlan(ModelPlan):
    def __init__(self, sample: Sample, keep_marginal: bool) -> None:
        super().__init__(sample.one_series("PhaseScramble"), Phases())
        self.keeps_values, self.trailing = keep_marginal, sample.values.shape[1:]

    def draw_count(self, length: int) -> int:
        require_at_most(length, len(self.pool), "scrambling rearranges the series itself")
        return len(self.pool)

    def build(self, draws: Floats, length: int) -> Floats:
        resamples = scramble(self.pool, draws, self.keeps_values)[:, :length]
        return np.ascontiguousarray(resamples).reshape(-1, length, *self.trailing)

    def law(self, length: int, column: int) -> Law | None:
        if self.keeps_values:
            return None
        return Banded(float(self.pool.mean()), circular_autocovariances(self.pool), length)


def scramble(values: Floats, uniforms: Floats, keep_marginal: bool) -> Floats:
    """One resample of the n `values` for each n `uniforms` along the last axis."""
    n = len(values)
    centred = values - values.mean()
    spectrum = np.fft.rfft(_normal_scores(centred) if keep_marginal else centred)
    frequencies = np.arange(len(spectrum))
    # A coefficient and its mirror image turn independently; their sum makes the series real.
    turns = np.exp(2j * np.pi * uniforms[..., frequencies])
    turns += np.exp(-2j * np.pi * uniforms[..., -frequencies])
    turns[..., 0] = 0
    scrambled = np.fft.irfft(spectrum * turns / np.sqrt(2), n)
    if not keep_marginal:
        return values.mean() + scrambled
    reordered = np.empty_like(scrambled)
    np.put_along_axis(reordered, np.argsort(scrambled, axis=-1), np.sort(values), axis=-1)
    return reordered


def _normal_scores(values: Floats) -> Floats:
    from scipy.special import ndtri

    ordered = np.sort(values)
    below, up_to = np.searchsorted(ordered, values), np.searchsorted(ordered, values, "right")
    return np.asarray(ndtri((below + up_to + 1) / 2 / (len(values) + 1)))
