"""The means and covariances of a resample's values, worked out from the description of its law."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import singledispatch

import numpy as np
from scipy.linalg import toeplitz
from scipy.signal import convolve

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.laws.restart_chain import RestartChain
from tsboot_ref.methods.covariance import circular_autocovariances
from tsboot_ref.methods.laws import (
    LARGEST_DENSE,
    Banded,
    Copied,
    Dense,
    Filtered,
    GridLaw,
    Law,
    Mixed,
    Repeated,
    Scaled,
    Shifted,
    Summed,
)


@dataclass(frozen=True)
class SecondMoments:
    means: Floats
    #: Cov(y[t], y[t + lag]) for each t.
    diagonal: Callable[[int], Floats]
    #: Cov(y[t], Σ y) for each t.
    with_total: Floats


@singledispatch
def second_moments(law: Law) -> SecondMoments:
    raise NotImplementedError(type(law))


@second_moments.register
def _banded(law: Banded) -> SecondMoments:
    gamma = np.pad(law.autocovariances, (0, law.length))[: law.length]
    sums = np.cumsum(gamma)
    return SecondMoments(
        np.full(law.length, law.mean),
        lambda lag: np.full(law.length - lag, gamma[lag]),
        sums + sums[::-1] - gamma[0],
    )


@second_moments.register
def _dense(law: Dense) -> SecondMoments:
    return SecondMoments(law.means, law.cov.diagonal, law.cov.sum(axis=1))


@second_moments.register
def _shifted(law: Shifted) -> SecondMoments:
    noise, length = second_moments(law.noise), len(law.levels)

    def placed(values: Floats, size: int = length) -> Floats:
        return np.pad(values, (law.held, size))[:size]

    def diagonal(lag: int) -> Floats:
        return placed(noise.diagonal(lag) if lag < len(noise.means) else np.empty(0), length - lag)

    return SecondMoments(law.levels + placed(noise.means), diagonal, placed(noise.with_total))


@second_moments.register
def _repeated(law: Repeated) -> SecondMoments:
    block, place = np.divmod(np.arange(law.length), law.block_length)
    return SecondMoments(
        np.zeros(law.length),
        lambda lag: 1.0 * (place[: law.length - lag] + lag < law.block_length),
        1.0 * np.bincount(block)[block],
    )


@second_moments.register
def _scaled(law: Scaled) -> SecondMoments:
    noise, scales = second_moments(law.noise), law.scales

    def diagonal(lag: int) -> Floats:
        return scales[: len(scales) - lag] * scales[lag:] * noise.diagonal(lag)

    with_total = _with_total(diagonal, min(law.reach, len(scales)))
    return SecondMoments(law.level + scales * noise.means, diagonal, with_total)


@second_moments.register
def _mixed(law: Mixed) -> SecondMoments:
    noise = second_moments(law.noise)
    return _dense(Dense(law.mixing @ noise.means, law.mixing @ _matrix(noise) @ law.mixing.T))


@second_moments.register
def _summed(law: Summed) -> SecondMoments:
    parts = [second_moments(part) for part in law.parts]
    return SecondMoments(
        np.sum([part.means for part in parts], axis=0),
        lambda lag: np.sum([part.diagonal(lag) for part in parts], axis=0),
        np.sum([part.with_total for part in parts], axis=0),
    )


@second_moments.register
def _filtered(law: Filtered) -> SecondMoments:
    source, response, skip = law.innovations, law.response, law.burn_in
    size = len(response)
    inner = second_moments(source)
    means = convolve(inner.means, response)[skip:size]
    if not (isinstance(source, Banded) and len(source.autocovariances) == 1):
        mixing = np.tril(toeplitz(_small(response)))[skip:]
        return _dense(Dense(means, mixing @ _matrix(inner) @ mixing.T))
    variance = source.autocovariances[0]
    # What each innovation adds to the total, through the values that are kept.
    in_total = convolve((np.arange(size) >= skip)[::-1] * 1.0, response)[:size][::-1]
    return SecondMoments(
        means,
        lambda lag: variance * np.cumsum(response[: size - lag] * response[lag:])[skip:],
        variance * convolve(in_total, response)[skip:size],
    )


def _small(response: Floats) -> Floats:
    if len(response) > LARGEST_DENSE:
        raise InputError(
            "with dependent innovations or differencing, the exact law is worked out for at most "
            f"{LARGEST_DENSE:,} steps; this needs {len(response):,}. Use a shorter series."
        )
    return response


def _matrix(moments: SecondMoments) -> Floats:
    size = len(moments.means)
    cov = np.empty((size, size))
    for lag in range(size):
        rows = np.arange(size - lag)
        cov[rows, rows + lag] = cov[rows + lag, rows] = moments.diagonal(lag)
    return cov


@second_moments.register
def _copied(law: Copied) -> SecondMoments:
    centre, positions = law.values.mean(), law.positions
    centred = law.values - centre
    if isinstance(positions, GridLaw):
        on_grid = _on_shifted_grid if positions.shifted else _on_grid
        return on_grid(float(centre), centred, positions, law.length)
    if positions.wrap:
        unbroken = (1 - positions.p) ** np.arange(law.length)
        gamma = unbroken * np.resize(circular_autocovariances(centred), law.length)
        return _banded(Banded(float(centre), gamma, law.length))
    chain = RestartChain(len(centred), law.length, positions.p)
    means = chain.expectations(centred)

    def diagonal(lag: int) -> Floats:
        products = chain.expectations(centred * chain.ahead(centred, lag))
        return products[: law.length - lag] - means[: law.length - lag] * means[lag:]

    with_total = chain.products_with_total(centred) - means * means.sum()
    return SecondMoments(centre + means, diagonal, with_total)


def _on_grid(centre: float, centred: Floats, law: GridLaw, length: int) -> SecondMoments:
    size, step = law.block_length, law.step
    block, offset = np.divmod(np.arange(length), size)
    first, choices = law.low[block] + offset, law.choices[block]
    last = first + step * choices
    span = -(-(len(centred) + size) // step) * step
    ring = np.resize(centred, span + size)

    def averaged(terms: Floats) -> Floats:
        """The mean of `terms` over the positions that each step of the resample may hold."""
        sums = np.append(np.zeros(step), np.cumsum(terms.reshape(-1, step), axis=0))
        return np.asarray((sums[last] - sums[first]) / choices)

    means = averaged(ring[:span])

    def diagonal(lag: int) -> Floats:
        count = length - lag
        if lag >= size:
            return np.zeros(count)
        within = (
            averaged(ring[:span] * ring[lag : span + lag])[:count] - means[:count] * means[lag:]
        )
        return np.where(offset[:count] + lag < size, within, 0.0)

    return SecondMoments(centre + means, diagonal, _with_total(diagonal, min(size, length)))


def _on_shifted_grid(centre: float, centred: Floats, law: GridLaw, length: int) -> SecondMoments:
    """Each step is at a uniform place in its block, so the resample is stationary."""
    size, first = law.block_length, replace(law, low=law.low[:1], choices=law.choices[:1])
    block = _on_grid(0.0, centred, first, size)
    # Steps that are not in one block still share the shift, and with it their places' means.
    gamma = np.resize(circular_autocovariances(block.means), length)
    for lag in range(min(size, length)):
        gamma[lag] += block.diagonal(lag).sum() / size
    return _banded(Banded(centre + float(block.means.mean()), gamma, length))


def _with_total(diagonal: Callable[[int], Floats], reach: int) -> Floats:
    with_total = diagonal(0)
    for lag in range(1, reach):
        covariances = diagonal(lag)
        with_total[:-lag] += covariances
        with_total[lag:] += covariances
    return with_total
