"""Findings from numbers that should equal a reference's, but for rounding."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import describe
from tsboot_ref.validation.findings import Comparison, Finding
from tsboot_ref.validation.suite.references import Case, Peers


@dataclass(frozen=True)
class Pair:
    """Our numbers and a reference's. Those of one quantity and reference make one finding."""

    quantity: str
    reference: str
    #: Which numbers these are, for a message: "a replicate of median on tied returns".
    what: str
    #: A call, so that its failure is a finding like any other.
    ours: Callable[[], ArrayLike]
    #: None if the reference is missing, and NaN where it vouches for no value.
    theirs: Floats | None
    margin: Floats | float
    #: Whether the reference is a second implementation of this project's, in plain R.
    own_r_code: bool = False

    @property
    def count(self) -> int:
        """The numbers that the reference vouches for."""
        return 0 if self.theirs is None else int(np.isfinite(self.theirs).sum())


def absent(quantity: str, reference: str) -> Pair:
    """What stands for a comparison whose reference cannot be called."""
    return Pair(quantity, reference, quantity, list, None, 0)


def findings_of(check: str, pairs: Iterable[Pair], case: Case, peers: Peers) -> Iterator[Finding]:
    """For each quantity and reference, the finding of its worst pair.

    Pairs that rest on our own plain R are weaker evidence, so they get a finding apart.
    """
    groups: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    for pair in pairs:
        groups[pair.quantity, pair.reference].append(pair)
    for (quantity, reference), group in groups.items():
        who = peers.comparison(case, reference)
        known = [pair for pair in group if pair.count]
        found = [
            _worst(alike, check, replace(who, own_r_code=own_r_code))
            for own_r_code in (False, True)
            if (alike := [pair for pair in known if pair.own_r_code == own_r_code])
        ]
        if any(pair.theirs is None for pair in group):
            yield from (finding for finding in found if finding.outcome == "differ")
            yield who.finding(check, "skipped", quantity, str(peers.why_absent(reference)))
        elif found:
            yield from found
        else:
            why = f"{quantity} is not defined on this series, or only rounding error decides it."
            yield who.finding(check, "skipped", quantity, why)


def _worst(pairs: list[Pair], check: str, who: Comparison) -> Finding:
    found = (_compared(pair, check, who) for pair in pairs)
    worst = max(found, key=lambda each: (each.outcome == "differ", _share_of_margin(each)))
    if worst.outcome == "differ":
        return worst
    count = sum(pair.count for pair in pairs)
    return replace(worst, message=f"{worst.quantity}: {count:,} numbers agree to within rounding.")


def _share_of_margin(finding: Finding) -> float:
    return abs(finding.difference or 0) / (finding.margin or 1)


def _compared(pair: Pair, check: str, who: Comparison) -> Finding:
    what, theirs = pair.what, np.asarray(pair.theirs)
    try:
        ours = np.asarray(pair.ours(), float).reshape(theirs.shape)
    except Exception as error:
        return who.finding(check, "differ", pair.quantity, f"{what} raised {describe(error)}")
    margins = np.broadcast_to(pair.margin, theirs.shape) + np.finfo(float).tiny
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.where((ours == theirs) | np.isnan(theirs), 0.0, ours - theirs)
        shares = np.where(gaps == 0, 0.0, np.nan_to_num(np.abs(gaps) / margins, nan=np.inf))
    at = np.unravel_index(shares.argmax(), shares.shape)
    name = {"r": "R"}.get(pair.reference, pair.reference)
    return who.finding(
        check,
        "differ" if shares[at] > 1 else "agree",
        pair.quantity,
        f"{what} is {ours[at]:.10g}, where {name} gives {theirs[at]:.10g}.",
        difference=float(gaps[at]) if np.isfinite(gaps[at]) else None,
        margin=float(margins[at]) if np.isfinite(margins[at]) else None,
    )
