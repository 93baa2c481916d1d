from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.multitest import multipletests

from tsboot_ref.inference.significance import holm
from tsboot_ref.validation.checks.distribution import largest_gap
from tsboot_ref.validation.findings import Comparison, Measurement, judge, overall

WHO = Comparison("iid", "native", "r", "live")


def measured(gap, error):
    arrays = (np.array([value]) for value in (gap, 0.0, error, 1.0))
    return WHO, Measurement("moments", "the mean", *arrays, reps=1000)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_holms_correction_is_statsmodels(p_values):
    with mock.patch("gc.collect"):  # statsmodels calls it, and it is slow in a large process
        np.testing.assert_allclose(holm(p_values), multipletests(p_values, method="holm")[1])


@pytest.mark.parametrize(
    ("gap", "error", "outcome"),
    [(0.1, 0.1, "agree"), (0.0, 1.0, "inconclusive"), (2.0, 0.1, "differ"), (0.1, 0.01, "differ")],
)
def test_outcomes_follow_significance_and_the_margin(gap, error, outcome):
    assert overall(judge([measured(gap, error)], 0.001)) == outcome


def test_significance_is_over_the_whole_run_and_every_look():
    borderline = measured(0.35, 0.1)  # p = 0.00047
    assert judge([borderline], 0.001)[0].outcome == "differ"
    assert judge([borderline, *[measured(0, 0.1)] * 9], 0.001)[0].outcome == "agree"
    assert judge([borderline], 0.001, looks=4)[0].outcome == "agree"


def test_an_inconclusive_finding_names_enough_replicates():
    (finding,) = judge([measured(0.2, 1.0)], 0.001)
    smaller = np.sqrt(1000 / finding.reps_needed)
    assert f"{finding.reps_needed:,} replicates" in str(finding)
    assert judge([measured(0.2, smaller)], 0.001)[0].outcome == "agree"


@given(*[st.lists(st.integers(0, 5), min_size=3, max_size=40)] * 2)
def test_the_largest_gap_is_scipys_with_ties_and_blind_to_rounding(a, b):
    expected = stats.ks_2samp(a, b, method="asymp").statistic
    assert largest_gap(np.sort(a) * 1.0, np.sort(b) + 1e-12, 1e-9) == pytest.approx(expected)
