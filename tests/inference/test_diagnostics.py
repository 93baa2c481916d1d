import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb

NOISE = np.random.default_rng(0).normal(size=100_000)


def test_air_passengers_are_told_to_lose_their_trend_and_season():
    found = tb.diagnose(tb.datasets.load("air_passengers"))
    assert "Remove the trend first" in found.warnings[0]
    assert found.period == 12
    assert "logs" in found.recommendation
    assert found.recommendation in str(found)


def test_a_stationary_cycle_gets_blocks_and_no_warning():
    found = tb.diagnose(np.log(tb.datasets.load("lynx")))
    assert (found.finding, found.period, found.warnings) == ("dependent", 10, [])


def test_an_irregular_cycle_is_no_unit_root():
    assert tb.diagnose(tb.datasets.load("sunspots")).finding == "dependent"


def test_the_niles_drop_in_1899_is_a_shift():
    found = tb.diagnose(tb.datasets.load("nile"))
    assert found.finding == "shift"
    assert "position 28 (1899)" in found.warnings[0]


@pytest.mark.parametrize(
    ("finding", "make"),
    [
        ("trend", lambda t, z: 0.01 * t + 5 * np.sin(t * np.pi / 6) + 0.3 * z),
        ("shift", lambda t, z: z + 3 * (t > 120)),
        ("shift", lambda t, z: z + 3 * (abs(t - 120) < 40) + 5 * np.sin(t * np.pi / 6)),
        ("unit root", lambda t, z: z.cumsum()),
        ("dependent", lambda t, z: z + 0.8 * np.roll(z, 1)),
        ("noise", lambda t, z: z),
    ],
)
def test_a_clear_case_is_named(finding, make):
    named = [tb.diagnose(make(np.arange(240), z)).finding for z in NOISE[:4800].reshape(20, -1)]
    assert named.count(finding) >= 14  # 85 in 100, less two standard errors of 20 series


@pytest.mark.parametrize("place", [0, 130, 239])
@pytest.mark.parametrize("slope", [0, 0.05])
def test_one_outlier_is_named_with_its_place_and_changes_no_finding(place, slope):
    x = 50 + NOISE[:240] + slope * np.arange(240)
    found = tb.diagnose(x + 40 * (np.arange(240) == place))
    assert found.finding == tb.diagnose(x).finding
    assert re.search(rf"an outlier, .* at position {place}\.", found.warnings[-1])
    assert "logs" not in found.recommendation


def test_logs_are_not_advised_for_values_that_have_none():
    rain = np.maximum(NOISE[:240], 0) * np.linspace(0.2, 4, 240) ** 2
    advice = tb.diagnose(rain).recommendation
    assert "spread of the series changes" in advice and "logs" not in advice


def test_a_long_random_walk_warns_and_its_steps_do_not():
    assert tb.diagnose(NOISE.cumsum()).warnings
    assert not tb.diagnose(NOISE).warnings


def test_the_gravest_column_is_named():
    table = np.column_stack([NOISE[:200], NOISE[200:400] + np.arange(200), np.zeros(200)])
    found = tb.diagnose(table)
    assert (found.column, found.finding) == ("1", "trend")
    assert found.warnings[0].startswith("in column '1'")


@pytest.mark.r
def test_the_autocorrelations_are_rs(in_r):
    acf = tb.diagnose(tb.datasets.load("nile")).acf
    np.testing.assert_allclose(acf, in_r("acf(Nile, 25, plot = FALSE)$acf"), atol=1e-12)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(
    st.lists(st.floats(-1e300, 1e300), min_size=2, max_size=8).filter(lambda x: len(set(x)) > 1),
    st.integers(1, 20),
)
def test_short_and_exactly_repeating_series_get_advice(pattern, repeats):
    found = tb.diagnose(pattern * repeats)
    assert (found.finding == "short") == (found.n < 20)
    assert "nan" not in str(found)
