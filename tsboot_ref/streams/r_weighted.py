"""Draws with unequal probabilities, as R's `sample(prob = )` makes them."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.streams.r_stream import RStream

# With more outcomes than this that are not negligible, R turns to the alias method.
_MOST_FOR_INVERSION = 200


def weighted_draws(stream: RStream, weights: Floats, count: int, replace: bool) -> Ints:
    """`sample.int(len(weights), count, replace, weights) - 1`."""
    if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any()):
        raise InputError("prob must be finite and not negative, and not all zero.")
    if not replace and count > (possible := np.count_nonzero(weights)):
        raise InputError(
            f"cannot draw {count:,} without replacement when {possible:,} values have a positive "
            "prob. Pass replace=True."
        )
    shares = weights / np.cumsum(weights)[-1]
    if not replace:
        return _one_by_one(stream, shares, count)
    if np.sum(len(shares) * shares > 0.1) > _MOST_FOR_INVERSION:
        return _by_alias(stream, shares, count)
    order = _largest_first(shares)
    return order[np.searchsorted(np.cumsum(shares[order])[:-1], stream.uniform(count))]


def _largest_first(shares: Floats) -> Ints:
    """Heapsort (Williams 1964). It is not stable, and its order of ties decides the draws."""
    keys, heap = shares.tolist(), list(range(len(shares)))

    def sink(place: int, size: int) -> None:
        while (child := 2 * place + 1) < size:
            if child + 1 < size and keys[heap[child + 1]] < keys[heap[child]]:
                child += 1
            if keys[heap[place]] <= keys[heap[child]]:
                return
            heap[place], heap[child], place = heap[child], heap[place], child

    for parent in reversed(range(len(heap) // 2)):
        sink(parent, len(heap))
    for last in reversed(range(1, len(heap))):
        heap[0], heap[last] = heap[last], heap[0]
        sink(0, last)
    return np.array(heap)


def _one_by_one(stream: RStream, shares: Floats, count: int) -> Ints:
    left, mass = _largest_first(shares), 1.0
    draws = np.empty(count, np.int64)
    for i, level in enumerate(stream.uniform(count)):
        place = np.searchsorted(np.cumsum(shares[left])[:-1], mass * level)
        draws[i] = left[place]
        mass -= shares[left[place]]
        left = np.delete(left, place)
    return draws


def _alias_table(shares: Floats) -> tuple[Floats, Ints]:
    """Walker (1977): each outcome keeps part of an equal slot, and gives the rest to its alias."""
    kept, alias = len(shares) * shares, np.arange(len(shares))
    queue = np.concatenate([np.flatnonzero(kept < 1), np.flatnonzero(kept >= 1)[::-1]]).tolist()
    donor = int(np.sum(kept < 1))
    for outcome in queue[:-1] if donor else []:
        if donor == len(queue):
            break
        alias[outcome] = queue[donor]
        kept[queue[donor]] += kept[outcome] - 1
        if kept[queue[donor]] < 1:
            donor += 1
    return kept, alias


def _by_alias(stream: RStream, shares: Floats, count: int) -> Ints:
    kept, alias = _alias_table(shares)
    if stream.sample_kind == "Rounding":
        levels, whole = np.modf(len(shares) * stream.uniform(count))
        slots = whole.astype(np.int64)
    else:
        slots, levels = np.empty(count, np.int64), np.empty(count)
        for i in range(count):
            slots[i], levels[i] = stream.integers(len(shares), 1)[0], stream.uniform(1)[0]
    return np.where(levels < kept[slots], slots, alias[slots])
