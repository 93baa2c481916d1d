"""The simulated series and their bootstrap seeds.

Both depend only on the study's seed, the process, n and the series' number, and a seed on its
backend too. So no worker, chunk, method or statistic can change them.
"""

import hashlib
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.studies.processes import Process

_BATCH_NUMBERS, _BATCH_SERIES = 2**16, 50


@dataclass(frozen=True)
class Simulator:
    """The series that a study simulates for one process and length, numbered from 0.

    Use it to look again at a series on which an interval failed.

    Parameters
    ----------
    seed : int
        The study's seed.
    process : Process
        The process to simulate.
    n : int
        The length of each series.

    Examples
    --------
    >>> from tsboot_ref.studies import Arma, Simulator
    >>> first_series = Simulator(seed=1, process=Arma(ar=[0.4]), n=50).batch(0)[0]
    >>> first_series.shape
    (50,)
    """

    seed: int
    process: Process
    n: int

    @property
    def batch_size(self) -> int:
        return max(1, min(_BATCH_SERIES, _BATCH_NUMBERS // self.n))

    def _entropy(self, purpose: str, batch: int) -> np.random.SeedSequence:
        words = repr((self.seed, self.process.spec, self.n, purpose, batch)).encode()
        return np.random.SeedSequence(int.from_bytes(hashlib.sha256(words).digest()))

    def batch(self, batch: int) -> Floats:
        rng, label = np.random.default_rng(self._entropy("series", batch)), self.process.label
        try:
            values = np.ascontiguousarray(
                self.process.simulate(self.n, self.batch_size, rng), float
            )
        except MemoryError:
            raise
        except Exception as error:
            raise InputError(f"the process {label} raised {describe(error)}") from error
        if values.ndim > 3 or values.shape[:2] != (self.batch_size, self.n):
            raise InputError(
                f"the process {label} must give series of shape ({self.n},) or ({self.n}, "
                f"columns); got shape {values.shape[1:]}."
            )
        return values

    def seeds(self, batch: int, backend: str) -> list[int]:
        """One for each series of the batch, of the 31 bits that R takes."""
        words = self._entropy(f"bootstrap {backend}", batch).generate_state(self.batch_size)
        return [int(word) >> 1 for word in words]

    def series(self, number: int) -> Floats:
        """The series behind one raw row."""
        batch, position = divmod(number, self.batch_size)
        return np.array(self.batch(batch)[position])
