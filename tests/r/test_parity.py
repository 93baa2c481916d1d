"""A seeded share of tools/parity.py, and proof that its comparison can fail."""

import pytest

from tools import parity
from tsboot_ref import r


@pytest.mark.r
def test_generated_calls_equal_live_rs():
    tally = parity.against_r(150, seed=0)
    assert tally.differences == []
    assert all(tally.compared[part] for part in (*parity.EXACT_PARTS, *parity.INTERVALS))


def test_generated_calls_equal_archs():
    tally = parity.against_arch(100, seed=0)
    assert tally.differences == []
    assert all(tally.compared[kind] for kind in parity.ARCH_KINDS)


@pytest.mark.r
def test_one_draw_too_many_is_found(monkeypatch):
    tsboot = r.tsboot
    monkeypatch.setattr(r, "tsboot", lambda *a, **k: (r.runif(1), tsboot(*a, **k))[1])
    assert any("replicates differ" in line for line in parity.against_r(5, seed=0).differences)


@pytest.mark.parametrize(
    "ours", [{}, {"basic": [1, 2 + 1e-8]}, {"basic": [1, float("nan")]}, {"basic": [1, 2, 3]}]
)
def test_a_missing_or_slightly_wrong_interval_is_a_difference(ours):
    tally = parity.Tally()
    tally.add("a call", ours, {"basic": [1, 2]})
    assert len(tally.differences) == 1
