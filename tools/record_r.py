"""Record what real R gives for every case of `validate`, to stand in where R is missing.

Run it with `make recordings` after a change to the cases, the summaries or `r_scripts/`.
"""

import gzip
import warnings
from concurrent.futures import ThreadPoolExecutor

from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r import recorded
from tsboot_ref.api import settle
from tsboot_ref.base.files import json_text, write_file
from tsboot_ref.base.threads import core_count
from tsboot_ref.validation.checks.coverage import CHUNK
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.suite import recordings
from tsboot_ref.validation.suite.comparisons import CoverageContest, SeriesContest, Setting
from tsboot_ref.validation.suite.families import FAMILIES, Family, bundled_series

# As much as the first look at thorough effort takes, which is the third at standard effort.
SETTING = Setting(seed=0, effort=EFFORTS["thorough"], missing={}, required=("r",))


def record_series(family: Family, name: str) -> tuple[str, recordings.Entry]:
    sample = bundled_series(name)
    method = settle(sample, family.method(family.bundled[name]))
    contest = SeriesContest(family, Trial(sample, method, SETTING.effort, name), SETTING)
    contest.draw("r", SETTING.effort.reps)
    trial, evidence = contest.trial, contest.evidence["r"]
    if evidence.impossible:
        raise SystemExit(f"R's {method.spec} on {name} is faulty: {evidence.impossible}")
    entry = recordings.trial_entry(trial, evidence.summary, contest.analyses["r"])
    return recordings.trial_key(trial), entry


def record_coverage(family: Family, series: int) -> tuple[str, recordings.Entry]:
    contest = CoverageContest(family, SETTING)
    for chunk in range(series // CHUNK):
        contest.draw(["r"], chunk)
    coverage = contest.coverage
    return recordings.coverage_key(coverage), recordings.coverage_entry(coverage, "r")


def main() -> None:
    warnings.simplefilter("ignore")
    versions, entries = PEERS["r"].versions(), {}
    with ThreadPoolExecutor(core_count()) as pool:
        jobs = [pool.submit(record_series, f, name) for f in FAMILIES for name in f.bundled]
        jobs += [pool.submit(record_coverage, f, SETTING.effort.series) for f in FAMILIES]
        for job in jobs:
            key, entries[key] = job.result()
            print(key, flush=True)
    document = {"format": recorded.FORMAT, "versions": versions, "entries": entries}
    write_file(recorded.PATH, gzip.compress(json_text(document, indent=None).encode(), mtime=0))


if __name__ == "__main__":
    main()
