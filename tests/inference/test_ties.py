"""Replicates that equal the estimate, and numbers that differ only by rounding."""

import arch.bootstrap
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import tsboot_ref as tb

pytestmark = pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")

KINDS = ["percentile", "basic", "normal", "t", "studentized", "bc", "bca", "recentered"]
COUNTS = np.random.default_rng(1).poisson(3, 60)
NEARLY_FLAT = np.r_[np.full(18, 0.1), 0.2, 0.3]
#: Each statistic in plain Python or numpy, with the powers to which it takes a unit and a shift.
PLAIN = {
    "mean": (lambda v: sum(v.tolist()) / len(v), 1, 1),
    "median": (lambda v: np.median(v), 1, 1),
    "var": (lambda v: v.var(ddof=1), 2, 0),
    "std": (lambda v: v.std(ddof=1), 1, 0),
}


@st.composite
def tied_series(draw):
    rng, n = np.random.default_rng(draw(st.integers(0, 999))), draw(st.integers(12, 30))
    counts = rng.poisson(draw(st.sampled_from([0.1, 0.5, 3])), n)
    return np.r_[0, counts, 1] * 0.1


def intervals(x, statistic, method):
    result = tb.bootstrap(x, statistic, method, reps=99, seed=1)
    return np.array([result.conf_int(0.9, kind) for kind in KINDS])


def test_a_replicate_equal_to_the_estimate_counts_as_half_below_it():
    result = tb.bootstrap(COUNTS, "mean", "iid", reps=999, seed=1)
    totals = np.rint(60 * result.replicates)  # whole numbers, so that ties are exact
    below = stats.percentileofscore(totals, COUNTS.sum(), kind="mean") / 100
    levels = stats.norm.cdf(2 * stats.norm.ppf(below) + stats.norm.ppf([0.025, 0.975]))
    ranks = (1000 * levels).astype(int)
    limits, ordered = np.array(result.conf_int(kind="bc")), np.sort(result.replicates)
    assert (ordered[ranks - 1] <= limits).all() and (limits <= ordered[ranks]).all()


def test_the_bca_interval_for_a_median_of_counts_holds_the_median():
    low, high = tb.bootstrap(COUNTS, "median", "iid", seed=1).conf_int(kind="bca")
    assert low <= np.median(COUNTS) == 3 <= high


def test_archs_convention_keeps_archs_rule_for_ties():
    expected = arch.bootstrap.IIDBootstrap(COUNTS, seed=1).conf_int(np.median, 300, "bc")[:, 0]
    result = tb.bootstrap(COUNTS, "median", "iid", reps=300, seed=tb.ArchSeed(1))
    assert result.conf_int(kind="bc", convention="arch") == pytest.approx(expected)
    assert result.conf_int(kind="bc") != pytest.approx(expected)


@pytest.mark.parametrize("convention", ["r", "arch"])
@pytest.mark.parametrize("statistic", ["mean", "var", lambda v: v.mean(), lambda v: v.var()])
def test_a_flat_resample_has_no_standard_error(statistic, convention):
    result = tb.bootstrap(NEARLY_FLAT, statistic, "iid", seed=1)
    flat = np.sum(np.ptp(tb.resample(NEARLY_FLAT, "iid", seed=1), axis=1) == 0)
    with pytest.warns(tb.BootstrapWarning, match=f"{flat} of 1,?000 replicates have no positive"):
        limits = result.conf_int(
            kind="studentized", convention=convention, std_error=lambda v: v.std() / 20**0.5
        )
    by_jackknife = result.conf_int(kind="studentized", convention=convention)
    assert np.abs([limits, by_jackknife]).max() < 1


@settings(max_examples=20)
@given(tied_series(), st.sampled_from(list(PLAIN)), st.sampled_from(["iid", "circular:3"]))
def test_fast_and_plain_statistics_give_the_same_interval_of_every_kind(x, name, method):
    fast, plain = intervals(x, name, method), intervals(x, PLAIN[name][0], method)
    np.testing.assert_allclose(fast, plain, rtol=1e-6, atol=1e-8)


@given(
    tied_series(),
    st.sampled_from(list(PLAIN)),
    st.sampled_from(["iid", "circular:3", "stationary:2"]),
    st.sampled_from([1e-20, 1 / 3, 1, 1e15]),
    st.sampled_from([0, -0.1, 0.7, 1e4]),
)
def test_intervals_move_with_a_shift_and_a_change_of_units(x, name, method, unit, shift):
    _, power, moves = PLAIN[name]
    moved = intervals(unit * (x + shift), name, method) / unit**power - moves * shift
    np.testing.assert_allclose(moved, intervals(x, name, method), rtol=1e-6, atol=1e-8)
