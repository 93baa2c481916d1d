"""Processes fitted to a user's series, and the value that a statistic estimates in each."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tsboot_ref.assessment.recursions import Recursion, plausible
from tsboot_ref.assessment.volatility import Shocks, plausible_shocks
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.calibrated.linear import without_line
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.moments import Mean
from tsboot_ref.studies.processes import Process

_FEWEST = 10
#: A true value is the average over this many series, each this many times as long as the user's.
#: Its error is then about 7% of the estimate's, and its bias a tenth.
_TRUTH_SERIES, _LONGER = 20, 10
_NUMBERS_A_BATCH = 2**20


@dataclass(frozen=True, kw_only=True, eq=False)
class Fitted(Process):
    """The series' level, plus its spread times a recursion that its own shocks drive."""

    #: The kind of model, such as "AR(2)". `name` numbers it too, and seeds its series.
    family: str
    recursion: Recursion
    shocks: Shocks
    sample: Sample
    #: For each column.
    means: Floats
    slopes: Floats | None
    spreads: Floats
    #: Whether all that describes the series' logs.
    of_logs: bool = False

    kind = "fitted"

    @property
    def spec(self) -> str:
        return str(self.name)

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        memory = max(self.recursion.root, self.shocks.alpha + self.shocks.beta)
        burn_in = 20 + math.ceil(4 / (1 - memory))
        noise = self.recursion.run(self.shocks.draw(count, burn_in + n, rng))[:, burn_in:]
        values = self.means + self.spreads * noise
        if self.slopes is not None:
            values += np.outer(self.sample.time(n) - self.sample.time().mean(), self.slopes)
        values = np.exp(values) if self.of_logs else values
        return values.reshape(count, n, *self.sample.values.shape[1:])

    def labelled(self, sample: Sample) -> Sample:
        like = self.sample if sample.n == self.sample.n else self.sample.resized(sample.n)
        return replace(like, values=sample.values, keeps_bools=False, with_dates=None)

    def estimates(
        self, statistic: Statistic, n: int, count: int, rng: np.random.Generator
    ) -> Floats:
        """A bound statistic on `count` series of `n`: (count, k)."""
        step, found = max(1, _NUMBERS_A_BATCH // n), []
        for first in range(0, count, step):
            batch = self.simulate(n, min(step, count - first), rng)
            found.append(statistic.on_values(batch, self.labelled(Sample(batch[0]))))
        return np.concatenate(found)


def fitted_models(
    sample: Sample, count: int, rng: np.random.Generator, detrended: bool = False
) -> list[Fitted]:
    """`count` equally plausible processes. If `detrended`, they keep the series' line."""
    if sample.n < (fewest := max(_FEWEST, 3 * sample.width + 4)):
        raise InputError(
            f"fitting models to the series needs at least {fewest} observations; got {sample.n}."
        )
    table = sample.values.reshape(sample.n, -1)
    means, time = table.mean(axis=0), sample.time() if detrended else None
    noise = table - means if time is None else without_line(table, time)
    slopes = None if time is None else (table - noise)[-1] - (table - noise)[0]
    largest = np.abs(noise).max(axis=0)
    if not (largest > 1e-13 * np.abs(table).max(axis=0)).any():
        raise InputError("the series has no noise to simulate. Check that it is the right column.")
    noise = noise / np.where(largest > 0, largest, 1)
    spreads = np.where(largest > 0, noise.std(axis=0), 1)
    shared = {
        "sample": sample,
        "means": means,
        "slopes": None if time is None else slopes / (time[-1] - time[0]),
        "spreads": spreads * largest,
    }
    models: list[Fitted] = []
    for fit in plausible(noise / spreads, detrended, count, rng):
        accounts = plausible_shocks(fit.shocks, len(fit.draws), rng)
        family = fit.name + " with GARCH(1,1) shocks" * bool(accounts[0].alpha)
        for recursion, shocks in zip(fit.draws, accounts, strict=True):
            name = f"{family} {len(models) + 1}"
            models.append(
                Fitted(name=name, family=family, recursion=recursion, shocks=shocks, **shared)
            )
    return models


def fitted_to_logs(
    sample: Sample, count: int, rng: np.random.Generator, detrended: bool
) -> list[Fitted]:
    """`fitted_models` for a positive series, whose simulated values stay positive."""
    models = fitted_models(sample.with_values(np.log(sample.values)), count, rng, detrended)
    return [replace(each, of_logs=True, family=f"{each.family} of logs") for each in models]


def true_values(
    models: list[Fitted], statistic: Statistic, value: int, n: int, rng: np.random.Generator
) -> Floats:
    """What one value of a bound statistic estimates in each model; NaN where it cannot be found.

    That is its value on a long series or, if it grows with the length, its average at `n`.
    """
    if isinstance(statistic, Mean):
        return np.array([model.means[value] for model in models])

    def estimates(model: Fitted, length: int, count: int) -> Floats:
        with np.errstate(all="ignore"):
            return model.estimates(statistic, length, count, rng)[:, value]

    # Judged by the least persistent model, in which a bias is least like growth.
    calm = min(models, key=lambda model: model.recursion.root)
    usual, longer = estimates(calm, n, 50), estimates(calm, _LONGER * n, _TRUTH_SERIES)
    settles = abs(longer.mean() - usual.mean()) < 3 * usual.std() > longer.std() * 3
    length = _LONGER * n if settles and statistic.root_n_rate else n
    count = _TRUTH_SERIES * _LONGER * n // length
    return np.array([estimates(model, length, count).mean() for model in models])
