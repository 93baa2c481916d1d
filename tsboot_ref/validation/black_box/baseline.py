"""A stored distribution of replicates, and whether new replicates still follow it."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike, json_text, read_document, write_file
from tsboot_ref.validation.checks.distribution import largest_gap
from tsboot_ref.validation.findings import Comparison, Finding, Measurement, judge
from tsboot_ref.validation.summary import ROUNDING, shape_of

FORMAT = 1
#: The chance that unchanged code fails, and that a change of the stated size passes.
FALSE_ALARM, MISS = 1e-4, 0.05
_QUANTILES, _DECIMALS = 200, 4
_TESTS_A_COLUMN = 3
_WHO = Comparison("", "the replicates", "the baseline", "recorded")


@dataclass(frozen=True)
class Column:
    """One statistic's replicates, in brief."""

    mean: float
    std: float
    kurtosis: float
    #: Evenly spaced order statistics, in standard deviations from the mean.
    quantiles: list[float]

    @classmethod
    def of(cls, values: Floats) -> Self:
        shape = shape_of(values, np.asarray(_rounding(float(values.mean()))))
        std, kurtosis = shape["standard error"].values, shape["kurtosis of the mean"].values
        ranks = (np.arange(_QUANTILES) * 2 + 1) * len(values) // (2 * _QUANTILES)
        scores = (np.sort(values)[ranks] - values.mean()) / (std or 1.0)
        return cls(
            float(values.mean()), float(std), float(kurtosis), scores.round(_DECIMALS).tolist()
        )

    @property
    def spread_variance(self) -> float:
        """The variance of the log standard deviation, times the number of replicates."""
        return max(self.kurtosis - 1, 1) / 4


def _rounding(level: float) -> float:
    return 64 * float(np.finfo(float).eps) * abs(level) + 1e-150


def as_table(replicates: Any) -> Floats:
    """Replicates, or a `Result`'s, as (reps, statistics)."""
    try:
        values = np.asarray(getattr(replicates, "replicates", replicates), float)
    except (TypeError, ValueError):
        raise InputError(f"replicates must be numbers; got {replicates!r:.60}.") from None
    if values.ndim not in (1, 2) or len(values) < 2 or values.size == 0:
        raise InputError(f"replicates must have shape (reps,) or (reps, k); got {values.shape}.")
    if not np.isfinite(values).all():
        raise InputError("replicates must be finite, but some are missing or infinite.")
    return values.reshape(len(values), -1)


@dataclass(frozen=True)
class Baseline:
    reps: int
    columns: list[Column]

    @classmethod
    def of(cls, table: Floats) -> Self:
        return cls(len(table), [Column.of(values) for values in table.T])

    @classmethod
    def read(cls, path: PathLike) -> Self:
        document = read_document(path, "baseline", FORMAT)
        try:
            baseline = cls(document["reps"], [Column(**column) for column in document["columns"]])
            if baseline._is_sound():
                return baseline
        except (KeyError, TypeError, ValueError):
            pass
        raise InputError(f"the baseline {path} is damaged. Restore it, or make it again.")

    def _is_sound(self) -> bool:
        numbers = np.array([[c.mean, c.std, c.kurtosis, *c.quantiles] for c in self.columns])
        return bool(
            isinstance(self.reps, int)
            and self.reps > 1
            and numbers.shape[1:] == (3 + _QUANTILES,)
            and np.isfinite(numbers).all()
            and (numbers[:, 1:3] >= 0).all()
            and (np.diff(numbers[:, 3:]) >= 0).all()
        )

    def write(self, path: PathLike) -> None:
        write_file(path, json_text({"format": FORMAT, **asdict(self)}, indent=None))

    def require_power(self, reps: int, change: float) -> None:
        """Refuse counts at which a test must either raise false alarms or miss the change."""
        tests = _TESTS_A_COLUMN * len(self.columns)
        errors = 1.05 * -(ndtri(FALSE_ALARM / tests / 2) + ndtri(MISS))  # since errors vary too
        variance = max(column.spread_variance for column in self.columns)
        each = 2 * variance * (errors / math.log1p(change)) ** 2
        if 1 / self.reps + 1 / reps > 2 / each:
            raise InputError(
                f"{min(reps, self.reps):,} replicates cannot tell a {100 * change:g}% change in "
                f"spread from chance. Use at least {math.ceil(1.1 * each / 100) * 100:,} for both "
                "the baseline and the test, or allow a larger change."
            )

    def compare(self, table: Floats, change: float) -> list[Finding]:
        """Findings on the mean, the spread and the whole distribution of each statistic."""
        if table.shape[1] != len(self.columns):
            message = f"there are {table.shape[1]} statistics, and were {len(self.columns)}."
            return [_WHO.finding("distribution", "differ", "shape", message)]
        self.require_power(len(table), change)
        measured = [
            (replace(_WHO, series=f"statistic {at}"), measurement)
            for at, stored in enumerate(self.columns)
            for measurement in _measure(stored, self.reps, table[:, at], change)
        ]
        # Differing takes strong evidence. Agreeing takes only an interval inside the margin.
        bounded = judge([(who, replace(m, p_value=1.0)) for who, m in measured], MISS)
        return [
            strict if strict.outcome == "differ" else loose
            for strict, loose in zip(judge(measured, FALSE_ALARM), bounded, strict=True)
        ]


def _measure(old: Column, old_reps: int, values: Floats, change: float) -> list[Measurement]:
    new, reps = Column.of(values), len(values)
    size = 1 / (1 / old_reps + 1 / reps)
    # A statistic that never varies is held to its value, up to rounding.
    floor = 1e3 * _rounding(old.mean)
    old_std, new_std = max(old.std, floor), max(new.std, floor)
    stored = old.mean + old.std * np.array(old.quantiles)
    tolerance = (10.0**-_DECIMALS + ROUNDING) * old.std + floor
    sketched = 0.5 / _QUANTILES + 1 / old_reps  # how far the quantiles may lie from all replicates
    gap = max(largest_gap(np.sort(values), stored, tolerance) - sketched, 0.0)

    def one(check: str, quantity: str, numbers: tuple[float, ...], **more: Any) -> Measurement:
        difference, error, margin = np.array(numbers)[:, None]
        return Measurement(check, quantity, difference, np.zeros(1), error, margin, reps, **more)

    spread_error = math.sqrt(old.spread_variance / old_reps + new.spread_variance / reps)
    return [
        one(
            "moments",
            "mean",
            ((new.mean - old.mean) / old_std, 1 / math.sqrt(size), 2 * change),
            sentence=f"the mean is {new.mean:.6g}, and was {old.mean:.6g}: a shift of "
            "{observed} standard deviations ({interval}).",
        ),
        one(
            "moments",
            "standard deviation",
            (math.log(new_std / old_std), spread_error, math.log1p(change)),
            sentence=f"the standard deviation is {new.std:.4g}, and was {old.std:.4g}: a change "
            f"of {new_std / old_std - 1:+.1%}.",
        ),
        one(
            "distribution",
            "distribution",
            (gap, 0.5 / math.sqrt(size), 1.5 * change),
            p_value=2 * math.exp(-2 * size * gap**2),
            bounded=True,
            sentence="the distribution function has moved by up to {observed} ({interval}).",
        ),
    ]
