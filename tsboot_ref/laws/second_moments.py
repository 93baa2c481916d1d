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
from tsboot_ref.methods.laws import (
    LARGEST_DENSE,
    Banded,
    Copied,
    Dense,
    Filtered,
    FilteredRows,
    GridLaw,
    Law,
    Mixed,
    PositionLaw,
    Repeated,
    Scaled,
    Shifted,
    Summed,
)

Diagonal = Callable[[int], Floats]


@dataclass(frozen=True)
class SecondMoments:
    means: Floats
    #: Cov(y[t], y[t + lag]) for each t.
    diagonal: Diagonal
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
    centre, positions, length = float(law.values.mean()), law.positions, law.length
    centred = law.values - centre
    if isinstance(positions, GridLaw) and positions.shifted:
        mean, gamma = _across_shifts(centred, centred, positions, length)
        return _banded(Banded(centre + mean, gamma, length))
    if isinstance(positions, GridLaw):
        means, _, diagonal = _within_blocks(centred, centred, positions, length)
        with_total = _with_total(diagonal, min(positions.block_length, length))
        return SecondMoments(centre + means, diagonal, with_total)
    if positions.wrap:
        return _banded(
            Banded(centre, _until_restart(centred, centred, positions.p, length), length)
        )
    chain = RestartChain(len(centred), length, positions.p)
    means = chain.expectations(centred)
    with_total = chain.products_with_total(centred) - means * means.sum()
    return SecondMoments(centre + means, _along(chain, centred, centred), with_total)


@second_moments.register
def _filtered_rows(law: FilteredRows) -> SecondMoments:
    columns, size = law.responses.shape
    mixings = [np.tril(toeplitz(response))[law.burn_in :] for response in law.responses]
    centred = (law.rows - law.rows.mean(axis=0)).T
    means, cov = np.zeros(size - law.burn_in), np.zeros((size - law.burn_in,) * 2)
    for a in range(columns):
        means += mixings[a] @ _copied(Copied(law.rows[:, a], law.positions, size)).means
        for b in range(columns):
            # Column a with column b at the same step or later. The transpose has the rest.
            diagonal, later = (
                _crossed(centred[a], centred[b], law.positions, size),
                np.zeros((size, size)),
            )
            for lag in range(size):
                np.fill_diagonal(later[:, lag:], diagonal(lag) / (1 if lag else 2))
            cov += mixings[a] @ later @ mixings[b].T
    return _dense(Dense(means, cov + cov.T))


def _crossed(u: Floats, v: Floats, positions: PositionLaw, length: int) -> Diagonal:
    """Cov(u[position t], v[position t + lag]), for two columns of mean 0."""
    if isinstance(positions, GridLaw) and not positions.shifted:
        return _within_blocks(u, v, positions, length)[2]
    if isinstance(positions, GridLaw):
        gamma = _across_shifts(u, v, positions, length)[1]
    elif positions.wrap:
        gamma = _until_restart(u, v, positions.p, length)
    else:
        return _along(RestartChain(len(u), length, positions.p), u, v)
    return lambda lag: np.full(length - lag, gamma[lag])


def _until_restart(u: Floats, v: Floats, p: float, length: int) -> Floats:
    return np.asarray((1 - p) ** np.arange(length) * np.resize(_round_a_ring(u, v), length))


def _round_a_ring(u: Floats, v: Floats) -> Floats:
    """The covariance of u[i] with v[i + lag], both joined into rings, at each lag."""
    products = np.fft.rfft(u - u.mean()).conj() * np.fft.rfft(v - v.mean())
    return np.fft.irfft(products, len(u)) / len(u)


def _along(chain: RestartChain, u: Floats, v: Floats) -> Diagonal:
    of_u, of_v = chain.expectations(u), chain.expectations(v)

    def diagonal(lag: int) -> Floats:
        products, count = chain.expectations(u * chain.ahead(v, lag)), chain.length - lag
        return products[:count] - of_u[:count] * of_v[lag:]

    return diagonal


def _within_blocks(
    u: Floats, v: Floats, law: GridLaw, length: int
) -> tuple[Floats, Floats, Diagonal]:
    """The means of u and of v at each step, and their covariances."""
    size, step = law.block_length, law.step
    block, offset = np.divmod(np.arange(length), size)
    first, choices = law.low[block] + offset, law.choices[block]
    last = first + step * choices
    span = -(-(len(u) + size) // step) * step
    u, v = np.resize(u, span), np.resize(v, span + size)

    def averaged(terms: Floats) -> Floats:
        """The mean of `terms` over the positions that each step of the resample may hold."""
        sums = np.append(np.zeros(step), np.cumsum(terms.reshape(-1, step), axis=0))
        return np.asarray((sums[last] - sums[first]) / choices)

    of_u, of_v = averaged(u), averaged(v[:span])

    def diagonal(lag: int) -> Floats:
        count = length - lag
        if lag >= size:
            return np.zeros(count)
        within = averaged(u * v[lag : span + lag])[:count] - of_u[:count] * of_v[lag:]
        return np.where(offset[:count] + lag < size, within, 0.0)

    return of_u, of_v, diagonal


def _across_shifts(u: Floats, v: Floats, law: GridLaw, length: int) -> tuple[float, Floats]:
    """The mean of u, and its covariance with v by lag. No step differs from another."""
    size, first = law.block_length, replace(law, low=law.low[:1], choices=law.choices[:1])
    of_u, of_v, within = _within_blocks(u, v, first, size)
    # Steps that are not in one block still share the shift, and with it their places' means.
    gamma = np.resize(_round_a_ring(of_u, of_v), length)
    for lag in range(min(size, length)):
        gamma[lag] += within(lag).sum() / size
    return float(of_u.mean()), gamma


def _with_total(diagonal: Diagonal, reach: int) -> Floats:
    with_total = diagonal(0)
    for lag in range(1, reach):
        covariances = diagonal(lag)
        with_total[:-lag] += covariances
        with_total[lag:] += covariances
    return with_total
