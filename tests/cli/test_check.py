"""`tsboot-ref check` and `tsboot-ref identify`."""

import json

import pytest

import tsboot_ref as tb
from tsboot_ref.validation.black_box import check as sampler_check

PYTHON = """
import numpy as np

def blocks(x, reps, rng):
    print("drawing")
    starts = rng.integers(len(x), size=(reps, len(x) // 4 + 1, 1))
    return np.asarray(x)[(starts + np.arange(4)).reshape(reps, -1)[:, : len(x)] % len(x)]

def indices(n, k, count=100):
    return (np.random.randint(n, size=(count, n // k, 1)) + np.arange(k)).reshape(count, -1) % n

def interval(x, width):
    return np.quantile(x[indices(len(x), width, 1000)].mean(axis=1), [0.05, 0.95])

def broken(x, reps, rng):
    raise RuntimeError("<script>alert(1)</script>")
"""
R = """
blocks <- function(x, reps) boot::tsboot(x, as.vector, reps, l = 4, sim = "fixed")$t
broken <- function(x, reps) stop("no blocks today")
"""


@pytest.fixture(autouse=True)
def samplers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "mine.py").write_text(PYTHON)
    (tmp_path / 'my "); quit().R').write_text(R)


@pytest.mark.browser
@pytest.mark.parametrize(
    ("method", "status", "outcome"), [("circular:4", 0, "agree"), ("moving:4", 1, "differ")]
)
def test_check_exits_by_its_outcome_and_reports_it(
    cli, tmp_path, inspect_page, method, status, outcome
):
    done = cli("check", "mine.py:blocks", "--method", method, "--out", "out")
    assert (done.status, done.out.split(":")[0]) == (status, outcome)
    assert outcome in {finding.outcome for finding in tb.load_findings("out/report.json")}
    assert f"--method {method}" in inspect_page(tmp_path / "out" / "report.html")


def test_arg_gives_a_parameter_that_cannot_be_guessed(cli):
    words = "check", "mine:indices", "-m", "circular:4", "--effort", "quick"
    done = cli(*words)
    assert (done.status, "--arg k=" in done.err) == (2, True)
    assert cli(*words, "--arg", "k=4", "--no-columns").status == 0
    assert "Circular(3)" in cli("identify", "mine:indices", "--arg", "k=3").out


@pytest.mark.browser
def test_interval_judges_limits_at_the_level_given(cli, tmp_path, inspect_page):
    words = "check", "mine:interval", "-m", "circular:4", "--effort", "quick", "--interval"
    assert cli(*words, "--level", 0.9).status == 0
    assert cli(*words, "--out", "out").status == 1
    assert "the level is wrong" in inspect_page(tmp_path / "out" / "report.html")


def test_an_unsettled_check_exits_4(cli, monkeypatch):
    monkeypatch.setattr(sampler_check, "_first_reps", lambda trial: 40)
    done = cli("check", "mine:blocks", "--method", "circular:4")
    assert (done.status, done.out.split(":")[0]) == (4, "inconclusive")
    assert "replicates" in done.out


def test_check_takes_a_users_file(cli):
    tb.datasets.load("nile").to_csv("nile.csv")
    assert cli("check", "mine:blocks", "-m", "circular:4", "--data", "nile.csv").status == 0


@pytest.mark.browser
def test_a_samplers_error_is_shown_as_text(cli, tmp_path, inspect_page):
    assert cli("identify", "mine.py:broken", "--out", "out").status == 1
    assert "<script>alert(1)</script>" in inspect_page(tmp_path / "out" / "report.html")


@pytest.mark.r
@pytest.mark.browser
def test_rs_fixed_blocks_are_identified_as_circular(cli, tmp_path, inspect_page):
    assert cli("identify", 'my "); quit().R:blocks', "--out", "out").status == 0
    assert json.loads((tmp_path / "out" / "report.json").read_text())["method"] == "circular:4"
    assert "Circular" in inspect_page(tmp_path / "out" / "report.html")


@pytest.mark.r
def test_an_r_samplers_error_is_a_finding(cli):
    done = cli("check", 'my "); quit().R:broken', "--method", "iid")
    assert done.status == 1
    assert "no blocks today" in done.out


def test_an_r_sampler_without_r_exits_3(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert cli("check", 'my "); quit().R:blocks', "--method", "iid").status == 3


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("mine.py", "module:function"),
        ("mine.py:block", "'blocks'"),
        ("absent.py:blocks", "no file absent.py"),
        ("absent:blocks", "cannot import"),
    ],
)
def test_a_bad_target_exits_2_with_one_line(cli, target, cause):
    done = cli("check", target, "--method", "iid")
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert cause in done.err
