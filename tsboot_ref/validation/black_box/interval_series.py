"""The series on which an interval is compared with a method's, and the method's limits on them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tsboot_ref.api import bootstrap
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.methods import Method
from tsboot_ref.methods.probing import LEVEL, SCALE, noise

_BLOCKS, _SHORTEST, _LONGEST = 20, 120, 1200
_LENGTHS = 8


def _with_high_ends(n: int, candidate: int) -> Floats:
    x = noise(n, candidate, (0.3,))
    x[-2:] += 6 * x.std()
    return x


#: Each gives the deviations for a length and a number. A wrong block length widens the interval on
#: one of the first two and narrows it on the other; the third tells kinds of interval apart; and
#: the last shows how the ends are weighted.
KINDS: dict[str, Callable[[int, int], Floats]] = {
    "persistent series": lambda n, at: noise(n, at, (0.8,)),
    "alternating series": lambda n, at: noise(n, at, (), -0.9),
    "skewed series": lambda n, at: SCALE * np.exp(np.minimum(noise(n, at, (0.3,)) / 5, 4)),
    "series with a high end": _with_high_ends,
}


def series_for(method: Method, kind: str, number: int, seed: int) -> Sample:
    """Whole blocks divide its length, so that code which draws only those is the method itself."""
    try:
        block = math.ceil(method.used_block_length() or 1)
    except InputError:  # "auto"
        block = 1
    probe = method.probes()[0]
    deviations = KINDS[kind]
    if probe.series is not None:  # the method's own arrays set the shape
        extra = deviations(probe.series.size, seed).reshape(probe.series.shape)
        return Sample(probe.series + extra)
    shortest = max(_SHORTEST, min(_BLOCKS * block, _LONGEST), 5 * block, probe.shortest)
    # Lengths vary, since code with a fixed seed would else draw the same positions every time.
    n = (-(-shortest // block) + number % _LENGTHS) * block
    return Sample(5 * LEVEL + deviations(n, seed))


@dataclass(frozen=True)
class Recipe:
    """An interval, as this package makes it."""

    method: Method
    statistic: Statistic
    kind: str
    level: float

    def limits(self, sample: Sample, reps: int, seed: int) -> tuple[float, float, Floats]:
        """The estimate, its standard error, and the limits by R's rules and by arch's: (2, 2)."""
        result = bootstrap(
            sample.values, self.statistic, self.method, reps=reps, seed=seed, workers=1
        )
        if result.labels is not None:
            raise InputError(
                f"check_interval judges the interval of one number, but {self.statistic.name} "
                f"gives {len(result.labels)}."
            )
        both = [result.conf_int(self.level, self.kind, convention=name) for name in ("r", "arch")]
        return result.estimate, result.std_error, np.array(both)
