"""Reasons to think that resamples do not stand for the series, and so that an interval misleads."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.bootstraps import Bootstraps
from tsboot_ref.inference.intervals import (
    FROM_SERIES,
    SHARE_OF_SIZE,
    Distributions,
    Extras,
    both_limits,
    opened,
)
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.inference.statistics.moments import Mean
from tsboot_ref.methods import IndexMethod

_FEWEST_BLOCKS = 3  # which "auto" reaches on short series, and never passes
_OFF_CENTRE = 0.5  # standard errors
_NUDGE, _NUDGES = 1e-13, 4

_OTHER_LENGTH = (
    "the resamples' length differs from the series'{}, so their spread is that of another sample "
    "size. Leave out length, or use conf_int(rescale=True)."
)
_NOT_RESCALABLE = (
    "the resamples' length differs from the series'{}, and this statistic's error does not shrink "
    "with the square root of the length, so rescale=True cannot mend that. Leave out length."
)
_FEW_BLOCKS = (
    "there are too few blocks{}, so resamples barely differ from the series and spread too "
    f"little. Use a block length of at most n/{_FEWEST_BLOCKS}, and better far less."
)
_NO_TREND = (
    "this method scrambles time, so the replicates stand for 'no trend', and their interval is "
    "not one for the trend. Test for a trend with p_value() (--null 0). For an interval, resample "
    "the residuals round the trend (the Residual method)."
)
_TREND_KEPT = (
    "this method keeps the trend in every resample, so the estimate's rank among them tests "
    "nothing. Leave out kind, or use blocks of the series itself."
)
_SURROGATES = (
    "these resamples are surrogates: the replicates stand for a null hypothesis, and their "
    "interval is not one for the statistic. Test it with p_value() (--null 0), or use blocks."
)
_MEANS_ONLY = (
    "on its own this method is valid for a mean only, since its weights change the distribution of "
    "the values. Use plain blocks, or make it the resampler of a model's residuals."
)
_NO_WIDTH = (
    "the interval has no width{}, which does not mean that the estimate is exact. Either the data "
    "have too many ties for this statistic, or the method keeps it fixed. Use a smoother "
    "statistic, such as the mean for a median, or another method."
)
_NOT_CENTRED = (
    "the replicates' centre is far from the estimate{}, so the resamples do not reproduce this "
    "statistic, and the interval is misplaced. "
)
_WAY_OUT_OF_BLOCKS = (
    "Joins between blocks shrink an autocorrelation: use the calibrated interval, longer blocks, "
    "or the Autoregressive method. Blocks also scramble a trend: test for one with "
    "p_value(kind='rank')."
)
WAY_OUT_OF_MODEL = "The method's model misses it: use blocks, another model, or logs."
_OUT_OF_BOUNDS = (
    "a limit lies outside what the statistic can be{}. Use the percentile interval, which "
    "stays inside."
)
_UNTRUSTED = "the calibrated interval cannot be trusted here: "
_TIED = (
    "it has no width, since so many values tie. Use a smoother statistic, such as the mean for a "
    "median."
)
_NO_STD_ERROR = (
    "{} replicates have no positive standard error, and are left out of the studentized interval. "
    "Use another kind of interval if they are many."
)


@dataclass(frozen=True)
class Doubt:
    """One reason, and the `rows` of the distributions to which it applies."""

    rows: np.ndarray
    #: The message, with a place for `figures` of a row.
    template: str
    figures: Callable[[int], str] = lambda row: ""
    #: What takes that place in a study, which counts equal messages.
    in_general: str = ""

    @property
    def general_message(self) -> str:
        return self.template.format(self.in_general)

    def message(self, labels: list[str] | None) -> str:
        """With the figures of the first row to which it applies."""
        first, *others = np.flatnonzero(self.rows).tolist()
        text = self.template.format(self.figures(first))
        if labels is None or (others and self.rows.all()):
            return text
        return f"for {labels[first]!r}{f' and {len(others):,} more' * bool(others)}, {text}"


def of_interval(
    found: Bootstraps, both: Floats, kind: str, extras: Extras, tail: str = "two"
) -> list[Doubt]:
    """Every reason to doubt an interval, but the resamples' length. `both` has both its ends."""
    if kind in FROM_SERIES:
        return _of_calibrations(found, both)
    return [
        *_of_resamples(found, both),
        *of_bounds(found.statistic, found.distributions, opened(both, tail)),
        *_of_std_errors(found, kind, extras),
    ]


def of_inversion(found: Bootstraps, kind: str, extras: Extras, rows: np.ndarray) -> list[Doubt]:
    """The reasons to doubt the p-values of these `rows`, which invert this kind of interval."""
    both = both_limits(found.distributions, 0.95, kind, "r", "two", extras)
    if kind in FROM_SERIES:
        reasons = _of_calibrations(found, both)
    else:
        reasons = [*_of_resamples(found, both), *_of_std_errors(found, kind, extras)]
    return _among(rows, reasons)


def of_ranking(found: Bootstraps, rows: np.ndarray) -> list[Doubt]:
    """The reasons to doubt the p-values of these `rows`, which rank the estimate."""
    trend = np.resize(found.statistic.measures_trend(found.sample), len(rows))
    kept = Doubt(trend & ~found.stands_for_null, _TREND_KEPT)
    return _among(rows, [kept, *of_blocks(found.sample.n, found.block_lengths, len(rows))])


def _among(rows: np.ndarray, doubts: list[Doubt]) -> list[Doubt]:
    return [replace(one, rows=one.rows & rows) for one in doubts if (one.rows & rows).any()]


def of_length(found: Bootstraps, kind: str | None, rescaled: bool = False) -> Iterator[Doubt]:
    n, mendable = found.sample.n, found.statistic.root_n_rate
    if found.length != n and kind not in FROM_SERIES and not (rescaled and mendable):
        yield Doubt(
            np.ones(len(found.distributions.counts), bool),
            _OTHER_LENGTH if mendable else _NOT_RESCALABLE,
            lambda row: f" ({found.length:,} against {n:,})",
        )


def _of_calibrations(found: Bootstraps, limits: Floats) -> list[Doubt]:
    tied = np.where(limits[:, 0] == limits[:, 1], _TIED, "")
    reasons = np.array(
        [one.doubt or tie for one, tie in zip(found.calibrations, tied, strict=True)]
    )
    return [Doubt(reasons == why, _UNTRUSTED + why) for why in dict.fromkeys(reasons) if why]


def most_basic(doubts: Iterable[Doubt]) -> Iterator[Doubt]:
    """For each row only the first doubt that applies, since it causes the later ones."""
    explained: np.ndarray | bool = False
    for doubt in doubts:
        if np.count_nonzero(rows := doubt.rows > explained):
            explained = explained | rows
            yield replace(doubt, rows=rows)


def _of_resamples(found: Bootstraps, limits: Floats) -> Iterator[Doubt]:
    """`limits` has both ends."""
    method, doubts = found.methods[0], list[Doubt]()
    if np.count_nonzero(found.stands_for_null):
        doubts.append(
            Doubt(found.stands_for_null, _SURROGATES if method.stands_for_null else _NO_TREND)
        )
    # Nothing shows whether a user's function is a mean.
    if method.for_means_only and not isinstance(found.statistic, Mean | Function):
        doubts.append(Doubt(np.ones(len(limits), bool), _MEANS_ONLY))
    doubts += of_blocks(found.sample.n, found.block_lengths, len(limits))
    doubts += of_width(_has_no_width(found, limits[:, 1] - limits[:, 0]), limits)
    way_out = _WAY_OUT_OF_BLOCKS if isinstance(method, IndexMethod) else WAY_OUT_OF_MODEL
    return most_basic([*doubts, *of_centre(found.distributions, way_out)])


def of_blocks(n: int, block_lengths: Sequence[float], rows: int) -> Iterator[Doubt]:
    """`block_lengths` has one for each series, and each series has an equal share of the `rows`."""
    longest = math.ceil(n / _FEWEST_BLOCKS)
    if max(block_lengths) > longest:
        sizes = np.repeat(block_lengths, rows // len(block_lengths))
        yield Doubt(
            sizes > longest,
            _FEW_BLOCKS,
            lambda row: f" ({n:,} observations in blocks of {sizes[row]:.4g})",
        )


def of_width(has_none: np.ndarray, limits: Floats) -> Iterator[Doubt]:
    if np.count_nonzero(has_none):
        yield Doubt(has_none, _NO_WIDTH, lambda row: f" (both ends are {limits[row, 0]:.6g})")


def of_centre(table: Distributions, way_out: str) -> Iterator[Doubt]:
    if np.count_nonzero(far := table.least_offsets > _OFF_CENTRE):
        yield Doubt(far, _NOT_CENTRED + way_out, lambda row: _how_far(table, row))


def _how_far(table: Distributions, row: int) -> str:
    mean, estimate = table.means[row, 0], table.estimates[row, 0]
    apart = abs(mean - estimate) / table.std_errors()[row, 0]
    return f" (their mean, {mean:.6g}, is {apart:.1f} standard errors from {estimate:.6g})"


def of_bounds(statistic: Statistic, table: Distributions, limits: Floats) -> Iterator[Doubt]:
    """The open end of a one-sided interval is no limit."""
    least, most = statistic.bounds
    if math.isinf(least) and math.isinf(most):
        return
    slack = table.rounding
    outside = np.isfinite(limits) & ((limits < least - slack) | (limits > most + slack))

    def figures(row: int) -> str:
        limit = limits[row][outside[row]][0]
        side = f"below {least:g}" if limit < least else f"above {most:g}"
        return f" (it is {limit:.4g}, and {statistic.name} cannot be {side})"

    if np.count_nonzero(outside):
        yield Doubt(outside[:, 0] | outside[:, 1], _OUT_OF_BOUNDS, figures)


def _of_std_errors(found: Bootstraps, kind: str, extras: Extras) -> Iterator[Doubt]:
    if kind != "studentized":
        return
    positive = extras.std_errors()[:, 1:] > 0
    unusable = np.asarray((~positive & found.distributions.finite).sum(axis=1))
    if unusable.any():
        reps = found.distributions.replicates.shape[1]
        yield Doubt(unusable > 0, _NO_STD_ERROR, lambda row: f"{unusable[row]} of {reps}", "some")


def _has_no_width(found: Bootstraps, widths: Floats) -> np.ndarray:
    widths = np.abs(widths)
    none = widths <= found.distributions.rounding[:, 0]
    tiny = widths <= SHARE_OF_SIZE * found.largest_value
    if not np.count_nonzero(tiny & ~none):
        return none
    # When the estimate is 0, as for a centred series' mean, it gives no scale for rounding error.
    # So see how far the statistic moves when the data's last digits do.
    nudges = 1 + _NUDGE * np.random.default_rng(0).normal(size=(_NUDGES, *found.series.shape[1:]))
    moved = [found.statistic.on_values(x * nudges, found.sample) for x in found.series]
    return np.asarray(none | tiny & (widths <= np.ptp(np.hstack(moved), axis=0)))
