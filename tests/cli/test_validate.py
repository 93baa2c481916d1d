import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import tsboot_ref as tb
from tsboot_ref.base.verdicts import CHECKS
from tsboot_ref.methods import METHODS
from tsboot_ref.report.stored import load_findings

HOSTILE = '<script>"); quit() $x_$'


@pytest.fixture
def without_r(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


@pytest.fixture
def passengers(tmp_path):
    tb.datasets.load("air_passengers").rename(HOSTILE).to_csv(tmp_path / "my.csv")
    return tmp_path / "my.csv"


def about_r(findings):
    return [f for f in findings if "r" in (f.subject, f.reference)]


@pytest.mark.long
@pytest.mark.r
@pytest.mark.browser
def test_every_method_agrees_with_live_r_arch_and_its_exact_law(cli, tmp_path, inspect_page):
    junit = tmp_path / "junit.xml"
    done = cli("validate", "--effort", "quick", "--require-r", "--out", tmp_path, "--junit", junit)
    findings = load_findings(tmp_path / "report.json")
    assert (done.status, {f.outcome for f in findings}) == (0, {"agree"})
    assert "round 1" in done.err
    against_r = {(f.method.split(":")[0], f.check) for f in about_r(findings)}
    # Some methods estimate nothing, and so have no fit to check.
    assert against_r >= {(name, c) for name in METHODS for c in CHECKS if c != "fit"}
    fitted = {f.method.split(":")[0] for f in findings if f.check == "fit"}
    assert fitted >= {"moving", "residual", "autoregressive", "arima", "cholesky", "garch"}
    assert {f.source for f in findings} == {"live", "exact"}
    assert len(ElementTree.parse(junit).findall(".//testcase")) == len(findings)
    text = inspect_page(tmp_path / "report.html")
    assert text.index("Nothing differs") < text.index("Native against R") < text.index("--seed 1")


@pytest.mark.r
@pytest.mark.browser
def test_a_users_file_is_validated_and_its_name_stays_text(cli, tmp_path, passengers, inspect_page):
    only = ("--method", "moving", "--method", "cholesky")
    done = cli(
        "validate", passengers, "--column", HOSTILE, "--effort", "quick", *only, "--out", tmp_path
    )
    assert done.status == 0
    assert "trend" in done.err
    assert {f.outcome for f in load_findings(tmp_path / "report.json")} == {"agree"}
    assert HOSTILE in inspect_page(tmp_path / "report.html")


@pytest.mark.parametrize(
    "words",
    [
        ["--effort", "quick", "--method", "stationary", "--method", "arima"],
        pytest.param([], marks=pytest.mark.long, id="every method"),
    ],
)
def test_without_r_the_recordings_serve_and_are_labelled(cli, tmp_path, without_r, words):
    done = cli("validate", *words, "--out", tmp_path)
    findings = about_r(load_findings(tmp_path / "report.json"))
    assert done.status == 0
    assert "recorded, not live" in done.out
    assert "R is recorded, not live" in (tmp_path / "report.html").read_text()
    assert {f.source for f in findings} == {"recorded"}
    assert {(f.check, f.outcome) for f in findings} == {
        (check, "skipped" if check == "law" else "agree") for check in CHECKS
    }


def test_without_r_a_users_series_is_skipped_for_r(cli, tmp_path, passengers, without_r):
    junit = tmp_path / "junit.xml"
    done = cli(
        "validate",
        passengers,
        "--method",
        "iid",
        "--effort",
        "quick",
        "--out",
        tmp_path,
        "--junit",
        junit,
    )
    findings = [
        f for f in about_r(load_findings(tmp_path / "report.json")) if f.check != "coverage"
    ]
    assert (done.status, {f.outcome for f in findings}) == (0, {"skipped"})
    assert len(ElementTree.parse(junit).findall(".//skipped")) == len(findings)


def test_a_required_r_that_is_missing_exits_3_and_leaves_the_last_report(cli, tmp_path, without_r):
    (tmp_path / "report.html").write_text("earlier")
    done = cli("validate", "--require-r", "--out", tmp_path)
    assert (done.status, (tmp_path / "report.html").read_text()) == (3, "earlier")
    assert "apt-get install" in done.err


@pytest.mark.browser
def test_a_difference_exits_1_and_opens_the_report(cli, tmp_path, monkeypatch, inspect_page):
    monkeypatch.setattr(tb.Moving, "starts", lambda self, n: range(n - self.size))
    done = cli("validate", "--method", "moving", "--effort", "quick", "--out", tmp_path)
    assert done.status == 1
    assert json.loads((tmp_path / "report.json").read_text())["outcome"] == "differ"
    text = inspect_page(tmp_path / "report.html")
    assert text.index("Exceptions") < text.index("Native against")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--effort", "quik"], "'quick'"),
        (["--method", "movng"], "'moving'"),
        (["-c", "x"], "no file"),
        (["nowhere.csv"], "nowhere.csv"),
    ],
)
def test_bad_usage_exits_2_with_one_line(cli, tmp_path, words, cause):
    done = cli("validate", "--out", tmp_path, *words)
    assert (done.status, len(done.err.splitlines())) == (2, 1)
    assert cause in done.err


def test_a_report_of_format_1_still_opens():
    stored = Path(__file__).with_name("report_format_1.json")
    records = json.loads(stored.read_text())["findings"]
    assert records
    for finding, record in zip(load_findings(stored), records, strict=True):
        assert record.items() <= vars(finding).items()


def test_doctor_says_how_to_get_a_missing_r(cli, without_r):
    done = cli("doctor")
    assert done.status == 0
    assert "apt-get install r-base-core" in done.out
