"""The warnings of `Result.conf_int`, for `boot_ci`. R gives none of them, and no digit changes."""

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import warn
from tsboot_ref.inference import doubts
from tsboot_ref.inference.intervals import Distributions
from tsboot_ref.inference.statistics import Statistic, as_statistic
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.r.result import Replicates, TsBoot

_WAY_OUT_OF_BLOCKS = (
    "Joins between blocks shrink an autocorrelation: use a larger l. Blocks also scramble a trend, "
    "so its replicates stand for 'no trend': test it by the rank of t0 among t."
)
_NO_TREND = (
    "these resamples scramble time, so the replicates stand for 'no trend', and their interval is "
    "not one for the trend. Test for a trend by the rank of t0 among t, as "
    "bootstrap(...).p_value() does."
)
_WAY_OUT_OF_BOOT = "Check the statistic and sim."


def warn_of_doubts(
    result: Replicates, table: Distributions, ends: Floats, column: int | None
) -> None:
    """`ends` has a row for each interval of the one distribution in `table`.

    `column` says which of the result's values this is, unless it was given or transformed.
    """
    lines, reasons, way_out = [], list[doubts.Doubt](), _WAY_OUT_OF_BOOT
    if isinstance(result, TsBoot):
        scheme, n = result.scheme, result.scheme.series.n
        if scheme.n_sim != n and scheme.sim != "scramble":
            lines.append(
                f"n_sim differs from the series' length ({scheme.n_sim:,} against {n:,}), so the "
                "replicates' spread is that of another sample size. Leave out n_sim, or use "
                "bootstrap(...).conf_int(rescale=True)."
            )
        if column is not None and not scheme.ran_gen and _measures_trend(result, column):
            reasons.append(doubts.Doubt(np.ones(1, bool), _NO_TREND))
        reasons += doubts.of_blocks(n, [scheme.l if scheme.method else 0], 1)
        copies = scheme.method and not scheme.ran_gen
        way_out = _WAY_OUT_OF_BLOCKS if copies else doubts.WAY_OUT_OF_MODEL
    flat = ends[np.abs(ends[:, 1] - ends[:, 0]) <= table.rounding.item()]
    reasons += doubts.of_width(np.array([len(flat) > 0]), flat)
    reasons = [*doubts.most_basic([*reasons, *doubts.of_centre(table, way_out)])]
    if column is not None and isinstance(result, TsBoot):
        widest = np.array([[np.fmin.reduce(ends[:, 0]), np.fmax.reduce(ends[:, 1])]])
        reasons += doubts.of_bounds(_named(result), table, widest)
    if lines := lines + [reason.message(None) for reason in reasons]:
        warn("\n".join(lines))


def _measures_trend(result: TsBoot, column: int) -> bool:
    statistic = _named(result)
    if isinstance(statistic, Function):
        return False
    return bool(np.resize(statistic.measures_trend(result.scheme.series.checked()), column + 1)[-1])


def _named(result: TsBoot) -> Statistic:
    statistic = as_statistic(result.statistic)
    return statistic.twin or statistic if isinstance(statistic, Function) else statistic
