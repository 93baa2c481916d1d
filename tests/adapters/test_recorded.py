"""The recordings are current: live R, run as the recording script runs it, gives them again."""

import json

import numpy as np
import pytest

from tools import record_r
from tsboot_ref.adapters import PEERS
from tsboot_ref.adapters.r.recorded import recorded_r
from tsboot_ref.api import settle
from tsboot_ref.base.files import json_text
from tsboot_ref.validation.checks.coverage import CHUNK
from tsboot_ref.validation.evidence import Trial
from tsboot_ref.validation.suite import recordings
from tsboot_ref.validation.suite.families import FAMILIES, bundled_series

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")]
ENTRIES = recorded_r().entries


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.label)
def test_every_recorded_analysis_and_the_first_intervals_are_live_rs(family):
    for name, block_length in family.bundled.items():
        sample = bundled_series(name)
        trial = Trial(
            sample, settle(sample, family.method(block_length)), record_r.SETTING.effort, name
        )
        stored = recordings.analysis_of(
            recorded_r().find(recordings.trial_key(trial), sample.values)
        )
        live = PEERS["r"].analyse(trial.plan, sample.n, len(stored.replicates), stored.seed)
        np.testing.assert_allclose(live.replicates, stored.replicates, rtol=1e-6)
        np.testing.assert_allclose(live.limits.ravel(), stored.limits.ravel(), rtol=1e-6)
    key, entry = record_r.record_coverage(family, CHUNK)
    stored = np.array(ENTRIES[key]["limits"][:CHUNK], float)
    np.testing.assert_allclose(entry["limits"], stored, atol=1e-3)


def test_a_whole_recorded_summary_is_live_rs():
    key, entry = record_r.record_series(FAMILIES[1], "log lynx")
    live, stored = (recordings.summary_of(e) for e in (json.loads(json_text(entry)), ENTRIES[key]))
    assert live.estimates.keys() == stored.estimates.keys()
    for name, estimates in live.estimates.items():
        np.testing.assert_allclose(estimates.values, stored.estimates[name].values, rtol=1e-7)
    for name, rows in live.samples.items():
        np.testing.assert_allclose(rows, stored.samples[name], atol=2 * stored.resolution[name][0])
