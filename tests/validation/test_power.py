import json

import pytest

from tsboot_ref.validation.power import study as power
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS
from tsboot_ref.validation.power.peers import PEERS, judge_peer
from tsboot_ref.validation.power.study import CurvePoint, Power, Score

BY_CALL = {peer.call: peer for peer in PEERS}


def scores(**outcomes):
    return [Score("one", "iid", "", outcomes, "")]


def measured(**changes):
    good = {
        "defects": scores(differ=99, agree=1),
        "correct": scores(agree=990, inconclusive=10),
        "loose": scores(agree=950, differ=50),
        "curve": [],
    }
    return Power(100, peers=[], **good | changes)


def test_each_requirement_can_be_missed():
    assert measured()
    assert not measured(defects=scores(differ=98, inconclusive=2))
    assert not measured(correct=scores(agree=989, inconclusive=11))
    assert not measured(loose=scores(agree=925, differ=75))


def test_the_smallest_error_caught_lies_above_every_miss():
    curve = [CurvePoint("quick", error, 20, caught) for error, caught in enumerate([20, 19, 20], 1)]
    assert measured(curve=curve).smallest_caught("quick") == 3
    assert measured(curve=curve[:2]).smallest_caught("quick") is None


@pytest.mark.parametrize(
    ("call", "outcome", "identified"),
    [
        ("CircularBlockBootstrap(5)", "agree", "Circular(5)"),
        ("MovingBlock(5)", "agree", "Moving(5)"),
        pytest.param(
            'tsboot(l = 5, sim = "fixed")',
            "differ",
            "Circular(5)",
            marks=pytest.mark.r,
        ),
        pytest.param(
            'tsbootstrap(b = 5, type = "block")',
            "agree",
            "Moving(5)",
            marks=pytest.mark.r,
        ),
    ],
)
@pytest.mark.long
def test_other_libraries_are_checked_and_identified(call, outcome, identified):
    result = judge_peer(BY_CALL[call])
    assert (result.outcome, result.identified) == (outcome, identified)


def test_a_missing_peer_is_skipped(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert judge_peer(BY_CALL['tsboot(l = 8, sim = "geom")']).outcome == "skipped"


@pytest.mark.browser
@pytest.mark.parametrize(("defect", "status"), [(DEFECTS["moving_wraps"], 0), (CORRECT["iid"], 1)])
def test_the_command_fails_if_a_defect_escapes(
    cli, tmp_path, monkeypatch, inspect_page, defect, status
):
    monkeypatch.setattr(power, "DEFECTS", {defect.name: defect})
    monkeypatch.setattr(power, "CORRECT", {"iid": CORRECT["iid"]})
    monkeypatch.setattr(power, "INTERVAL_DEFECTS", {})
    monkeypatch.setattr(power, "CORRECT_INTERVALS", {})
    monkeypatch.setattr(power, "LENGTH_ERRORS", (0.06,))
    done = cli("power", "--seeds", 1, "--workers", 1, "--no-peers", "--out", tmp_path)
    assert (done.status, "NOT MET" in done.out) == (status, bool(status))
    assert json.loads((tmp_path / "report.json").read_text())["met"] == (not status)
    assert defect.story in inspect_page(tmp_path / "report.html")
