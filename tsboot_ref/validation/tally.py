"""Counts of events whose chances the law gives exactly, and their tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import bdtr, bdtrc, chdtr, chdtrc, rel_entr

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.validation.findings import Measurement

_COARSE_CELLS = 6
_ENOUGH_FOR_CHI_SQUARE, _FEWEST = 50, 10
_RARE = 0.01  # a rarer event has the margin of one that happens once in a hundred replicates


@dataclass(frozen=True)
class Tally:
    """In each cell: how often something happened, should have, and could have."""

    #: Names a cell, such as "a block starts at position {}".
    event: str
    observed: Floats
    expected: Floats
    trials: Floats
    #: "separate" cells have their own trials. Otherwise every trial falls into one of the cells,
    #: with the "same" chances each time or with "varying" ones.
    kind: str
    #: The number of the first cell, in `event`.
    first: int = 0

    @classmethod
    def of_uniform(
        cls, event: str, draws: Ints, low: Ints, choices: Ints, step: int = 1
    ) -> "Tally":
        """`draws[:, j]` should be uniform on `low[j] + step * range(choices[j])`."""
        ends = low + step * choices
        size = -(-(int(ends.max()) + 1) // step) * step

        def spread(weights: Floats) -> Floats:
            changes = np.bincount(low, weights, size) - np.bincount(ends, weights, size)
            return np.cumsum(changes.reshape(-1, step), axis=0).reshape(-1) * len(draws)

        trials = spread(np.ones(len(low)))
        same = np.ptp(low) == 0 and np.ptp(choices) == 0
        observed = np.bincount(draws.reshape(-1), minlength=size).astype(float)
        expected = np.where(trials > 0, spread(1 / choices), 0.0)
        return cls(event, observed, expected, trials, "same" if same else "varying")

    def __add__(self, other: "Tally") -> "Tally":
        return replace(
            self,
            observed=self.observed + other.observed,
            expected=self.expected + other.expected,
            trials=self.trials + other.trials,
        )

    def variances(self) -> Floats:
        return self.expected * np.maximum(1 - self.expected / np.maximum(self.trials, 1), 0)

    def p_value(self) -> float:
        """Sensitive to one wrong cell, to a smooth tilt, and to many small errors."""
        live = self.trials > 0
        observed, expected, trials = self.observed[live], self.expected[live], self.trials[live]
        if not live.any():
            return 1.0
        group = np.arange(len(observed)) * _COARSE_CELLS // len(observed)
        coarse = [np.bincount(group, counts) * 1.0 for counts in (observed, expected, trials)]
        if self.kind != "separate":
            coarse[2] = np.full(len(coarse[0]), observed.sum())
        tests = binomial_p(observed, expected, trials), binomial_p(*coarse)
        return min(1.0, 3 * min(*tests, *self.chi_square_tails()))

    def chi_square_tails(self) -> tuple[float, float]:
        """The chances of counts this uneven, and of counts this even."""
        if self.kind == "separate":
            return self._deviance_tail(), 1.0
        used = self.expected >= _ENOUGH_FOR_CHI_SQUARE
        if used.sum() < 3:
            return 1.0, 1.0
        statistic = np.sum((self.observed - self.expected)[used] ** 2 / self.expected[used])
        if self.kind != "same":
            return float(chdtrc(used.sum(), statistic)), 1.0
        # Counts that are too even, as in a balanced bootstrap, are not independent draws either.
        freedom = used.sum() - 1
        return 2 * float(chdtrc(freedom, statistic)), 2 * float(chdtr(freedom, statistic))

    def _deviance_tail(self) -> float:
        """A cell's trials may stop at an event, as a block's do when it ends.

        Its size then tells how late the event came, so its neighbours' sizes decide whether it is
        used. The deviance, unlike Pearson's statistic, does not depend on why the trials stopped.
        """
        sizes = self.variances()
        padded = np.pad(sizes, 1, "reflect")
        used = (padded[:-2] + padded[2:] >= 2 * _ENOUGH_FOR_CHI_SQUARE) & (sizes >= _FEWEST)
        if used.sum() < 3:
            return 1.0
        observed, expected, trials = self.observed[used], self.expected[used], self.trials[used]
        halves = rel_entr(observed, expected) + rel_entr(trials - observed, trials - expected)
        return float(chdtrc(used.sum(), 2 * halves.sum()))


def binomial_p(observed: Floats, expected: Floats, trials: Floats) -> float:
    """Bonferroni's bound on exact two-sided tests. Unequal chances only thin the tails."""
    chances = np.clip(expected / np.maximum(trials, 1), 0, 1)
    # Cells within two standard deviations are far from significant, and costly to work out.
    odd = ((observed - expected) ** 2 > 4 * expected * (1 - chances)) & (trials > 0)
    count, total = np.rint(observed[odd]), np.rint(trials[odd]).astype(np.int64)
    tails = np.minimum(bdtr(count, total, chances[odd]), bdtrc(count - 1, total, chances[odd]))
    return float(2 * len(observed) * np.min(tails, initial=1.0))


def measure(
    quantity: str, tallies: Sequence[Tally], reps: int, margin: float, hint: str
) -> Measurement:
    """Events a replicate, within `margin` of their standard deviation between replicates."""
    variances = np.concatenate([tally.variances() for tally in tallies]) / reps
    ends = np.cumsum([len(tally.observed) for tally in tallies])

    def cell(at: int) -> str:
        which = int(np.searchsorted(ends, at, "right"))
        tally = tallies[which]
        return tally.event.format(tally.first + at - ends[which] + len(tally.observed))

    p_value = min(tally.p_value() for tally in tallies)
    if p_value < 1 and p_value == 3 * min(tally.chi_square_tails()[1] for tally in tallies):
        hint = "The counts are more even than chance allows: draws may be made without replacement."
    return Measurement(
        "law",
        quantity,
        np.concatenate([tally.observed for tally in tallies]) / reps,
        np.concatenate([tally.expected for tally in tallies]) / reps,
        np.sqrt(np.maximum(variances, 1 / reps) / reps),
        margin * np.sqrt(np.maximum(variances, _RARE)),
        reps,
        cell,
        len(tallies) * p_value,
        sentence="{cell}: {observed} times a resample; {reference} gives {expected}.",
        hint=hint,
    )
