"""`check` catches the catalogue's defects, passes correct code, and says what is wrong."""

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.methods import METHODS
from tsboot_ref.validation.black_box.check import SamplerRun
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS, parts

CIRCULAR = CORRECT["circular"].sampler


def ours(method):
    return lambda x, reps, rng: tb.resample(x, method, reps=reps, seed=rng)


@pytest.mark.parametrize("entry", DEFECTS.values(), ids=list(DEFECTS))
def test_a_defect_differs(entry):
    verdict = SamplerRun(entry.sampler, entry.method, None, 0, "standard").verdict(0.001)
    assert (verdict.outcome, bool(verdict)) == ("differ", False)


@pytest.mark.parametrize("entry", CORRECT.values(), ids=list(CORRECT))
def test_correct_code_agrees(entry):
    verdict = tb.check(entry.sampler, entry.method, effort="quick")
    assert verdict, verdict
    assert {finding.check for finding in verdict.findings} == {
        "law",
        "moments",
        "acf",
        "distribution",
    }


def test_the_catalogue_has_defects_and_correct_code_for_every_method():
    for entries in (DEFECTS, CORRECT):
        assert {entry.method.name for entry in entries.values()} == set(METHODS)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fixed_seed", "same resamples for every rng"),
        ("workers_share_a_stream", "replicates repeat"),
        ("changes_its_input", "changed its input"),
        ("resamples_too_short", "hold 49 observations"),
        ("runs_past_the_end", "IndexError"),
        ("mean_length_five_percent_off", "blocks average"),
        ("last_start_never_drawn", "the last start is never drawn"),
        ("last_tapered_start_never_drawn", "the last start is never drawn"),
        ("moving_wraps", "it wraps"),
        ("moving_wraps", "Circular(5)"),
        ("distinct_jumps", "starts are drawn without replacement"),
        ("poisson_lengths", "block lengths are Poisson"),
        ("coefficients_reversed", "the lags are reversed"),
        ("zero_frequency_turned", "the mean is lost"),
        ("burn_in_too_short", "the burn-in is too short"),
        ("bic_for_aic", "another order"),
        ("table_scrambled", "values are scrambled"),
        ("starts_found_by_value", "ties"),
    ],
)
def test_the_second_line_names_the_cause(name, words):
    assert words in str(tb.check(DEFECTS[name].sampler, DEFECTS[name].method)).split("\n")[1]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda resamples: resamples[1:], "returned shape"),
        (lambda resamples: None, "returned None"),
        (lambda resamples: resamples * np.nan, "missing or infinite"),
    ],
)
def test_a_wrong_answer_is_one_finding(spoil, words):
    verdict = tb.check(lambda x, reps, rng: spoil(CIRCULAR(x, reps, rng)), "circular:5")
    (finding,) = verdict.findings
    assert finding.outcome == "differ"
    assert words in finding.message


def test_a_findings_snippet_reproduces_the_verdict(capsys):
    entry = DEFECTS["rounded_uniform_starts"]
    verdict = tb.check(entry.sampler, entry.method, seed=3)
    exec(verdict.exceptions()[0].snippet, {"sampler": entry.sampler})
    assert capsys.readouterr().out == f"{verdict}\n"


def test_a_sampler_with_its_own_stream_is_judged_with_a_note():
    own = np.random.default_rng(1)
    verdict = tb.check(lambda x, reps, rng: CIRCULAR(x, reps, own), "circular:5")
    assert verdict, verdict
    assert "cannot be repeated" in str(verdict)


@pytest.mark.parametrize(
    "data",
    [
        tb.datasets.load("nile"),
        np.random.default_rng(1).poisson(0.5, 43),
        1e9 + np.random.default_rng(2).normal(size=(23, 2)),
    ],
    ids=["a Series", "ties", "columns far from zero"],
)
def test_given_data_tell_right_from_wrong_and_are_not_changed(data):
    before = np.array(data)
    assert tb.check(CORRECT["moving"].sampler, tb.Moving(5), data=data)
    for name in ("last_start_never_drawn", "changes_its_input"):
        assert tb.check(DEFECTS[name].sampler, tb.Moving(5), data=data).outcome == "differ"
    np.testing.assert_array_equal(data, before)


@pytest.mark.parametrize(
    ("drawn", "claimed"),
    [
        ("circular:12", "moving:12"),
        ("stationary:21", "stationary:20"),
        ("local:4:3", "local:4:4"),
        ("residual:circular:3", "residual:moving:3"),
        ("autoregressive:1", "autoregressive:2"),
        ("cholesky:whitened", "cholesky"),
    ],
)
def test_neighbouring_methods_outside_the_catalogue_are_told_apart(drawn, claimed):
    assert tb.check(ours(drawn), drawn)
    assert tb.check(ours(drawn), claimed).outcome == "differ"


def test_an_error_at_the_margin_draws_more_replicates_and_never_agrees():
    def at_the_margin(x, reps, rng):
        return x[parts.geometric_runs(len(x), reps, rng, 8 * 1.025) % len(x)]

    # So small an alpha widens every interval, and leaves the first look unsettled.
    verdict = tb.check(at_the_margin, "stationary:8", alpha=1e-60)
    assert verdict.outcome != "agree"
    assert max(finding.reps for finding in verdict.findings) > 8000


@pytest.mark.long
def test_false_alarms_keep_to_alpha():
    outcomes = [
        SamplerRun(CIRCULAR, "circular:5", np.arange(23.0), seed, "quick").verdict(0.05).outcome
        for seed in range(100)
    ]
    # Five are allowed for; 5 + 4 standard errors of 2.2 is 13.
    assert outcomes.count("differ") <= 13
    assert outcomes.count("agree") >= 87


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"sampler": 3}, "must be a function"),
        ({"alpha": 2}, "alpha"),
        ({"effort": "thorugh"}, "'thorough'"),
        ({"data": [1.0, 2.0, 3.0]}, "block"),
    ],
)
def test_a_mistake_in_the_call_is_no_verdict(arguments, words):
    with pytest.raises(tb.InputError, match=words):
        tb.check(**{"sampler": CIRCULAR, "method": "circular:5"} | arguments)
