"""`tsboot-ref capture`, on scripts like those that R users write."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsboot_ref as tb
from tsboot_ref import r

needs_r = pytest.mark.r
START = "library(boot); set.seed(1); x <- log(lynx)\n"


def call(statistic, more=""):
    return f"b <- tsboot(x, {statistic}, R = 5, l = 4, sim = 'geom'{more})\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def capture(cli):
    def run(code, *words, name="analysis.R"):
        Path(name).write_text(code, encoding="utf-8")
        return cli("capture", name, "--out", "out", *words)

    return run


def outcomes():
    """Whether each recording passes its test in the generated file."""
    port = runpy.run_path("out/test_port.py")
    passed = []
    for recording in port["RECORDINGS"]:
        try:
            port[f"test_{recording.key}"](recording)
        except AssertionError:
            passed.append(False)
        else:
            passed.append(True)
    return passed


EVERY_WAY = """
first <- boot::tsboot(Nile, mean, R = 4, l = 5, sim = "fixed")
require(boot)
set.seed(2)
x <- log(lynx)
source("more.R")
c <- function(...) base::c(...)  # a script may mask anything
t <- paste <- NULL
for (l in 2:3) print(tsboot(x, median, 4, l, "geom"))
sapply(c(mean, var), function(f) tsboot(x, f, R = 4, l = 3, sim = "fixed", endcorr = FALSE)$t)
do.call(tsboot, list(x, sd, R = 4, l = 7.5, sim = "geom", n.sim = 30))$t
lapply(list(x), tsboot, statistic = max, R = 4, sim = "scramble", norm = FALSE)[[1]]$t
rm(list = setdiff(ls(), "x")); setwd(tempdir())
b <- tsboot(replace(x, 3, NA), mean, R = 4, l = 3, sim = "fixed", na.rm = TRUE, trim = 0.1)
identical(b$statistic, mean); b$call; names(b); dim(boot.array(b))
tsboot(x, mean, R = 4, l = 3, sim = "fixed", parallel = "multicore", ncpus = 2)$t
tsboot(x, function(x) runif(1) + mean(x), R = 3, ran.gen = function(x, n, a) rnorm(n))$t
tsboot(x, function(x, unused) mean(x), R = 3, l = 3, sim = "fixed", unused = runif(1))$t
runif(1); ls(all.names = TRUE); search(); commandArgs(TRUE)
"""


@needs_r
def test_every_way_of_calling_is_recorded_and_the_script_prints_what_it_always_did(capture):
    Path("more.R").write_text("f <- function(y) tsboot(y, sd, 4, 2, 'geom'); print(f(x)$t)")
    finished = capture(EVERY_WAY, "--", "--fast", "two words")
    plain = subprocess.check_output(["Rscript", "analysis.R", "--fast", "two words"], text=True)
    assert finished.status == 0
    assert finished.out.startswith(plain + "Recorded 12 tsboot calls")
    assert outcomes() == [True] * 10 + [False, True]


@needs_r
def test_pytest_passes_common_statistics_and_shows_the_source_of_another(capture):
    common = "".join(map(call, ["mean", "median", "sd", "var"]))
    finished = capture(START + common + call("function(x) nclass.Sturges(x) * x[1]"))
    assert "needs a hand: no translation of nclass.Sturges" in finished.out
    assert "1 of the tests in out/test_port.py will fail" in finished.out
    tested = subprocess.run(
        [sys.executable, "-m", "pytest", "out", "--tb=short", "-p", "no:hypothesispytest"],
        capture_output=True,
        text=True,
    )
    assert "1 failed, 4 passed" in tested.stdout
    assert "nclass.Sturges(x) * x[1]" in tested.stdout
    tests = Path("out/test_port.py")
    gap, filled = 'raise NotImplementedError("nclass.Sturges")', "return np.ceil(np.log2(114) + 1)"
    tests.write_text(tests.read_text().replace(gap, filled))
    assert outcomes() == [True] * 5


@needs_r
def test_tables_generators_nested_calls_and_the_old_sample_kind_verify(capture):
    capture(
        START
        + """RNGkind(sample.kind = "Rounding")
        stocks <- window(EuStockMarkets, end = 1992)
        tsboot(stocks, function(m) cor(m), R = 5, l = 9, sim = "geom")
        tsboot(x, function(x) mean(sample(x, 9, prob = x)), R = 5, l = 9, sim = "fixed")
        simulate <- function(x, n, fit) fit$x.mean + arima.sim(list(ar = fit$ar), n)
        tsboot(x, mean, R = 5, ran.gen = simulate, ran.args = ar(x), n.sim = 40, orig.t = FALSE)
        tsboot(x, function(x) sd(tsboot(x, mean, 6, 3, "fixed")$t), R = 2, l = 9, sim = "fixed")
        """
    )
    stocks, drawing, model, outer, *inner = r.load_recordings("out")
    assert stocks.columns == ["DAX", "SMI", "CAC", "FTSE"]
    assert stocks.verify(lambda m: np.corrcoef(m.T)).matches
    assert drawing.verify(lambda x: r.sample(x, 9, prob=x).mean()).matches
    assert model.verify(
        np.mean, lambda x, n, fit: fit["x.mean"] + r.arima_sim({"ar": fit["ar"]}, n)
    ).matches
    assert outer.verify(lambda x: r.sd(r.tsboot(x, np.mean, 6, 3, "fixed").t)).matches
    assert [recording.verify(np.mean).matches for recording in inner] == [True] * 3


@needs_r
@pytest.mark.parametrize(
    ("ending", "status", "message"),
    [("stop('no such column')", 2, "no such column"), ("quit(status = 7)", 2, "7"), ("q()", 0, "")],
)
def test_a_script_that_ends_early_keeps_what_was_recorded(capture, ending, status, message):
    finished = capture(f"{START}{call('mean')}{ending}\n{call('sd')}")
    assert finished.status == status
    assert message in finished.err
    assert outcomes() == [True]


@needs_r
def test_calls_that_no_port_can_repeat_are_named_with_the_way_out(capture):
    fraction = "b <- tsboot(x, mean, 5, length(x)^(1/3), 'fixed')\n"
    finished = capture(START + fraction + 'RNGkind("Wichmann-Hill")\n' + call("mean"))
    for recording, way_out in zip(r.load_recordings("out"), ["Round l", "RNGkind"], strict=True):
        assert way_out in finished.err
        with pytest.raises(tb.InputError, match=way_out):
            recording.verify(np.mean)


@needs_r
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_awkward_names_stay_text(capture, monkeypatch, locale):
    monkeypatch.setenv("LC_ALL", locale)
    columns = ['"); quit()', 'größe\n"""\rimport os']
    code = r"""x <- data.frame(1:9, (1:9)^2); names(x) <- c('"); quit()', 'größe\n""" + '"""'
    code += "\\rimport os')\n" + call("function(d) { 'µ\\\\'; sum(d[[2]]) }")
    assert capture(START + code, name='é "); quit() $HOME.R').status == 0
    (recording,) = r.load_recordings("out")
    assert list(recording.data.columns) == columns
    assert recording.verify(lambda d: d[columns[1]].sum()).matches
    assert outcomes() == [True]


@needs_r
def test_capturing_again_keeps_edits_and_earlier_recordings(capture):
    tests = Path("out/test_port.py")
    capture(START + call("median") * 3)
    capture(START + call("function(x) x[1]"))
    assert "median" not in tests.read_text()  # it had no edits to keep
    assert len(r.load_recordings("out/earlier-1")) == 3
    edited = tests.read_text().replace("base.at(x, 1)", "x[0]")
    tests.write_text(edited)
    capture(START + call("function(x) x[1]"))
    assert tests.read_text() == edited
    assert not Path("out/earlier-2").exists()
    finished = capture(START + call("sd") + call("function(x) x[1]"))
    assert "Kept your edits" in finished.out
    assert tests.read_text().startswith(edited)
    assert outcomes() == [True, True]
    assert capture("stop('at once')").status == 2
    assert outcomes() == [True, True]


@needs_r
@pytest.mark.parametrize(
    ("name", "save"),
    [("saved.rds", "saveRDS(list(b, more = list(m)), "), ("saved.RData", "save(b, m, x, file = ")],
)
def test_saved_results_are_recorded_without_running_them(cli, in_r, name, save):
    model = "m <- tsboot(x, sd, 5, ran.gen = function(x, n, a) a * rnorm(n), ran.args = 2)"
    t = in_r(f"{START}{call('mean', ', trim = 1 / 5')}{model}; {save}'{name}'); b$t")
    assert cli("capture", name, "--out", "out").status == 0
    trimmed, simulated = r.load_recordings("out")
    assert_allclose(trimmed.t[:, 0], t, rtol=0)
    assert outcomes() == [True, True]
    assert simulated.verify(r.sd, lambda x, n, a: a * r.rnorm(n)).matches
    assert simulated.verify(r.sd, lambda x, n, a: r.rnorm(n)).fault == "resampling"


@needs_r
def test_a_script_can_run_in_its_own_folder_with_its_own_profile(capture):
    Path("project").mkdir()
    Path("project/.Rprofile").write_text("library(boot)\n")
    Path("project/data.txt").write_text("1 4 2 8 5 7\n")
    code = "x <- scan('data.txt')\n" + call("mean")
    lost = capture(code, name="project/analysis.R")
    assert lost.status == 2
    assert "--in project" in lost.err
    assert capture(code, "--in", "project", name="project/analysis.R").status == 0
    assert outcomes() == [True]


@needs_r
@pytest.mark.parametrize(
    ("name", "cause"),
    [("none.R", "nothing was recorded"), ("bad.rds", "could not read"), ("paper.Rnw", "purl")],
)
def test_a_file_without_results_is_bad_input(capture, name, cause):
    finished = capture("1 + 1\n", name=name)
    assert finished.status == 2
    assert cause in finished.err


def test_a_missing_script_an_unwritable_folder_and_a_missing_r_have_their_statuses(
    cli, capture, monkeypatch
):
    assert cli("capture", "absent.R").status == 2
    Path("a file").touch()
    assert "cannot write" in capture(START, "--out", "a file/out").err
    monkeypatch.setenv("PATH", "")
    finished = capture(START)
    assert finished.status == 3
    assert "r-cran-boot" in finished.err
