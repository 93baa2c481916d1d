"""What the `statistic` and `interval` checks share: series, and one bootstrap on each side."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from tsboot_ref import api
from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.arch.table import Call, call_for
from tsboot_ref.adapters.r.peer import ask
from tsboot_ref.adapters.r.recorded import Answer
from tsboot_ref.adapters.r.table import Job, job_for
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import BackendError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.result import Result
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.methods import IndexMethod, Method
from tsboot_ref.streams.seeds import ArchSeed, RSeed
from tsboot_ref.validation.suite.references import Case, Peers

SEED = 1
_MOST_COLUMNS = 3
_SHARE_OF_SPREAD, _SHARE_OF_SIZE = 1e-8, 1e-12
_ON_ANOTHER_MACHINE = 1e-4  # where an optimiser stops, and so what R was handed when recorded
_ROUNDINGS = 1000 * float(np.finfo(float).eps)


@dataclass(frozen=True)
class Probe:
    """A series, and the length of its resamples."""

    name: str
    sample: Sample
    length: int

    @property
    def table(self) -> Floats:
        return self.sample.values.reshape(self.sample.n, -1)

    @property
    def time(self) -> Floats:
        return self.sample.time(max(self.sample.n, self.length))


def own_series(case: Case) -> Probe:
    """The case's series, or its first few columns that vary. They go by position, as in R."""
    sample = replace(case.sample, columns=None)
    if sample.width > 1:
        varying = np.flatnonzero(np.ptp(sample.values, axis=0) > 0)
        sample = Sample(sample.values[:, varying[:_MOST_COLUMNS]].copy(), sample.index)
    return Probe(case.series, sample, sample.n)


def _frozen_random() -> np.random.RandomState:
    """numpy never changes this generator's draws, so the recordings of R stay valid."""
    return np.random.RandomState(SEED)


def tied_returns(n: int) -> Probe:
    """Few distinct values, none of them exact in binary, at uneven times."""
    import pandas as pd

    random = _frozen_random()
    years = pd.Index(1900 + random.randint(1, 4, n).cumsum() / 4)
    return Probe("tied returns", Sample((random.poisson(2, n) - 2) * 0.01, years), n)


def three_columns(n: int) -> Probe:
    noise = _frozen_random().standard_t(5, (n + 1, 3)).clip(-9, 9)
    table = (noise[1:] + noise[:-1] / 2) @ [[1, 0.5, -0.3], [0, 1, 0.4], [0, 0, 1]] / 50
    table[:, 1:] = table[:, 1:].round(2)
    return Probe("three columns", Sample(table), n)


def two_named_columns(n: int) -> Probe:
    table = three_columns(n).table[:, :2].copy()
    return Probe("two named columns", Sample(table, columns=["x", "y"]), n)


def skewed_returns(n: int, length: int) -> Probe:
    values = _frozen_random().exponential(0.03, n) - 0.028
    return Probe(f"resamples of {length} from {n} returns", Sample(values), length)


def one_huge_value(n: int) -> Probe:
    """Running sums lose all their digits here, for the resamples that miss the value."""
    values = _frozen_random().normal(3, 1, n)
    values[1] = 1e13
    return Probe("a series with one huge value", Sample(values), n)


def many_columns(n: int) -> Probe:
    """Wide enough for the means to be one matrix product."""
    return Probe("a wide table", Sample(_frozen_random().normal(1, 2, (n, 19))), n)


def rare_events(n: int) -> Probe:
    """A resample that misses both events is constant, and has no autocorrelation."""
    values = np.zeros(n)
    values[n // 2 : n // 2 + 2] = 1, 3
    return Probe("rare events", Sample(values), n)


@dataclass(frozen=True)
class Bootstrap:
    """The same resamples of a series, here and in a peer."""

    probe: Probe
    case: Case
    peers: Peers
    reps: int

    def ours(self, statistic: Any, seed: int | RSeed | ArchSeed) -> Callable[[], Result]:
        """The user's call, made when it is first needed."""
        sample, method = self.probe.sample, self.case.method
        settings: dict[str, Any] = {"reps": self.reps, "length": self.probe.length, "workers": 1}
        return cache(lambda: api.bootstrap(sample, statistic, method, seed=seed, **settings))

    @cached_property
    def _method(self) -> Method:
        return api.settle(self.probe.sample, self.case.method)

    @cached_property
    def resamples(self) -> Floats:
        """(reps, length, columns), from the native stream."""
        sample, length = self.probe.sample, self.probe.length
        drawn = api.resample(sample, self._method, reps=self.reps, seed=SEED, length=length)
        return drawn.reshape(self.reps, length, -1)

    @cached_property
    def seed_for_r(self) -> int | RSeed:
        """R draws its own resamples for an index method.

        A model's resamples agree only as closely as its two fits do, which is for other checks to
        judge. So R is handed ours, as it is for a method that it lacks.
        """
        method, sample = self._method, self.probe.sample
        draws_its_own = isinstance(method, IndexMethod) and PEERS["r"].has(method, sample)
        return RSeed(SEED) if draws_its_own else SEED

    def ask_r(self, fields: Job) -> Answer | None:
        probe = self.probe
        job = fields | {"series": probe.table, "time": probe.time, "length": probe.length}
        job |= {"reps": self.reps, "seed": SEED}
        if isinstance(self.seed_for_r, RSeed):
            return self.peers.ask_r(job_for(self._method, probe.sample) | job)

        def live(job: Job) -> Answer:
            rows = self.resamples.transpose(0, 2, 1).reshape(self.reps, -1)
            try:
                return ask(job | {"resamples": rows})
            except BackendError as error:  # wrong resamples can make R fail
                self.peers.refusals.append(error)
                raise

        return self.peers.ask_r(job | {"method": self.case.method.spec}, live)

    @cached_property
    def arch_call(self) -> Call | None:
        """How arch draws these resamples, if it can do so from the raw series."""
        can = isinstance(self._method, IndexMethod) and self.probe.length == self.probe.sample.n
        can = can and PEERS["arch"].has(self._method, self.probe.sample)
        return call_for(self._method) if can else None

    def in_arch(self) -> Any:
        """A fresh bootstrap of arch's, which draws as `ArchSeed(SEED)` does."""
        from arch import bootstrap

        assert self.arch_call
        name, arguments = self.arch_call
        return getattr(bootstrap, name)(*arguments, self.probe.table, seed=SEED)

    def margins(self, statistic: Any, values: Floats) -> Floats:
        """How far rounding may move each of the statistic's values, which span `values` (any, k).

        It is a share of their spread, and grows where the series is far from zero for its size.
        Where a method fixes the statistic, its spread over noisy copies of the series stands in.
        """
        sample, table = self.probe.sample, self.probe.table
        scales = table.std(axis=0)
        distance = 0.0
        if not isinstance(self._method, IndexMethod):
            # One outlier moves a model's mean, far from the resamples that miss the outlier.
            spreads = self.resamples.std(axis=1, keepdims=True)
            distance = np.max(np.abs(self.resamples) / np.where(spreads > 0, spreads, np.inf))
        share = _SHARE_OF_SPREAD + _ROUNDINGS * max(distance, np.max(np.abs(table) / scales))
        if self.peers.recorded and self.case.fitted.plan.by_optimiser:
            share += _ON_ANOTHER_MACHINE
        noise = scales * np.random.default_rng(SEED).uniform(-1, 1, (4, *table.shape))
        copies = (table + noise).reshape(-1, *sample.values.shape)
        spread = _range(values)
        with suppress(Exception):  # the comparison itself reports a statistic that fails
            moved = as_statistic(statistic).bound(sample)[0].on_values(copies, sample)
            spread = spread + _range(moved)[: len(spread)]
        return share * spread + _SHARE_OF_SIZE * np.nan_to_num(np.fmax.reduce(np.abs(values)))


def _range(values: Floats) -> Floats:
    return np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values), posinf=0)
