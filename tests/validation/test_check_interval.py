"""`check_interval` passes correct limits, whatever their quantile rule, and names wrong ones."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.validation.power.catalogue import INTERVAL_DEFECTS

PUBLIC = runpy.run_path(str(Path(__file__).with_name("public_samplers.py")))


def means(x, count, rng):
    return rng.choice(np.convolve(x, np.ones(5) / 5, "valid"), (count, len(x) // 5)).mean(axis=1)


def test_a_public_interval_agrees():
    assert tb.check_interval(PUBLIC["mean_interval_only"], "moving:6")


def test_few_replicates_and_a_narrow_rule_agree_with_a_note():
    def interval(x, rng):
        return x.mean(), *np.quantile(means(x, 100, rng), [0.025, 0.975])

    verdict = tb.check_interval(interval, "moving:5")
    assert verdict, verdict
    assert "numbers 2 and 3 of the 3" in verdict.call
    assert "rule for quantiles" in verdict.notes[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("interval_without_blocks", "independently, and not blocks"),
        ("interval_of_longer_blocks", "about 6, and not 5"),
        ("interval_of_another_level", "about 90%, and not 95%"),
        ("interval_too_narrow", "too narrow"),
    ],
)
def test_a_wrong_interval_differs_and_its_mistake_is_named(name, words):
    verdict = tb.check_interval(INTERVAL_DEFECTS[name].sampler, "moving:5")
    assert verdict.outcome == "differ"
    assert words in str(verdict).split("\n")[1]


def test_kinds_of_interval_are_told_apart():
    def basic(x, level, rng):
        return 2 * x.mean() - np.quantile(means(x, 1000, rng), [(1 + level) / 2, (1 - level) / 2])

    assert tb.check_interval(basic, "moving:5", kind="basic", level=0.9, effort="quick")
    assert "basic interval" in tb.check_interval(basic, "moving:5", effort="quick").cause


def test_an_estimate_and_its_error_are_no_interval():
    with pytest.raises(tb.InputError, match="lower and an upper limit"):
        tb.check_interval(lambda x, rng: (x.mean(), means(x, 99, rng).std()), "moving:5")
