"""Lay a study out as cells, trying each setting once so that mistakes show before any work."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

import tsboot_ref
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.intervals import FROM_STD_ERROR
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.source import Source
from tsboot_ref.studies.bootstraps import UNLUCKY, opened, reason
from tsboot_ref.studies.chunk import Measure, Recipe
from tsboot_ref.studies.fingerprint import fingerprint
from tsboot_ref.studies.notes import collected_warnings
from tsboot_ref.studies.rates import method_at, method_label
from tsboot_ref.studies.series import Simulator
from tsboot_ref.studies.study import Study
from tsboot_ref.studies.targets import targets

# What fails on this many series in a row is a mistake, and not bad luck.
_TRIAL_SERIES = 50
_TRIAL_REPS = 2
_NEED_TWO_BLOCKS = ("t", "studentized", "bca")

Cell = dict[str, Any]


@dataclass(frozen=True)
class Group:
    """The cells that share their resamples, and so a folder of the store."""

    key: str
    recipe: Recipe
    measures: tuple[Measure, ...]
    #: Series a chunk: enough to be worth a file, few enough that a kill loses little.
    chunk_size: int


@dataclass(frozen=True)
class _Probe:
    """A statistic as it applies to one process and length."""

    measure: Measure
    cells: list[Cell]
    has_shortcut: bool


def lay_out(study: Study) -> tuple[list[Group], list[Cell]]:
    """The groups to compute, and each cell's labels, true value and place in the store."""
    groups, cells = {}, []
    _require_room(study)
    with collected_warnings():
        for process, n in product(study.processes, study.n):
            simulator = Simulator(study.seed, process, n)
            _require_repeatable(simulator)
            probes = [_probe(study, simulator, *named) for named in study.statistics.items()]
            for method, backend in product(study.methods, study.backends):
                group, labels = _group(study, simulator, method, backend, probes)
                groups[group.key] = group  # two rates may come to the same length
                cells += [
                    {"process": process.label, "n": n, "interval": kind} | labels | cell
                    for probe in probes
                    for cell, kind in product(probe.cells, study.intervals)
                ]
    _require_distinct_labels(cells)
    _warn_of_few_replicates(study)
    if study.published:
        for cell, figure in zip(cells, study.published.figures_for(cells), strict=True):
            cell["published"] = figure
    return list(groups.values()), cells


def _require_room(study: Study) -> None:
    require_memory(100 * max(study.n), f"a series of {max(study.n):,}", "Use a smaller n.")
    batch = Simulator(study.seed, study.processes[0], min(study.n)).batch_size
    values = len(study.statistics)
    require_memory(64 * batch * values * study.reps, "a batch's replicates", "Ask for fewer reps.")
    rows = study.series * values * len(study.intervals)
    require_memory(200 * rows, "one setting's raw rows", "Ask for fewer series.")


def _require_repeatable(simulator: Simulator) -> None:
    if not np.array_equal(simulator.batch(0), simulator.batch(0), equal_nan=True):
        raise InputError(
            f"the process {simulator.process.label} gave different series for the same seed. "
            "Draw every random number from the rng that it is given."
        )


def _probe(study: Study, simulator: Simulator, name: str, statistic: Statistic) -> _Probe:
    errors = []
    for number in range(_TRIAL_SERIES):
        sample = Sample(simulator.series(number))
        try:
            bound, estimate = statistic.bound(sample)
        except UNLUCKY as error:
            errors.append(reason(error))
            continue
        found = targets(name, bound, sample, simulator.process)
        # The estimate also tells of a change that the code does not show, as in a file it reads.
        digest = fingerprint(statistic, _rounded(estimate))[:12]
        keys = tuple(f"{target.label} {digest}" for target in found)
        cells = [
            {"statistic": t.label, "truth": t.truth, "basis": t.basis, "value_key": key}
            for t, key in zip(found, keys, strict=True)
        ]
        measure = Measure(statistic, keys, tuple(study.intervals))
        return _Probe(measure, cells, bound.on_blocks(sample) is not None)
    raise InputError(f"{name} at n = {simulator.n}: {errors[0]}")


def _group(
    study: Study, simulator: Simulator, method: Method | str, backend: str, probes: list[_Probe]
) -> tuple[Group, Cell]:
    label, n = method_label(method), simulator.n
    settings = study.reps, study.level, study.convention, str(study.jackknife)
    try:
        recipe = Recipe(simulator, method_at(method, n), backend, *settings)
        settled, source = _trial(recipe)
        if settled == recipe.method:
            _require_blocks(study, settled.dependence_length(n), n)
    except InputError as error:
        raise InputError(f"{label} at n = {n}: {error}") from None
    # The trial's resamples stand for all that the settings do not show, such as numpy's stream.
    trial = _rounded(source.values(0, _TRIAL_REPS))
    key = fingerprint(tsboot_ref.__version__, simulator.process.spec, recipe, trial)
    summed = all(probe.has_shortcut for probe in probes) and "studentized" not in study.intervals
    size = _chunk_size(recipe, summed and source.blocks is not None)
    length = settled.used_block_length() if settled == recipe.method else None
    labels = {"method": label, "family": settled.name, "block_length": length}
    group = Group(key, recipe, tuple(probe.measure for probe in probes), size)
    return group, labels | {"backend": backend, "group_key": key}


def _trial(recipe: Recipe) -> tuple[Method, Source]:
    errors = []
    for number in range(_TRIAL_SERIES):
        x = recipe.simulator.series(number)
        try:
            return opened(x, recipe.method, recipe.backend, _TRIAL_REPS, 0)[1:]
        except UNLUCKY as error:
            errors.append(reason(error))
    raise InputError(errors[0])


def _rounded(values: np.ndarray) -> np.ndarray:
    """Without the last digits, which differ from one processor to another."""
    return values.astype(np.float32)


def _chunk_size(recipe: Recipe, from_blocks: bool) -> int:
    most, observations = (500, 2e9) if from_blocks else (100, 1e8)
    if recipe.backend != "native":
        most, observations = 25, 1e7
    size = max(1, min(most, int(observations / (recipe.simulator.n * recipe.reps))))
    batch = recipe.simulator.batch_size
    return size - size % batch if size > batch else size


def _require_blocks(study: Study, block: float, n: int) -> None:
    for kind in study.intervals:
        deletes_one = kind == "bca" and study.jackknife == "observation"
        too_few = n <= block if kind == "t" else n // round(block) < 2
        if kind in _NEED_TWO_BLOCKS and too_few and not deletes_one:
            raise InputError(f"a {kind} interval needs two blocks. Use a shorter block length.")


def _require_distinct_labels(cells: list[Cell]) -> None:
    seen = set()
    for cell in cells:
        labels = tuple(cell[name] for name in ("process", "n", "method", "backend", "interval"))
        if (labels, cell["statistic"]) in seen:
            raise InputError(f"statistics gives {cell['statistic']!r} twice. Keep one.")
        seen.add((labels, cell["statistic"]))


def _warn_of_few_replicates(study: Study) -> None:
    needed = math.ceil(2 / (1 - study.level) - 1.001)
    if study.reps < needed and set(study.intervals) - set(FROM_STD_ERROR):
        warn(
            f"{study.reps} replicates are too few for level {study.level}: the intervals' ends "
            f"will be the extreme ones. Use at least {needed}, and better many more."
        )
