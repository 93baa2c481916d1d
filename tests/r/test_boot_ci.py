"""`r.boot_ci`. The generated calls of test_parity.py set it beside live R too."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsboot_ref as tb
from tsboot_ref import r

X = np.log(tb.datasets.load("lynx").to_numpy())

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def mean_and_variance():
    return r.tsboot(X, lambda x: [x.mean(), r.var(x) / len(x)], R=99, l=5, sim="fixed")


def with_replicates(result, values):
    return replace(result, t=np.broadcast_to(np.reshape(values, (-1, 1)), (99, 1)))


def test_intervals_for_the_lynx_mean_are_those_that_r_4_2_printed():
    found = r.boot_ci(r.tsboot(X, np.mean, R=999, l=20, sim="geom"))
    assert_allclose(found.normal, (6.46555252338, 6.93000657810), rtol=1e-11)
    assert_allclose(found.basic, (6.45194879180, 6.92672266579), rtol=1e-11)
    assert_allclose(found.percent, (6.44514308090, 6.91991695489), rtol=1e-11)
    assert found.student is None
    assert "percent 95% 6.445143 6.919917" in str(found)


def test_several_levels_give_a_row_each_at_order_statistic_r_plus_1_times_alpha(mean_and_variance):
    found = r.boot_ci(with_replicates(mean_and_variance, range(1, 100)), [0.9, 0.5], "perc", t0=50)
    assert_allclose(found.percent, [[5, 95], [25, 75]])


@pytest.mark.r
def test_replicates_and_variances_given_by_hand_with_gaps_give_rs_intervals(
    in_r, mean_and_variance
):
    t, variances = np.exp(mean_and_variance.t.T)
    t[:2], variances[2:4] = (np.nan, np.inf), (np.nan, 0)
    expected = in_r(
        """ci <- boot.ci(tsboot(lynx, mean, 99, 5, "fixed"), 0.8, index = 1:2,
          t0 = 800, t = t, var.t0 = 2, var.t = v, h = log, hdot = function(t) 1 / t, hinv = exp)
        c(ci$R, ci$t0, ci$normal[2:3], ci$basic[4:5], ci$student[4:5], ci$percent[4:5])""",
        t=t,
        v=variances,
    )
    scale = {"h": np.log, "hdot": lambda t: 1 / t, "hinv": np.exp}
    ci = r.boot_ci(mean_and_variance, 0.8, t0=800, t=t, var_t0=2, var_t=variances, **scale)
    assert_allclose(r.c(ci.R, ci.t0, ci.normal, ci.basic, ci.student, ci.percent), expected, 1e-9)


def test_a_second_statistic_taken_for_a_variance_warns_unless_index_says_so(mean_and_variance):
    with pytest.warns(tb.BootstrapWarning, match=r"taken for the variance.*index=1"):
        assumed = r.boot_ci(mean_and_variance)
    assert assumed.student == r.boot_ci(mean_and_variance, index=[1, 2]).student
    assert r.boot_ci(mean_and_variance, index=1).student is None


def test_a_second_statistic_that_costs_the_first_some_replicates_warns(mean_and_variance):
    mean_and_variance.t[:9, 1] = np.nan
    with pytest.warns(tb.BootstrapWarning, match="taken for the variance"):
        assert r.boot_ci(mean_and_variance, type="perc").R == 90


def test_a_variance_that_is_only_rounding_error_is_used_as_in_r_but_warns(mean_and_variance):
    mean_and_variance.t[:20, 1] = 1e-32
    with pytest.warns(tb.BootstrapWarning, match="20 of the variances are no more than rounding"):
        assert np.ptp(r.boot_ci(mean_and_variance, type="stud", index=[1, 2]).student) > 1e9


def test_equal_replicates_give_no_interval_unless_as_in_r_they_are_negative(mean_and_variance):
    with pytest.warns(tb.BootstrapWarning, match="there is no interval"):
        assert r.boot_ci(with_replicates(mean_and_variance, 2.0)) is None
    with pytest.warns(tb.BootstrapWarning, match="no width"):
        assert r.boot_ci(with_replicates(mean_and_variance, -2.0)).percent == (-2, -2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"type": "bca"}, "no BCa interval"),
        ({"type": "stud"}, "needs variances"),
        ({"conf": 0.999}, "too few"),
        ({"h": lambda t: np.log(-t), "type": "perc"}, "no replicate is finite"),
    ],
)
def test_an_interval_that_cannot_be_had_is_explained(mean_and_variance, arguments, cause):
    with pytest.warns(tb.BootstrapWarning, match=cause):
        r.boot_ci(mean_and_variance, index=1, **arguments)


def test_without_the_original_only_the_percentile_interval_is_known(mean_and_variance):
    with pytest.warns(tb.BootstrapWarning, match="Pass t0"):
        found = r.boot_ci(replace(mean_and_variance, t0=None))
    assert np.isnan([found.normal, found.basic]).all()
    assert found.percent == r.boot_ci(mean_and_variance, index=1).percent


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"index": 0}, "counts from 1"),
        ({"index": 3}, "at most 2"),
        ({"index": [1, 2, 1]}, "once for each"),
        ({"conf": 95}, "between 0 and 1"),
        ({"conf": []}, "at least one level"),
        ({"type": "percentile"}, "Did you mean 'perc'"),
        ({"t": np.ones(99)}, "Give both"),
        ({"t": [1, 2], "t0": 1}, "99; got 2"),
        ({"t": np.full(99, np.nan), "t0": 1}, "no replicate is finite"),
        ({"boot_out": X}, "result of r.tsboot"),
    ],
)
def test_bad_input_is_refused_with_its_cause(mean_and_variance, arguments, cause):
    with pytest.raises(tb.InputError, match=cause):
        r.boot_ci(**{"boot_out": mean_and_variance, **arguments})
