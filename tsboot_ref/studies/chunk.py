"""A worker's task: from a run of series' numbers to their raw rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample, as_sample
from tsboot_ref.inference.bootstraps import Bootstraps
from tsboot_ref.inference.doubts import Doubt, of_interval
from tsboot_ref.inference.intervals import Distributions, limits
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods import Method
from tsboot_ref.studies.bootstraps import UNLUCKY, Outcome, opened, outcomes, reason
from tsboot_ref.studies.notes import collected_warnings
from tsboot_ref.studies.series import Simulator

_UNDEFINED = "the interval is not defined on this series."


@dataclass(frozen=True)
class Recipe:
    """All that decides a series' rows, apart from the statistic and the kind of interval."""

    simulator: Simulator
    method: Method
    backend: str
    reps: int
    level: float
    convention: str
    jackknife: str


@dataclass(frozen=True)
class Measure:
    """A statistic, the store's key for each of its values, and the intervals to compute."""

    statistic: Statistic
    keys: tuple[str, ...]
    intervals: tuple[str, ...]


@dataclass(frozen=True)
class Chunk:
    """Series `first` to `first + count` of the store's folder `key`."""

    key: str
    recipe: Recipe
    measures: tuple[Measure, ...]
    first: int
    count: int


@dataclass
class _Run:
    """One series' bootstrap. `method` is None if it could not begin."""

    position: int
    method: Method | None
    outcomes: list[Outcome]
    warning: str


class Rows:
    """A chunk's raw rows: for each cell, a (value's key, interval), one entry a series."""

    def __init__(self, chunk: Chunk) -> None:
        self.cells = [(key, kind) for m in chunk.measures for kind in m.intervals for key in m.keys]
        shape = (len(self.cells), chunk.count)
        numbers = ("estimate", "std_error", "low", "high", "block_length")
        self.columns: dict[str, Any] = {name: np.full(shape, np.nan) for name in numbers}
        self.columns |= {name: np.zeros(shape, np.int32) for name in ("seed", "failed_reps")}
        self.columns["note"] = np.full(shape, "", object)

    def of(self, measure: Measure, kind: str) -> slice:
        start = self.cells.index((measure.keys[0], kind))
        return slice(start, start + len(measure.keys))


def compute(chunk: Chunk) -> Rows:
    rows, size = Rows(chunk), chunk.recipe.simulator.batch_size
    with collected_warnings() as heard:
        for number in range(chunk.first // size, (chunk.first + chunk.count - 1) // size + 1):
            _Batch(chunk, number, rows).fill(heard)
    return rows


class _Batch:
    """One batch of simulated series, of which the chunk may want only some."""

    def __init__(self, chunk: Chunk, number: int, rows: Rows) -> None:
        self.chunk, self.recipe, self.rows = chunk, chunk.recipe, rows
        simulator = chunk.recipe.simulator
        self.values = simulator.batch(number)
        self.seeds = simulator.seeds(number, self.recipe.backend)
        #: The column of `rows` for the batch's first series.
        self.shift = number * simulator.batch_size - chunk.first

    def fill(self, heard: list[str]) -> None:
        wanted = range(max(0, -self.shift), min(len(self.values), self.chunk.count - self.shift))
        runs = [self._run(position, heard) for position in wanted]
        columns, span = (
            self.rows.columns,
            slice(wanted.start + self.shift, wanted.stop + self.shift),
        )
        columns["seed"][:, span] = self.seeds[wanted.start : wanted.stop]
        columns["block_length"][:, span] = np.array(
            [run.method and run.method.used_block_length() for run in runs], float
        )
        for index, measure in enumerate(self.chunk.measures):
            for alike in self._alike(runs, index):
                self._fill_intervals(measure, alike, [run.outcomes[index] for run in alike])
            self._fill_errors(measure, runs, index)

    def _run(self, position: int, heard: list[str]) -> _Run:
        recipe, measures = self.recipe, self.chunk.measures
        statistics = [measure.statistic for measure in measures]
        heard.clear()
        try:
            sample, method, source = opened(
                recipe.simulator.process.labelled(as_sample(self.values[position])),
                recipe.method,
                recipe.backend,
                recipe.reps,
                self.seeds[position],
            )
        except UNLUCKY as error:
            return _Run(position, None, [Outcome(s, error=reason(error)) for s in statistics], "")
        warning = "".join(heard[:1])
        studentized = any("studentized" in measure.intervals for measure in measures)
        block = method.dependence_length(sample.n) if studentized else None
        found = outcomes(sample, source, statistics, block)
        for measure, outcome in zip(measures, found, strict=True):
            if not outcome.error and outcome.estimate.size != len(measure.keys):
                raise InputError(
                    f"the statistic changed shape, from {len(measure.keys)} values to "
                    f"{outcome.estimate.size}. It must return as many for every series."
                )
        return _Run(position, method, found, warning)

    def _block(self, run: _Run) -> float:
        assert run.method
        return run.method.dependence_length(self.recipe.simulator.n)

    def _alike(self, runs: list[_Run], index: int) -> Iterator[list[_Run]]:
        """The successful runs, in groups whose jackknives have the same shape."""
        groups = defaultdict(list)
        for run in runs:
            if not run.outcomes[index].error:
                groups[round(self._block(run))].append(run)
        yield from groups.values()

    def _bootstraps(self, runs: list[_Run], found: list[Outcome]) -> Bootstraps:
        series = self.values[[run.position for run in runs]]
        table = Distributions(
            np.concatenate([outcome.estimate for outcome in found]),
            np.ascontiguousarray(np.concatenate([outcome.replicates for outcome in found])),
        )
        return Bootstraps(
            found[0].statistic,
            series,
            self.recipe.simulator.process.labelled(Sample(series[0])),
            [run.method for run in runs if run.method],
            self.recipe.simulator.n,
            table,
            # They were found in the same pass as the replicates, always by deleting blocks.
            lambda block: np.concatenate([outcome.std_errors for outcome in found]),
        )

    def _fill_intervals(self, measure: Measure, runs: list[_Run], found: list[Outcome]) -> None:
        recipe, width = self.recipe, len(measure.keys)
        bootstraps = self._bootstraps(runs, found)
        table = bootstraps.distributions
        shared = {
            "estimate": table.estimates,
            "std_error": table.std_errors(),
            "failed_reps": recipe.reps - table.counts,
        }
        earlier = np.array([run.warning for run in runs], object).repeat(width)
        places = np.array([run.position + self.shift for run in runs])
        for kind in measure.intervals:
            ends, reasons = self._interval(bootstraps, kind, runs[0])
            notes = earlier.copy()
            for doubt in reversed(reasons):
                notes[doubt.rows & (earlier == "")] = doubt.general_message
            failed = ~(np.isfinite(ends).all(axis=1) & np.isfinite(table.estimates[:, 0]))
            ends[failed], notes[failed] = np.nan, _UNDEFINED
            own = {"low": ends[:, 0], "high": ends[:, 1], "note": notes}
            cells = self.rows.of(measure, kind)
            for name, values in (shared | own).items():
                self.rows.columns[name][cells, places] = values.reshape(-1, width).T

    def _interval(self, found: Bootstraps, kind: str, first: _Run) -> tuple[Floats, list[Doubt]]:
        recipe = self.recipe
        deleted = round(self._block(first)) if recipe.jackknife == "block" else 1
        extras = found.extras(kind, recipe.convention, deleted)
        try:
            ends = limits(found.distributions, recipe.level, kind, recipe.convention, extras=extras)
        except InputError:  # "auto" chose blocks too long for this kind
            return np.full((len(found.distributions.counts), 2), np.nan), []
        return ends, of_interval(found, ends, kind, extras)

    def _fill_errors(self, measure: Measure, runs: list[_Run], index: int) -> None:
        for run in runs:
            if error := run.outcomes[index].error:
                for kind in measure.intervals:
                    cells = self.rows.of(measure, kind)
                    self.rows.columns["note"][cells, run.position + self.shift] = error
