"""What `assess` returns."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from tsboot_ref.assessment.coverage import Experiment, Outcome
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.diagnostics import Diagnosis
from tsboot_ref.inference.intervals import FROM_SERIES
from tsboot_ref.methods import Stationary
from tsboot_ref.studies.series import Simulator

if TYPE_CHECKING:
    import pandas as pd

USUAL = ("stationary:auto", "percentile")
#: A candidate will do if its coverage is at most this far under the level.
SHORTFALL = 0.02
COLUMNS = ["method", "interval", "coverage", "coverage_low", "coverage_high", "width"]
_BLOCK_LENGTHS = 6


@dataclass(frozen=True)
class Candidate:
    """A method and a kind of interval: how they did in simulation, and what they give on the data.

    Coverages are fractions, and `width` is the median over the simulated series.
    """

    method: str
    interval: str
    coverage: float
    coverage_low: float
    coverage_high: float
    width: float
    #: The interval on the user's series, and any reason to doubt it.
    low: float
    high: float
    doubt: str = field(repr=False)

    @property
    def name(self) -> str:
        """Such as "the bca interval with circular:8"."""
        method = "" if self.interval in FROM_SERIES else f" with {self.method}"
        return f"the {self.interval} interval{method}"

    @property
    def about(self) -> str:
        """Such as "79% (68 to 88)"."""
        low, high = 100 * self.coverage_low, 100 * self.coverage_high
        return f"{self.coverage:.0%} ({low:.0f} to {high:.0f})"


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """How often each candidate would cover, on series like the one that was assessed.

    Attributes
    ----------
    table : DataFrame
        A row a candidate: method, interval, coverage, coverage_low, coverage_high and width.
    recommended : Candidate
        Its `method` and `interval` go to `bootstrap` and `conf_int`, and its `low` and `high` are
        that interval on the series.
    diagnosis : Diagnosis
        That of `diagnosed`: the series or, for a statistic of trend, its residuals.
    length_needed : int or None
        If no candidate covers well enough, about how long a series would do, if one was found.
    warnings : list of str
        Those that `assess` gave, the diagnosis first.
    """

    sample: Sample
    #: The name of the value that was assessed, and its estimate.
    label: str
    estimate: float
    candidates: list[Candidate]
    recommended: Candidate
    diagnosis: Diagnosis
    diagnosed: str
    length_needed: int | None
    warnings: list[str]
    experiment: Experiment

    @property
    def level(self) -> float:
        return self.experiment.level

    @property
    def seed(self) -> int:
        return self.experiment.seed

    @property
    def covers(self) -> bool:
        """Whether the recommended candidate covers well enough."""
        return will_do(self.recommended.coverage, self.level)

    @cached_property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame([vars(candidate) for candidate in self.candidates])[COLUMNS]

    @property
    def models(self) -> dict[str, int]:
        """How many of the fitted models are of each kind."""
        families = [model.family for model in self.experiment.models]
        return {family: families.count(family) for family in families}

    @property
    def conclusion(self) -> str:
        """One sentence on the usual interval and, if it was a candidate, the calibrated one."""
        usual = next(c for c in self.candidates if (c.method, c.interval) == USUAL)
        text = f"The usual {100 * self.level:g}% interval would cover about {usual.about} here"
        calibrated = [c for c in self.candidates if c.interval == "calibrated"]
        return text + "".join(f"; the calibrated one about {c.about}" for c in calibrated[:1]) + "."

    @cached_property
    def by_block_length(self) -> dict[int, Outcome]:
        """The percentile interval under stationary blocks of each mean length. Run on first use."""
        longest = max(2, self.sample.n // 3)
        lengths = np.unique(np.geomspace(1, longest, _BLOCK_LENGTHS).round()).astype(int).tolist()
        fewer = replace(self.experiment, series=-(-self.experiment.series // 2))
        outcomes = fewer.run([(Stationary(length), "percentile") for length in lengths])
        return dict(zip(lengths, outcomes.values(), strict=True))

    def simulated(self, count: int = 3) -> list[tuple[str, Floats]]:
        """Some of the simulated series, from models spread over all, each with its model's kind.

        Parameters
        ----------
        count : int
            How many.

        Returns
        -------
        list of (str, ndarray)
        """
        models = self.experiment.models
        chosen = (models[(2 * at + 1) * len(models) // (2 * count)] for at in range(count))
        return [(m.family, Simulator(self.seed, m, self.sample.n).series(0)) for m in chosen]

    def _heading(self) -> str:
        return f"{self.conclusion} Recommended: {self.recommended.name}."

    def __repr__(self) -> str:
        shares: dict[str, Any] = dict.fromkeys(COLUMNS[2:5], "{:.3f}".format)
        return "\n".join([*self.warnings, self._heading(), self.table.to_string(formatters=shares)])

    def _repr_html_(self) -> str:
        from html import escape

        lines = "".join(f"<p>{escape(line)}</p>" for line in [*self.warnings, self._heading()])
        return lines + str(self.table.to_html())


def will_do(coverage: float, level: float) -> bool:
    return coverage >= level - SHORTFALL - 1e-12
