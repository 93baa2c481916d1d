"""The recordings are current: live R, run as the recording script runs it, gives them again."""

import json

import numpy as np
import pytest

from tools.record_r import LIVE, record_coverage, record_series
from tsboot_ref.adapters.r.recorded import recorded_r
from tsboot_ref.base.files import json_text
from tsboot_ref.validation.checks.coverage import CHUNK, PERSISTENT
from tsboot_ref.validation.suite import recordings, run
from tsboot_ref.validation.suite.comparisons import CoverageComparison, SeriesComparison
from tsboot_ref.validation.suite.families import FAMILIES

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")]


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.label)
def test_every_case_agrees_with_live_r_and_is_recorded_as_r_answers(family):
    LIVE.answers.clear()
    cases = [case for case, _ in run.cases_of([family], None, [])]
    found = [finding for case in cases for finding in run.case_findings(case, LIVE)]
    assert [finding for finding in found if finding.outcome != "agree"] == []
    for key, answer in LIVE.answers.items():
        for name, stored in recorded_r().answer(key).items():
            live = np.ravel(answer[name])[: stored.size]
            rounding = 1e-6 * np.abs(stored[np.isfinite(stored)]).max(initial=1e-6)
            stored = np.where(np.isinf(live), live, stored.ravel())  # JSON has no infinity
            np.testing.assert_allclose(live, stored, atol=rounding, err_msg=name)
    comparison = CoverageComparison(family, PERSISTENT, LIVE)
    if family.with_coverage and "r" in comparison.names:
        entry = recorded_r().entries[recordings.coverage_key(comparison.coverage)]
        live = record_coverage(comparison, CHUNK)["limits"]
        np.testing.assert_allclose(live, np.array(entry["limits"][:CHUNK], float), atol=1e-3)


def test_a_whole_recorded_summary_is_live_rs():
    case, family = next(run.cases_of(FAMILIES[1:], None, []))
    comparison = SeriesComparison(family, case, LIVE)
    live = recordings.summary_of(json.loads(json_text(record_series(comparison))))
    stored = recordings.summary_of(recorded_r().entries[recordings.trial_key(comparison.trial)])
    assert live.estimates.keys() == stored.estimates.keys()
    for name, estimates in live.estimates.items():
        np.testing.assert_allclose(estimates.values, stored.estimates[name].values, rtol=1e-7)
    for name, rows in live.samples.items():
        np.testing.assert_allclose(rows, stored.samples[name], atol=2 * stored.resolution[name][0])
