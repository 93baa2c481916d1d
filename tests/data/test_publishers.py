"""Files laid out as publishers lay them out. All the numbers are made up.

`publishers/expected.json` gives the right reading of each file in that folder. The other files
are written here from one known series, so the right reading is that series.
"""

import calendar
import io
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tsboot_ref as tb

pytestmark = pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")

FOLDER = Path(__file__).with_name("publishers")
CASES = json.loads((FOLDER / "expected.json").read_text())

X = np.random.default_rng(1).normal(50, 9, 36).round(1).tolist()
MONTHS = list(pd.date_range("2019-01", periods=36, freq="MS"))
QUARTERS = list(pd.date_range("2019-01", periods=12, freq="QS"))
YEARS = list(range(2010, 2022))
NAMES = list(calendar.month_abbr)[1:]
GRID = {2019 + at: X[12 * at : 12 * at + 12] for at in range(3)}


def monthly(row, total="", years=GRID):
    """A line for each month, and after each year a line for its total."""
    lines = []
    for y, values in years.items():
        lines += [row.format(y=y, m=m, name=NAMES[m - 1], x=x) for m, x in enumerate(values, 1)]
        lines += [total.format(y=y, x=round(sum(values), 1))] * bool(total)
    return "\n".join(lines) + "\n"


def yearly(row, values=X):
    return "".join(row.format(y=y, x=x) + "\n" for y, x in zip(YEARS, values, strict=False))


def line(*cells, sep=",", width=0):
    return sep.join(f"{cell:>{width}}" for cell in map(str, cells)) + "\n"


def grid(*extra, years=GRID, **style):
    return "".join(line(y, *values, *extra, **style) for y, values in years.items())


def read(text, **options):
    return tb.read_series(io.StringIO(text), **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_publishers_file_reads_as_expected(case):
    x = tb.read_series(FOLDER / case["file"], **case["args"])
    assert (len(x), x.iloc[0], x.iloc[-1]) == (case["n"], case["first"], case["last"])
    assert x.sum() == pytest.approx(case["sum"])


TOTALS = {
    "M13": "id\tyear\tperiod\tvalue\tfootnote_codes\n"
    + monthly("CU00 \t{y}\tM{m:02}\t  {x}\t", "CU00 \t{y}\tM13\t  {x}\t"),
    "M13 with labels": "Series ID,Year,Period,Label,Value\n"
    + monthly("CU,{y},M{m:02},{y} {name},{x}", "CU,{y},M13,{y} Annual,{x}"),
    "month 13": "year,month,x\n" + monthly("{y},{m},{x}", "{y},13,{x}"),
    "month 0": "year,month,x\n" + monthly("{y},{m},{x}", "{y},0,{x}"),
    "period 13": "year,period,x\n" + monthly("{y},{m},{x}", "{y},13,{x}"),
    "no header": monthly("{y} {m} {x}", "{y} 13 {x}"),
    "2019M13": "TIME,x\n" + monthly("{y}M{m:02},{x}", "{y}M13,{x}"),
    "2019-13": "date,x\n" + monthly("{y}-{m:02},{x}", "{y}-13,{x}"),
    "2019.13": "date,x\n" + monthly("{y}.{m:02},{x}", "{y}.13,{x}"),
    "201913.0": "date,x\n" + monthly("{y}{m:02}.0,{x}", "{y}13.0,{x}"),
    "201913, unnamed": ",x\n" + monthly("{y}{m:02},{x}", "{y}13,{x}"),
    "Annual": "Year,Month,x\n" + monthly("{y},{name},{x}", "{y},Annual,{x}"),
    "Total for a number": "Year,Month,x\n" + monthly("{y},{m},{x}", "{y},Total,{x}"),
    "no month": "Year;Month;x\n" + monthly("{y};{name};{x}", "{y};;{x}"),
    "2019 Total": "Month,x\n" + monthly("{y} {name},{x}", "{y} Total,{x}"),
    "Total 2019": "Month,x\n" + monthly("{name} {y},{x}", "Total {y},{x}"),
    "bare year": "when,x\n" + monthly("{y}-{m:02}-01,{x}", "{y},{x}"),
    "total without a time": "item,date,x\n" + monthly("gas,{y}-{m:02},{x}", "Total,,{x}"),
    "frequency column": "LOCATION,FREQUENCY,TIME,Value\n"
    + monthly("AUS,M,{y}-{m:02},{x}", "AUS,A,{y},{x}\nAUS,Q,{y}-Q1,{x}"),
    "newest first": "date,x\n" + "\n".join(monthly("{y}{m:02},{x}", "{y}13,{x}").split()[::-1]),
}


@pytest.mark.parametrize("text", TOTALS.values(), ids=TOTALS)
def test_totals_and_longer_periods_are_left_out_with_a_notice(text):
    with pytest.warns(tb.BootstrapWarning, match="left out . rows of totals"):
        assert read(text).to_dict() == dict(zip(MONTHS, X, strict=True))


def test_monthly_totals_among_days_are_left_out():
    days = pd.date_range("2021-01-20", periods=20)
    rows = [f"{day:%Y-%m-%d},{x}" for day, x in zip(days, X, strict=False)]
    text = "\n".join(["date,x", *rows[:12], "January total,600", *rows[12:], "2021-02,400"])
    assert read(text).to_dict() == dict(zip(days, X, strict=False))


def test_a_fifth_quarter_is_the_year():
    rows = [f"{2019 + at // 5},Q0{at % 5 + 1},{x}" for at, x in enumerate(X[:15])]
    expected = [x for at, x in enumerate(X[:15]) if at % 5 < 4]
    series = read("\n".join(["year,period,value", *rows]))
    assert series.to_dict() == dict(zip(QUARTERS, expected, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "year,period,x\n" + monthly("{y},{m},{x}", "{y},13,7.5"),
        "year,week,x\n" + monthly("{y},{m},{x}", "{y},13,7.5"),
        "time,x\n" + "".join(f"{2000 + at / 10:g},{X[at % 36]}\n" for at in range(39)),
        "time,x\n" + "".join(f"{round(2000 + at / 12, 2):g},{X[at % 36]}\n" for at in range(39)),
    ],
    ids=["four-week periods", "weeks", "tenths of a year", "decimal years"],
)
def test_rows_that_only_look_like_totals_are_kept(text):
    assert len(read(text)) == 39


MONTHLY = {
    "year written once": "Jahr;Monat;x\n"
    + re.sub(r"(?m)^\d{4}(?!\d|;Jan)", "", monthly("{y};{name};{x}")),
    "2019.1 for October": "Date,x\n" + monthly("{y}.{m:02},{x}").replace(".10,", ".1,"),
    "2019.1 for January": "Date,x\n" + monthly("{y}.{m},{x}"),
    "2019.1 for both": "Date,x\n" + monthly("{y}.{m},{x}").replace(".10,", ".1,"),
    "2019,1 for October": "Monat;x\n"
    + monthly("{y}.{m:02};{x}").replace(".10;", ".1;").replace(".", ","),
    "header on each page": "".join(
        "date,x\n" + monthly("{y}-{m:02},{x}", years={y: GRID[y]}) for y in GRID
    ),
    "place above": "latitude,longitude,elevation\n52.5,13.4,38\n\ntime,x\n"
    + monthly("{y}-{m:02}-01,{x}"),
    "table of names above": '"SERIES"\n"id","label"\n"V1","Rate"\n\n"OBSERVATIONS"\n"date","x"\n'
    + monthly('"{y}-{m:02}-01","{x}"'),
    "same months below": "Weighted\n,x\n"
    + monthly("{y}{m:02},{x}")
    + "\nUnweighted\n,x\n"
    + monthly("{y}{m:02},1{x}"),
    "years below, untitled": "date,x\n"
    + monthly("{y}-{m:02},{x}")
    + "year,x\n"
    + yearly("{y},{x}"),
    "wider table below": "date,x\n"
    + monthly("{y}-{m:02},{x}")
    + "\nname,a,b\n"
    + "oak,1.5,2\nelm,2.5,3\n" * 30,
    "flags": "date,x\n"
    + monthly("{y}-{m:02},{x} p", years={2019: GRID[2019]})
    + monthly("{y}-{m:02},{x}(r)", years={2020: GRID[2020]})
    + monthly("{y}-{m:02}*,{x}E", years={2021: GRID[2021]}),
    "all provisional": "yyyy mm x\n" + monthly("{y} {m} {x} Provisional"),
    "flag before a word": "yyyy mm x\n"
    + monthly("{y} {m} {x}").replace(f"{X[-1]}\n", f"{X[-1]}#  Provisional\n"),
    "flag in a cell of its own": "date,x\n" + monthly("{y}-{m:02},{x}").rstrip() + ",provisional",
}


@pytest.mark.parametrize("text", MONTHLY.values(), ids=MONTHLY)
def test_a_monthly_table_reads_as_its_months(text):
    series = read(text)
    assert (series.to_dict(), series.name) == (dict(zip(MONTHS, X, strict=True)), "x")


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("when,flow,rain\n,m3/s,mm", ["flow", "rain"]),
        ("when,flow,rain\n(month),(cfs),(in)", ["flow", "rain"]),
        ("Price,Close,Close\nTicker,AA,BB\nDate,,", ["Close AA", "Close BB"]),
        ("Ticker,AA,BB\nPrice,Close,Close\nDate,,", ["AA Close", "BB Close"]),
        ("Price,Open,Close\nTicker,AA,AA\nDate,,", ["Open", "Close"]),
        ("Date,Temperature,\n,min,max", ["Temperature min", "Temperature max"]),
        (",North,South\nDate,sales,sales", ["North sales", "South sales"]),
        (
            "Description,Ten,Two\nUnit:,Percent,Percent\nMultiplier:,1,1\nTime Period,A,B",
            ["A", "B"],
        ),
        (
            ",Men,Women\nUnit,000,000\nSeries Start,Jan-2019,Jan-2019\nNo. Obs,36,36",
            ["Men", "Women"],
        ),
        (",A,B\n,Long name,Longer name\nDecimals,1,1\nEinheit,Prozent,Prozent", ["A", "B"]),
        ("Station,Oak Hill,\nUnit,mm,mm\nwhen,flow,rain", ["flow", "rain"]),
    ],
)
def test_several_header_rows_give_each_column_its_name(header, names):
    table = tb.read_table(io.StringIO(header + "\n" + monthly("{y}-{m:02},{x},1{x}")))
    assert (list(table), table.iloc[:, 0].tolist(), list(table.index)) == (names, X, MONTHS)


def part_years(first, last):
    cells = [""] * first + X[first : 36 - last] + [""] * last
    return {2019 + at: cells[12 * at : 12 * at + 12] for at in range(3)}


ALIGNED = {"sep": "", "width": 7}
GRIDS = {
    "months": line("Year", *NAMES, "Annual") + grid(600),
    "full names": line("", *list(calendar.month_name)[1:]) + grid(),
    "numbered": line("year", *range(1, 13), "total") + grid(600),
    "numbered to 13": line("year", *range(1, 14)) + grid(600),
    "M01": line("year", *(f"M{m:02}" for m in range(1, 14))) + grid(600),
    "newest first": line("Year", *NAMES) + grid(years=dict(reversed(GRID.items()))),
    "December first": line("Year", *NAMES[::-1])
    + grid(years={y: x[::-1] for y, x in GRID.items()}),
    "years as floats": line("Year", *NAMES) + grid(years={float(y): x for y, x in GRID.items()}),
    "mean below": line("Year", *NAMES) + grid() + line("Mean", *X[:12]),
    "no header": grid(**ALIGNED),
    "no header, and the year's mean": grid(50.5, **ALIGNED),
    "span above, notes below": " 2019 2021\n"
    + grid(**ALIGNED)
    + " -99.9\n Index\n 1981 base a b\n",
    "header repeated": "".join(
        line("Year", *NAMES, "J-D", "Year", **ALIGNED) + line(y, *GRID[y], 50, y, **ALIGNED) + "\n"
        for y in GRID
    ),
    "months down": line("Month", *GRID)
    + "".join(line(name, *X[m::12]) for m, name in enumerate(NAMES))
    + line("Total", 1, 2, 3),
    "dates": line("name", "lat", *(f"{t.month}/1/{t:%y}" for t in MONTHS)) + line("A", 3.5, *X),
    "years and months": line("name", 2019, 2020, 2021, *(f"{t:%YM%m}" for t in MONTHS))
    + line("A", 1, 2, 3, *X),
    "years over months": line("", *(t.year if t.month == 1 else "" for t in MONTHS))
    + line("item", *NAMES * 3)
    + line("A", *X),
}


@pytest.mark.parametrize("text", GRIDS.values(), ids=GRIDS)
def test_a_grid_reads_across_as_one_monthly_series(text):
    assert read(text, across=True).to_dict() == dict(zip(MONTHS, X, strict=True))


def test_spacing_shows_which_months_of_a_part_year_are_there():
    text = line("year", *NAMES, "win", **ALIGNED) + grid(41.5, years=part_years(3, 9), **ALIGNED)
    assert read(text, across=True).to_dict() == dict(zip(MONTHS[3:27], X[3:27], strict=True))


def test_a_year_that_starts_in_october_keeps_its_order():
    assert read(line("year", *NAMES[9:], *NAMES[:9]) + grid(), across=True).tolist() == X


def test_days_and_hours_across_make_a_daily_and_an_hourly_series():
    days = line("year", "month", *(f"d{d}" for d in range(1, 32)))
    days += line(2021, 2, *X[:28], -999, -999, -999) + line(2021, 3, *X[:31])
    series = read(days, across=True)
    assert series.tolist() == X[:28] + X[:31]
    assert list(series.index) == list(pd.date_range("2021-02-01", "2021-03-31"))
    hours = line("date", *(f"H{h}" for h in range(24)))
    series = read(hours + line("2021-02-01", *X[:24]) + line("2021-02-02", *X[12:]), across=True)
    assert series.tolist() == X[:24] + X[12:]
    assert list(series.index) == list(pd.date_range("2021-02-01", periods=48, freq="h"))


WIDE = {
    "titles and empty rows": (
        '"Data Source","Indicators",\n\n"Last Updated Date","2024-03-28",\n\n'
        + line("Country Name", "Code", 2008, 2009, *YEARS, "")
        + line("A", "AA", *[""] * 15)
        + line("B", "BB", "", "", *X[:12], "")
        + line("C", "CC", *X[12:26], ""),
        {"code": "bb"},
    ),
    "wrapped years": (
        line("Series", "Country", *(f"{y} [YR{y}]" for y in YEARS))
        + line("GDP", "A", *[".."] * 12)
        + line("GDP", "B", *X[:12])
        + line("CPI", "B", *X[12:24])
        + "\nData from database: Indicators\n",
        {"Series": "GDP", "Country": "B"},
    ),
    "names made by R": (line("id", *(f"X{y}" for y in YEARS)) + line(7, *X[:12]), {"id": 7}),
    "labels in one cell": (
        line("freq,unit,geo\\TIME_PERIOD", *(f"{y} " for y in [2009, *YEARS]), sep="\t")
        + line("A,PC,AT", ": ", *X[12:24], sep="\t")
        + line("A,PC,BE", ": c", *(f"{x} p" for x in X[:12]), sep="\t"),
        {"geo": "BE"},
    ),
    "newest first": (
        line("item", *YEARS[::-1]) + line("A", *X[12:24]) + line("Total", *X[11::-1]),
        {"item": "Total"},
    ),
    "no labels": (line(*YEARS) + line(*X[:12]), None),
}


@pytest.mark.parametrize(("text", "where"), WIDE.values(), ids=WIDE)
def test_a_row_reads_across_its_years(text, where):
    assert read(text, across=True, where=where).to_dict() == dict(zip(YEARS, X, strict=False))


@pytest.mark.r
def test_what_r_prints_and_writes_reads_across(in_r, tmp_path):
    series = {
        "air": "AirPassengers",
        "part": "window(AirPassengers, c(1949, 11), c(1952, 1))",
        "wrapped": "window(AirPassengers, c(1949, 11), c(1952, 2)) / 8 + 1000",
        "short": "window(AirPassengers, c(1949, 11), c(1950, 2))",
        "one_year": "window(AirPassengers, c(1949, 3), c(1949, 7))",
        "quarters": "window(UKgas, c(1960, 3), c(1966, 1))",
        "numbered": "ts(c(lynx)[1:30], frequency = 12)",
        "years": "lynx",
        "weeks": "ts(c(Nile), start = c(3, 2), frequency = 7)",
        "vector": "round(diff(c(Nile)) / 8, 3)",
    }
    code = [
        f"x <- {each}; capture.output(print(x), file = '{name}.print'); write(x, '{name}.write')\n"
        f"writeBin(as.double(x), '{name}.values')"
        for name, each in series.items()
    ]
    in_r("\n".join([*code, "0"]))
    for name in series:
        for way in ("print", "write"):
            found = tb.read_series(tmp_path / f"{name}.{way}", across=True)
            assert found.tolist() == np.fromfile(tmp_path / f"{name}.values").tolist(), (name, way)
    assert tb.read_series(tmp_path / "years.print", across=True).index[0] == 1821
    assert tb.read_series(tmp_path / "part.print", across=True).index[0] == pd.Timestamp("1949-11")


@pytest.mark.parametrize(
    ("above", "below", "code"),
    [
        ("Units: degrees\nMissing: -99\n", "", -99),
        ("Missing data are indicated by -99.99 or -999.\n\n", "", -999),
        ("# Missing months are denoted by -99.99\n", "", -99.99),
        ("# -1 indicates a missing value\n", "", -1),
        ("# _FillValue = 1e20\n", "", 1e20),
        ("missing_value,9999.9\n", "", 9999.9),
        ("Rain (missing value code is 88)\n", "", 88),
        ("Missing value: 0\n", "", 0),
        ("# NA = -1\n", "", -1),
        ("", "-99.90\nAn index\n", -99.9),
        ("", "Note: -9999 = no data\n", -9999),
    ],
)
def test_a_declared_code_is_missing_and_an_undeclared_one_is_a_number(above, below, code):
    table = "year,x\n" + yearly("{y},{x}", [*X[:5], code, *X[6:11], code])
    with pytest.raises(tb.InputError, match="has a missing value"):
        read(above + table + below)
    with pytest.warns(tb.BootstrapWarning, match="declares to be a missing value"):
        assert read(above + table + below, drop_missing=True).tolist() == X[:5] + X[6:11]
    assert read(table).tolist()[5] == code


@pytest.mark.parametrize(
    "remark",
    [
        "Missing values: 0",
        "Missing data (more than 2 days missing in month) is marked by ---",
        "Latitude -3; no missing values",
        "Missing in 1999-2",
    ],
)
def test_other_numbers_in_a_remark_on_missing_values_are_not_codes(remark):
    values = [5, 0, 2, -3, -2, 7]
    assert read(f"# {remark}\nyear,x\n" + yearly("{y},{x}", values)).tolist() == values


@pytest.mark.parametrize("cell", ["5k", "5 M", "5 bn", "5 million", "5O", "5 x"])
def test_a_multiplier_or_a_slip_is_not_taken_for_a_flag(cell):
    for row in ("{y},{x}", "{y} {x}")[: 1 if cell == "5 x" else 2]:
        with pytest.raises(tb.InputError, match="line 4"):
            read(row.format(y="year", x="x") + "\n" + yearly(row, [1, 2, cell, 4, 3]))


def test_a_remark_among_the_data_does_not_end_the_table():
    rows = yearly("{y},{x}").replace("2015,", "Gauge moved,see notes\n2015,")
    with pytest.raises(tb.InputError, match="line 7"):
        read("year,x\n" + rows)


def test_the_notice_of_a_second_table_says_how_to_read_it():
    path = FOLDER / "monthly_then_annual_tables.csv"
    with pytest.warns(tb.BootstrapWarning) as notices:
        tb.read_series(path, "Mkt")
    skip = int(re.search(r"--skip (\d+)", str(notices[-1].message))[1])
    assert tb.read_series(path, "Mkt", skip=skip).tolist() == [3.71, -3.32]


def long_table(header, row, *labels):
    """The first series is X; each other one is ten times the one before."""
    series = (
        yearly(row.replace("@", label), [round(x * 10**at, 1) for x in X])
        for at, label in enumerate(labels)
    )
    return header + "\n" + "".join(series)


REFUSED = {
    "long": long_table("region,year,x", "@,{y},{x}", "New North", "South"),
    "interleaved": "year,region,x\n" + yearly("{y},N,{x}\n{y},S,1{x}"),
    "numbered series": long_table("year,station,x", "{y},@,{x}", "101", "205", "317"),
    "two labels": long_table("sex,age,year,x", "@,{y},{x}", "f,young", "f,old", "m,young", "m,old"),
    "counted time": "id,t,x\n" + "".join(f"a,{t},{X[t]}\nb,{t},1{X[t]}\n" for t in range(12)),
    "label written once": re.sub(
        r"(?m)^[NS](?!,2010)", "", long_table("region,year,x", "@,{y},{x}", "N", "S")
    ),
    "two frequencies": "id,date,x\n"
    + monthly("gas,{y}-{m:02},{x}", years={2019: X[:12]})
    + yearly("oil,{y},1{x}"),
    "holiday": "year,x\n" + yearly("{y},{x}").replace("2015,", "2014.5,ND\n2015,"),
    "wide": line("land", *YEARS) + line("A", *X[:12]) + line("B", *X[12:24]),
    "wide, of one row": line("land", *YEARS) + line("A", *X[:12]),
    "grid": line("year", "Q1", "Q2", "Q3", "Q4")
    + grid(years={2019 + n: X[4 * n :][:4] for n in range(3)}),
    "written by R": line(*X[:5], sep=" ") + line(*X[5:10], sep=" ") + line(*X[10:12], sep=" "),
    "typed twice": "year,x\n" + yearly("{y},{x}").replace("2015,", "2014,"),
    "mistyped year": "year,x\n" + yearly("{y},{x}").replace("2015,", "2105,"),
    "seasons": "season,year,x\n"
    + "".join(f"{'abcd'[t % 4]},{2010 + t // 4},{X[t]}\n" for t in range(12)),
}


@pytest.mark.parametrize("text", REFUSED.values(), ids=REFUSED)
def test_following_the_advice_in_each_refusal_leads_to_the_series(cli, tmp_path, text):
    (tmp_path / "x.csv").write_text(text)
    command = ["run", tmp_path / "x.csv", "--reps", 50, "--method", "iid", "--json"]
    done = cli(*command)
    assert done.status == 2
    for _ in range(3):
        if done.status == 2:
            advice = r"--where .*|--across|--drop-missing|--time none|--column"
            words = shlex.split(re.search(advice, done.err)[0])
            command += [*words, "x"] if words == ["--column"] else words
            done = cli(*command)
    result = json.loads(done.out)
    assert (result["n"], result["estimate"]) == (12, pytest.approx(np.mean(X[:12])))
    again = json.loads(cli(*shlex.split(result["command"])[1:], "--json").out)
    assert again["estimate"] == result["estimate"]


@pytest.mark.parametrize(
    "text",
    [
        "year,x\n" + yearly("{y},{x}") + yearly("{y},1{x}"),
        "year,x\n" + "\n".join(yearly("{y},{x}").replace("2015", "2014").split()[::-1]),
        "date,x\n" + monthly("{y}-{m:02},{x}", "whole of {y},{x}"),
        "date,x\n" + monthly("{y}-{m:02},{x}", ",{x}"),
    ],
    ids=["two series", "newest first", "totals in other words", "totals with no label"],
)
def test_taking_rows_as_they_come_is_not_advised_where_it_would_be_wrong(text):
    with pytest.raises(tb.InputError) as refusal:
        read(text)
    assert "--time none" not in str(refusal.value)


def test_a_number_that_labels_the_series_is_named_before_a_column_is_asked_for():
    with pytest.raises(tb.InputError, match=r"--where station=101$"):
        read(REFUSED["numbered series"])


def test_a_column_of_counts_is_not_taken_for_the_series_labels():
    rows = (f"{1900 + at // 2},{at * 7 % 11},{X[at % 36]}" for at in range(60))
    with pytest.raises(tb.InputError, match="repeats the time"):
        read("\n".join(["year,count,x", *rows]), column="x")


def test_a_mistyped_label_is_matched_or_pointed_out():
    text = long_table("region,year,x", "@,{y},{x}", "North", "South")
    assert read(text.replace("North", "north", 1), where={"region": "North"}).tolist() == X[:12]
    with pytest.warns(tb.BootstrapWarning, match="left out line 2, which has 'North.'"):
        read(text.replace("North", "North.", 1), where={"region": "North"})


def test_a_bad_condition_is_refused_with_what_the_table_holds(cli):
    path = FOLDER / "long_with_id.csv"
    with pytest.raises(tb.InputError, match=r"holds 'North', 'South'. Did you mean 'North'"):
        tb.read_series(path, where={"region": "Nort"})
    with pytest.raises(tb.InputError, match="where must give one value for each column"):
        tb.read_series(path, where="region=North")
    assert "COLUMN=VALUE" in cli("run", path, "--where", "North").err


@pytest.mark.parametrize("years", [2, 12])
@pytest.mark.parametrize("cell", [" {:.2f}", "{:8.2f}"], ids=["spaced", "aligned"])
def test_the_span_of_years_above_a_grid_is_no_header(years, cell):
    x = np.random.default_rng(1).uniform(1, 9, (years, 12)).round(2)
    rows = [f" {2000 + at}" + "".join(map(cell.format, row)) for at, row in enumerate(x)]
    text = "\n".join([f" 2000 {1999 + years}", *rows, " -99.99", " An index", ""])
    assert read(text, across=True).tolist() == x.ravel().tolist()
