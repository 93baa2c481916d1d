"""Record what real R gives for the cases of `validate`, to stand in where R is missing.

`make recordings` records R's answers again, and adds the summaries of resamples that are missing.
Those take minutes in all, so a stored one is remade only if its family's label is an argument.
"""

import gzip
import sys
import warnings

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r import recorded
from tsboot_ref.base.files import json_text, write_file
from tsboot_ref.validation.checks.coverage import CHUNK, PERSISTENT
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.suite import recordings, run
from tsboot_ref.validation.suite.comparisons import CoverageComparison, SeriesComparison
from tsboot_ref.validation.suite.families import FAMILIES
from tsboot_ref.validation.suite.references import Peers

# As much as the first look at thorough effort takes, which is the third at standard effort.
LIVE = Peers(seed=0, effort=EFFORTS["thorough"], missing={}, required=("r",))
_RESAMPLES_KEPT = 3


def record_series(comparison: SeriesComparison) -> recordings.Entry:
    comparison.draw("r", LIVE.effort.reps)
    evidence = comparison.evidence["r"]
    if evidence.impossible:
        raise SystemExit(f"R's {comparison.case.method.spec} is faulty: {evidence.impossible}")
    return recordings.trial_entry(comparison.trial, evidence.summary)


def record_coverage(comparison: CoverageComparison, series: int) -> recordings.Entry:
    for chunk in range(series // CHUNK):
        comparison.draw(["r"], chunk)
    return recordings.coverage_entry(comparison.coverage, "r")


def record_answers() -> dict[str, recorded.Answer]:
    cases = [case for case, _ in run.cases_of(FAMILIES, None, [])]
    findings = [finding for case in cases for finding in run.case_findings(case, LIVE)]
    for finding in [*findings, *run.shared_findings(cases[0], LIVE)]:
        if finding.outcome != "agree":
            print(f"{finding.method} on {finding.series}: {finding}")
    return {
        key: {n: v[:_RESAMPLES_KEPT] if n == "resamples" else v for n, v in answer.items()}
        for key, answer in LIVE.answers.items()
    }


def record_summaries(remade: list[str]) -> dict[str, recordings.Entry]:
    stored, entries = recorded.recorded_r(), {}
    for case, family in run.cases_of(FAMILIES, None, []):
        if family and "r" in case.peers():
            on_series = SeriesComparison(family, case, LIVE)
            keep = family.label not in remade
            key = recordings.trial_key(on_series.trial)
            entries[key] = (keep and stored.find(key, case.sample.values)) or record_series(
                on_series
            )
            if not family.with_coverage:
                continue
            on_coverage = CoverageComparison(family, PERSISTENT, LIVE)
            key = recordings.coverage_key(on_coverage.coverage)
            found = entries.get(key) or (keep and stored.find(key, PERSISTENT.series(0)))
            entries[key] = found or record_coverage(on_coverage, LIVE.effort.series)
    return entries


def save(path, document) -> None:
    write_file(path, gzip.compress(json_text(document, indent=None).encode(), mtime=0))


def main(remade: list[str]) -> None:
    warnings.simplefilter("ignore")
    save(recorded.ANSWERS_PATH, record_answers())
    entries, versions = record_summaries(remade), PEERS["r"].versions()
    save(recorded.PATH, {"format": recorded.FORMAT, "versions": versions, "entries": entries})


if __name__ == "__main__":
    main(sys.argv[1:])
