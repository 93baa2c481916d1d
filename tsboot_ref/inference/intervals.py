"""Confidence limits from replicates, for many bootstrap distributions at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from tsboot_ref.base.arguments import choice, probability
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel, summing_kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.inference import quantiles
from tsboot_ref.inference.calibrated import Calibration

# Rounding error comes from the estimate's size, or from cancellation among terms that are large
# beside it. The replicates' spread stands in for those terms.
SHARE_OF_SIZE = 128 * float(np.finfo(float).eps)
_SHARE_OF_SPREAD = 1e-8
_OUTERMOST = 0.01  # the spread leaves out this share at each end, since some replicates are wild
_MONTE_CARLO_MARGIN = 2.5  # standard errors of the replicates' mean
_NEVER_ONE_SIDED = 30  # this many replicates do not fall on one side of the estimate by chance


@dataclass(frozen=True)
class Convention:
    """One peer's rules."""

    quantile: Callable[[Floats, Ints, Floats], Floats]
    corrects_bias: bool
    ddof: int
    #: Whether BCa's jackknife deletes whole blocks, rather than single observations.
    deletes_blocks: bool
    #: Whether a studentized interval is scaled by the replicates' spread.
    scales_by_replicates: bool
    #: Whether `bc` and `bca` count a replicate that equals the estimate as half below it.
    splits_ties: bool = False


CONVENTIONS = {
    "r": Convention(quantiles.normal_scale, True, 1, True, False, splits_ties=True),
    "arch": Convention(quantiles.linear, False, 0, False, True),
}


class Distributions:
    """k bootstrap distributions: `estimates` (k,) and `replicates` (k, reps).

    Replicates that are not finite are left out; `counts` says how many remain.
    """

    def __init__(self, estimates: Floats, replicates: Floats) -> None:
        self.estimates = np.array(estimates, float)[:, None]
        self.finite = np.isfinite(replicates)
        self.counts = self.finite.sum(axis=1)
        self.replicates = np.where(self.finite, replicates, np.nan)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.replicates, axis=1)

    @cached_property
    def rounding(self) -> Floats:
        """(k, 1): a difference up to this, in the statistic's units, is only rounding error."""
        return _rounding(self.ordered, self.counts, self.estimates)

    def without_noise(self, std_errors: Floats) -> Floats:
        """(k, any) standard errors, with zero for those that are rounding error."""
        return np.where(np.abs(std_errors) <= self.rounding, 0.0, std_errors)

    @cached_property
    def share_below(self) -> Floats:
        """(k, 1): the share of the replicates that are below the estimate, by even one bit."""
        return np.asarray((self.replicates < self.estimates).sum(axis=1) / self.counts)[:, None]

    @cached_property
    def mid_rank(self) -> Floats:
        """`share_below`, but a replicate that equals the estimate, to rounding, counts as half."""
        below = (self.replicates < self.estimates - self.rounding).sum(axis=1)
        not_above = (self.replicates <= self.estimates + self.rounding).sum(axis=1)
        return np.asarray((below + not_above) / (2 * self.counts))[:, None]

    @cached_property
    def least_offsets(self) -> Floats:
        """(k,): the standard errors from estimate to centre that Monte Carlo error cannot explain.

        The centre is the replicates' mean. While the estimate lies among them it is their median
        if that is nearer: a quantile's replicates are lumpy, and one of the two often strays.
        """
        return _least_offsets(self.ordered, self.counts, self.estimates, self.rounding)

    def _sum(self, terms: Floats) -> Floats:
        return np.asarray(np.where(self.finite, terms, 0.0).sum(axis=1))[:, None]

    def _divisor(self, ddof: int) -> Floats:
        return np.where(self.counts > ddof, self.counts - ddof, np.nan)[:, None]

    @cached_property
    def means(self) -> Floats:
        return self._sum(self.replicates) / self._divisor(0)

    @cached_property
    def _squares(self) -> Floats:
        return self._sum((self.replicates - self.means) ** 2)

    def std_errors(self, ddof: int = 1) -> Floats:
        return np.sqrt(self._squares / self._divisor(ddof))

    def quantiles(self, probabilities: Floats, convention: Convention) -> Floats:
        return convention.quantile(self.ordered, self.counts, probabilities)


@kernel
def _rounding(ordered: Floats, counts: Ints, estimates: Floats) -> Floats:
    rounding = np.where(np.isfinite(estimates), SHARE_OF_SIZE * np.abs(estimates), 0.0)
    for row, count in enumerate(counts):
        if count > 1:
            skipped = int(_OUTERMOST * (count - 1))
            spread = ordered[row, count - 1 - skipped] - ordered[row, skipped]
            rounding[row, 0] += _SHARE_OF_SPREAD * spread
    return rounding


@summing_kernel
def _least_offsets(ordered: Floats, counts: Ints, estimates: Floats, rounding: Floats) -> Floats:
    offsets = np.zeros(len(ordered))
    for row, count in enumerate(counts):
        if count < 2:
            continue
        values, estimate = ordered[row], estimates[row, 0]
        median = (values[(count - 1) // 2] + values[count // 2]) / 2
        total = squares = 0.0
        for at in range(count):
            total += values[at] - median
            squares += (values[at] - median) * (values[at] - median)
        error = np.sqrt((squares - total * total / count) / (count - 1))
        of_median = median - estimate
        distance, skipped = abs(of_median + total / count), int(_OUTERMOST * (count - 1))
        outside = max(values[skipped] - estimate, estimate - values[count - 1 - skipped])
        if outside > rounding[row, 0] and count >= _NEVER_ONE_SIDED:
            offsets[row] = distance / error
        else:
            nearer = min(distance, abs(of_median)) - rounding[row, 0]
            offsets[row] = nearer / error - _MONTE_CARLO_MARGIN / np.sqrt(count)
    return offsets


def _missing() -> NoReturn:
    raise NotImplementedError("this interval needs more than the replicates")


@dataclass(frozen=True)
class Extras:
    """What some kinds need beyond the replicates. The functions are called only if needed."""

    #: n divided by the block length; `t` has one degree of freedom fewer.
    blocks: float | Floats = np.nan
    #: The jackknife's values, of shape (k, deletions), for `bca`.
    jackknife: Callable[[], Floats] = _missing
    #: Standard errors, of shape (k, 1 + reps): the estimate's, then each replicate's.
    std_errors: Callable[[], Floats] = _missing
    #: One for each distribution, for `calibrated`.
    calibrations: Callable[[], list[Calibration]] = _missing


def _percentile(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return d.quantiles(p, rules)


def _basic(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return 2 * d.estimates - d.quantiles(p[::-1], rules)


def _recentered(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return d.estimates + d.quantiles(p, rules) - d.means


def _symmetric(d: Distributions, multiples: Floats, rules: Convention) -> Floats:
    centre = 2 * d.estimates - d.means if rules.corrects_bias else d.estimates
    return centre + multiples * d.std_errors(rules.ddof)


def _normal(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return _symmetric(d, ndtri(p), rules)


def _student(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    freedom = np.reshape(extras.blocks, (-1, 1)) - 1
    if not (freedom > 0).any():
        raise InputError("a t interval needs more than one block. Use a shorter block length.")
    return _symmetric(d, stdtrit(freedom, p), rules)


def _studentized(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    errors = extras.std_errors()
    pivots = Distributions(d.estimates[:, 0], (d.replicates - d.estimates) / errors[:, 1:])
    scale = d.std_errors(rules.ddof) if rules.scales_by_replicates else errors[:, :1]
    return d.estimates - scale * pivots.quantiles(p[::-1], rules)


def corrected(d: Distributions, p: Floats, rules: Convention, acceleration: Floats) -> Floats:
    """The limits of `bca` with this acceleration, of shape (k, 1)."""
    bias = ndtri(d.mid_rank if rules.splits_ties else d.share_below)
    shifted = bias + ndtri(p)
    stretch = 1 - acceleration * shifted
    defined = np.isfinite(bias) & (stretch > 0)
    return np.where(defined, d.quantiles(ndtr(bias + shifted / stretch), rules), np.nan)


def _bc(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return corrected(d, p, rules, np.zeros(1))


def acceleration(influence: Floats) -> Floats:
    """BCa's acceleration, (k, 1), from (k, any) influence values."""
    scaled = influence / np.abs(influence).max(axis=1, keepdims=True)  # so cubes cannot overflow
    squares = scaled * scaled
    return np.asarray((squares * scaled).sum(axis=1) / (6 * squares.sum(axis=1) ** 1.5))[:, None]


def _bca(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    values = extras.jackknife()
    skewed = acceleration(values.mean(axis=1, keepdims=True) - values)
    # Equal values, as a median's often are, show no skewness.
    equal = np.ptp(values, axis=1, keepdims=True) <= d.rounding
    return corrected(d, p, rules, np.where(equal, 0.0, skewed))


def _calibrated(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return np.array([each.limits(p) for each in extras.calibrations()])


KINDS = {
    "percentile": _percentile,
    "basic": _basic,
    "normal": _normal,
    "t": _student,
    "studentized": _studentized,
    "bc": _bc,
    "bca": _bca,
    "recentered": _recentered,
    "calibrated": _calibrated,
}
#: The kinds that rest on a standard error, and on none of the replicates' quantiles.
FROM_STD_ERROR = ("normal", "t", "calibrated")
#: The kinds that rest on the series alone, so that no method or replicate changes them.
FROM_SERIES = ("calibrated",)
TAILS = ("two", "lower", "upper")
_NO_EXTRAS = Extras()


def tail_probability(level: float, tail: str) -> float:
    """The chance that one limit misses."""
    miss = 1 - probability("level", level)
    return miss / 2 if choice("tail", tail, TAILS) == "two" else miss


def limits(
    distributions: Distributions,
    level: float,
    kind: str,
    convention: str = "r",
    tail: str = "two",
    extras: Extras = _NO_EXTRAS,
) -> Floats:
    """The (low, high) of each distribution; NaN where the interval is not defined."""
    return opened(both_limits(distributions, level, kind, convention, tail, extras), tail)


def both_limits(
    distributions: Distributions,
    level: float,
    kind: str,
    convention: str,
    tail: str,
    extras: Extras,
) -> Floats:
    """`limits`, before one end of a one-sided interval is opened."""
    miss = tail_probability(level, tail)
    compute = KINDS[choice("kind", kind, KINDS)]
    rules = CONVENTIONS[choice("convention", convention, CONVENTIONS)]
    with np.errstate(invalid="ignore", divide="ignore"):
        return compute(distributions, np.array([miss, 1 - miss]), rules, extras)


def opened(both: Floats, tail: str) -> Floats:
    """Both limits, with an infinite one at the end that `tail` leaves open."""
    if tail == "two":
        return both
    return np.where([tail == "upper", tail == "lower"], [-np.inf, np.inf], both)
