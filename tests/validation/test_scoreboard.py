import json

import pytest

from tsboot_ref.validation.power import scoreboard
from tsboot_ref.validation.power.catalogue import CORRECT, DEFECTS
from tsboot_ref.validation.power.peers import Peer


@pytest.mark.browser
def test_the_scoreboard_tells_variants_from_faults_and_runs_each_snippet(
    cli, tmp_path, monkeypatch, inspect_page
):
    wraps = DEFECTS["moving_wraps"].sampler
    peers = [
        Peer("numpy", "right", "moving:5", CORRECT["moving"].sampler),
        Peer("numpy", "says so", "moving:5", wraps, "It wraps by default."),
        Peer("numpy", "does not say", "moving:5", wraps, "It wraps.", "print(6 * 7)"),
        Peer("no-such-library", "absent", "moving:5", wraps),
    ]
    monkeypatch.setattr(scoreboard, "ALL_PEERS", peers)
    assert cli("scoreboard", "--out", tmp_path).status == 0
    rows = json.loads((tmp_path / "report.json").read_text())["samplers"]
    assert {row["call"]: (row["standing"], row["printed"]) for row in rows} == {
        "right": ("agrees", ""),
        "says so": ("documented variant", ""),
        "does not say": ("worth a look", "42"),
        "absent": ("not judged", ""),
    }
    assert "is not installed" in inspect_page(tmp_path / "report.html")
