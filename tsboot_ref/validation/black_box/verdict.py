"""What `check` and `check_interval` return."""

from dataclasses import dataclass, field

from tsboot_ref.methods import Method
from tsboot_ref.validation.evidence import Evidence
from tsboot_ref.validation.findings import Finding, overall

_MOST_SHOWN = 3


@dataclass(frozen=True, repr=False)
class Verdict:
    """What was found of someone's function. It is true only if the function agrees.

    Attributes
    ----------
    outcome : str
        "agree", "differ" or "inconclusive".
    cause, effect : str
        If it differs: the likeliest mistake, and what that does to a standard error.
    call : str
        How the function was called, and how its result was read.
    notes : list of str
        Variants that were allowed for, and what was not judged.
    findings : list of Finding
        Every comparison that was made.
    """

    subject: str
    method: Method
    findings: list[Finding]
    notes: list[str]
    seed: int
    alpha: float
    effort: str
    #: The sampler's evidence and the native reference's, for each series.
    evidence: list[tuple[Evidence, Evidence]] = field(default_factory=list, compare=False)
    cause: str = ""
    effect: str = ""
    call: str = ""
    #: From `check_interval`: the interval in words, such as "95% basic interval of the mean".
    interval: str = ""

    @property
    def outcome(self) -> str:
        """ "agree", "differ" or "inconclusive"."""
        return overall(self.findings)

    def exceptions(self) -> list[Finding]:
        """The findings behind an outcome other than "agree", those nearest the cause first."""
        outcome = self.outcome
        found = sorted((f for f in self.findings if f.outcome == outcome != "agree"), key=_rank)
        firsts = {finding.quantity: finding for finding in reversed(found)}
        return sorted(found, key=lambda finding: finding is not firsts[finding.quantity])

    def __bool__(self) -> bool:
        return self.outcome == "agree"

    def claim(self) -> str:
        """The outcome as a sentence."""
        verb, what = ("give", f"the {self.interval} under") if self.interval else ("sample", "like")
        verbs = {"agree": f"{verb}s", "differ": f"does not {verb}"}
        said = verbs.get(self.outcome, f"was not shown to {verb}")
        return f"{self.subject} {said} {what} {self.method!r}."

    def __repr__(self) -> str:
        count = f"{len(self.findings)} finding{'s' * (len(self.findings) != 1)}"
        lines = [
            f"{self.outcome}: {self.claim()} ({count}, {self.effort} effort, alpha {self.alpha:g})"
        ]
        exceptions = self.exceptions()
        if self.outcome == "differ":
            lines += [f"Likeliest cause: {self.cause}"] * bool(self.cause)
            lines += [self.effect] * bool(self.effect)
        others = [finding for finding in exceptions if finding.message != self.cause]
        lines += [f"  {f.check}, {f.series}: {f.message}" for f in others[:_MOST_SHOWN]]
        if len(others) > _MOST_SHOWN:
            lines.append(f"  ...and {len(others) - _MOST_SHOWN} more.")
        lines += [*self.notes, *[self.call] * bool(self.call)]
        if exceptions:
            lines += ["To reproduce:", *(f"  {line}" for line in exceptions[0].snippet.split("\n"))]
        return "\n".join(lines)


def _rank(finding: Finding) -> tuple[bool, float]:
    """Exact laws before comparisons, and then by how far past its margin the difference is."""
    strain = abs(finding.difference or 0) / (finding.margin or 1)
    symptom = finding.check != "law" or finding.quantity == "weight of each observation"
    return symptom, -strain
