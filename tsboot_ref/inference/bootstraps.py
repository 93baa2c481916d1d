"""From replicates to all that an interval needs, for `Result` and for studies alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference import intervals
from tsboot_ref.inference.calibrated import Calibration, calibrate
from tsboot_ref.inference.intervals import Distributions, Extras
from tsboot_ref.inference.jackknife import jackknife_values
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods import Method


@dataclass(frozen=True, eq=False)
class Bootstraps:
    """One statistic, bootstrapped on each of m series of one shape.

    `distributions` has a row for each of the k values of each series in turn.
    """

    statistic: Statistic
    #: Of shape (m, n) or (m, n, columns). `sample` gives their time axis and column names.
    series: Floats
    sample: Sample
    #: As they ran on each series. Their dependence lengths round to the same number.
    methods: Sequence[Method]
    length: int
    distributions: Distributions
    #: For a jackknife's block length, (m k, 1 + reps): the estimate's, then each replicate's.
    raw_std_errors: Callable[[float], Floats]
    _jackknives: dict[float, Floats] = field(default_factory=dict)

    @cached_property
    def _dependence_lengths(self) -> list[float]:
        return [method.dependence_length(self.sample.n) for method in self.methods]

    @cached_property
    def _blocks(self) -> Floats:
        width = len(self.distributions.counts) // len(self.series)
        return self.sample.n / np.repeat(self._dependence_lengths, width)

    @cached_property
    def block_lengths(self) -> list[float]:
        """For each series, the (mean) length of the blocks drawn, or 0 if none are."""
        return [method.used_block_length() or 0 for method in self.methods]

    @cached_property
    def largest_value(self) -> float:
        return float(np.abs(self.series).max())

    @cached_property
    def stands_for_null(self) -> np.ndarray:
        """For each row, whether its replicates show a null hypothesis rather than an error."""
        method, rows = self.methods[0], len(self.distributions.counts)
        if method.stands_for_null or method.keeps_time:
            return np.full(rows, method.stands_for_null)
        return np.resize(self.statistic.measures_trend(self.sample), rows)

    def extras(self, kind: str, convention: str, jackknife_block: int | None = None) -> Extras:
        """All that `kind` may need beyond the replicates."""
        rules = intervals.CONVENTIONS[choice("convention", convention, intervals.CONVENTIONS)]
        usual = self._dependence_lengths[0] if rules.deletes_blocks or kind != "bca" else 1
        deleted = jackknife_block or usual
        return Extras(
            self._blocks,
            lambda: self._jackknife(deleted),
            lambda: self.distributions.without_noise(self.raw_std_errors(deleted)),
            lambda: self.calibrations,
        )

    @cached_property
    def calibrations(self) -> list[Calibration]:
        """One for each row."""
        estimates = self.distributions.estimates.reshape(len(self.series), -1)
        return [
            each
            for values, estimate in zip(self.series, estimates, strict=True)
            for each in calibrate(self.statistic, self.sample.with_values(values), estimate)
        ]

    def _jackknife(self, block: float) -> Floats:
        if block not in self._jackknives:
            values = jackknife_values(self.statistic, self.series, self.sample, block)
            by_value = np.ascontiguousarray(values.transpose(0, 2, 1))
            self._jackknives[block] = by_value.reshape(-1, values.shape[1])
        return self._jackknives[block]

    def rescaled(self) -> "Bootstraps":
        """As if the resamples had the series' length: deviations times √(length / n)."""
        factor, table = math.sqrt(self.length / self.sample.n), self.distributions
        if factor == 1:
            return self

        def std_errors(block: float) -> Floats:
            errors = self.raw_std_errors(block)
            return np.hstack([errors[:, :1], factor * errors[:, 1:]])

        replicates = table.estimates + factor * (table.replicates - table.estimates)
        scaled = Distributions(table.estimates[:, 0], replicates)
        return replace(self, distributions=scaled, raw_std_errors=std_errors)
