"""Recover the positions behind resamples, and count what the law of the positions speaks of."""

from dataclasses import replace
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.laws.restart_chain import RestartChain
from tsboot_ref.methods.laws import GridLaw, PositionLaw, RestartLaw
from tsboot_ref.validation.summary import ROUNDING
from tsboot_ref.validation.tally import Tally

Tallies = dict[str, list[Tally]]
_FARTHEST_NEIGHBOUR = 4
_SIGNPOSTS_A_VALUE = 16
_ACROSS = "independence between replicates' starts"


class Impossible(Exception):
    """Something that the method cannot produce, however the draws fall."""


class Locator:
    """Finds values in a pool. `magnitude` is the size of the numbers that they came from."""

    def __init__(self, pool: Floats, magnitude: Floats) -> None:
        self.table = pool.reshape(len(pool), -1)
        self.orders = np.argsort(self.table, axis=0, kind="stable").T
        self.tolerances = ROUNDING * magnitude
        #: The least distance between two values of each column.
        self.gaps = np.diff(np.sort(self.table, axis=0), axis=0).min(axis=0)
        distinct = np.flatnonzero(self.gaps > 1e-12 * magnitude)
        #: A column whose values all differ, by which positions can be told; if there is one.
        self.key = next(iter(distinct), None)

    def search(self, values: Floats, column: int) -> tuple[Ints, Floats]:
        """The nearest position to each value of one column, and how far off it is."""
        order = self.orders[column].copy()
        return _search(np.ascontiguousarray(values), self.table[order, column], order)

    def nearest(self, values: Floats, column: int) -> tuple[Ints, float]:
        """The positions of values that must be in the pool, and the largest rounding error."""
        found, errors = self.search(values, column)
        _require_within(errors, self.tolerances[column], values)
        return found, float(errors.max())

    def positions(self, draws: Floats) -> Ints | None:
        """The positions behind a batch of draws, or None if ties or rounding hide them."""
        table = draws.reshape(*draws.shape[:2], -1)
        columns = [self.nearest(table[..., column], column) for column in range(table.shape[2])]
        if self.key is None or 4 * columns[self.key][1] > self.gaps[self.key]:
            return None
        found = columns[self.key][0]
        if len(columns) > 1 and (np.abs(self.table[found] - table) > self.tolerances).any():
            raise Impossible("the columns were resampled separately, but a row must stay together.")
        return found


def _require_within(errors: Floats, tolerance: float, values: Floats) -> None:
    foreign = errors > tolerance
    if foreign.any():
        row, step = np.argwhere(foreign)[0]
        raise Impossible(
            f"{100 * foreign.mean():.3g}% of the drawn values are not among the observations (or "
            f"residuals) that the method draws from; the first is {values[row, step]:.8g}, at step "
            f"{step}. "
            + (
                "They may have been centred, scaled or fitted in another way."
                if foreign.mean() > 0.5
                else "A part of the output may be padded, left unfilled or altered afterwards."
            )
        )


@kernel
def _search(values: Floats, ordered: Floats, order: Ints) -> tuple[Ints, Floats]:
    # Evenly spaced signposts leave only a step or two to search, which bisection cannot match.
    borders = np.append((ordered[1:] + ordered[:-1]) / 2, np.inf)
    posts = _SIGNPOSTS_A_VALUE * len(ordered)
    density = posts / max(ordered[-1] - ordered[0], 1e-300)
    ranks = np.searchsorted(borders, ordered[0] + (np.arange(posts + 3) - 1) / density)
    found, errors = np.empty(values.shape, np.int64), np.empty(values.shape)
    for row in range(values.shape[0]):
        for step in range(values.shape[1]):
            value = values[row, step]
            place = (value - ordered[0]) * density
            post = int(min(place, posts)) if place > 0 else 0
            rank, beyond = ranks[post], ranks[post + 2]
            if beyond > rank + _SIGNPOSTS_A_VALUE:  # values crowd here
                rank = np.searchsorted(borders, value)
            while borders[rank] < value:
                rank += 1
            found[row, step], errors[row, step] = order[rank], abs(ordered[rank] - value)
    return found, errors


class DrawCounter:
    """Counts the positions behind a model's draws, for an implementation whose fit is ours.

    Another correct fit, such as another optimiser's, implies draws that only lie near the pool. The
    first batch settles which case this is; in the second, nothing is counted.
    """

    def __init__(self, locator: Locator, law: PositionLaw, burnt_in: bool, first: Floats) -> None:
        self.locator, self.law = locator, law
        self.close = min(locator.gaps[0] / 100, 1e-4 * locator.table[:, 0].std())
        found, errors = locator.search(_first_column(first), 0)
        self.revealed = locator.key == 0 and np.quantile(errors, 0.9) < self.close
        #: A burn-in may have any length, so the first whole block may begin at any step.
        self.skip = 0
        if burnt_in and isinstance(law, GridLaw):
            joins = np.append((np.diff(found) % len(locator.table) != 1).sum(axis=0), 0)
            phases = np.arange(1, len(joins) + 1) % law.block_length
            self.skip = int(np.argmax(np.bincount(phases, joins)))

    def count(self, draws: Floats) -> Tallies:
        """Raises `Impossible`."""
        if not self.revealed:
            return {}
        found, errors = self.locator.search(first := _first_column(draws), 0)
        _require_within(errors, float(40 * self.close), first)
        law, positions, n = self.law, found[:, self.skip :], len(self.locator.table)
        if isinstance(law, RestartLaw):
            return _with_restarts(law, positions, n)[0]
        blocks = -(-positions.shape[1] // law.block_length)
        kept = replace(law, low=law.low[:blocks], choices=law.choices[:blocks])
        return _on_grid(kept, positions, n)[0]


def _first_column(draws: Floats) -> Floats:
    return draws.reshape(*draws.shape[:2], -1)[..., 0]


def expected_weights(law: PositionLaw, n: int) -> Floats:
    """How often a resample of n should hold each observation."""
    if isinstance(law, RestartLaw):
        return np.ones(n) if law.wrap else RestartChain(n, n, law.p).weights()
    weights = np.zeros(n)
    if law.shifted:
        starts = np.full(law.choices[0], 1 / law.choices[0])
        return n * np.convolve(starts, np.full(law.block_length, 1 / law.block_length))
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
        tallies, unchanged = (_on_shifted_grid if law.shifted else _on_grid)(law, positions, n)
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
    choices = np.full(draws.shape[1], choices, np.int64)
    reduced = _modulo(np.ascontiguousarray(draws, np.int64), choices)
    return Tally.of_uniform(event, reduced, np.zeros_like(choices), choices)


@kernel
def _modulo(draws: Ints, choices: Ints) -> Ints:
    """`draws % choices`, without dividing for the sums and differences that are one turn off."""
    out = np.empty_like(draws)
    for row in range(len(draws)):
        for column, turn in enumerate(choices):
            draw = draws[row, column]
            draw += turn * (draw < 0) - turn * (draw >= turn)
            out[row, column] = draw if 0 <= draw < turn else draw % turn
    return out


def _on_grid(law: GridLaw, positions: Ints, n: int) -> tuple[Tallies, float]:
    require_whole_blocks(positions, law.block_length, n)
    starts = positions[:, :: law.block_length]
    picks, choices = _picks(law, starts), law.choices
    unit, verb = ("draw", "comes from") if law.block_length == 1 else ("block", "starts at")

    def started(which: str, blocks: slice) -> Tally:
        event = f"{which} {unit} {verb} position {{}}"
        return Tally.of_uniform(
            event, starts[:, blocks], law.low[blocks], choices[blocks], law.step
        )

    tallies = {
        "first position": [started("the first", slice(1))],
        "block starts": [
            started("a", slice(None)),
            started("the last", slice(-1, None)),
            _early_starts(picks, choices),
        ],
        _ACROSS: _across_replicates(picks, picks[:, -1:], choices),
    }
    if (blocks := len(choices)) > 1:
        apart = sorted({*range(1, min(blocks, _FARTHEST_NEIGHBOUR + 1)), blocks - 1})
        tallies["independence between blocks"] = [
            _uniform(
                f"a start lies {{}} past the start {gap} before it",
                picks[:, gap:] - picks[:, :-gap],
                choices[gap:],
            )
            for gap in apart
        ] + [_uniform("neighbouring starts sum to {}", picks[:, 1:] + picks[:, :-1], choices[1:])]
    in_place = (np.arange(blocks) * law.block_length - law.low) // law.step
    return tallies, float(np.prod((in_place < choices) / choices))


def _on_shifted_grid(law: GridLaw, positions: Ints, n: int) -> tuple[Tallies, float]:
    """Put back what the first block lost, which its first join shows, and count the grid."""
    size = law.block_length
    # A resample of n with no join is the series itself, and lost nothing.
    joins = np.diff(positions, prepend=positions[:, :1] - 1) != 1
    lost = -joins.argmax(axis=1)[:, None] % size
    # Steps beyond either end go on from the nearest value, to the end of a whole block.
    steps = np.arange((n // size + 2) * size) - lost
    seen = np.clip(steps, 0, n - 1)
    whole = np.take_along_axis(positions, seen, axis=1) + steps - seen
    require_whole_blocks(whole, size, n)
    begun = np.where(steps[:, ::size] < n, whole[:, ::size], 0)
    _picks(GridLaw(size, 0 * begun[0], np.full_like(begun[0], law.choices[0])), begun)
    tallies, unchanged = _on_grid(law, whole[:, :n], n)
    if size > 1:
        tallies["first position"].append(_uniform("the first block loses {} values", lost, size))
    return tallies, unchanged / size


def _across_replicates(picks: Ints, last: Ints, choices: Ints) -> list[Tally]:
    before = "in the replicate before"
    return [
        _uniform(
            f"a start lies {{}} past the same start {before}", np.diff(picks, axis=0), choices
        ),
        _uniform(f"a start and that {before} sum to {{}}", picks[1:] + picks[:-1], choices),
        _uniform(
            f"the first start lies {{}} past the last draw {before}",
            picks[1:, :1] - last[:-1],
            choices[:1],
        ),
    ]


def _early_starts(picks: Ints, choices: Ints) -> Tally:
    half, trials = choices // 2, np.full(len(choices), len(picks) * 1.0)
    early = (picks < half).sum(axis=0) * 1.0
    event = "start number {} lies in the first half of its range"
    return Tally(event, early, trials * half / choices, trials, "separate")


def require_whole_blocks(positions: Ints, size: int, n: int) -> None:
    steps = np.diff(positions, axis=1)
    broken = (steps != 1) & (steps != 1 - n) & (np.arange(1, positions.shape[1]) % size > 0)
    if broken.any():
        row, step = np.argwhere(broken)[0]
        before, after = positions[row, step : step + 2]
        raise Impossible(
            f"position {before} is followed by {after} at step {step + 1}, inside a block of "
            f"{size}; {100 * broken.any(axis=1).mean():.3g}% of resamples have such a join. "
            + (
                "A block that reaches the end may be wrapping wrongly, or not at all."
                if (positions[:, :-1][broken] >= n - 2).all()
                else "The blocks may have another length, or be cut or joined in another way."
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
        _ACROSS: _across_replicates(positions[:, :1], positions[:, -1:], np.array([n])),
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
