"""Binary formats, written by the programs that usually write them.

`formats/` holds FLOW as xlwt, odfpy, R's haven and R's `save` wrote it.
"""

import bz2
import io
import lzma
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import tsboot_ref as tb

pytestmark = pytest.mark.filterwarnings("error")

FILES = sorted(Path(__file__).with_name("formats").iterdir())
VALUES = [1234.5, -2.25, 0.0, 4.75]
MONTHS = pd.date_range("2020-01", periods=4, freq="MS")
FLOW = dict(zip(MONTHS, VALUES, strict=True))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.suffix)
def test_a_file_is_read_by_its_content_and_without_r(path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert tb.read_series(io.BytesIO(path.read_bytes())).to_dict() == FLOW


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.suffix)
def test_a_file_that_was_cut_short_is_refused(path):
    with pytest.raises(tb.InputError, match=r"not a readable|cannot read it"):
        tb.read_series(io.BytesIO(path.read_bytes()[:140]))


@pytest.mark.parametrize("version", [114, 118])
def test_stata_gives_its_months_and_its_labels(version, tmp_path):
    regions = pd.Categorical(["North"] * 4 + ["South"] * 4)
    frame = pd.DataFrame({"region": regions, "t": [*MONTHS] * 2, "flow": [*VALUES, 1, 2, 3, 4]})
    frame.to_stata(tmp_path / "x.dta", convert_dates={"t": "tm"}, version=version)
    assert tb.read_series(tmp_path / "x.dta", where={"region": "North"}).to_dict() == FLOW


def test_a_compressed_file_is_unpacked():
    text, archive = pd.Series(FLOW, name="flow").to_csv().encode(), io.BytesIO()
    with zipfile.ZipFile(archive, "w") as folder:
        folder.writestr("flow.csv", text)
    for content in (archive.getvalue(), bz2.compress(text), lzma.compress(text)):
        assert tb.read_series(io.BytesIO(content)).to_dict() == FLOW


def test_a_cell_in_the_far_corner_of_a_sheet_is_refused_before_it_fills_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(tb.InputError, match="far from the table"):
        tb.read_series(tmp_path / "x.xlsx")


@pytest.mark.r
def test_what_r_saves_is_read_back_and_not_run(in_r, tmp_path, monkeypatch):
    dated = {
        "ts": "ts(x, start = 2020, frequency = 12)",
        "frame": "data.frame(day, site = factor('a'), x)",
        "zoned": "data.frame(t = as.POSIXct(format(day), tz = 'Asia/Tokyo'), x)",
        "parts": "data.frame(year = 2020L, month = 1:4, x)",
        "zoo": "zoo::zoo(x, day)",
        "yearmon": "zoo::zoo(x, zoo::as.yearmon(day))",
        "xts": "xts::xts(x, day)",
        "named": "setNames(x, day)",
        "in_list": "list(title = 'Flow', x = ts(x, start = 2020, frequency = 12))",
    }
    in_r(
        "day <- seq(as.Date('2020-01-01'), by = 'month', length.out = 4)\n"
        + "".join(f"saveRDS({code}, '{name}.rds')\n" for name, code in dated.items())
        + """saveRDS(x, "xz.rds", compress = "xz"); saveRDS(x, "ascii.rds", ascii = TRUE)
        saveRDS(x, "old.rds", version = 2, compress = "bzip2"); saveRDS(c(1L, NA, 3L), "na.rds")
        saveRDS(EuStockMarkets, "several.rds"); saveRDS(function(x) x, "function.rds")
        model <- lm(x ~ day); counts <- 1:5; lynx <- lynx
        delayedAssign("trap", file.create("was_run"))
        save(lynx, x, model, counts, trap, file = "all.RData", eval.promises = FALSE)
        0""",
        x=VALUES,
    )
    monkeypatch.chdir(tmp_path)
    for name in dated:
        assert tb.read_series(f"{name}.rds").to_dict() == FLOW, name
    for name in ("xz", "ascii", "old"):
        assert tb.read_series(f"{name}.rds").tolist() == VALUES
    assert tb.read_table("several.rds").iloc[0].to_dict() == {
        "DAX": 1628.75,
        "SMI": 1678.1,
        "CAC": 1772.8,
        "FTSE": 2443.6,
    }
    with pytest.raises(tb.InputError, match="row 2 has a missing"):
        tb.read_series("na.rds")
    with pytest.raises(tb.InputError, match="holds no series"):
        tb.read_series("function.rds")
    with pytest.raises(tb.InputError, match=r"'lynx', 'x', 'counts'\. Choose one with --sheet"):
        tb.read_series("all.RData")
    lynx = tb.datasets.load("lynx").to_dict()
    assert tb.read_series("all.RData", sheet="lynx").to_dict() == lynx
    assert tb.read_series("all.RData", "lynx").to_dict() == lynx
    assert not Path("was_run").exists()
