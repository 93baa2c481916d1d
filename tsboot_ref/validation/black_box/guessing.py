"""Guess from its resamples which methods a sampler may implement, the simplest first."""

import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import BootstrapWarning, InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.laws.exact import exact
from tsboot_ref.methods import (
    IID,
    Arima,
    Autoregressive,
    Cholesky,
    Circular,
    DependentWild,
    GarchFiltered,
    IndexMethod,
    Local,
    Method,
    Moving,
    NonOverlapping,
    PhaseScramble,
    Residual,
    Seasonal,
    Stationary,
    Surrogate,
    Tapered,
    Trend,
    Wild,
)
from tsboot_ref.methods.plan import Plan
from tsboot_ref.methods.tapered import WINDOWS
from tsboot_ref.methods.wild import MAMMEN
from tsboot_ref.validation.positions import Impossible, Locator

#: What the resamples look like, and the methods that this suggests.
Guess = tuple[str, Iterable[Method]]
_HIGHEST_ORDER = 12
_MOST_GUESSES = 2


def positions_in(sample: Sample, resamples: Floats, plan: Plan) -> Ints | None:
    """The positions in the plan's pool, if it explains every value."""
    try:
        locator = Locator(plan.pool, np.abs(sample.values.reshape(sample.n, -1)).max(axis=0))
        for batch in (resamples[:20], resamples):  # most guesses fail on the first few
            draws = plan.recover(batch)
            positions = None if draws is None else locator.positions(draws)
        return positions
    except (Impossible, InputError):
        return None


def _plans(sample: Sample, methods: Iterable[Any]) -> Iterator[tuple[Any, Plan]]:
    """Those that can be fitted to the series."""
    for method in methods:
        with suppress(InputError):
            yield method, method.plan(sample)


def guess(sample: Sample, resamples: Floats, quickly: bool = False) -> Guess:
    """`quickly` leaves out the guesses that take many fits."""
    n, size = sample.n, resamples.shape[1]
    if (positions := positions_in(sample, resamples, IID().plan(sample))) is not None:
        seen, blocks = _block_methods(positions, n)
        if size != n or (np.sort(positions) != np.arange(n)).any():
            return f"It copies observations. {seen}", blocks
    if size == n and np.allclose(np.sort(resamples, axis=1), np.sort(sample.values, axis=0)):
        kinds = [Surrogate("iaaft"), Surrogate("aaft"), PhaseScramble(True)]
        return "Each resample is a rearrangement of the series.", kinds
    if found := _weighted(_first(resamples) - _first(sample.values[None]).mean(), sample.values):
        return found
    orders = range(min(_HIGHEST_ORDER, n // 4) + 1)
    trends = [Residual(Trend(order), IID(), center) for order in orders for center in (True, False)]
    for trend, plan in _plans(sample, trends):
        if found := _resampler(sample, resamples, plan, size):
            lines = [replace(trend, resampler=each) for each in found[1]]
            return f"It adds resampled residuals to a line. {found[0]}", lines
    return _guess_model(sample, resamples, quickly)


def _first(resamples: Floats) -> Floats:
    """The first column of each."""
    return resamples.reshape(*resamples.shape[:2], -1)[..., 0]


def _resampler(sample: Sample, resamples: Floats, plan: Plan, n: int = 0) -> Guess | None:
    """How the plan's residuals are resampled, if they are."""
    if (positions := positions_in(sample, resamples, plan)) is not None:
        return _block_methods(positions if n else _from_a_join(positions), len(plan.pool))
    draws = plan.recover(resamples[:2000])
    return None if draws is None else _wild(_first(draws), plan.pool)


def _wild(deviations: Floats, pool: Floats) -> Guess | None:
    """If each deviation is the pool's own at that time, times a weight of variance 1."""
    own = _first(pool[None] - pool.mean(axis=0))[0][: deviations.shape[1]]
    if deviations.shape[1] != len(own) or not own.all():
        return None
    weights = deviations / own
    if np.abs(np.log(np.mean(weights**2, axis=0) + 1e-300)).max() > 0.3:
        return None
    shared = np.isclose(weights[:, 1:], weights[:, :-1], atol=1e-3).all(axis=0)
    size = int(np.argmin(np.append(shared, False))) + 1
    seen = "Each deviation stays in place, and gets a random weight."
    for name, values in (("rademacher", (-1, 1)), ("mammen", MAMMEN[:2])):
        if np.isclose(weights[:100, :, None], values, atol=1e-3).any(axis=2).all():
            return seen, [Wild(name, size)]
    # Neighbours' weights have correlation 1 - 1/l.
    reach = round(2 * np.mean(weights**2) / max(np.mean(np.diff(weights) ** 2), 1e-9))
    return seen, [Wild("normal", size) if size > 1 or reach < 2 else DependentWild(reach)]


def _weighted(deviations: Floats, pool: Floats) -> Guess | None:
    if found := _wild(deviations, pool):
        return found
    spreads = deviations.var(axis=0) / max(deviations.var(axis=0).mean(), 1e-300)
    tapers = [
        Tapered(size, window)
        for size in range(3, min(len(spreads) // 2, 200) + 1)
        for window in WINDOWS
    ]

    def misfit(method: Tapered) -> float:
        return float(np.std(spreads - np.resize(method.taper() ** 2, len(spreads))))

    best = sorted(tapers, key=misfit)[:_MOST_GUESSES]
    if best and misfit(best[0]) < spreads.std() / 3:
        return f"Its spread rises and falls every {best[0].size} steps, as a taper's does.", best
    return None


def _guess_model(sample: Sample, resamples: Floats, quickly: bool) -> Guess:
    x, own = _first(sample.values[None])[0], _first(resamples)
    spread = own.var(axis=1).mean() / x.var()
    seen = f"It makes new values, whose variance is {spread:.2f} of the series'."
    if own.mean(axis=1).std() < 1e-5 * x.std():
        amplitudes = np.abs(np.fft.rfft(own[:100]))[:, 1:]
        if np.median(amplitudes.std(axis=0)) < 1e-5 * amplitudes.mean():
            return f"{seen} Every resample has the same mean and periodogram.", [Surrogate()]
        return f"{seen} Every resample has the same mean.", [PhaseScramble()]
    start = "observed" if np.ptp(own[:, 0]) == 0 else "burn-in"
    recursions = [
        Autoregressive(order, fit=fit, start=start)
        for order in range(1, _HIGHEST_ORDER + 1)
        for fit in ("ols", "yule-walker")
    ]
    for model, plan in _plans(sample, recursions):
        if found := _resampler(sample, resamples, plan):
            driven = _or_chosen(sample, _driven_by(model, found[1]))
            return f"It runs a fitted AR({model.order}) on resampled residuals. {found[0]}", driven
    factors = Cholesky(), Cholesky(draws="whitened"), Residual(Trend(), Cholesky())
    for factor, plan in _plans(sample, factors):
        if positions_in(sample, resamples, plan) is not None:
            return f"{seen} They are a Cholesky factor times resampled values.", [factor]
    normal = [replace(model, innovations="normal") for model in recursions]
    centred = own - own.mean()
    if quickly:
        return seen, []
    if sample.width > 1:
        return seen, [*factors[:2], *normal[:6:2]]
    if abs(np.mean(centred[:, 1:] * centred[:, :-1])) < 0.02 * centred.var():
        orders = (1, 1), (1, 0), (2, 1), (1, 2)
        return f"{seen} They are uncorrelated.", [GarchFiltered(*order) for order in orders]
    return seen, _by_likeness(sample, resamples, normal, differences=int(start == "observed"))


def _driven_by(model: Autoregressive, schemes: Iterable[Any]) -> list[Autoregressive]:
    return [replace(model, innovations=scheme) for scheme in schemes]


def _or_chosen(sample: Sample, models: list[Autoregressive]) -> Iterator[Method]:
    for model in models:
        yield model
        chosen = (replace(model, order=criterion) for criterion in ("aic", "bic"))
        yield from (each for each in chosen if settle(sample, each) == model)


def _from_a_join(positions: Ints) -> Ints:
    """Without the part of a block that a burn-in may leave at the start."""
    onwards = (np.diff(positions) % positions.shape[1] == 1).all(axis=0)
    return positions[:, int(np.argmin(onwards)) + 1 :] if onwards.any() else positions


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

    yield from _or_chosen(sample, sorted(normal, key=distance)[:_MOST_GUESSES])
    orders = [(p, differences, q) for p in range(3) for q in range(3)]
    for order in sorted(orders, key=lambda order: distance(Arima(order)))[:_MOST_GUESSES]:
        yield from (Arima(order), Arima(order, "normal"))
        yield from [Arima(order, drift=True)] * differences


def first_whole_runs(joins: np.ndarray) -> Ints:
    """The distance from each resample's first join to its second, where it has two."""
    so_far = np.cumsum(joins, axis=1)
    return np.asarray(np.sum(so_far == 1, axis=1)[so_far[:, -1] > 1])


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
    runs = first_whole_runs(~onwards)
    if len(runs) and (common := int(np.bincount(runs).argmax())) > 1 and not (runs % common).any():
        return f"Blocks have length {common}, and join off the grid.", [Moving(common, shift=True)]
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
    moves = starts - size * np.arange(starts.shape[1])
    if starts.max() > n - size:
        return seen, [Circular(size)]
    if size > 1 and (starts % size == 0).all() and np.gcd.reduce(moves, axis=None) == size:
        return f"{seen} They lie on a grid.", [NonOverlapping(size)]
    if (period := int(np.gcd.reduce(moves, axis=None))) > 1:
        return f"{seen} They keep their place in a season of {period}.", [Seasonal(size, period)]
    reach = int(np.abs(moves[:, : n // size]).max())  # a last, shorter block's place is clipped
    simplest = Moving(size) if size > 1 else IID()
    if reach >= n - size:
        return seen, [simplest]
    if starts[:, 0].max() < starts.max() - max(size, n // 20):
        return f"{seen} They stay within {reach} of their own place.", [Local(size, reach)]
    return seen, [simplest, Local(size, reach)]
