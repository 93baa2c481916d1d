"""Each check of `validate` can fail: a broken peer makes it differ."""

from dataclasses import replace

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref import api
from tsboot_ref.adapters import BACKENDS, PEERS
from tsboot_ref.adapters.arch.peer import Arch
from tsboot_ref.adapters.protocol import CopiedPeer
from tsboot_ref.base.verdicts import RESAMPLE_CHECKS
from tsboot_ref.methods import wild
from tsboot_ref.studies import Garch


class Broken(Arch):
    """arch, but with blocks of `size` whatever was asked for."""

    def __init__(self, size):
        self.size = size

    def _bootstrapper(self, fitted, length, seed):
        if fitted.method == tb.IID():  # with which `validate` sees whether arch runs at all
            return super()._bootstrapper(fitted, length, seed)
        wrong = replace(fitted.method, block_length=self.size(fitted.method.block_length))
        return super()._bootstrapper(wrong.fitted(fitted.sample), length, seed)


class Failing(Arch):
    def open(self, *request):
        raise tb.BackendError("it broke.")


@pytest.fixture
def validate_with(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))  # recorded R is quicker

    def run(peer, method):
        monkeypatch.setitem(PEERS, "arch", peer)
        monkeypatch.setitem(BACKENDS, "arch", peer)
        return tb.validate(methods=[method], effort="quick")

    return run


def differing(run):
    found = [finding for finding in run.findings if finding.outcome == "differ"]
    assert all("arch" in (finding.subject, finding.reference) for finding in found)
    return found


def test_a_peer_that_draws_independently_differs_in_every_check(validate_with):
    run = validate_with(Broken(lambda size: 1), "stationary")
    checks = {finding.check for finding in differing(run)}
    assert {f.quantity for f in differing(run)} >= {"coverage", "the average interval's width"}
    assert checks >= {"identity", "law", "moments", "acf", "distribution", "coverage"}
    assert (run.outcome, run.findings[0].outcome) == ("differ", "differ")


def test_an_impossible_join_is_reported_once_for_each_series(validate_with):
    run = validate_with(Broken(lambda size: size - 1), "circular")
    on_series = [f for f in differing(run) if f.check in RESAMPLE_CHECKS]
    assert sorted((f.series, f.check) for f in on_series) == [("Nile", "law"), ("sunspots", "law")]


def test_a_failing_peer_is_skipped_with_its_reason(validate_with):
    run = validate_with(Failing(), "moving")
    assert {(f.outcome, f.message) for f in run.findings if f.reference == "arch"} == {
        ("skipped", "it broke.")
    }
    assert "it broke." in run.notes[-1]


@pytest.mark.parametrize(
    "x",
    [
        pytest.param(1e9 + np.random.default_rng(1).normal(size=30), marks=pytest.mark.long),
        pytest.param(np.random.default_rng(2).poisson(0.3, 40), marks=pytest.mark.long),
        pytest.param(np.r_[np.random.default_rng(3).normal(size=59), 200], marks=pytest.mark.long),
        np.random.default_rng(4).normal(size=(12, 2)),
    ],
    ids=["far from zero", "ties", "an outlier", "short columns"],
)
@pytest.mark.r
def test_an_awkward_series_is_no_cause_for_accusation(x, monkeypatch):
    monkeypatch.setattr("tsboot_ref.validation.suite.run.CoverageComparison.tasks", lambda *_: [])
    monkeypatch.setattr(
        "tsboot_ref.validation.suite.run.CoverageComparison.measured", lambda *_: []
    )
    run = tb.validate(x, effort="quick")
    assert run.outcome == "agree", run


def test_a_garch_with_very_heavy_tails_has_its_fit_checked_and_its_moments_skipped(monkeypatch):
    monkeypatch.setattr("tsboot_ref.validation.suite.run.CoverageComparison.tasks", lambda *_: [])
    monkeypatch.setattr(
        "tsboot_ref.validation.suite.run.CoverageComparison.measured", lambda *_: []
    )
    x = Garch(alpha=0.5, beta=0.4).simulate(400, 1, np.random.default_rng(1))[0]
    run = tb.validate(x, methods=["garch"], effort="quick")
    assert {f.outcome for f in run.findings if (f.check, f.reference) == ("fit", "arch")} == {
        "agree"
    }
    assert {f.outcome for f in run.findings if f.check == "moments"} == {"skipped"}
    assert run.outcome == "agree"


def test_a_missing_optional_peer_is_shown_as_skipped(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("tsboot_ref.adapters.library.installed_version", lambda _: None)
    run = tb.validate(methods=["tapered"], effort="quick")
    assert {f.outcome for f in run.findings if f.reference == "tsbootstrap"} == {"skipped"}
    assert run.outcome == "agree" and "pip install tsbootstrap" in " ".join(run.notes)


def test_the_peers_whose_seeds_we_copy_all_get_the_identity_check():
    copied = {name for name, peer in PEERS.items() if isinstance(peer, CopiedPeer)}
    assert copied == {"r", "arch", "forecast"}


@pytest.mark.r
def test_resamples_on_which_r_fails_are_reported_and_do_not_end_the_run(monkeypatch):
    real = api.resample
    monkeypatch.setattr(api, "resample", lambda *given, **more: real(*given, **more) * np.nan)
    with pytest.raises(tb.BackendError, match="R failed"):  # nothing else shows this fault
        tb.validate(methods=["wild"], effort="quick", require_r=True)
    monkeypatch.setattr(wild, "_repeated", lambda weights, run, size: np.full((1, size), np.nan))
    assert tb.validate(methods=["wild"], effort="quick", require_r=True).outcome == "differ"
