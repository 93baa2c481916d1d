import arch.bootstrap
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.inference import intervals

LYNX = np.log(tb.datasets.load("lynx").to_numpy())
AS_IN_R = tb.bootstrap(LYNX, "mean", tb.Stationary(20), reps=999, seed=tb.RSeed(1))
BLOCKS = tb.bootstrap(LYNX, "std", tb.Circular(10), reps=500, seed=1)


def naive_error(x):
    return np.std(x, axis=0) / np.sqrt(len(x))


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("normal", (6.46555252338, 6.93000657810)),
        ("basic", (6.45194879180, 6.92672266579)),
        ("percentile", (6.44514308090, 6.91991695489)),
    ],
)
def test_intervals_are_those_that_boot_ci_printed(kind, expected):
    assert AS_IN_R.conf_int(0.95, kind) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("convention", "expected"), [("r", [5, 95]), ("arch", [5.9, 94.1])])
def test_the_two_quantile_rules_on_1_to_99(convention, expected):
    table = intervals.Distributions(np.zeros(1), np.r_[np.nan, 1:100, np.inf][None])
    assert intervals.limits(table, 0.9, "percentile", convention)[0] == pytest.approx(expected)


@pytest.mark.parametrize("tail", ["two", "lower", "upper"])
@pytest.mark.parametrize("kind", ["percentile", "basic", "normal", "bc", "bca", "studentized"])
def test_archs_convention_gives_archs_intervals(kind, tail):
    peer = arch.bootstrap.StationaryBootstrap(8, LYNX, seed=4)
    expected = peer.conf_int(
        np.var, 300, kind.removesuffix("al"), 0.9, tail, std_err_func=lambda _, x: naive_error(x)
    )
    result = tb.bootstrap(LYNX, np.var, tb.Stationary(8), reps=300, seed=tb.ArchSeed(4))
    found = result.conf_int(0.9, kind, convention="arch", tail=tail, std_error=naive_error)
    np.testing.assert_allclose(found, expected[:, 0], rtol=1e-9)


@pytest.mark.r
def test_a_studentized_interval_is_rs(in_r):
    code = """set.seed(2); b <- tsboot(x, function(s) c(mean(s), mean((s - mean(s))^2) / 114),
        R = 300, l = 9, sim = "fixed"); boot.ci(b, 0.9, "stud")$student[4:5]"""
    result = tb.bootstrap(
        LYNX, "mean", tb.Circular(9), reps=300, seed=tb.RSeed(2), std_error=naive_error
    )
    np.testing.assert_allclose(result.conf_int(0.9, "studentized"), in_r(code, x=LYNX), rtol=1e-9)


def test_t_and_recentered_follow_their_definitions():
    replicates, estimate = BLOCKS.replicates, BLOCKS.estimate
    by_t = estimate + stats.t.ppf([0.025, 0.975], 114 / 10 - 1) * replicates.std()
    recentered = estimate + np.quantile(replicates - replicates.mean(), [0.025, 0.975])
    np.testing.assert_allclose(BLOCKS.conf_int(kind="t", convention="arch"), by_t)
    np.testing.assert_allclose(BLOCKS.conf_int(kind="recentered", convention="arch"), recentered)


def test_bca_deletes_whole_blocks_by_default():
    deleted = np.array(
        [np.delete(LYNX, slice(at, at + 10)).std(ddof=1) for at in range(0, 110, 10)]
    )
    influence = deleted.mean() - deleted
    a = np.sum(influence**3) / (6 * np.sum(influence**2) ** 1.5)
    z0 = stats.norm.ppf(np.mean(BLOCKS.replicates < BLOCKS.estimate))
    z = z0 + stats.norm.ppf([0.025, 0.975])
    expected = np.quantile(BLOCKS.replicates, stats.norm.cdf(z0 + z / (1 - a * z)))
    np.testing.assert_allclose(
        BLOCKS.conf_int(kind="bca", convention="arch", jackknife_block=10), expected
    )
    assert BLOCKS.conf_int(kind="bca") == BLOCKS.conf_int(kind="bca", jackknife_block=10)
    assert BLOCKS.conf_int(kind="bca") != BLOCKS.conf_int(kind="bca", jackknife_block=1)


@pytest.mark.parametrize("statistic", ["mean", lambda s: s.mean()])
def test_the_block_standard_error_of_a_mean_is_that_of_the_batch_means(statistic):
    result = tb.bootstrap(LYNX, statistic, tb.Moving(6), reps=200, seed=1)
    by_batches = result.conf_int(
        kind="studentized", std_error=lambda s: stats.sem(s.reshape(-1, 6).mean(axis=1))
    )
    np.testing.assert_allclose(result.conf_int(kind="studentized"), by_batches)


def test_the_jackknife_of_a_trend_keeps_each_observation_at_its_time():
    x, time = LYNX[:20], np.arange(1, 21)
    sample = tb.bootstrap(x, "trend", tb.IID(), reps=2).sample
    found = tb.statistics.trend().jackknife(x[None], sample, 5)[0]
    kept = [np.delete(np.arange(20), slice(at, at + 5)) for at in range(0, 20, 5)]
    np.testing.assert_allclose(found, [np.polyfit(time[k], x[k], 1)[::-1] for k in kept])


@given(st.sampled_from(list(intervals.KINDS)), st.sampled_from(["r", "arch"]), st.floats(0.5, 0.95))
def test_a_higher_level_gives_a_wider_interval(kind, convention, level):
    inner, outer = (
        BLOCKS.conf_int(at, kind, convention=convention) for at in (level, level + 0.03)
    )
    assert outer[0] <= inner[0] < inner[1] <= outer[1]


def test_an_interval_that_cannot_be_trusted_says_so():
    with pytest.warns(tb.BootstrapWarning, match="too few replicates for this level"):
        tb.bootstrap(LYNX, "mean", tb.IID(), reps=20, seed=1).conf_int(0.99)
    with pytest.warns(tb.BootstrapWarning, match="one side"):
        distinct = tb.bootstrap(LYNX, lambda s: len(set(s)), tb.IID(), reps=99, seed=1)
        limits = distinct.conf_int(kind="bc")
    assert np.isnan(limits).all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"level": 95}, "fraction"),
        ({"kind": "perc"}, "Did you mean 'percentile'"),
        ({"tail": "x"}, "tail"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(tb.InputError, match=cause):
        BLOCKS.conf_int(**options)
