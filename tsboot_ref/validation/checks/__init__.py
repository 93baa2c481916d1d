"""The checks that judge resamples. Each compares a subject with a reference, or None for exact."""

from tsboot_ref.validation.checks.distribution import distribution
from tsboot_ref.validation.checks.law import law
from tsboot_ref.validation.checks.moments import acf, moments
from tsboot_ref.validation.evidence import Evidence
from tsboot_ref.validation.findings import Measurement


def measure(subject: Evidence, reference: Evidence | None) -> list[Measurement]:
    return [
        found for check in (law, moments, acf, distribution) for found in check(subject, reference)
    ]
