"""A user's own simulator as a process."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.studies.processes.process import Process


@dataclass(frozen=True)
class Custom(Process):
    """A process that your own function simulates.

    Parameters
    ----------
    function : callable
        ``function(n, rng)`` returns one series, of shape (n,) or (n, columns). It must draw its
        random numbers from the generator `rng` alone.
    name : str, optional
        Its label in tables and reports. By default it is the function's name.
    truths : dict
        The true value of each statistic in the study.

    Examples
    --------
    >>> from tsboot_ref.studies import Custom
    >>> def noise(n, rng):
    ...     return rng.normal(size=n)
    >>> Custom(noise, truths={"mean": 0}).label
    'noise'
    """

    function: Callable[[int, np.random.Generator], Any]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function):
            raise InputError(f"Custom takes a function (n, rng); got {self.function!r:.60}.")

    @property
    def spec(self) -> str:
        return self.name or getattr(self.function, "__name__", self.kind).strip("<>")

    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        return np.array([np.array(self.function(n, rng), float) for _ in range(count)])
