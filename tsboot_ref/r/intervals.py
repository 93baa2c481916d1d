"""R's `boot.ci` (Davison and Hinkley 1997, chapter 5), by the formulas in `inference`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, probability
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.inference import intervals
from tsboot_ref.inference.intervals import Distributions, Extras
from tsboot_ref.r import printing
from tsboot_ref.r.doubts import warn_of_doubts
from tsboot_ref.r.influence import influence
from tsboot_ref.r.result import Boot, Replicates, require_result
from tsboot_ref.r.vectors import c, vector

Transform = Callable[[Any], Any]

_ATTRIBUTES = {
    "norm": "normal",
    "basic": "basic",
    "stud": "student",
    "perc": "percent",
    "bca": "bca",
}
# R counts only the replicates that are strictly below the estimate.
_RULES = replace(intervals.CONVENTIONS["r"], splits_ties=False)


@dataclass(frozen=True, eq=False, repr=False)
class BootCi:
    """Each interval is (low, high), or one such row for each of several levels.

    One that was not computed is None. `R` counts the replicates that were used.
    """

    R: int
    t0: float
    conf: Any
    normal: Any = None
    basic: Any = None
    student: Any = None
    percent: Any = None
    bca: Any = None

    def __repr__(self) -> str:
        found = {name: getattr(self, name) for name in _ATTRIBUTES.values()}
        found = {name: ends for name, ends in found.items() if ends is not None}
        names = [f"{name} {100 * level:g}%" for name in found for level in np.ravel(self.conf)]
        ends = np.reshape(list(found.values()), (-1, 2))
        table = printing.matrix(names, {"low": ends[:, 0], "high": ends[:, 1]})
        return "\n".join([f"Confidence intervals from {self.R} bootstrap replicates", *table])


@dataclass(frozen=True)
class _Estimates:
    """A statistic and its replicates and, where known, their variances."""

    t0: float
    t: Floats
    var_t0: float | None
    var_t: Floats | None

    def finite(self) -> "_Estimates":
        kept = np.isfinite(self.t) & (self.var_t is None or np.isfinite(self.var_t))
        return _Estimates(
            self.t0, self.t[kept], self.var_t0, None if self.var_t is None else self.var_t[kept]
        )

    def transformed(self, h: Transform, hdot: Transform) -> "_Estimates":
        """On the scale of `h`, with variances by the delta method."""
        var_t0 = None if self.var_t0 is None else self.var_t0 * _one("hdot", hdot(self.t0)) ** 2
        var_t = None if self.var_t is None else self.var_t * vector("hdot", hdot(self.t)) ** 2
        return _Estimates(_one("h", h(self.t0)), vector("h", h(self.t)), var_t0, var_t)

    def distribution(self) -> Distributions:
        return Distributions(np.array([self.t0]), self.t[None])


def _unchanged(t: Any) -> Any:
    return t


def boot_ci(
    boot_out: Replicates,
    conf: Any = 0.95,
    type: Any = "all",
    index: Any = None,
    var_t0: float | None = None,
    var_t: Any = None,
    t0: float | None = None,
    t: Any = None,
    *,
    L: Any = None,
    h: Transform = _unchanged,
    hdot: Transform = np.ones_like,
    hinv: Transform = _unchanged,
) -> BootCi | None:
    """R's `boot.ci`: confidence intervals from a result of `tsboot` or `boot`.

    Parameters
    ----------
    boot_out : TsBoot or Boot
        The result.
    conf : float or array_like
        One confidence level, or several.
    type : str or list of str
        "all", or any of "norm", "basic", "stud", "perc" and "bca". As in R, only a result of
        `boot` has a BCa interval.
    index : int or pair of int, optional
        The statistic, counting from 1, and optionally the one that holds its variance. As in R,
        the default is the first two.
    var_t0, var_t : float and array_like, optional
        The variance of the original statistic and that of each replicate.
    t0, t : float and array_like, optional
        A statistic and its replicates, to use in the place of the result's own.
    L : array_like, optional
        Each observation's influence value, for "bca". The default estimates them as R does.
    h, hdot, hinv : callable, optional
        Limits are found on the scale of `h`, whose derivative is `hdot`, and mapped by `hinv`.

    Returns
    -------
    BootCi or None
        `normal`, `basic`, `student`, `percent` and `bca` are each (low, high), or have such a row
        for each level, or are None. As in R, equal replicates give no result at all.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.set_seed(1)
    >>> b = r.tsboot(np.log(datasets.load("lynx")), "mean", R=999, l=20, sim="geom")
    >>> np.round(r.boot_ci(b, type="perc").percent, 3)
    array([6.445, 6.92 ])
    """
    levels = np.array([probability("conf", level) for level in vector("conf", conf).tolist()])
    if not levels.size:
        raise InputError("conf must hold at least one level.")
    asked = [choice("type", word, ("all", *_ATTRIBUTES)) for word in np.ravel(type).tolist()]
    given = _chosen(require_result(boot_out), index, t0, t, var_t0, var_t)
    if not _can_give_intervals(given):
        return None
    kinds = _kinds(asked, given, isinstance(boot_out, Boot))
    if index is None and var_t is None and given.var_t is not None:
        _warn_of_second_statistic(given, kinds)
    tails = np.column_stack([1 - levels, 1 + levels]) / 2
    with np.errstate(all="ignore"):
        scaled = given.finite().transformed(h, hdot)
        found = {}
        for kind in kinds:
            if kind == "norm":
                # R's normal interval never takes a variance from the statistic itself.
                own = _Estimates(given.t0, given.t, None if var_t0 is None else given.var_t0, None)
                found[kind] = _normal_limits(own.finite().transformed(h, hdot), tails)
            elif kind != "bca":
                found[kind] = _quantile_limits(kind, scaled, tails)
            else:
                assert isinstance(boot_out, Boot)
                try:
                    values = _influence(boot_out, index, None if t is None else given.t, L)
                    ends = _bca_limits(given, values, tails)
                    found[kind] = vector("h", h(ends.ravel())).reshape(ends.shape)
                except InputError as error:
                    if "bca" in asked:
                        raise InputError(f"there is no BCa interval: {error}") from error
                    warn(f"the BCa interval is left out: {error}")
        named = {_ATTRIBUTES[kind]: _shaped(hinv, ends, conf) for kind, ends in found.items()}
        if found and np.nanmin(given.t) < np.nanmax(given.t):  # equal ones have had their warning
            ends = np.vstack(list(found.values()))
            is_own = t is None and t0 is None and h is _unchanged
            column = boot_out.column(1 if index is None else np.ravel(index)[0]) if is_own else None
            warn_of_doubts(boot_out, scaled.distribution(), ends, column)
        return BootCi(len(scaled.t), _one("hinv", hinv(scaled.t0)), conf, **named)


def _one(name: str, value: Any) -> float:
    values = vector(name, value)
    if len(values) != 1:
        raise InputError(f"{name} must give one number here; got {len(values)}.")
    return values[0]


def _replicates(name: str, value: Any, count: int) -> Floats:
    values = vector(name, value)
    if len(values) != count:
        raise InputError(f"{name} must have one value a replicate, {count}; got {len(values)}.")
    return values


def _chosen(result: Replicates, index: Any, t0: Any, t: Any, var_t0: Any, var_t: Any) -> _Estimates:
    if t is not None and t0 is None:
        raise InputError("t needs its t0. Give both.")
    if t is None:
        if index is None:
            index = [1, 2] if result.t0 is not None and result.t.shape[1] > 1 else 1
        columns = [result.column(number) for number in np.ravel(index).tolist()]
        if len(columns) not in (1, 2):
            raise InputError(
                f"index names one statistic, and at most its variance too; got {index!r}. Call "
                "boot_ci once for each statistic."
            )
        t0, t = result.originals[columns[0]] if t0 is None else t0, result.t[:, columns[0]]
        if len(columns) == 2:
            var_t0 = result.originals[columns[1]] if var_t0 is None else var_t0
            var_t = result.t[:, columns[1]] if var_t is None else var_t
    return _Estimates(
        _one("t0", t0),
        _replicates("t", t, result.R),
        None if var_t0 is None else _one("var_t0", var_t0),
        None if var_t is None else _replicates("var_t", var_t, result.R),
    )


def _can_give_intervals(given: _Estimates) -> bool:
    if not len(given.finite().t):
        raise InputError(
            "no replicate is finite, with a finite variance where one is used. Check the "
            "statistic, or pass index=1."
        )
    present = given.t[~np.isnan(given.t)]
    with np.errstate(invalid="ignore"):
        centre = present.mean()
        # R's margin shrinks with the mean, so it lets a constant of 0 or less through.
        refused = (np.abs(present - centre) < min(1e-8, centre / 1e6)).all()
    if refused or (present == present[0]).all():
        outcome = "there is no interval" if refused else "the intervals have no width"
        warn(
            f"all replicates equal {centre:g}, so {outcome}. Check sim, ran_gen and the statistic."
        )
    return not refused


def _kinds(asked: list[str], given: _Estimates, has_bca: bool) -> list[str]:
    has_variances = given.var_t0 is not None and given.var_t is not None
    if "bca" in asked and not has_bca:
        warn(
            "R has no BCa interval for time series, so it is left out. For one, use "
            'bootstrap(...).conf_int(kind="bca").'
        )
    if "stud" in asked and not has_variances:
        warn(
            "the studentized interval needs variances, so it is left out. Return the variance as "
            "a second statistic, or pass var_t0 and var_t."
        )
    kinds = [kind for kind in _ATTRIBUTES if {kind, "all"} & set(asked)]
    kinds = [kind for kind in kinds if {"stud": has_variances, "bca": has_bca}.get(kind, True)]
    if math.isnan(given.t0) and set(kinds) - {"perc"}:
        warn(
            "the original statistic is NaN, or orig_t=False left it out, so every interval but "
            "the percentile one is NaN. Pass t0."
        )
    return kinds


def _warn_of_second_statistic(given: _Estimates, kinds: list[str]) -> None:
    dropped = len(given.finite().t) < np.isfinite(given.t).sum()
    if "stud" in kinds or (dropped and kinds != ["norm"]):
        warn(
            "as in R, the second statistic is taken for the variance of the first. If it is one, "
            "pass index=[1, 2]; if not, pass index=1."
        )


def _limits(kind: str, distribution: Distributions, tails: Floats, extras: Extras) -> Floats:
    """A row of (low, high) for each row of `tails`."""
    formula = intervals.KINDS[kind]
    return np.vstack([formula(distribution, pair, _RULES, extras) for pair in tails])


class _KnownVariance(Distributions):
    """A distribution whose standard error is the user's, and not the replicates' spread."""

    variance: float

    def std_errors(self, ddof: int = 1) -> Floats:
        return np.sqrt([[self.variance]])


def _normal_limits(scaled: _Estimates, tails: Floats) -> Floats:
    if not np.isfinite(scaled.t).all():  # R keeps a replicate that `h` makes infinite or NaN
        warn("the normal interval is NaN, since h is not finite for every replicate. Check h.")
        return np.full(tails.shape, np.nan)
    distribution = scaled.distribution()
    if scaled.var_t0 is not None:
        distribution = _KnownVariance(distribution.estimates[0], distribution.replicates)
        distribution.variance = scaled.var_t0
    return _limits("normal", distribution, tails, Extras())


def _quantile_limits(kind: str, scaled: _Estimates, tails: Floats) -> Floats:
    distribution = scaled.distribution()
    if kind != "stud":
        _warn_if_too_few(scaled.t, tails)
        return _limits("percentile" if kind == "perc" else kind, distribution, tails, Extras())
    errors = np.sqrt(c(scaled.var_t0, scaled.var_t))[None]
    _warn_if_too_few((scaled.t - scaled.t0) / errors[0, 1:], tails)
    if noise := np.sum((errors > 0) & (distribution.without_noise(errors) == 0)):
        warn(
            f"{noise} of the variances are no more than rounding error. R divides by them, and so "
            "does this, so the studentized interval may be far too wide. Return 0 for them, which "
            "leaves their replicates out."
        )
    return _limits("studentized", distribution, tails, Extras(std_errors=lambda: errors))


def _influence(result: Boot, index: Any, t: Floats | None, given: Any) -> Floats:
    if given is not None:
        return vector("L", given)
    return influence(result, result.column(1 if index is None else np.ravel(index)[0]), t)


def _bca_limits(given: _Estimates, influences: Floats, tails: Floats) -> Floats:
    distribution, acceleration = given.distribution(), intervals.acceleration(influences[None])
    if not np.isfinite(acceleration).all():
        raise InputError("the influence values are all zero, or not finite. Pass other ones as L.")
    _warn_if_too_few(given.t, tails)
    ends = np.vstack([intervals.corrected(distribution, p, _RULES, acceleration) for p in tails])
    if np.isnan(ends).any():
        raise InputError(
            'the replicates lie too far to one side of the original statistic. Use type="perc".'
        )
    return ends


def _warn_if_too_few(values: Floats, tails: Floats) -> None:
    count = np.isfinite(values).sum()
    if not count:
        warn("an interval is NaN, since no replicate is finite on its scale. Check h and index.")
    elif (count + 1) * tails.min() <= 1:
        warn(
            f"{count} replicates are too few for this level, so the extreme ones are the "
            "interval's ends. Raise R."
        )


def _shaped(hinv: Transform, ends: Floats, conf: Any) -> Any:
    mapped = vector("hinv", hinv(ends.ravel())).reshape(ends.shape)
    return mapped if np.ndim(conf) else tuple(mapped[0].tolist())
