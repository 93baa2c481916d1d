"""What a process is: something that simulates series, and knows what their statistics estimate."""

import dataclasses
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from tsboot_ref.base.arguments import is_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample

_FORGOTTEN = 1e-8
_LONGEST_BURN_IN = 100_000
_LARGEST = 1e100  # squares of anything larger would overflow


@dataclass(frozen=True, kw_only=True)
class Process(ABC):
    """Something that simulates series, and knows the true values that their statistics estimate.

    For a process of your own, `Custom` is the simplest way. A subclass needs only `simulate`.

    Parameters
    ----------
    name : str, optional
        Its label in tables and reports.
    truths : dict, optional
        True values by statistic, for those that the process cannot work out.

    Examples
    --------
    >>> from tsboot_ref.studies import Process
    >>> import numpy as np
    >>> class Uniform(Process):
    ...     def simulate(self, n, count, rng):
    ...         return rng.uniform(size=(count, n))
    >>> Uniform(truths={"mean": 0.5}).simulate(50, 3, np.random.default_rng(1)).shape
    (3, 50)
    """

    name: str | None = field(default=None, compare=False)
    truths: Mapping[str, float] = field(default_factory=dict, compare=False)

    #: Its name in study files.
    kind: ClassVar[str] = "custom"
    #: How `true_value` is found, in words for a report.
    basis: ClassVar[str] = "closed form"

    def __post_init__(self) -> None:
        if self.name is not None and not (isinstance(self.name, str) and self.name.strip()):
            raise InputError(f"a process's name must be text; got {self.name!r}.")
        if not isinstance(self.truths, Mapping):
            raise InputError(f"truths must map statistics to numbers; got {self.truths!r:.60}.")
        self._set(truths={k: real(f"the true {k}", v) for k, v in self.truths.items()})

    @abstractmethod
    def simulate(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        """`count` independent series of `n` observations, one a row."""

    def true_value(self, quantity: str) -> float | None:
        """The value of a quantity such as `mean`, `acf2`, `q0.9` or `slope`; None if unknown."""
        return None

    def labelled(self, sample: Sample) -> Sample:
        """One of its series, under the time axis and column names that a statistic may need."""
        return sample

    @property
    def spec(self) -> str:
        """The kind, and each parameter that is not at its default. It seeds the series."""
        changed = [
            f"{f.name}={_written(getattr(self, f.name))}"
            for f in dataclasses.fields(self)
            if f.compare and getattr(self, f.name) != f.default
        ]
        return f"{self.kind}({', '.join(changed)})"

    @property
    def label(self) -> str:
        return self.name or self.spec

    def _set(self, **checked: Any) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)


class StationaryProcess(Process):
    """Its true values follow from its mean, autocovariances and quantiles."""

    @abstractmethod
    def expectation(self) -> float: ...

    @abstractmethod
    def autocovariances(self, lags: int) -> Floats:
        """Those at lags 0 to `lags`."""

    @abstractmethod
    def quantile(self, level: float) -> float | None: ...

    def true_value(self, quantity: str) -> float | None:
        if quantity in ("mean", "intercept"):
            return self.expectation()
        if quantity == "slope":
            return 0.0
        if quantity in ("var", "std"):
            variance = float(self.autocovariances(0)[0])
            return variance if quantity == "var" else math.sqrt(variance)
        if found := re.fullmatch(r"acf(\d+)", quantity):
            gamma = self.autocovariances(int(found[1]))
            return float(gamma[-1] / gamma[0])
        if found := re.fullmatch(r"q([\d.e-]+)", quantity):
            return self.quantile(float(found[1])) if 0 < float(found[1]) < 1 else None
        if found := re.fullmatch(r"ar(\d+) of (\d+)", quantity):
            return float(self._best_autoregression(int(found[2]))[int(found[1]) - 1])
        return None

    def _best_autoregression(self, order: int) -> Floats:
        """The solution of the Yule-Walker equations, which a fitted AR(`order`) estimates."""
        gamma, lags = self.autocovariances(order), np.arange(order)
        return np.asarray(np.linalg.solve(gamma[np.abs(lags[:, None] - lags)], gamma[1:]), float)


def real(name: str, value: Any, above: float | None = None) -> float:
    """`value` as a float, which must exceed `above` if that is given."""
    if not is_number(value) or abs(value) > _LARGEST:
        raise InputError(f"{name} must be a number within ±{_LARGEST:g}; got {value!r:.60}.")
    if above is not None and value <= above:
        raise InputError(f"{name} must be above {above:g}; got {value}.")
    return float(value) + 0.0  # without a sign on zero


def burn_in(decay: float, name: str) -> int:
    """The steps after which a start that fades by `decay` a step has left no trace."""
    steps = math.ceil(math.log(_FORGOTTEN) / math.log(decay)) if decay > 0 else 0
    if steps > _LONGEST_BURN_IN:
        raise InputError(
            f"the process would need {steps:,} steps to forget its start, and the limit is "
            f"{_LONGEST_BURN_IN:,}. Move {name} further from 1."
        )
    return steps


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return _written(value[0]) if len(value) == 1 else f"[{', '.join(map(_written, value))}]"
    return str(value).removesuffix(".0")
