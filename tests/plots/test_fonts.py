"""Names in Chinese and Japanese. matplotlib warns of each letter that it draws as a box."""

import io
import warnings

import pytest

import tsboot_ref as tb
from tools.set_up import has_chinese_font
from tsboot_ref.plots import fonts
from tsboot_ref.plots.style import panel, svg

pytestmark = pytest.mark.filterwarnings("error")

NAME = "气温と売上"


def labelled():
    figure, axes = panel("年月", NAME)
    axes.plot([1, 3, 2])
    return figure


@pytest.fixture
def no_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_family_with", lambda letter: None)


@pytest.mark.skipif(not has_chinese_font(), reason="no Chinese font is installed")
def test_an_installed_font_draws_every_letter():
    figure = labelled()
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")
    assert len(figure.axes[0].yaxis.label.get_fontfamily()) > 1


def test_without_a_font_a_picture_gets_one_warning_and_an_svg_none(no_fonts):
    assert NAME in svg(labelled())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        labelled().savefig(io.BytesIO(), format="png", bbox_inches="tight")
    assert [each.category for each in caught] == [tb.BootstrapWarning]


def test_a_report_on_such_a_series_says_nothing_of_fonts(cli, tmp_path, no_fonts):
    tb.datasets.load("nile").rename(NAME).to_csv(tmp_path / "x.csv")
    done = cli("run", tmp_path / "x.csv", "--reps", 200, "--seed", 1, "--out", tmp_path / "out")
    assert (done.status, "Glyph" in done.err or "font" in done.err) == (0, False)
    assert NAME in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
