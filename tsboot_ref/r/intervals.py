"""R's `boot.ci` for a time-series result (Davison and Hinkley 1997, chapter 5)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from tsboot_ref.base.arguments import choice, probability
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.inference.quantiles import normal_scale
from tsboot_ref.r import printing
from tsboot_ref.r.result import TsBoot, require_result
from tsboot_ref.r.summaries import var
from tsboot_ref.r.vectors import vector

Transform = Callable[[Any], Any]

_ATTRIBUTES = {"norm": "normal", "basic": "basic", "stud": "student", "perc": "percent"}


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


def _unchanged(t: Any) -> Any:
    return t


def boot_ci(
    boot_out: TsBoot,
    conf: Any = 0.95,
    type: Any = "all",
    index: Any = None,
    var_t0: float | None = None,
    var_t: Any = None,
    t0: float | None = None,
    t: Any = None,
    *,
    h: Transform = _unchanged,
    hdot: Transform = np.ones_like,
    hinv: Transform = _unchanged,
) -> BootCi | None:
    """R's `boot.ci`. `type` is "all", or any of "norm", "basic", "stud" and "perc".

    `index` counts from 1: the statistic, and optionally the one that holds its variance. Limits
    are found on the scale of `h`, whose derivative is `hdot`, and mapped by `hinv`. As in R,
    equal replicates give None.
    """
    levels = np.array([probability("conf", level) for level in vector("conf", conf).tolist()])
    if not levels.size:
        raise InputError("conf must hold at least one level.")
    asked = [choice("type", word, ("all", *_ATTRIBUTES, "bca")) for word in np.ravel(type).tolist()]
    given = _chosen(require_result(boot_out), index, t0, t, var_t0, var_t)
    if not _can_give_intervals(given):
        return None
    kinds = _kinds(asked, given)
    if index is None and var_t is None and given.var_t is not None:
        _warn_of_second_statistic(given, kinds)
    tails = np.column_stack([1 - levels, 1 + levels]) / 2
    with np.errstate(all="ignore"):
        scaled = given.finite().transformed(h, hdot)
        found = {kind: _quantile_limits(kind, scaled, tails) for kind in kinds if kind != "norm"}
        if "norm" in kinds:
            # R's normal interval never takes a variance from the statistic itself.
            own = _Estimates(given.t0, given.t, None if var_t0 is None else given.var_t0, None)
            found["norm"] = _normal_limits(own.finite().transformed(h, hdot), tails)
        intervals = {_ATTRIBUTES[k]: _shaped(hinv, ends, conf) for k, ends in found.items()}
        return BootCi(len(scaled.t), _one("hinv", hinv(scaled.t0)), conf, **intervals)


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


def _chosen(result: TsBoot, index: Any, t0: Any, t: Any, var_t0: Any, var_t: Any) -> _Estimates:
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


def _kinds(asked: list[str], given: _Estimates) -> list[str]:
    has_variances = given.var_t0 is not None and given.var_t is not None
    if "bca" in asked:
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
    kinds = [kind for kind in kinds if kind != "stud" or has_variances]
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


def _normal_limits(scaled: _Estimates, tails: Floats) -> Floats:
    variance = var(scaled.t) if scaled.var_t0 is None else scaled.var_t0
    return np.asarray(2 * scaled.t0 - scaled.t.mean() + np.sqrt(variance) * ndtri(tails))


def _quantile_limits(kind: str, scaled: _Estimates, tails: Floats) -> Floats:
    if kind == "perc":
        return _quantiles(scaled.t, tails)
    if kind == "basic":
        return 2 * scaled.t0 - _quantiles(scaled.t, tails[:, ::-1])
    assert scaled.var_t0 is not None and scaled.var_t is not None
    pivots = (scaled.t - scaled.t0) / np.sqrt(scaled.var_t)
    return np.asarray(scaled.t0 - np.sqrt(scaled.var_t0) * _quantiles(pivots, tails[:, ::-1]))


def _quantiles(values: Floats, tails: Floats) -> Floats:
    ordered = np.sort(values[np.isfinite(values)])
    if not len(ordered):
        warn("an interval is NaN, since no replicate is finite on its scale. Check h and index.")
        return np.full(tails.shape, np.nan)
    if (len(ordered) + 1) * tails.min() <= 1:
        warn(
            f"{len(ordered)} replicates are too few for this level, so the extreme ones are the "
            "interval's ends. Raise R."
        )
    found = normal_scale(ordered[None], np.array([len(ordered)]), tails.reshape(1, -1))
    return found.reshape(tails.shape)


def _shaped(hinv: Transform, ends: Floats, conf: Any) -> Any:
    mapped = vector("hinv", hinv(ends.ravel())).reshape(ends.shape)
    return mapped if np.ndim(conf) else tuple(mapped[0].tolist())
