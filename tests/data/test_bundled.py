import numpy as np
import pytest

import tsboot_ref as tb


@pytest.mark.r
def test_the_single_series_hold_the_values_of_rs_datasets(in_r):
    ours = [tb.datasets.load(name) for name in ("lynx", "air_passengers", "nile", "sunspots")]
    np.testing.assert_array_equal(
        np.concatenate(ours), in_r("c(lynx, AirPassengers, Nile, sunspot.year)")
    )


def test_macro_is_statsmodels_table_without_its_placeholder_first_row():
    from statsmodels.datasets import macrodata

    theirs = macrodata.load_pandas().data[["infl", "unemp", "tbilrate"]]
    assert theirs.loc[0, "infl"] == 0
    np.testing.assert_array_equal(tb.datasets.load("macro"), theirs[1:])


@pytest.mark.parametrize("name", tb.datasets.names())
def test_each_series_is_float_in_time_order_and_credited(name):
    series = tb.datasets.load(name)
    assert series.to_numpy().dtype == float
    assert series.index.is_monotonic_increasing
    assert "R's" in tb.datasets.credit(name) or "statsmodels" in tb.datasets.credit(name)


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(tb.InputError, match="Did you mean 'lynx'"):
        tb.datasets.load("linx")
