import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.adapters.arch.table import why_absent
from tsboot_ref.validation.effort import OPTIMISER_VALUES

pytestmark = pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
LYNX = np.log(tb.datasets.load("lynx").to_numpy())
TABLE = tb.datasets.load("macro").to_numpy()[:60]
IN_ARCH = ["iid", "moving:7", "circular:7", "stationary:7.5", "local:7:10", "residual:ar1:moving:7"]
OF_COLUMNS = [
    *IN_ARCH,
    "non-overlapping:7",
    "stationary:7:no-wrap",
    "residual:cholesky",
    "cholesky",
    "cholesky:whitened",
]
OF_ONE_SERIES = [
    "autoregressive:aic",
    "autoregressive:0",
    "autoregressive:3:yule-walker:observed:normal",
    "autoregressive:2:local:4:9",
    "arima:2,0,1",
    "arima:1,1,0:drift",
    "arima:1,2,1:stationary:4",
]


def assert_as_in_r(x, method, length=None):
    request = {"reps": 6, "length": length}
    theirs = tb.resample(x, method, seed=11, backend="r", **request)
    own = tb.resample(x, method, seed=tb.RSeed(11), **request)
    # R fits an ARIMA model with its own optimiser, and the manual states the margin for that.
    margin = OPTIMISER_VALUES * max(np.std(x), own.std()) if "arima" in str(method) else 1e-9
    np.testing.assert_allclose(own, theirs, atol=margin)


@pytest.mark.r
@pytest.mark.parametrize("length", [None, 1, 45, 130])
@pytest.mark.parametrize("method", OF_COLUMNS + OF_ONE_SERIES)
def test_an_r_seed_gives_what_live_r_gives(method, length):
    assert_as_in_r(LYNX, method, length)
    assert_as_in_r(TABLE if method in OF_COLUMNS else LYNX[:, None], method, length)


@pytest.mark.r
@pytest.mark.parametrize(
    "method",
    [
        tb.PhaseScramble(),
        tb.PhaseScramble(keep_marginal=True),
        tb.Cholesky(np.ones((114, 114)) + np.eye(114), "whitened"),
        tb.Cholesky(np.ones((114, 114))),
        tb.Residual(np.r_[np.nan, LYNX[:-1]], tb.Stationary(5), center=False),
    ],
)
def test_so_it_does_for_methods_that_are_tied_to_the_series_length(method):
    assert_as_in_r(LYNX, method)
    assert_as_in_r(LYNX, method, 45)


@pytest.mark.parametrize("method", IN_ARCH)
def test_an_arch_seed_gives_what_real_arch_gives(method):
    if method.startswith("local") and (reason := why_absent("LocalBlockBootstrap")):
        pytest.skip(reason)
    request = {"reps": 2000}  # several batches
    theirs = tb.resample(TABLE, method, seed=11, backend="arch", **request)
    np.testing.assert_array_equal(
        tb.resample(TABLE, method, seed=tb.ArchSeed(11), **request), theirs
    )


@pytest.mark.r
def test_the_r_backend_works_with_a_python_statistic():
    # R: set.seed(1); tsboot(log(lynx), mean, R = 3, l = 20, sim = "geom")$t
    result = tb.bootstrap(LYNX, lambda s: s.mean(), tb.Stationary(20), reps=3, seed=1, backend="r")
    np.testing.assert_allclose(result.replicates, [6.74493063478, 6.86693353769, 6.48291694876])


@pytest.mark.r
def test_data_cross_to_r_and_back_bit_for_bit():
    x = np.array([0.1 + 0.2, 1 / 3, 5e-324, 1.7e308, -1e-17, np.nextafter(1, 2)])
    positions = tb.indices(6, tb.IID(), reps=9, seed=1, backend="r")
    np.testing.assert_array_equal(
        tb.resample(x, tb.IID(), reps=9, seed=1, backend="r"), x[positions]
    )
