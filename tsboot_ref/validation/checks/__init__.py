"""The checks that judge resamples. Each compares a subject with a reference, or None for exact."""

from collections.abc import Callable, Iterable

from tsboot_ref.validation.checks.distribution import distribution
from tsboot_ref.validation.checks.law import law
from tsboot_ref.validation.checks.moments import acf, moments
from tsboot_ref.validation.evidence import Evidence
from tsboot_ref.validation.findings import Measurement

Check = Callable[[Evidence, Evidence | None], Iterable[Measurement]]

RESAMPLE_CHECKS: dict[str, Check] = {
    "law": law,
    "moments": moments,
    "acf": acf,
    "distribution": distribution,
}


def measure(subject: Evidence, reference: Evidence | None) -> list[Measurement]:
    return [found for check in RESAMPLE_CHECKS.values() for found in check(subject, reference)]
