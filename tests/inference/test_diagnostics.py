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


def test_the_niles_drop_in_1899_is_a_shift():
    assert tb.diagnose(tb.datasets.load("nile")).finding == "shift"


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
