"""What any sampler owes, whatever its method: the right shape, fresh draws, no damage."""

import warnings
from typing import Any

import numpy as np

from tsboot_ref.adapters.user import Sampler
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import BackendError, describe
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import probing
from tsboot_ref.validation.evidence import Evidence, Trial
from tsboot_ref.validation.findings import Measurement
from tsboot_ref.validation.positions import Impossible, Locator
from tsboot_ref.validation.tally import binomial_p

_FEW = 61
_CHANGED = "the sampler changed its input. It must work on a copy."
OWN_SOURCE = (
    "The sampler draws from a source of its own and not only from rng, so this run cannot be "
    "repeated exactly."
)


def call(sampler: Sampler, sample: Sample, reps: int, seed: int) -> Floats:
    """The sampler's resamples. Raises `Impossible` if it misbehaves."""
    given = sample.like_input(sample.values.copy())
    try:
        returned: Any = sampler(given, reps, np.random.default_rng(seed))
    except (BackendError, Impossible):
        raise
    except (Exception, SystemExit) as error:
        raise Impossible(
            f"asked for {reps} resamples, the sampler raised {describe(error)}"
        ) from error
    if not np.array_equal(np.asarray(given), sample.values):
        raise Impossible(_CHANGED)
    shape = (reps, *sample.values.shape)
    try:
        resamples = np.asarray(returned)
        if resamples.dtype.kind not in "biufO" or resamples.ndim == 0:
            raise ValueError
        resamples = np.array(resamples, float)
    except (TypeError, ValueError):
        raise Impossible(
            f"the sampler must return real numbers in an array of shape {shape}, but returned "
            f"{' '.join(f'{returned!r:.60}'.split())}."
        ) from None
    if resamples.shape not in (shape, (reps, sample.n, sample.width), _flat(shape)):
        turned = resamples.shape[:2] == (sample.n, reps)
        raise Impossible(
            f"asked for {reps} resamples of {sample.n} observations, the sampler returned shape "
            f"{resamples.shape} and not {shape}.{' Each resample must be a row.' * turned}"
        )
    if not np.isfinite(resamples).all():
        raise Impossible("the sampler returned missing or infinite values.")
    return resamples.reshape(shape)


def _flat(shape: tuple[int, ...]) -> tuple[int, ...]:
    return shape[:2] if shape[2:] == (1,) else shape


def in_its_own_terms(sampler: Sampler, sample: Sample, seed: int) -> tuple[Sampler, list[str]]:
    """The sampler and no notes or, if it takes only plain arrays, a wrapper and a note."""
    if sample.index is None and sample.values.shape[1:] != (1,):
        return sampler, []

    def on_array(x: Any, reps: int, rng: np.random.Generator) -> Any:
        plain = np.array(x)
        resamples = sampler(plain[:, 0] if plain.shape[1:] == (1,) else plain, reps, rng)
        if not np.array_equal(plain, x):
            raise Impossible(_CHANGED)
        return resamples

    try:
        call(sampler, sample, _FEW, seed)
    except Impossible as error:
        if str(error) != _CHANGED:
            return on_array, ["The sampler failed on the data as given, so it got a plain array."]
    return sampler, []


def examine(sampler: Sampler, trial: Trial, seed: int) -> list[str]:
    """Try a few small calls, and return notes. Raises `Impossible`."""
    first, again, other = (call(sampler, trial.sample, _FEW, seed + step) for step in (0, 0, 1))
    call(sampler, trial.sample, 1, seed)
    # A method with one likely resample, such as Local(l, 0), may rightly repeat itself.
    if np.array_equal(first, other) and _chance_of_a_repeat(trial.pilot) < 0.6:
        raise Impossible(
            "the sampler returns the same resamples for every rng. It must draw from rng."
        )
    return [] if np.array_equal(first, again) else [OWN_SOURCE]


def shows_positions(sampler: Sampler, trial: Trial, seed: int) -> bool:
    """Whether its resamples tell which observations it drew. Raises `Impossible`."""
    draws = trial.plan.recover(call(sampler, trial.sample, _FEW, seed))
    return draws is not None and trial.locator.positions(draws) is not None


def require_whole_rows(sampler: Sampler, series: Sample, seed: int) -> list[str]:
    """Try two columns on an index method's sampler, which need not take them. Returns notes."""
    sample = Sample(probing.table(series.n, 2))
    locator = Locator(sample.values, np.abs(sample.values).max(axis=0))
    try:
        with warnings.catch_warnings(action="ignore"):
            resamples = call(sampler, sample, max(10, 25_000 // series.n), seed)
        for column in (0, 1):
            locator.nearest(resamples[..., column], column)
    except Impossible:
        return ["The sampler does not take several columns, so it was judged on one series only."]
    locator.positions(resamples)
    return []


def _multiplicities(evidence: Evidence) -> Ints:
    """How often each distinct replicate occurs."""
    # Not a matrix product, whose rounding depends on a replicate's place in the batch.
    rows = np.vstack([cells[0] for cells in evidence.features.values()])
    keys = sum(np.cos(at) * row for at, row in enumerate(rows))
    return np.unique(keys, return_counts=True)[1]


def _chance_of_a_repeat(evidence: Evidence) -> float:
    return float(np.sum((_multiplicities(evidence) / evidence.reps) ** 2))


def _repeats(evidence: Evidence) -> int:
    """Replicates that equal an earlier one."""
    return evidence.reps - len(_multiplicities(evidence))


def repeated_replicates(subject: Evidence, reference: Evidence) -> Measurement:
    """Some repeats are chance. Their share grows with the count, and the reference drew more."""
    own, other = _repeats(subject), _repeats(reference)
    share = subject.reps / (subject.reps + reference.reps)
    excess = own / subject.reps > other / reference.reps
    total = np.array([own + other * 1.0])
    return Measurement(
        "law",
        "repeated replicates",
        np.array([own / subject.reps]),
        np.array([min(own / subject.reps, other / reference.reps)]),
        np.sqrt([(own * (1 - own / subject.reps) + 1)]) / subject.reps,
        np.array([subject.trial.effort.probability]),
        subject.reps,
        p_value=binomial_p(np.array([own * 1.0]), total * share, total) if excess else 1.0,
        sentence="a share {observed} ({interval}) of replicates repeat an earlier one; chance "
        "explains {expected}.",
        hint="The stream may be reseeded, or a buffer reused.",
    )
