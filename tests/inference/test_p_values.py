import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

import tsboot_ref as tb

NILE = tb.datasets.load("nile")
MEAN = tb.bootstrap(NILE, "mean", "circular:10", reps=999, seed=1)
UNTIED = tb.bootstrap(np.log(NILE), "mean", "circular:10", reps=999, seed=1)
KINDS = ["percentile", "basic", "normal", "t", "studentized", "bc", "bca", "recentered"]


def ar1(phi, series, n):
    return lfilter([1], [1, -phi], np.random.default_rng(1).normal(size=(series, n + 50)))[:, 50:]


def assert_size(p_values, size=0.1):
    """Within three binomial standard errors."""
    error = (size * (1 - size) / len(p_values)) ** 0.5
    assert np.mean(np.array(p_values) <= size) == pytest.approx(size, abs=3 * error)


def test_a_percentile_test_counts_the_replicates_beyond_the_null_with_their_ties():
    counts = np.random.default_rng(1).poisson(3, 30)
    result = tb.bootstrap(counts / 10, "mean", "iid", reps=999, seed=1)
    totals = counts[tb.indices(30, "iid", reps=999, seed=1)].sum(axis=1)
    greater, less = (1 + np.sum(totals <= 84)) / 1000, (1 + np.sum(totals >= 84)) / 1000
    assert greater + less > 1.01  # so there are ties
    assert result.p_value(0.28, "greater") == greater
    assert result.p_value(0.28, "less") == less
    assert result.p_value(0.28) == 2 * min(greater, less)


@pytest.mark.parametrize(("kind", "law"), [("normal", stats.norm), ("t", stats.t(9))])
def test_normal_and_t_tests_follow_their_laws(kind, law):
    score = (MEAN.estimate - MEAN.bias - 850) / MEAN.std_error
    assert MEAN.p_value(850, "greater", kind) == pytest.approx(law.sf(score), rel=1e-3)


@given(st.sampled_from([*KINDS, "calibrated"]), st.floats(0.5, 0.97))
def test_the_p_value_at_an_intervals_end_is_its_chance_of_a_miss(kind, level):
    for end in UNTIED.conf_int(level, kind):
        assert UNTIED.p_value(end, kind=kind) == pytest.approx(1 - level, abs=0.0021)  # 2 / (R + 1)


@pytest.mark.parametrize("kind", [*KINDS, "calibrated"])
def test_a_p_value_is_never_0(kind):
    assert 0 < MEAN.p_value(-1e9, kind=kind) <= 0.002
    assert MEAN.p_value(-1e9, "less", kind) == pytest.approx(1)


@pytest.mark.filterwarnings("error")
def test_a_trend_under_blocks_is_ranked_and_a_function_may_ask_for_the_same():
    x, request = np.log(tb.datasets.load("air_passengers")), {"reps": 99, "seed": 1}
    named = tb.bootstrap(x, "kendall", "circular:6", **request)
    own = tb.bootstrap(x, lambda s: stats.kendalltau(range(144), s)[0], "circular:6", **request)
    assert named.p_value() == own.p_value(kind="rank") == 2 / 100
    assert tb.bootstrap(x, "trend", "circular:6", **request).p_value(0, "greater")[1] == 1 / 100
    with pytest.raises(tb.InputError, match="takes its null hypothesis from the method"):
        named.p_value(0.5)


def test_a_trend_that_resamples_keep_is_tested_by_its_interval():
    result = tb.bootstrap(NILE, "trend", "residual:circular:10", reps=999, seed=1)
    assert result.p_value()[1] < 0.01 < 0.5 < result.p_value(result.estimate)[1]
    with pytest.warns(tb.BootstrapWarning, match="keeps the trend"):
        result.p_value(kind="rank")


def test_a_rank_among_resamples_of_too_few_blocks_warns():
    with pytest.warns(tb.BootstrapWarning, match="too few blocks"):
        tb.bootstrap(NILE, "kendall", "moving:90", reps=99, seed=1).p_value()


def test_what_surrogates_keep_ties_with_every_replicate():
    assert tb.bootstrap(NILE, "mean", "phase-scramble", reps=99, seed=1).p_value() == 1


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.parametrize(
    ("phi", "statistic", "method", "kind"),
    [
        (0, "mean", "iid", None),
        (0, "kendall", "iid", None),
        (0.7, "mean", "stationary", "calibrated"),
        (0.5, lambda b: (np.diff(b) ** 3).mean(axis=1), "surrogate", None),
    ],
)
def test_a_true_null_is_rejected_as_often_as_the_size_says(phi, statistic, method, kind):
    request = {"reps": 99, "vectorized": callable(statistic)}
    assert_size(
        [
            tb.bootstrap(x, statistic, method, seed=seed, **request).p_value(kind=kind)
            for seed, x in enumerate(ar1(phi, 400, 100))
        ]
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"null": np.nan}, "null must be a finite number"),
        ({"null": [1, 2]}, "null must be a finite number"),
        ({"alternative": "two"}, "two-sided"),
        ({"kind": "ranks"}, "Did you mean 'rank'"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(tb.InputError, match=cause):
        MEAN.p_value(**options)
