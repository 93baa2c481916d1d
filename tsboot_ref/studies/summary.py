"""From one cell's raw rows to its figures, each with its Monte Carlo standard error."""

import math
from collections import Counter
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.studies.store import Columns

HIT, MISS, FAILED = 1, 0, -1


def hits(rows: Columns, truth: float) -> np.ndarray:
    """`HIT`, `MISS` or `FAILED` for each series. An interval includes its ends."""
    covered = (rows["low"] <= truth) & (truth <= rows["high"])
    return np.where(np.isnan(rows["low"]), FAILED, covered).astype(np.int8)


def summarise(rows: Columns, truth: float) -> dict[str, Any]:
    """Failed series are counted in `failed`, and left out of every other figure."""
    usable = ~np.isnan(rows["low"])
    low, high, estimates = (rows[name][usable] for name in ("low", "high", "estimate"))
    figures: dict[str, Any] = {"series": len(usable), "failed": int(np.sum(~usable))}
    figures["coverage"], figures["mcse"] = _share((low <= truth) & (truth <= high))
    for name, (value, error) in {
        "miss_low": _share(truth < low),
        "miss_high": _share(truth > high),
        "width": _mean(high - low),
        "bias": _mean(estimates - truth),
        "se_bias": _std_error_bias(rows["std_error"][usable], estimates),
    }.items():
        figures |= {name: value, f"{name}_mcse": error}
    notes = rows["note"]
    warnings = notes[usable & (notes != "")]
    return figures | {
        "block_length": _mean(rows["block_length"][usable])[0],
        "truth": truth,
        "failed_reps": int(rows["failed_reps"].sum()),
        "warned": len(warnings),
        "failure": _commonest(notes[~usable]),
        "warning": _commonest(warnings),
    }


def _share(events: np.ndarray) -> tuple[float, float]:
    if not len(events):
        return math.nan, math.nan
    share = float(events.mean())
    return share, math.sqrt(share * (1 - share) / len(events))


def _mean(values: Floats) -> tuple[float, float]:
    if len(values) < 2:
        return (float(values[0]) if len(values) else math.nan), math.nan
    return float(values.mean()), float(values.std(ddof=1)) / math.sqrt(len(values))


def _std_error_bias(std_errors: Floats, estimates: Floats) -> tuple[float, float]:
    """The mean bootstrap standard error over the estimates' real spread, less 1.

    Its error is by the delta method, which assumes neither normality nor independence of the two.
    """
    if len(estimates) < 2 or not np.ptp(estimates) > 0:
        return math.nan, math.nan
    spread = estimates.std(ddof=1)
    ratio = std_errors.mean() / spread
    influence = std_errors / spread - ratio * ((estimates - estimates.mean()) / spread) ** 2 / 2
    return float(ratio - 1), _mean(influence)[1]


def _commonest(notes: np.ndarray) -> str:
    return str(Counter(notes).most_common(1)[0][0]) if len(notes) else ""
