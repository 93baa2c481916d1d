"""Series like a user's, on which `validate` compares coverage."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.assessment.models import Fitted, fitted_models, true_values
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.block_length import auto_lengths
from tsboot_ref.inference.correlogram import standardized, varying_columns
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.studies.processes import Process
from tsboot_ref.validation.checks.coverage import PERSISTENT, Simulation

#: R pays for every block of every resample, and every method needs some room.
_LONGEST, _SHORTEST = 60, PERSISTENT.n
_MODELS = 9


@dataclass(frozen=True, eq=False)
class _WithTruths(Process):
    model: Fitted

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        return self.model.simulate(n, count, rng)

    def true_value(self, quantity: str) -> float:
        statistic, rng = as_statistic(quantity), np.random.default_rng(0)
        return float(true_values([self.model], statistic, 0, self.model.sample.n, rng)[0])


def simulation_like(sample: Sample, name: str) -> Simulation | None:
    """From the middle one of the models that `assess` fits to the first column that varies.

    None if most values tie or one dwarfs the rest: a short series of such shocks is often flat.
    """
    x = Sample(standardized(next(iter(varying_columns(sample)))[1]))
    if np.median(np.abs(x.values - np.median(x.values))) < 0.01:
        return None
    models = fitted_models(x, _MODELS, np.random.default_rng(0))
    model = sorted(models, key=lambda each: each.recursion.root)[len(models) // 2]
    n = min(max(x.n, _SHORTEST), _LONGEST)
    block_length = min(max(auto_lengths(x).circular, 2), n // 5)
    label = f"simulated from an {model.family} fitted to {name}, n = {n}"
    return Simulation(label, _WithTruths(model), n, block_length)
