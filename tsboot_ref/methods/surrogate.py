"""Surrogates: series with the data's Fourier amplitudes, for tests of a linear Gaussian null."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import choice, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.covariance import circular_autocovariances
from tsboot_ref.methods.independent import Phases
from tsboot_ref.methods.laws import Banded, Law
from tsboot_ref.methods.method import Method, number_or_word, require_words
from tsboot_ref.methods.plan import ModelPlan, Plan, require_at_most
from tsboot_ref.methods.probing import Probe, for_copying, in_two_columns, noise

KINDS, _ITERATIONS = ("fourier", "aaft", "iaaft"), 100
_HALF_STEP = 2.0**-54  # lifts a uniform of 0, whose normal quantile is infinite


@dataclass(frozen=True, eq=False, repr=False)
class Surrogate(Method):
    """Series with the data's Fourier amplitudes and random phases, which columns share.

    They stand for the null hypothesis of a linear Gaussian process, so use `p_value` with them,
    and not an interval.

    Parameters
    ----------
    kind : {"fourier", "aaft", "iaaft"}
        "fourier" keeps the mean and every amplitude. "aaft" ranks the data onto normals, does the
        same, and ranks back (Theiler et al. 1992). "iaaft" starts from a permutation, imposes the
        amplitudes and the values in turn, and ends on the values (Schreiber and Schmitz 1996).
        The last two keep the values exactly and the amplitudes nearly, so their null allows a
        monotone transform of the process.
    iterations : int
        The most rounds of "iaaft". It stops sooner if a round changes nothing.

    Examples
    --------
    >>> import numpy as np, tsboot_ref as tb
    >>> x = tb.datasets.load("lynx")
    >>> y = tb.resample(x, tb.Surrogate(), reps=1, seed=1)[0]
    >>> np.allclose(abs(np.fft.rfft(y)), abs(np.fft.rfft(x)))
    True
    """

    kind: str = "fourier"
    iterations: int = _ITERATIONS

    name = "surrogate"
    stands_for_null = True

    def __post_init__(self) -> None:
        choice("kind", self.kind, KINDS)
        self._set(iterations=whole_number("iterations", self.iterations))

    def plan(self, sample: Sample) -> Plan:
        if sample.n < 3:
            raise InputError(f"Surrogate needs at least 3 observations; got {sample.n}.")
        plans = {"fourier": _FourierPlan, "aaft": _AaftPlan, "iaaft": _IaaftPlan}
        return plans[self.kind](sample, self.iterations)

    def probes(self) -> list[Probe]:
        if self.kind == "fourier":
            return [Probe(), in_two_columns(Probe())]
        # The kinds that keep the values differ most where those are far from normal.
        return for_copying(Probe(lambda n, candidate: 3 * np.exp(noise(n, candidate) / 10)))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 2, "surrogate, surrogate:aaft or surrogate:iaaft:ITERATIONS")
        return cls(*map(number_or_word, words))

    def words(self) -> list[object]:
        if self.iterations != _ITERATIONS:
            return [self.kind, self.iterations]
        return [] if self.kind == KINDS[0] else [self.kind]


class _SurrogatePlan(ModelPlan):
    """Its draws are uniforms. Time is the last axis here: (replicates, columns, n)."""

    def __init__(self, sample: Sample, iterations: int) -> None:
        super().__init__(sample.values, Phases())
        self.n, self.iterations = sample.n, iterations
        self.columns = np.ascontiguousarray(sample.values.reshape(sample.n, -1).T)
        self.means = self.columns.mean(axis=1, keepdims=True)

    def uniform_count(self) -> int:
        raise NotImplementedError

    def surrogates(self, uniforms: Floats) -> Floats:
        raise NotImplementedError

    def draw_count(self, length: int) -> int:
        require_at_most(length, self.n, "a surrogate has the series' own frequencies")
        return self.uniform_count()

    def build(self, draws: Floats, length: int) -> Floats:
        rows = self.surrogates(draws)[..., :length].transpose(0, 2, 1)
        return np.ascontiguousarray(rows).reshape(-1, length, *self.trailing)

    def law(self, length: int, column: int) -> Law | None:
        return None

    def turned(self, centred: Floats, uniforms: Floats) -> Floats:
        """Each frequency above 0 turns by its uniform. A top one that must stay real may flip."""
        turns = np.exp(2j * np.pi * uniforms)
        if self.n % 2 == 0:
            turns[:, -1] = np.where(uniforms[:, -1] < 0.5, 1, -1)
        spectra = np.zeros((len(uniforms), len(self.columns), self.n // 2 + 1), complex)
        spectra[..., 1:] = np.fft.rfft(centred)[..., 1:] * turns[:, None]
        return np.fft.irfft(spectra, self.n)


class _FourierPlan(_SurrogatePlan):
    keeps_amplitudes = True

    def uniform_count(self) -> int:
        return self.n // 2

    def surrogates(self, uniforms: Floats) -> Floats:
        return np.asarray(self.means + self.turned(self.columns - self.means, uniforms))

    def law(self, length: int, column: int) -> Law:
        values = self.columns[column]
        return Banded(float(values.mean()), circular_autocovariances(values), length)


class _AaftPlan(_SurrogatePlan):
    keeps_values = True

    def uniform_count(self) -> int:
        return self.n // 2 + self.columns.size

    def surrogates(self, uniforms: Floats) -> Floats:
        from scipy.special import ndtri

        phases, ordered = uniforms[:, : self.n // 2], np.sort(self.columns)
        for_normals = uniforms[:, self.n // 2 :].reshape(-1, *self.columns.shape)
        if np.diff(ordered).all():
            order = np.broadcast_to(np.argsort(self.columns), for_normals.shape)
        else:  # ties are broken at random, since their order in time would add a trend
            order = np.lexsort((for_normals, np.broadcast_to(self.columns, for_normals.shape)))
        gaussian = np.empty(for_normals.shape)
        normals = ndtri(np.maximum(np.sort(for_normals), _HALF_STEP))
        np.put_along_axis(gaussian, order, normals, axis=-1)
        return _in_order(ordered, np.argsort(self.turned(gaussian, phases)))


class _IaaftPlan(_SurrogatePlan):
    keeps_values = True

    def uniform_count(self) -> int:
        return self.n

    def standardised(self, columns: Floats) -> Floats:
        scales = self.columns.std(axis=1, keepdims=True)
        return np.asarray((columns - self.means) / np.where(scales > 0, scales, 1))

    def surrogates(self, uniforms: Floats) -> Floats:
        shuffled = self.standardised(self.columns)[:, np.argsort(uniforms)]
        return self.iterated(np.ascontiguousarray(shuffled.transpose(1, 0, 2)))

    def iterated(self, current: Floats) -> Floats:
        """The rounds, from standardised rearrangements."""
        standard = self.standardised(self.columns)
        spectrum, ordered = np.fft.rfft(standard), np.sort(standard)
        orders, moving = np.empty(current.shape, np.int64), np.arange(len(current))
        for _ in range(self.iterations):
            nearest = _nearest_turns(spectrum, np.fft.rfft(current))
            orders[moving] = order = np.argsort(np.fft.irfft(nearest, self.n))
            following = _in_order(ordered, order)
            changed = (following != current).any(axis=(1, 2))
            current, moving = following[changed], moving[changed]
            if not len(moving):
                break
        return _in_order(np.sort(self.columns), orders)


def _by_column(resamples: Floats) -> Floats:
    return np.ascontiguousarray(resamples.reshape(*resamples.shape[:2], -1).transpose(0, 2, 1))


def refined(sample: Sample, resamples: Floats, iterations: int) -> Floats:
    """Anyone's rearrangements of the series, after up to `iterations` more rounds of IAAFT."""
    plan = _IaaftPlan(sample, iterations)
    columns = plan.iterated(plan.standardised(_by_column(resamples)))
    return np.ascontiguousarray(columns.transpose(0, 2, 1)).reshape(resamples.shape)


def misfits(sample: Sample, resamples: Floats) -> Floats:
    """How far each lies from the nearest series with the data's spectra, relative to its size."""
    plan = _IaaftPlan(sample, 0)
    spectrum = np.fft.rfft(plan.standardised(plan.columns))
    found = np.fft.rfft(plan.standardised(_by_column(resamples)))
    gaps = np.abs(found - _nearest_turns(spectrum, found.copy()))
    return np.asarray(np.linalg.norm(gaps, axis=(1, 2)) / np.linalg.norm(spectrum))


@kernel
def _in_order(ordered: Floats, orders: Ints) -> Floats:
    """Each column's sorted values, the least at `orders[..., 0]`, and so on."""
    out = np.empty(orders.shape)
    for row in range(orders.shape[0]):
        for column in range(orders.shape[1]):
            for rank in range(orders.shape[2]):
                out[row, column, np.uint64(orders[row, column, rank])] = ordered[column, rank]
    return out


@kernel
def _nearest_turns(spectrum: np.ndarray, current: np.ndarray) -> np.ndarray:
    """Overwrite `current` with the data's `spectrum`, turned to lie as near to it as it can.

    All columns turn by one angle, which keeps their cross-spectra (Schreiber and Schmitz 2000).
    """
    for row in range(current.shape[0]):
        for frequency in range(current.shape[2]):
            pull = 0j
            for column in range(len(spectrum)):
                pull += current[row, column, frequency] * spectrum[column, frequency].conjugate()
            size = np.sqrt(pull.real * pull.real + pull.imag * pull.imag)
            turn = pull * (1 / size) if size > 0 else 1 + 0j
            for column in range(len(spectrum)):
                current[row, column, frequency] = spectrum[column, frequency] * turn
    return current
