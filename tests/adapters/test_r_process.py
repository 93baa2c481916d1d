import os
import shutil
from importlib.util import find_spec

import numpy as np
import psutil
import pytest

import tsboot_ref as tb
from tsboot_ref.adapters.r.process import r_process
from tsboot_ref.adapters.user import RSampler

X = tb.datasets.load("nile").to_numpy()


@pytest.fixture(params=["rpy2", "rscript"])
def bridge(request, monkeypatch):
    if request.param == "rpy2" and not find_spec("rpy2"):
        pytest.skip("rpy2 is not installed")
    monkeypatch.setenv("TSBOOT_REF_R_BRIDGE", request.param)
    return request.param


def through_r():
    return tb.indices(100, tb.Stationary(9), reps=5, seed=3, backend="r")


def assert_r_works():
    np.testing.assert_array_equal(
        through_r(), tb.indices(100, tb.Stationary(9), reps=5, seed=tb.RSeed(3))
    )


def misbehave(tmp_path, body):
    (tmp_path / "bad.R").write_text(f"bad <- function(x, reps) {{ {body} }}")
    RSampler(tmp_path / "bad.R", "bad", isolated=True)(X, 1, np.random.default_rng(0))


@pytest.mark.r
def test_both_bridges_give_the_same_results(bridge):
    assert_r_works()
    with r_process() as process:
        assert process.bridge == bridge


@pytest.mark.r
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("tools::pskill(Sys.getpid(), 9)", "stopped unexpectedly"),
        ("repeat Sys.sleep(1)", "no progress"),
    ],
)
def test_a_crash_or_a_hang_is_an_error_and_leaves_no_process(
    bridge, tmp_path, monkeypatch, body, cause
):
    with r_process() as process:
        worker = process.pid
    with monkeypatch.context() as patch:
        patch.setenv("TSBOOT_REF_R_TIMEOUT", "2")
        with pytest.raises(tb.BackendError, match=cause):
            misbehave(tmp_path, body)
    assert not psutil.pid_exists(worker)
    assert_r_works()


@pytest.mark.r
def test_an_rpy2_that_cannot_load_r_gives_way_to_rscript(tmp_path, monkeypatch):
    (tmp_path / "rpy2.py").write_text("raise ImportError('symbol R_getVar not found')")
    (tmp_path / "Rscript").symlink_to(shutil.which("Rscript"))  # so that no idle worker serves
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert_r_works()
    with r_process() as process:
        assert process.bridge == "rscript"


def test_a_missing_r_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(tb.BackendError, match=r"not on the PATH.*apt-get install"):
        through_r()
