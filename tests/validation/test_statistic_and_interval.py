"""The checks of statistics, intervals, block lengths and streams: each can fail, none wrongly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tsboot_ref as tb
from tsboot_ref.adapters.r.recorded import recorded_r
from tsboot_ref.data.sample import as_sample
from tsboot_ref.inference import block_length_politis_white as politis_white
from tsboot_ref.inference import block_length_subsamples, intervals
from tsboot_ref.inference.statistics import NAMES
from tsboot_ref.inference.statistics.moments import Mean, Variance
from tsboot_ref.streams import native
from tsboot_ref.streams.r_stream import RStream
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.suite import interval as interval_check
from tsboot_ref.validation.suite.block_length import automatic_length, other_rules
from tsboot_ref.validation.suite.calibrated import calibrated
from tsboot_ref.validation.suite.families import FAMILIES
from tsboot_ref.validation.suite.interval import interval
from tsboot_ref.validation.suite.references import Peers
from tsboot_ref.validation.suite.run import cases_of
from tsboot_ref.validation.suite.statistic import ROWS, statistic
from tsboot_ref.validation.suite.streams import native_stream, r_stream

pytestmark = pytest.mark.filterwarnings("ignore")

LIVE = Peers(1, EFFORTS["quick"], missing={})
RECORDED = replace(LIVE, missing={"r": "R is missing."}, recorded=recorded_r())


def case(label="Stationary", x=None):
    families = [family for family in FAMILIES if family.label == label]
    return next(cases_of(families, None if x is None else as_sample(x), []))[0]


def differing(check, label="Stationary"):
    found = check(case(label), RECORDED)
    return {(f.quantity, f.reference) for f in found if f.outcome == "differ"}


def test_every_named_statistic_and_every_kind_of_interval_is_checked():
    assert {row.name for row in ROWS} >= set(NAMES)
    assert {*interval_check.KINDS, calibrated.__name__} >= set(intervals.KINDS)


@pytest.mark.parametrize("check", [statistic, interval, calibrated, other_rules, r_stream])
def test_without_r_its_recorded_answers_agree_and_are_labelled(check):
    found = [f for f in check(case(), RECORDED) if f.reference == "r"]
    assert {(f.outcome, f.source) for f in found} == {("agree", "recorded")}


@pytest.mark.parametrize("check", [statistic, interval])
def test_without_r_a_users_series_is_skipped_for_r_and_still_held_against_arch(check):
    found = list(check(case(x=np.sin(np.arange(40) ** 2)), RECORDED))
    assert {f.outcome for f in found if f.reference == "arch"} == {"agree"}
    assert ("skipped", "R is missing.") in {(f.outcome, f.message) for f in found}


def test_a_wrong_fast_path_differs_though_the_plain_computation_is_right(monkeypatch):
    monkeypatch.setattr(Mean, "of_moments", lambda _, moments, length: moments.mean * 1.000001)
    assert differing(statistic) == {("mean", "r"), ("mean", "arch")}


def test_a_wrong_plain_computation_differs_under_a_model(monkeypatch):
    monkeypatch.setattr(Variance, "of_rows", lambda _, rows, sample: rows.var(axis=1) * 1.001)
    assert ("var", "r") in differing(statistic, "Cholesky")


def test_a_statistic_that_raises_differs_and_the_rest_are_still_checked(monkeypatch):
    monkeypatch.setattr(Variance, "of_moments", lambda *_: [][0])
    found = {f.quantity: f for f in statistic(case(), RECORDED) if f.reference == "r"}
    assert (found["var"].outcome, found["median"].outcome) == ("differ", "agree")
    assert "raised IndexError" in found["var"].message


def test_a_wrong_acceleration_differs_from_every_reference_in_bca_alone(monkeypatch):
    right = intervals.acceleration
    monkeypatch.setattr(intervals, "acceleration", lambda influence: 0.99 * right(influence))
    by_r, by_arch = (f"bca interval, by {name}'s convention" for name in ("R", "arch"))
    expected = {(by_r, "r"), (by_arch, "r"), (by_arch, "arch"), (by_arch, "scipy")}
    assert differing(interval) == expected


def test_ties_that_are_not_split_differ_from_our_plain_r(monkeypatch):
    whole_ties = replace(intervals.CONVENTIONS["r"], splits_ties=False)
    monkeypatch.setitem(intervals.CONVENTIONS, "r", whole_ties)
    found = [f for f in interval(case(), RECORDED) if f.outcome == "differ"]
    assert {(f.quantity.split()[0], f.own_r_code) for f in found} == {("bc", True), ("bca", True)}


def test_a_wrong_length_for_a_model_shows_in_the_degrees_of_freedom(monkeypatch):
    monkeypatch.setattr(tb.Cholesky, "dependence_length", lambda _, n: n ** (1 / 3))
    assert ("t interval, by R's convention", "r") in differing(interval, "Cholesky")


@pytest.mark.parametrize(
    ("name", "wrong"),
    [
        ("_band", lambda right, n: 0.98 * right(n)),
        ("_band", lambda right, n: 1.02 * right(n)),
        ("_negligible_run", lambda right, n: 4),
        ("_negligible_run", lambda right, n: 6),
        ("longest_sensible", lambda right, n: right(n) + (n > 81)),
        ("longest_sensible", lambda right, n: right(n) + (n < 81)),
        ("_autoregressive_length", lambda right, acf, n: 1.01 * right(acf, n)),
    ],
)
def test_a_wrong_band_run_cap_or_repair_of_the_block_length_differs(monkeypatch, name, wrong):
    right = getattr(politis_white, name)
    monkeypatch.setattr(politis_white, name, lambda *arguments: wrong(right, *arguments))
    assert ('"auto" block length', "arch") in differing(automatic_length)


def test_a_wrong_rule_or_stream_differs(monkeypatch):
    monkeypatch.setattr(block_length_subsamples, "CIRCULAR_RATIO", 1.14)
    monkeypatch.setattr(RStream, "exponential", lambda self, count: -np.log(self.uniform(count)))
    monkeypatch.setattr(native, "_uniforms", lambda key, first, *shape: np.random.rand(*shape))
    assert differing(other_rules) == {("hall-horowitz-jing block length", "r")}
    assert differing(r_stream) == {("R's random stream", "r")}
    assert differing(native_stream) == {("the native stream", "numpy")}


NOISE = np.random.default_rng(11).normal(size=(3, 36))
ODD = {
    "huge": 1e8 * (9 + NOISE[0]),
    "tiny": 1e-9 * NOISE[0],
    "far from zero": 1e12 + NOISE[0],
    "one value of 1e12": np.r_[NOISE[0], 1e12, NOISE[1]],
    "counts": np.floor(np.exp(NOISE[0] - 1)),
    "alternating": np.resize([1.0, -1.0], 20),
    "two units and a constant": np.c_[np.full(36, 0.1), NOISE[0], 32 + 1.8 * NOISE[0], NOISE[1]],
    "timed in seconds": pd.Series(NOISE[0].cumsum(), 1.7e9 + 86400 * np.arange(36)),
}


@pytest.mark.r
@pytest.mark.parametrize("name", ODD)
def test_odd_but_ordinary_data_raise_no_false_alarm(name):
    own = case(x=ODD[name])
    found = [f for check in (statistic, interval, automatic_length) for f in check(own, LIVE)]
    assert [f.message for f in found if f.outcome == "differ"] == []
    agreed = {f.check for f in found if f.outcome == "agree"}
    assert agreed == {"statistic", "interval", "fit"}
