"""Measurements, and how a run's measurements become findings."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from tsboot_ref.base.arrays import Floats
from tsboot_ref.inference.significance import holm

_SENTENCE = "{cell} is {observed} ({interval}); {reference} gives {expected}."


@dataclass(frozen=True)
class Comparison:
    """Who is compared with whom, and on what."""

    method: str
    subject: str
    reference: str
    #: "live", "recorded" or "exact".
    source: str
    series: str = ""
    #: The method without its numbers: one row of a report's grid.
    family: str = ""
    #: Whether R's side rests on code of this project's.
    own_r_code: bool = False

    def finding(
        self, check: str, outcome: str, quantity: str, message: str, **more: Any
    ) -> "Finding":
        return Finding(
            **vars(self), check=check, outcome=outcome, quantity=quantity, message=message, **more
        )


@dataclass(frozen=True, kw_only=True)
class Finding(Comparison):
    """One outcome. Where a quantity has many cells, such as lags, the numbers are the worst's."""

    check: str
    outcome: str
    quantity: str
    message: str
    #: Subject minus reference, with its confidence interval.
    difference: float | None = None
    low: float | None = None
    high: float | None = None
    margin: float | None = None
    #: After Holm's correction over the whole run, and for every look.
    p_value: float | None = None
    reps: int | None = None
    #: For an inconclusive finding: about how many replicates (or series) would settle it.
    reps_needed: int | None = None
    #: Code that shows the finding again.
    snippet: str = ""

    def __str__(self) -> str:
        return f"{self.outcome}: {self.message}"


@dataclass(frozen=True)
class Measurement:
    """One quantity of the subject against the reference's. The arrays have one entry a cell."""

    check: str
    quantity: str
    observed: Floats
    expected: Floats
    #: The standard error of observed − expected.
    std_error: Floats
    margin: Floats
    reps: int
    #: The name of each cell, for messages.
    cell: Callable[[int], str] | None = None
    #: For all the cells together; by default Bonferroni's bound on their z tests.
    p_value: float | None = None
    #: Whether the error is only bounded, as a largest gap's is, rather than normal.
    bounded: bool = False
    sentence: str = _SENTENCE
    #: The likely cause of a difference.
    hint: str = ""
    #: Whether its evidence is too slight to show agreement, so that only a difference is reported.
    only_objects: bool = False
    #: What about the data may keep it from ever settling. It is then skipped, with this reason.
    excuse: str = ""

    def z_scores(self) -> Floats:
        gap = np.abs(self.observed - self.expected)
        with np.errstate(invalid="ignore", divide="ignore"):
            return np.where(gap == 0, 0.0, np.nan_to_num(gap / self.std_error, nan=np.inf))

    def raw_p(self) -> float:
        if self.p_value is not None:
            return min(1.0, self.p_value)
        return min(1.0, float(2 * len(self.observed) * ndtr(-self.z_scores().max())))


Measured = tuple[Comparison, Measurement]


def judge(measured: Sequence[Measured], alpha: float, looks: int = 1) -> list[Finding]:
    """A finding for each measurement of a run, in order.

    Each of up to `looks` looks at growing evidence spends alpha / looks, so the chance that correct
    code ever differs is at most alpha. So is the chance that a difference beyond its margin agrees.
    """
    adjusted = holm([measurement.raw_p() * looks for _, measurement in measured])
    return [
        _finding(comparison, measurement, float(p), alpha, looks)
        for (comparison, measurement), p in zip(measured, adjusted, strict=True)
    ]


def _finding(who: Comparison, m: Measurement, p: float, alpha: float, looks: int) -> Finding:
    share = alpha / looks
    z = math.sqrt(2 * math.log(2 / share)) if m.bounded else max(-ndtri(share), 1.0)
    gap, reach = m.observed - m.expected, z * m.std_error
    strain = (np.abs(gap) + reach) / m.margin
    outcome = "differ" if p < alpha else "agree" if (strain < 1).all() else "inconclusive"
    at = int(np.argmax(m.z_scores() if outcome == "differ" else strain))
    low = max(gap[at] - reach[at], 0.0) if m.bounded else gap[at] - reach[at]
    high = gap[at] + reach[at]
    digits = _digits(max(abs(m.observed[at]), abs(m.expected[at])), reach[at])
    message = m.sentence.format(
        cell=m.cell(at) if m.cell else m.quantity,
        observed=f"{m.observed[at]:.{digits}g}",
        expected=f"{m.expected[at]:.{digits}g}",
        interval=f"{m.expected[at] + low:.{digits}g} to {m.expected[at] + high:.{digits}g}",
        reference={"exact": who.method, "r": "R"}.get(who.reference, who.reference),
    )
    needed = None
    if outcome == "differ":
        message = f"{message} {m.hint}".strip()
    elif outcome == "inconclusive":
        needed = _reps_needed(m.reps, abs(gap[at]), reach[at], m.margin[at])
        unit = "series" if m.check in ("coverage", "interval") else "replicates"
        message += f" About {needed:,} {unit} would settle it."
    numbers = {
        "difference": gap[at],
        "low": low,
        "high": high,
        "margin": m.margin[at],
        "p_value": p,
    }
    return who.finding(
        m.check,
        outcome,
        m.quantity,
        message,
        reps=m.reps,
        reps_needed=needed,
        **{name: float(value) for name, value in numbers.items()},
    )


def _digits(size: float, reach: float) -> int:
    """Enough significant digits to show the interval's width."""
    if not (0 < reach < size < math.inf):
        return 3
    return min(12, max(3, math.ceil(math.log10(size / reach)) + 1))


def _reps_needed(reps: int, gap: float, reach: float, margin: float) -> int:
    """If the gap is real, it either fits inside the margin then or has become significant."""
    room = max(margin - gap, gap / 2)
    factor = (1.5 * reach / room) ** 2 if math.isfinite(reach + room) else 2
    return int(float(f"{reps * max(factor, 2):.2g}"))


def overall(findings: Iterable[Finding]) -> str:
    """The worst outcome. Skipped findings count only if there is nothing else."""
    seen = {finding.outcome for finding in findings}
    return next((o for o in ("differ", "inconclusive", "agree") if o in seen), "skipped")
