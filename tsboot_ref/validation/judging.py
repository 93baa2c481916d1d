"""The one loop that turns evidence into findings, for `validate` and for `check`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

from tsboot_ref.validation.effort import LOOKS
from tsboot_ref.validation.findings import Finding, Measured, judge, overall


class Experiment(Protocol):
    def measured(self, look: int) -> Iterable[Measured]:
        """Its measurements at a look, counted from 0. Each look has twice the evidence."""


E = TypeVar("E", bound=Experiment)


def judge_until_settled(
    experiments: Sequence[E],
    alpha: float,
    gather: Callable[[Mapping[E, set[str]], int], None] = lambda *_: None,
    stop_at_difference: bool = False,
) -> list[Finding]:
    """Judge all experiments together, and look again at those with an inconclusive finding.

    Before each look, `gather` may draw the evidence in parallel. It gets the experiments that are
    due, each with the implementations that are in doubt; at the first look, with none named.
    """
    due: dict[E, set[str]] = {experiment: set() for experiment in experiments}
    measured: dict[E, list[Measured]] = {}
    for look in range(LOOKS):
        gather(due, look)
        measured |= {experiment: list(experiment.measured(look)) for experiment in due}
        rows = [(experiment, pair) for experiment, pairs in measured.items() for pair in pairs]
        findings, due = [], {}
        for (experiment, (_, measurement)), finding in zip(
            rows, judge([pair for _, pair in rows], alpha, LOOKS), strict=True
        ):
            if measurement.only_objects and finding.outcome != "differ":
                continue
            if measurement.excuse and finding.outcome == "inconclusive" and look == LOOKS - 1:
                message = f"{measurement.excuse} So far, {finding.message}"
                finding = replace(finding, outcome="skipped", message=message)
            findings.append(finding)
            if finding.outcome == "inconclusive":
                due.setdefault(experiment, set()).update((finding.subject, finding.reference))
        if not due or (stop_at_difference and overall(findings) == "differ"):
            break
    return findings
