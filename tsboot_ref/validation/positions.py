"""Recover the positions behind resamples, and count what the law of the positions speaks of."""

from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.methods.laws import GridLaw, PositionLaw, RestartLaw
from tsboot_ref.validation.restart_chain import RestartChain
from tsboot_ref.validation.summary import ROUNDING
from tsboot_ref.validation.tally import Tally

Tallies = dict[str, list[Tally]]
_FARTHEST_NEIGHBOUR = 4


class Impossible(Exception):
    """Something that the method cannot produce, however the draws fall."""


class Locator:
    """Finds values in a pool. `magnitude` is the size of the numbers that they came from."""

    def __init__(self, pool: Floats, magnitude: Floats) -> None:
        self.table = pool.reshape(len(pool), -1)
        self.orders = np.argsort(self.table, axis=0, kind="stable").T
        self.tolerances = ROUNDING * magnitude
        gaps = np.diff(np.sort(self.table, axis=0), axis=0).min(axis=0)
        #: A column whose values all differ, by which positions can be told; if there is one.
        self.key = next(iter(np.flatnonzero(gaps > 1e-12 * magnitude)), None)

    def nearest(self, values: Floats, column: int) -> Ints:
        """The position of each value of one column, which must be in the pool."""
        order = self.orders[column]
        ordered = self.table[order, column]
        found = order[np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)]
        foreign = np.abs(self.table[found, column] - values) > self.tolerances[column]
        if foreign.any():
            row, step = np.argwhere(foreign)[0]
            raise Impossible(
                f"{foreign.mean():.2%} of the drawn values are not among those that the method "
                f"draws from; the first is {values[row, step]:.8g}, at step {step}."
            )
        return np.asarray(found)

    def positions(self, draws: Floats) -> Ints | None:
        """The positions behind a batch of draws, or None if ties hide them."""
        table = draws.reshape(*draws.shape[:2], -1)
        found = [self.nearest(table[..., column], column) for column in range(table.shape[2])]
        if self.key is None:
            return None
        if len(found) > 1 and (np.abs(self.table[found[self.key]] - table) > self.tolerances).any():
            raise Impossible("the columns were resampled separately, but a row must stay together.")
        return found[self.key]


def expected_weights(law: PositionLaw, n: int) -> Floats:
    """How often a resample of n should hold each observation."""
    if isinstance(law, RestartLaw):
        return np.ones(n) if law.wrap else RestartChain(n, n, law.p).weights()
    weights = np.zeros(n)
    for block, (low, choices) in enumerate(zip(law.low, law.choices, strict=True)):
        starts = np.bincount(low + law.step * np.arange(choices), minlength=n) / choices
        size = min(law.block_length, n - block * law.block_length)
        covered = np.convolve(starts, np.ones(size))
        weights += np.bincount(np.arange(len(covered)) % n, covered, n)
    return weights


def weights(positions: Ints, n: int) -> Floats:
    """How often each resample holds each observation."""
    cells = positions + n * np.arange(len(positions))[:, None]
    return np.bincount(cells.reshape(-1), minlength=n * len(positions)).reshape(-1, n) * 1.0


def count_events(law: PositionLaw, positions: Ints, n: int) -> Tallies:
    """Tallies by the quantity that they speak of. Raises `Impossible`."""
    if isinstance(law, GridLaw):
        tallies, unchanged = _on_grid(law, positions, n)
    else:
        tallies, unchanged = _with_restarts(law, positions, n)
    count = np.array([len(positions) * 1.0])
    same = np.array([np.sum((positions == np.arange(n)).all(axis=1)) * 1.0])
    event = "the resample is the series itself"
    return tallies | {
        "unchanged resamples": [Tally(event, same, count * unchanged, count, "separate")]
    }


def _uniform(event: str, draws: Ints, choices: Any) -> Tally:
    """Of draws whose columns should be uniform modulo their `choices`."""
    choices = np.broadcast_to(choices, draws.shape[1])
    return Tally.of_uniform(event, draws % choices, np.zeros_like(choices), choices)


def _on_grid(law: GridLaw, positions: Ints, n: int) -> tuple[Tallies, float]:
    _require_whole_blocks(positions, law.block_length, n)
    starts = positions[:, :: law.block_length]
    picks, choices = _picks(law, starts), law.choices
    tallies = {
        "first position": [
            _uniform("the first block takes start number {}", picks[:, :1], choices[:1])
        ],
        "block starts": [
            Tally.of_uniform("a block starts at position {}", starts, law.low, choices, law.step),
            _uniform("the last block takes start number {}", picks[:, -1:], choices[-1:]),
            _early_starts(picks, choices),
        ],
        "independence between replicates' starts": [
            _uniform(
                "a start is {} on from that in the replicate before",
                np.diff(picks, axis=0),
                choices,
            )
        ],
    }
    if (blocks := len(choices)) > 1:
        apart = sorted({*range(1, min(blocks, _FARTHEST_NEIGHBOUR + 1)), blocks - 1})
        tallies["independence between blocks"] = [
            _uniform(
                f"a start is {{}} on from that {gap} before",
                picks[:, gap:] - picks[:, :-gap],
                choices[gap:],
            )
            for gap in apart
        ] + [_uniform("neighbouring starts sum to {}", picks[:, 1:] + picks[:, :-1], choices[1:])]
    in_place = (np.arange(blocks) * law.block_length - law.low) // law.step
    return tallies, float(np.prod((in_place < choices) / choices))


def _early_starts(picks: Ints, choices: Ints) -> Tally:
    half, trials = choices // 2, np.full(len(choices), len(picks) * 1.0)
    early = (picks < half).sum(axis=0) * 1.0
    event = "block {} starts in the first half of its range"
    return Tally(event, early, trials * half / choices, trials, "separate")


def _require_whole_blocks(positions: Ints, size: int, n: int) -> None:
    steps = np.diff(positions, axis=1)
    broken = (steps != 1) & (steps != 1 - n) & (np.arange(1, positions.shape[1]) % size > 0)
    if broken.any():
        row, step = np.argwhere(broken)[0]
        before, after = positions[row, step : step + 2]
        raise Impossible(
            f"position {before} is followed by {after} at step {step + 1}, inside a block of {size}; "
            f"{broken.any(axis=1).mean():.2%} of resamples have such a join. "
            + (
                "A block that reaches the end may be wrapping wrongly, or not at all."
                if before == n - 1
                else "The blocks may have another length."
            )
        )


def _picks(law: GridLaw, starts: Ints) -> Ints:
    """Which of its allowed starts each block took."""
    picks, off_grid = np.divmod(starts - law.low, law.step)
    barred = (picks < 0) | (picks >= law.choices) | (off_grid > 0)
    if barred.any():
        row, block = np.argwhere(barred)[0]
        low = law.low[block]
        grid = f" in steps of {law.step}" if law.step > 1 else ""
        raise Impossible(
            f"block {block} starts at position {starts[row, block]}, but may start only from {low} "
            f"to {low + law.step * (law.choices[block] - 1)}{grid}. "
            "It may be wrapping, or straying, where it should not."
        )
    return np.asarray(picks)


_AGE, _STEP, _PLACE, _START, _JOINS_SO_FAR, _LAST_LENGTH = range(6)
_JOIN_EVENTS = {
    _AGE: ("block lengths", "a block ends at length {}", 1),
    _STEP: ("joins", "a block ends at step {}", 0),
    _PLACE: ("joins", "a block ends at position {}", 0),
    _START: ("joins", "a block that started at position {} ends", 0),
    _JOINS_SO_FAR: ("independence between blocks", "a block ends after {} earlier joins", 0),
    _LAST_LENGTH: ("independence between blocks", "a block ends after one of length {}", 0),
}
_TARGET_EVENTS = (
    ("jump targets", "a new block starts at position {}"),
    ("jump targets", "a new block starts {} on from the end of the last"),
    ("independence between blocks", "a new block starts {} on from the start of the last"),
)


def _with_restarts(law: RestartLaw, positions: Ints, n: int) -> tuple[Tallies, float]:
    ends, chances, targets, barred, wraps = _count_joins(np.ascontiguousarray(positions), n)
    visible = law.p * (1 - 1 / n)  # a jump to the very next position looks like none
    onwards = 1 - visible if law.wrap else 1 / n
    event = "the last observation is followed by the first"
    tallies: Tallies = {
        "first position": [_uniform("the first position is {}", positions[:, :1], n)],
        "wrapping": [Tally(event, wraps[:1], wraps[1:] * onwards, wraps[1:], "separate")],
    }
    for row, (quantity, event, first) in _JOIN_EVENTS.items():
        tally = Tally(event, ends[row], visible * chances[row], chances[row], "separate", first)
        tallies.setdefault(quantity, []).append(tally)
    for row, (quantity, event) in enumerate(_TARGET_EVENTS):
        trials = targets[row].sum() - barred[row]
        tally = Tally(event, targets[row], trials / (n - 1), trials, "varying")
        tallies.setdefault(quantity, []).append(tally)
    return tallies, (1 - visible) ** (n - 1) / n


@kernel
def _count_joins(positions: Ints, n: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Joins and their chances, by circumstance; targets and those barred; wraps and chances."""
    ends, chances = np.zeros((6, n)), np.zeros((6, n))
    targets, barred, wraps = np.zeros((3, n)), np.zeros((3, n)), np.zeros(2)
    for path in positions:
        age = joins = last_length = 0
        start = path[0]
        for step in range(len(path) - 1):
            here, there = path[step], path[step + 1]
            onwards = here + 1 if here < n - 1 else 0
            joined = there != onwards
            if here == n - 1:
                wraps[0] += not joined
                wraps[1] += 1
            else:
                for row, cell in enumerate((age, step, here, start, joins, last_length)):
                    ends[row, cell] += joined
                    chances[row, cell] += 1
            age += 1
            if joined:
                for row, origin in enumerate((0, here, start)):
                    targets[row, (there - origin) % n] += 1
                    barred[row, (onwards - origin) % n] += 1
                age, joins, last_length, start = 0, joins + 1, age, there
    return ends, chances, targets, barred, wraps
