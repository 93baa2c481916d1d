"""How closely a run looks. The margins follow from the effort alone, before anything is drawn."""

from dataclasses import dataclass

from tsboot_ref.base.arguments import choice

#: Evidence is judged at most this often, and doubles in between. Each look has a share of alpha.
LOOKS = 4
#: The margins for a fit by an optimiser: for a coefficient, and for values in standard deviations
#: of the series. R's ARIMA coefficients lie up to 2e-4 from ours, and residuals magnify that.
OPTIMISER_COEFFICIENTS, OPTIMISER_VALUES = 5e-4, 1e-2


@dataclass(frozen=True)
class Effort:
    name: str
    #: The margins, as a multiple of those at standard effort.
    scale: float
    #: Simulated series at the first look at coverage.
    series: int

    @property
    def reps(self) -> int:
        """Replicates at the first look; nearly always enough for correct code to agree."""
        return round(8000 / self.scale**2)

    @property
    def mean(self) -> float:
        """For the expectation of anything, in its standard deviation between replicates."""
        return 0.1 * self.scale

    @property
    def relative(self) -> float:
        """For a standard error or an interval's width, as a share of it."""
        return 0.05 * self.scale

    @property
    def block_length(self) -> float:
        """For the mean block length, as a share of it."""
        return 0.025 * self.scale

    @property
    def autocorrelation(self) -> float:
        return 0.02 * self.scale

    @property
    def probability(self) -> float:
        """For coverage, and for the largest gap between two distribution functions."""
        return 0.05 * self.scale


EFFORTS = {
    e.name: e
    for e in (Effort("quick", 2, 125), Effort("standard", 1, 400), Effort("thorough", 0.5, 1600))
}


def effort_named(name: str) -> Effort:
    return EFFORTS[choice("effort", name, EFFORTS)]
