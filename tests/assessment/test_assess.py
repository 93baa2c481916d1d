"""`assess`: its models, its estimates of coverage, its recommendation and its command."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.assessment.coverage import Outcome
from tsboot_ref.assessment.models import fitted_models, true_values
from tsboot_ref.data.sample import as_sample
from tsboot_ref.inference.statistics import as_statistic
from tsboot_ref.studies import Arma, Garch

QUICK = {"seed": 1, "series": 80, "reps": 39}


def simulated(process, n, seed=1):
    return process.simulate(n, 1, np.random.default_rng(seed))[0]


def models_of(x, count=20):
    return fitted_models(as_sample(x), count, np.random.default_rng(0))


def row(found, method, interval):
    return found.table.set_index(["method", "interval"]).loc[method, interval]


@pytest.fixture(scope="module")
def found():
    x, kinds = simulated(Arma(ar=[0.6]), 400), ["normal", "calibrated"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tsboot_ref.assessment.assess.warn", pytest.fail)
        return tb.assess(x, seed=1, methods="iid", intervals=kinds, series=600, reps=99)


def test_it_finds_the_coverage_that_theory_gives_for_independent_draws(found):
    # They understate the error of an AR(1)'s mean by √((1 − φ) / (1 + φ)), which is a half.
    truth, iid = 2 * stats.norm.cdf(1.96 / 2) - 1, row(found, "iid", "normal")
    assert iid.coverage_low < truth < iid.coverage_high < iid.coverage_low + 0.3


def test_the_usual_pair_is_always_a_candidate_and_the_narrowest_that_covers_is_chosen(found):
    table = found.table
    assert list(table) == [
        "method",
        "interval",
        "coverage",
        "coverage_low",
        "coverage_high",
        "width",
    ]
    assert table.iloc[-1, :2].tolist() == ["stationary:auto", "percentile"]
    best, chosen = table[table.coverage >= 0.93].nsmallest(1, "width").iloc[0], found.recommended
    assert (chosen.method, chosen.interval) == (best.method, best.interval)
    result = tb.bootstrap(found.sample.values, "mean", chosen.method, reps=1999, seed=1)
    assert result.conf_int(0.95, chosen.interval) == (chosen.low, chosen.high)


def test_a_range_is_as_wide_as_the_models_differ_and_not_as_wide_as_their_noise():
    rng, chances = np.random.default_rng(1), stats.beta(8, 2)
    unlike = chances.ppf((np.arange(400) + 0.5) / 400)[:, None]
    low, high = Outcome(rng.random((400, 25)) < unlike, np.ones(1)).range()
    assert (low, high) == pytest.approx(chances.ppf([0.05, 0.95]), abs=0.04)
    low, high = Outcome(rng.random((400, 25)) < 0.8, np.ones(1)).range()
    assert low < 0.8 < high < low + 0.1  # one model's 25 series alone would span 0.26


def test_the_autoregression_is_free_of_least_squares_bias():
    # At n = 50 that bias is −(1 + 3φ) / n = −0.056, and this average errs by 0.016.
    series = Arma(ar=[0.6]).simulate(50, 60, np.random.default_rng(3))
    sums = [
        np.mean([m.recursion.ar.sum() for m in models_of(x) if m.family.startswith("AR(")])
        for x in series
    ]
    plain = np.mean([np.polyfit(x[:-1], x[1:], 1)[0] for x in series])
    assert abs(np.mean(sums) - 0.6) < 3 * 0.016 and np.mean(sums) > plain + 0.03


@pytest.mark.parametrize(
    ("process", "kind", "clusters"),
    [(Arma(ar=[0.9], ma=[-0.6]), "ARMA(1,1)", False), (Garch(0.05, 0.15, 0.8), "AR(1)", True)],
)
def test_the_models_have_the_features_of_the_series(process, kind, clusters):
    families = [model.family for model in models_of(simulated(process, 2000))]
    assert sum(family.startswith(kind) for family in families) >= 8
    assert {"GARCH" in family for family in families} == {clusters}


def test_simulated_series_keep_the_shape_of_the_shocks_and_the_ties_between_columns():
    rng = np.random.default_rng(1)
    x = rng.exponential(size=2001)
    table = np.column_stack([x[1:], x[:-1] + rng.normal(size=2000)])
    first, second = models_of(table, 1)[0].simulate(20_000, 1, rng)[0].T
    assert stats.skew(first) == pytest.approx(stats.skew(x), abs=0.3)
    assert np.corrcoef(first[:-1], second[1:])[0, 1] == pytest.approx(math.sqrt(0.5), abs=0.05)


def test_a_true_value_is_the_models_own_and_not_the_biased_estimates_average():
    rng, models = np.random.default_rng(1), models_of(simulated(Arma(ar=[0.7]), 50))
    first_order = [model for model in models if model.family == "AR(1)"]
    truths = true_values(first_order, as_statistic("acf1"), 0, 50, rng)
    # The estimate's bias is −0.076. The truths keep a tenth of it, and each errs by 0.008.
    np.testing.assert_allclose(truths, [m.recursion.ar.item() for m in first_order], atol=0.035)


def test_when_nothing_covers_it_warns_and_says_what_length_would_do():
    x = np.sin(np.arange(18) / 4) + simulated(Arma(sd=0.3), 18)
    with pytest.warns(tb.BootstrapWarning) as heard:
        found = tb.assess(x, intervals="percentile", methods="stationary:auto", **QUICK)
    assert [str(each.message) for each in heard] == found.warnings
    assert "under 20 observations" in found.warnings[0] and not found.covers
    assert "no candidate comes within 2 points" in found.warnings[1]
    assert f"{found.length_needed or 16 * 18} observations" in found.warnings[1]


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
def test_the_same_seed_gives_the_same_table_for_any_method_and_named_columns():
    x = simulated(Arma(ar=[0.3]), 60)
    frame = pd.DataFrame({"x": x, "y": x + simulated(Arma(), 60, seed=2)})
    options = {"methods": ["wild", tb.Moving(4)], "intervals": "calibrated"} | QUICK
    first, second = (tb.assess(frame, "ols:y,x", **options) for _ in range(2))
    assert first.label == "x" and first.table.method.tolist()[:2] == ["wild", "moving:4"]
    pd.testing.assert_frame_equal(first.table, second.table)


@pytest.mark.filterwarnings("ignore")
def test_a_function_of_positive_values_is_assessed_on_models_of_the_logs():
    x, options = np.exp(simulated(Arma(), 40)), {"methods": "iid", "intervals": "t"} | QUICK
    found = tb.assess(x, lambda b: np.log(b).mean(axis=1), level=0.5, vectorized=True, **options)
    assert all(family.endswith("of logs") for family in found.models)
    assert row(found, "iid", "t").coverage == pytest.approx(0.5, abs=3 * 0.056)


@pytest.mark.parametrize(
    ("n", "options", "cause"),
    [
        (9, {}, "at least 10 observations"),
        (40, {"level": 95}, "fraction"),
        (40, {"methods": "moving:50"}, "moving:50: block_length must be at most"),
        (40, {"intervals": ["calibrate"]}, "Did you mean 'calibrated'"),
        (40, {"intervals": []}, "at least one"),
        (40, {"statistic": "acf:1,2", "value": "acf3"}, "acf1, acf2"),
        (40, {"seed": tb.RSeed(1)}, "seed must be an int"),
    ],
)
def test_bad_input_is_refused_with_its_cause(n, options, cause):
    with pytest.raises(tb.InputError, match=cause):
        tb.assess(simulated(Arma(), n), **options)


@pytest.fixture
def air(tmp_path):
    tb.datasets.load("air_passengers").rename("<b>air</b>").to_csv(tmp_path / "air.csv")
    return tmp_path / "air.csv"


WORDS = ["--series", 80, "--reps", 39, "--seed", 1, "-m", "iid", "--interval", "calibrated"]


@pytest.mark.browser
def test_a_trend_gets_its_diagnosis_first_and_then_the_table_and_report(cli, air, inspect_page):
    done = cli("assess", air, *WORDS, "--out", air.parent)
    assert done.status == 0 and "warning: the series has a trend" in done.err
    for text in (" ".join(done.out.split()), inspect_page(air.parent / "report.html")):
        assert text.index("has a trend") < text.index("The usual 95% interval would cover about")
        assert "<b>air</b>" in text and "stationary:auto" in text


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
def test_json_gives_the_table_that_python_gives(cli, air):
    document = json.loads(cli("assess", air, *WORDS, "--transform", "diff", "--json").out)
    x = tb.datasets.load("air_passengers").diff().dropna()
    table = tb.assess(x, methods="iid", intervals="calibrated", **QUICK).table
    pd.testing.assert_frame_equal(pd.DataFrame(document["table"])[list(table)], table)


def test_run_shows_the_calibrated_interval_and_points_to_assess_if_it_is_much_wider(cli, tmp_path):
    np.savetxt(tmp_path / "x.txt", simulated(Arma(ar=[0.8]), 400))
    narrow = cli("run", tmp_path / "x.txt", "-m", "iid", "--reps", 99, "--seed", 1).out
    assert "mean  calibrated" in narrow and "tsboot-ref assess" in narrow
    fair = json.loads(cli("run", tmp_path / "x.txt", "-m", "ar:1", "--seed", 1, "--json").out)
    assert fair["kind"] == "percentile" and "calibrated" in fair["intervals"] and not fair["advice"]
