"""Name the method that a sampler really implements."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsboot_ref.adapters.user import Sampler, sampler_name
from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.laws.exact import exact
from tsboot_ref.methods import IndexMethod, Method, Trend
from tsboot_ref.methods.ar_fit import aic_order
from tsboot_ref.methods.autoregressive import Arima, Autoregressive
from tsboot_ref.methods.cholesky import Cholesky
from tsboot_ref.methods.fixed_blocks import IID, Circular, Local, Moving, NonOverlapping
from tsboot_ref.methods.phase import PhaseScramble
from tsboot_ref.methods.probing import plain
from tsboot_ref.methods.residual import Residual
from tsboot_ref.methods.stationary import Stationary
from tsboot_ref.validation.black_box import conduct
from tsboot_ref.validation.black_box.check import Verdict, as_sampler, check
from tsboot_ref.validation.evidence import derived_seed
from tsboot_ref.validation.positions import Impossible, Locator

_OBSERVATIONS = 1_000_000
_HIGHEST_ORDER = 12
_MOST_GUESSES = 2


@dataclass(frozen=True, repr=False)
class Identification:
    subject: str
    #: The method that `check` agrees with, or None.
    method: Method | None
    #: What the resamples looked like, in plain words.
    description: str
    #: The verdict on `method` or, if there is none, on the likeliest candidate.
    verdict: Verdict | None
    n: int
    seed: int

    def __repr__(self) -> str:
        if self.method:
            return f"{self.subject} implements {self.method!r}. {self.description}"
        text = f"{self.subject} implements none of the known methods. {self.description}"
        return (
            f"{text}\nThe nearest candidate:\n{self.verdict}" if self.verdict is not None else text
        )


def identify(sampler: Sampler | str, *, n: int = 60, seed: int = 0) -> Identification:
    """Guess from resamples of a series of `n`, and name the first guess that `check` accepts."""
    function = as_sampler(sampler)
    n, seed = whole_number("n", n, 8, 10_000), whole_number("seed", seed, 0)
    sample, name = Sample(plain(n)), sampler_name(function)
    try:
        resamples = conduct.call(function, sample, _OBSERVATIONS // n, derived_seed(seed, "guess"))
    except Impossible as error:
        return Identification(name, None, f"It gave no usable resamples: {error}", None, n, seed)
    with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
        description, candidates = _guess(sample, resamples)
    rejected: list[Verdict] = []
    caveat = ""
    for candidate in candidates:
        try:
            verdict = check(sampler, candidate, data=sample.values, seed=seed)
        except InputError:  # the candidate cannot be fitted to a series this short
            continue
        if verdict:
            # A block length or an order that follows the series fits here, and nowhere else.
            if verdict := check(sampler, candidate, seed=seed):
                return Identification(name, candidate, description, verdict, n, seed)
            caveat = f" It samples like {candidate!r} on this series, but not on others."
            rejected.clear()
        rejected.append(verdict)
    nearest = min(rejected[:1] if caveat else rejected, key=_objections, default=None)
    return Identification(name, None, description + caveat, nearest, n, seed)


def _objections(verdict: Verdict) -> float:
    return len(verdict.exceptions()) / len(verdict.findings)


def _positions(sample: Sample, resamples: Floats, method: Method) -> Ints | None:
    """The positions in `method`'s pool, if it explains every value."""
    try:
        plan = method.plan(sample)
        locator = Locator(plan.pool, np.abs(sample.values).max(keepdims=True))
        for batch in (resamples[:20], resamples):  # most guesses fail on the first few
            draws = plan.recover(batch)
            positions = None if draws is None else locator.positions(draws)
        return positions
    except (Impossible, InputError):
        return None


def _guess(sample: Sample, resamples: Floats) -> tuple[str, Iterable[Method]]:
    if (positions := _positions(sample, resamples, IID())) is not None:
        seen, blocks = _block_methods(positions, sample.n)
        if (np.sort(positions) == np.arange(sample.n)).all():
            return "Each resample is a rearrangement of the series.", [PhaseScramble(True), *blocks]
        return f"It copies observations. {seen}", list(blocks)
    for order in range(min(_HIGHEST_ORDER, sample.n // 4) + 1):
        for center in (True, False):
            trend = Residual(Trend(order), IID(), center)
            if (positions := _positions(sample, resamples, trend)) is not None:
                seen, blocks = _block_methods(positions, sample.n)
                guesses: list[Method] = [Residual(Trend(order), block, center) for block in blocks]
                return f"It adds resampled residuals to a line. {seen}", guesses
    return _guess_model(sample, resamples)


def _guess_model(sample: Sample, resamples: Floats) -> tuple[str, Iterable[Method]]:
    spread = resamples.var(axis=1).mean() / sample.values.var()
    seen = f"It makes new values, whose variance is {spread:.2f} of the series'."
    if resamples.mean(axis=1).std() < 1e-5 * sample.values.std():
        amplitudes = np.abs(np.fft.rfft(resamples[:100]))[:, 1:]
        kept = np.median(amplitudes.std(axis=0)) < 1e-5 * amplitudes.mean()
        same = "mean and periodogram, as in Theiler's surrogates" if kept else "mean"
        return f"{seen} Every resample has the same {same}.", [PhaseScramble()]
    start = "observed" if np.ptp(resamples[:, 0]) == 0 else "burn-in"
    recursions = [
        Autoregressive(order, fit=fit, start=start)
        for order in range(1, _HIGHEST_ORDER + 1)
        for fit in ("ols", "yule-walker")
    ]
    for model in recursions:
        if (positions := _positions(sample, resamples, model)) is not None:
            joins, blocks = _block_methods(_from_a_join(positions), positions.shape[1])
            guesses = _or_by_aic(sample, [replace(model, innovations=block) for block in blocks])
            return f"It runs a fitted AR({model.order}) on resampled residuals. {joins}", guesses
    for factor in (Cholesky(), Cholesky(draws="whitened"), Residual(Trend(), Cholesky())):
        if _positions(sample, resamples, factor) is not None:
            return f"{seen} They are a Cholesky factor times resampled values.", [factor]
    normal = [replace(model, innovations="normal") for model in recursions]
    return seen, _by_likeness(sample, resamples, normal, differences=int(start == "observed"))


def _from_a_join(positions: Ints) -> Ints:
    """Without the part of a block that a burn-in may leave at the start."""
    onwards = (np.diff(positions) % positions.shape[1] == 1).all(axis=0)
    return positions[:, int(np.argmin(onwards)) + 1 :] if onwards.any() else positions


def _or_by_aic(sample: Sample, models: list[Autoregressive]) -> Iterator[Method]:
    for model in models:
        yield model
        if model.order == aic_order(sample.values, model.fit):
            yield replace(model, order="aic")


def _by_likeness(
    sample: Sample, resamples: Floats, normal: list[Autoregressive], differences: int
) -> Iterator[Method]:
    """For draws that match no residuals: the models whose exact autocovariances lie nearest."""
    centred, lags = resamples - resamples.mean(axis=1, keepdims=True), range(sample.n // 4)
    seen = [np.vdot(centred[:, lag:], centred[:, : sample.n - lag]) / centred.size for lag in lags]

    def distance(method: Method) -> float:
        try:
            with warnings.catch_warnings(action="ignore", category=BootstrapWarning):
                law = exact(sample, method)
        except InputError:
            return math.inf
        return math.dist(seen, [law.autocovariance(lag) for lag in lags])

    yield from _or_by_aic(sample, sorted(normal, key=distance)[:_MOST_GUESSES])
    orders = [(p, differences, q) for p in range(3) for q in range(3)]
    for order in sorted(orders, key=lambda order: distance(Arima(order)))[:_MOST_GUESSES]:
        yield from (Arima(order), Arima(order, "normal"))


def _block_methods(positions: Ints, n: int) -> tuple[str, list[IndexMethod]]:
    """What the joins look like, and the methods that they suggest, the likeliest first."""
    onwards = (positions[:, 1:] - positions[:, :-1]) % n == 1
    at_end = positions[:, :-1] == n - 1
    size = int(np.argmin(np.append(onwards.all(axis=0), False))) + 1
    chances = max(int(np.sum(~at_end)), 1)
    rate = max(np.sum(~onwards & ~at_end), 1) / chances
    mean = (1 - 1 / n) / rate
    error = mean * np.sqrt(max(1 - rate, 0) / (rate * chances))
    # Blocks of varying length may have a least one too, but then join off its grid.
    off_grid = np.arange(1, positions.shape[1]) % size != 0
    if (size > 1 and np.mean(~onwards[:, off_grid]) < rate / 4) or mean < 1 + 5 * error:
        return _fixed_methods(positions[:, ::size], size, n)
    wrap = bool(np.sum(onwards & at_end) > np.sum(at_end) * (1 - rate + 1 / n) / 2)
    seen = (
        f"Runs of consecutive observations vary in length from {size} up, and average {mean:.2f} "
        f"(± {error:.2f}); they {'wrap round' if wrap else 'stop at'} the end."
    )
    simplest = (
        value for digits in (0, 1, 2) if abs((value := round(mean, digits)) - mean) < 4 * error
    )
    return seen, [Stationary(min(next(simplest, round(mean, 3)), n), wrap)]


def _fixed_methods(starts: Ints, size: int, n: int) -> tuple[str, list[IndexMethod]]:
    shape = f"Blocks have length {size}, and start" if size > 1 else "Single observations come"
    seen = f"{shape} from position {starts.min()} to {starts.max()} of {n}."
    places = np.minimum(size * np.arange(starts.shape[1]), n - size)
    whole = slice(0, n // size)  # a last, shorter block's place is clipped
    reach = int(np.abs(starts - places)[:, whole].max())
    if starts.max() > n - size:
        return seen, [Circular(size)]
    if starts[:, 0].max() < starts.max() - starts.max() % size and reach < n - size:
        return f"{seen} They stay within {reach} of their own place.", [Local(size, reach)]
    if size == 1:
        return seen, [IID()]
    if (starts % size == 0).all():
        return f"{seen} They lie on a grid.", [NonOverlapping(size)]
    return seen, [Moving(size), Local(size, reach)]
