"""Confidence limits from replicates, for many bootstrap distributions at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from tsboot_ref.base.arguments import choice, probability
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.inference import quantiles

# Rounding error comes from the estimate's size, or from cancellation among terms that are large
# beside it. The replicates' spread stands in for those terms.
_SHARE_OF_SIZE = 128 * float(np.finfo(float).eps)
_SHARE_OF_SPREAD = 1e-8
_SPREAD_BETWEEN = np.array([0.01, 0.99])  # not the extremes, which one wild replicate would set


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
        self.estimates = estimates[:, None]
        self.finite = np.isfinite(replicates)
        self.counts = self.finite.sum(axis=1)
        self.replicates = np.where(self.finite, replicates, np.nan)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.replicates, axis=1)

    @cached_property
    def rounding(self) -> Floats:
        """(k, 1): a difference up to this, in the statistic's units, is only rounding error."""
        spread = np.diff(quantiles.linear(self.ordered, self.counts, _SPREAD_BETWEEN))
        return _SHARE_OF_SIZE * np.abs(self.estimates) + _SHARE_OF_SPREAD * spread

    def without_noise(self, std_errors: Floats) -> Floats:
        """(k, any) standard errors, with zero for those that are rounding error."""
        return np.where(np.abs(std_errors) <= self.rounding, 0.0, std_errors)

    def share_below(self, split_ties: bool) -> Floats:
        """(k, 1): the share of the replicates that are below the estimate."""
        deviations = self.replicates - self.estimates
        if split_ties:
            below, not_above = deviations < -self.rounding, deviations <= self.rounding
            count = (below.sum(axis=1) + not_above.sum(axis=1)) / 2
        else:
            count = (deviations < 0).sum(axis=1)
        return np.asarray(count / self.counts)[:, None]

    def _average(self, terms: Floats, ddof: int = 0) -> Floats:
        divisor = np.where(self.counts > ddof, self.counts - ddof, np.nan)
        return np.asarray(np.where(self.finite, terms, 0.0).sum(axis=1) / divisor)[:, None]

    @cached_property
    def means(self) -> Floats:
        return self._average(self.replicates)

    def std_errors(self, ddof: int = 1) -> Floats:
        return np.sqrt(self._average((self.replicates - self.means) ** 2, ddof))

    def quantiles(self, probabilities: Floats, convention: Convention) -> Floats:
        return convention.quantile(self.ordered, self.counts, probabilities)


def _missing() -> Floats:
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


def _corrected(d: Distributions, p: Floats, rules: Convention, acceleration: Floats) -> Floats:
    bias = ndtri(d.share_below(rules.splits_ties))
    shifted = bias + ndtri(p)
    stretch = 1 - acceleration * shifted
    defined = np.isfinite(bias) & (stretch > 0)
    return np.where(defined, d.quantiles(ndtr(bias + shifted / stretch), rules), np.nan)


def _bc(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    return _corrected(d, p, rules, np.zeros(1))


def _bca(d: Distributions, p: Floats, rules: Convention, extras: Extras) -> Floats:
    values = extras.jackknife()
    influence = values.mean(axis=1, keepdims=True) - values
    squares = influence * influence
    acceleration = (squares * influence).sum(axis=1) / (6 * squares.sum(axis=1) ** 1.5)
    # Equal values, as a median's often are, show no skewness.
    equal = np.ptp(values, axis=1, keepdims=True) <= d.rounding
    return _corrected(d, p, rules, np.where(equal, 0.0, acceleration[:, None]))


KINDS = {
    "percentile": _percentile,
    "basic": _basic,
    "normal": _normal,
    "t": _student,
    "studentized": _studentized,
    "bc": _bc,
    "bca": _bca,
    "recentered": _recentered,
}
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
    miss = tail_probability(level, tail)
    compute = KINDS[choice("kind", kind, KINDS)]
    rules = CONVENTIONS[choice("convention", convention, CONVENTIONS)]
    with np.errstate(invalid="ignore", divide="ignore"):
        found = compute(distributions, np.array([miss, 1 - miss]), rules, extras)
    if tail != "two":
        found[:, int(tail == "lower")] = np.inf if tail == "lower" else -np.inf
    return found
