"""Resamples that do not stand for the series get one warning, and ordinary calls none."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

import tsboot_ref as tb
from tsboot_ref import r
from tsboot_ref.studies import Study, run_study
from tsboot_ref.studies.processes import Arma

pytestmark = pytest.mark.filterwarnings("error")
NILE, LYNX, SUNSPOTS = map(tb.datasets.load, ["nile", "lynx", "sunspots"])
COUNTS = np.random.default_rng(1).poisson(1, 400)


def the_warning(call, *args, **options):
    with pytest.warns(tb.BootstrapWarning) as caught:
        call(*args, **options)
    assert len(caught) == 1
    return str(caught[0].message)


@pytest.mark.parametrize(
    ("x", "statistic", "method", "length", "cause"),
    [
        (NILE, "mean", "circular:10", 400, "400 against 100"),
        (NILE, "mean", "circular:10", 50, "rescale=True"),
        (LYNX, "median", "ar:aic", None, "model misses it"),
        # Random signs leave squares as they are, so every replicate is just below the estimate.
        (NILE, "var", tb.Residual(np.full(100, NILE.mean()), tb.Wild()), None, "model misses it"),
        (SUNSPOTS, "acf1", "circular:5", None, "Joins between blocks"),
        (SUNSPOTS, lambda s: s.autocorr(), "iid", None, "centre is far"),
        (NILE, "mean", "circular:100", None, "too few blocks"),
        (NILE, "mean", "moving:98", None, "too few blocks"),
        (NILE, "trend", "residual:stationary:50", None, "too few blocks"),
        (COUNTS, "median", "iid", None, "no width"),
        (NILE, "kendall", "circular:5", None, "stand for 'no trend'"),
        (NILE, "trend", "ar:1", None, "stand for 'no trend'"),
        (LYNX, "acf1", "phase-scramble", None, "surrogates"),
    ],
)
def test_each_cause_gets_one_warning_when_an_interval_is_taken(x, statistic, method, length, cause):
    result = tb.bootstrap(x, statistic, method, reps=199, seed=1, length=length)
    message = the_warning(result.conf_int)
    assert cause in message and "\n" not in message


def test_rounding_error_round_an_estimate_of_zero_is_no_width():
    result = tb.bootstrap(np.resize([0.1, 0.2, -0.3], 60), lambda s: s.sum(), "circular:3", seed=1)
    assert "no width" in the_warning(result.conf_int)


def test_a_correlation_of_huge_numbers_has_width():
    low, high = tb.bootstrap(NILE * 1e15, "acf1", "ar:1", seed=1).conf_int()
    assert high - low > 0.1


def test_a_limit_beyond_the_possible_is_named_unless_that_end_is_open():
    result = tb.bootstrap(np.r_[np.zeros(30), 1, 0.1], "var", "iid", seed=1)
    assert "var cannot be below 0" in the_warning(result.conf_int, kind="normal")
    assert result.conf_int(kind="normal", tail="upper")[1] > 0


def test_a_vector_statistics_warning_names_its_value():
    table = np.column_stack([np.random.default_rng(1).normal(size=400), COUNTS])
    message = the_warning(tb.bootstrap(table, "median", "iid", seed=1).conf_int)
    assert message.startswith("for '1', the interval has no width")


@pytest.mark.parametrize("length", [50, 400])
@pytest.mark.parametrize("kind", ["normal", "percentile", "bca", "studentized"])
def test_rescaling_gives_the_width_that_the_exact_law_has_at_the_series_length(kind, length):
    result = tb.bootstrap(NILE, "mean", "iid", reps=4000, seed=1, length=length)
    low, high = result.conf_int(kind=kind, rescale=True)
    # Four Monte Carlo errors of a width, which are 1.5% each, and t's 2.5% at 49 degrees.
    assert high - low == pytest.approx(2 * 1.96 * NILE.std() / 10, rel=0.085)


def test_a_slope_cannot_be_rescaled():
    result = tb.bootstrap(NILE, "trend", "residual:circular:5", seed=1, length=200)
    assert "cannot mend" in the_warning(result.conf_int, rescale=True)


@pytest.mark.parametrize(("statistic", "phi"), [("mean", -0.5), ("median", 0.5), ("var", 0)])
def test_under_2_in_100_ordinary_calls_warn(statistic, phi):
    shocks = np.random.default_rng(1).normal(size=(300, 150))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for seed, x in enumerate(lfilter([1], [1, -phi], shocks)[:, 50:]):
            tb.bootstrap(x, statistic, "stationary", seed=seed).conf_int()
    assert len(caught) < 6


def test_a_study_counts_the_series_that_would_warn_and_prints_nothing():
    study = Study(
        processes=[Arma(ar=[0.8])],
        n=[200],
        methods=["circular:4"],
        statistics=["mean", "acf1"],
        series=20,
        reps=99,
    )
    table = run_study(study, workers=1).table.set_index("statistic")
    assert table.warned.to_dict() == {"mean": 0, "acf1": 20}
    assert "centre is far" in table.warning["acf1"]


@pytest.mark.parametrize(
    ("x", "statistic", "options", "cause"),
    [
        (NILE, np.mean, {"l": 10, "n_sim": 400}, "n_sim differs"),
        (NILE, np.mean, {"l": 50}, "too few blocks"),
        (NILE, "kendall", {"l": 5}, "^these resamples scramble time"),
        (COUNTS, np.median, {"l": 2}, "have no width|all replicates equal"),
        (SUNSPOTS, "acf1", {"l": 5}, "(?s)centre is far.*acf1 cannot be above 1"),
    ],
)
def test_boot_ci_gives_the_same_warnings(x, statistic, options, cause):
    r.set_seed(1)
    result = r.tsboot(x, statistic, R=199, sim="fixed", **options)
    with pytest.warns(tb.BootstrapWarning, match=cause) as caught:
        r.boot_ci(result)
    assert len(caught) == 1
