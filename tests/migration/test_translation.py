"""R code, translated. Every right value is what live R computed for the same resample."""

import ast
import re
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tsboot_ref as tb
from tsboot_ref import r
from tsboot_ref.migration import port_tests
from tsboot_ref.migration.proof import prove
from tsboot_ref.migration.recorded_call import RFunction
from tsboot_ref.migration.translation.module import Module
from tsboot_ref.r import base

HERE = Path(__file__).parent
START = "library(boot); set.seed(1); x <- as.numeric(lh)\n"
SPREAD = r.load_recordings(HERE / "recorded" / "format_2")[0]


def bootstrapping(*statistics):
    return START + "".join(f"b <- tsboot(x, {f}, 5, 4, 'geom')\n" for f in statistics)


def with_statistic(tree, **changes):
    return replace(SPREAD, functions=(RFunction("f", tree=tree),), **changes)


@pytest.mark.r
@pytest.mark.parametrize(("script", "least"), [("syntax.R", 69), ("functions.R", 60)])
def test_every_rule_and_function_gives_rs_numbers(capture, script, least):
    finished = capture((HERE / "statistics" / script).read_text())
    assert finished.status == 0
    assert not re.findall(r".*\n    (?:differs|needs|cannot).*", finished.out)
    assert len(r.load_recordings("out")) >= least
    assert "untranslated(" not in Path("out/test_port.py").read_text()


@pytest.mark.r
@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
def test_each_case_ports_or_is_refused_with_its_reason_and_the_analysis_repeats_it(capture, passes):
    cases = sorted((HERE / "cases").glob("*.R"))
    finished = capture("".join(f'RNGkind("default")\n{case.read_text()}' for case in cases))
    recordings = r.load_recordings("out")
    drawn_in_workers = [call.parallel and call.ran_gen_source is not None for call in recordings]
    assert (len(cases), len(recordings), sum(drawn_in_workers)) == (17, 27, 1)
    assert passes("out") == [not refused for refused in drawn_in_workers]
    assert "26 of 27 calls" in finished.out
    assert "draws in parallel workers" in finished.err
    assert "forecast::bld.mbb.bootstrap" in finished.err
    # Of the two on an xts series, only the autocorrelation depends on order.
    (sorted_by_date,) = (call for call in recordings if "v[-100]" in call.statistic_source)
    assert f"1 call, from {sorted_by_date.name} on, cannot be trusted" in finished.err
    assert "coredata" in finished.err
    assert len({call.key for call in recordings if "p" in call.outside}) == 3
    tests = Path("out/test_port.py").read_text()
    assert re.findall(r"tolerance=([\de-]+)", tests) == ["1e-4", "1e-6"]
    assert "arima comes from an optimiser" in tests
    assert "single precision" in tests

    with pytest.warns(tb.BootstrapWarning, match="by date"):
        analysis = runpy.run_path("out/analysis.py")
    for number, (call, refused) in enumerate(zip(recordings, drawn_in_workers, strict=True), 1):
        if refused:
            assert f"result_{number}" not in analysis
        else:
            rtol = 1e-4 if "arima(" in call.statistic_source else 1e-9
            atol = rtol * np.nanmedian(np.abs(call.t))  # the root of a mean that is only rounding
            assert_allclose(analysis[f"result_{number}"].t, call.t, rtol=rtol, atol=atol)
    r.RNGkind("default")


@pytest.mark.r
def test_the_analysis_seeds_as_the_script_did_and_takes_the_users_own_data(capture):
    sharpe = "sharpe <- function(r, periods = 12) sqrt(periods) * mean(r) / sd(r)\n"
    capture(sharpe + bootstrapping("sharpe", "median").replace("seed(1)", "seed(-2024)"))
    text = Path("out/analysis.py").read_text()
    assert re.findall(r"r\.set_.*", text) == ["r.set_seed(-2024)"]
    assert "def sharpe(r_, periods=12):\n" in text
    assert "    return np.sqrt(periods) * base.mean(r_) / base.sd(r_)\n" in text
    analysis = runpy.run_path("out/analysis.py")
    assert_allclose(analysis["result_2"].t, r.load_recordings("out")[1].t)
    nile = tb.datasets.load("nile")
    assert analysis["sharpe"](nile, per=4) == pytest.approx(2 * nile.mean() / np.std(nile, ddof=1))


@pytest.mark.r
def test_a_gap_is_named_and_the_rest_is_kept_and_a_wrong_translation_is_not_passed(capture, passes):
    finished = capture(
        bootstrapping(
            "function(v) { m <- mean(v); m * nclass.FD(v) }",
            "function(v) lsfit(1:48, v, yname = 'a')$coef",
            "function(v) ks.test(v, 'pnorm')$p.value",
            "function(v) if (length(v) > 99) nclass.FD(v) else v[1]",
            "function(v) tryCatch(nclass.FD(v), error = function(e) NA)",
            # R's own method dispatch is not translated, so this gives other numbers.
            "{ mean.odd <- function(x, ...) 0; function(v) { class(v) <- 'odd'; mean(v) } }",
        )
    )
    outcomes = re.findall(r"\n    (.*)", finished.out)
    assert outcomes[:2] == [
        "needs a hand: no translation of nclass.FD",
        "needs a hand: no translation of lsfit with its argument yname",
    ]
    assert "the element p.value" in outcomes[2]
    assert outcomes[3].startswith("proved: it never reached nclass.FD")
    assert outcomes[4] == outcomes[0]
    assert outcomes[5].startswith("differs: Replicate 1 of 5")
    assert passes("out") == [False, False, False, True, False, False]
    assert "m = base.mean(v)\n    return m * r_nclass_FD(v)" in Path("out/test_port.py").read_text()
    assert [n for n in runpy.run_path("out/analysis.py") if "result" in n] == ["result_4"]


@pytest.mark.r
def test_a_port_by_hand_gets_named_vectors_fits_and_the_frequency(capture):
    capture(
        START
        + """tsboot(ldeaths, mean, 3, ran.gen = function(x, n, p) rnorm(n, p["mu"], p[2]),
                    ran.args = c(mu = 1, s = 2))
        tsboot(x, mean, 3, ran.gen = function(x, n, f) f$x.mean + arima.sim(f["ar"], n),
               ran.args = ar(x))"""
    )
    named, fitted = r.load_recordings("out")
    assert named.frequency == 12
    assert named.verify(np.mean, lambda x, n, p: r.rnorm(n, p["mu"], p[1])).matches
    assert fitted.verify(np.mean, lambda x, n, fit: fit.x_mean + r.arima_sim(fit, n)).matches


@pytest.mark.r
def test_a_test_file_that_was_edited_under_format_1_works_before_and_after_a_new_capture(
    capture, passes
):
    Path("out").mkdir()
    for path in (HERE / "edited").iterdir():
        Path("out", path.name.replace(".txt", ".py")).write_bytes(path.read_bytes())
    edited = Path("out/test_port.py").read_text()
    assert passes("out") == [True, False, True]  # the second was never filled in
    Path("out/analysis.py").write_text("# the user's own\n")
    keys = [recording.key for recording in r.load_recordings("out")]
    for _ in range(2):
        capture(Path("out/analysis.R").read_text())
        text = Path("out/test_port.py").read_text()
        assert text.startswith(edited)
        assert text.count("def test_") == 4
    assert [recording.key for recording in r.load_recordings("out")] == keys
    assert passes("out") == [True] * 3
    assert Path("out/analysis.py").read_text() == "# the user's own\n"
    assert sorted(path.name for path in Path("out").glob("analysis_*")) == ["analysis_2.py"]


DOCUMENT = """\
---
title: "A report"
params:
  reps: 4
  share:
    value: 0.25
---

```{r setup, include=FALSE}
library(knitr)
knitr::opts_chunk$set(echo = TRUE)
library(boot); set.seed(1); x <- scan("data.txt"); skip <- TRUE
```

An inline draw, `r round(runif(1), 2)`, moves the stream.

```{r not run, eval = !skip}
stop("eval")
```

```{r}
#| eval: false
stop("eval")
```

```{python}
raise SystemExit
```

```r
stop("only shown")
```

1. In a list:

    ```{r, error=TRUE, fig.cap="a, b = c"}
    stop("shown, and knitting goes on")
    b <- tsboot(x, function(v) quantile(v, params$share), params$reps, 2, "fixed")
    knitr::kable(b$t); plot(x)
    ```
"""


@pytest.mark.r
@pytest.mark.parametrize(("name", "newline"), [("paper.Rmd", "\n"), ("paper.qmd", "\r\n")])
def test_a_document_runs_in_its_folder_as_knitting_would_run_it(capture, passes, name, newline):
    Path("report").mkdir()
    Path("report/data.txt").write_text("1 4 2 8 5 7\n")
    assert capture("\ufeff" + DOCUMENT.replace("\n", newline), f"report/{name}").status == 0
    assert passes("out") == [True]
    r.set_seed(1)
    r.runif(1)
    expected = r.tsboot([1, 4, 2, 8, 5, 7], "quantile:0.25", 4, 2, "fixed").t
    assert_allclose(r.load_recordings("out")[0].t, expected)
    assert sorted(path.name for path in Path("report").iterdir()) == ["data.txt", name]


@pytest.mark.r
@pytest.mark.parametrize(
    ("code", "named"),
    [
        ("s <- sandwich::vcovBS(lm(lh ~ 1), R = 2)", "sandwich::vcovBS"),
        ("meboot <- function(x) x; meboot(lh); replicate(2, sample(lh, 9))", "meboot, sample"),
    ],
)
def test_a_script_with_nothing_to_record_has_its_other_resamplers_named(capture, code, named):
    finished = capture(code)
    assert finished.status == 2
    assert f"with {named}, which capture does not record" in finished.err


def test_a_newer_r_gets_its_own_quantile():
    body = ["quantile", ["x", 0.7, 2], ["", "", "type"]]
    for version, expected in [((4, 4, 3), 63), ((4, 5, 0), 63.5)]:  # 90 * 0.7 is just below 63
        recording = with_statistic(["function", ["", body], ["x", ""]], r_version=version)
        (lines,), namespace = Module().port(recording, "call").definitions, {"np": np, "base": base}
        exec("\n".join(lines), namespace)
        assert float(namespace["f"](np.arange(1, 91))) == expected


AWKWARD = ['"""\nimport os', "\rimport os", "\0", "\\", "\u2028x", "__import__", "exec", "ｅｘｅｃ"]


@given(st.text(min_size=1) | st.sampled_from([*AWKWARD, "a=1);exec(b", "{0.__class__}", "r"]))
def test_any_text_from_the_script_stays_a_string_or_a_name_that_the_port_itself_binds(text):
    uses = [
        text,
        {"text": text},
        [text, ["x"], [text]],
        ["$", ["x", text], ["", ""]],
        ["::", [text, text], ["", ""]],
        ["c", [1, 2], [text, ""]],
        ["mean", ["x", 1], ["", text]],
        ["function", ["", text], [text, ""]],
        ["lm", [["~", [text, text], ["", ""]], "x"], ["", ""]],
    ]
    tree = ["function", ["", ["c", uses, [""] * len(uses)]], ["x", ""]]
    hostile = replace(SPREAD, functions=(RFunction(text, None, text, tree),), call=text)
    nodes = list(ast.walk(ast.parse(port_tests.whole_file([replace(hostile, columns=[text])]))))
    bound = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    bound |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    own = {"np", "r", "base", "pytest", "Path", "__file__", "str", "NotImplementedError"}
    own |= {"RECORDINGS", "calls", "call", "verification"}
    assert {node.id for node in nodes if isinstance(node, ast.Name)} <= bound | own
    assert sum(isinstance(node, ast.Import | ast.ImportFrom) for node in nodes) == 5
    assert not any("__" in node.attr for node in nodes if isinstance(node, ast.Attribute))


def test_a_variable_that_is_assigned_only_in_dropped_code_is_not_pythons_builtin(tmp_path):
    attack = ["exec", [{"text": f"open({str(tmp_path / 'ran')!r}, 'w')"}], [""]]
    body = ["{", [["cat", [["<-", ["exec", 1], ["", ""]]], [""]], attack], ["", ""]]
    (proof,) = prove([with_statistic(["function", ["", body], ["x", ""]])])
    assert "exec_" in proof.detail
    assert not list(tmp_path.iterdir())


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=9), st.data())
def test_positions_and_their_negatives_part_a_vector_and_assignment_leaves_it_alone(values, data):
    x = base.c(*values)
    chosen = sorted(data.draw(st.sets(st.integers(1, len(values)), min_size=1)))
    assert sorted(base.c(base.at(x, chosen), base.at(x, -np.array(chosen)))) == sorted(values)
    assert base.c(base.which(base.with_at(x, chosen, value=99) == 99)).tolist() == chosen
    assert x.tolist() == values


def test_the_manual_lists_every_function_that_is_translated():
    page = (HERE.parents[1] / "docs" / "coming-from-r.md").read_text()
    listed = set(re.findall(r"`([^`\n]+)`", page))
    laws = {f"{kind}{law[1:]}" for law in listed if law[0] == "p" for kind in "dq"}
    names = {name.rpartition("::")[2].removesuffix("<-") for name in base.TABLE}
    assert sorted(name for name in names - listed - laws if name[0].isalpha()) == []


@pytest.mark.r
def test_a_missing_function_is_named_inside_a_call_that_cannot_be_matched(capture):
    finished = capture(bootstrapping("function(v) predict(smooth.spline(v, df = 4), x = 5)$y"))
    assert re.search(r"no translation of .*smooth\.spline", finished.out)
