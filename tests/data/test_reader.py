"""Each file is typed out here, so the expected numbers are those in its text."""

import gzip
import io
import warnings
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.data.reader import read_table

pytestmark = pytest.mark.filterwarnings("error::tsboot_ref.BootstrapWarning")

VALUES = [1234.5, -2.25, 30.0, 4.75]
PLAIN = "year,flow\n1990,1234.5\n1991,-2.25\n1992,30\n1993,4.75\n"
GERMAN = "Jahr;Abfluß\n1990;1.234,5\n1991;-2,25\n1992;30\n1993;4,75\n"


def read(content, column=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return tb.read_series(io.BytesIO(data), column, **options)


def dated(*times, header="date"):
    return f"{header};x\n" + "".join(f"{t};{x}\n" for t, x in zip(times, VALUES, strict=True))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


WITH_YEARS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": GERMAN.encode("utf-16"),
    "utf-16 unmarked": GERMAN.encode("utf-16-be"),
    "gzip": gzip.compress(PLAIN.encode()),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "aligned": "  " + PLAIN.replace(",", "    "),
    "aligned, name with a space": PLAIN.replace(",", "   ").replace("flow", "mean flow"),
    "title for a header": "Flow\n1990,1234.5\n1991,-2.25\n1992,30\n1993,4.75\n",
    "german": GERMAN,
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "excel hint": "sep=;\n" + GERMAN,
    "quoted thousands": PLAIN.replace("1234.5", '"1,234.5"'),
    "swiss and french thousands": PLAIN.replace("1234.5", "1\u202f234.5"),
    "accounting": PLAIN.replace("-2.25", "($2.25)").replace("4.75", "$4.75"),
    "no header": PLAIN.partition("\n")[2],
    "empty rows": PLAIN.replace("1992", "\n,\n1992") + "\n\n",
    "trailing columns": PLAIN.replace("\n", ",,\n"),
    "leading column": "".join(f",{line}\n" for line in PLAIN.split()),
    "comments": "# a gauge, 1990\n# year flow\n" + PLAIN.partition("\n")[2].replace(",", " "),
    "write.csv": '"","year","x"\n"1",1990,1234.5\n"2",1991,-2.25\n"3",1992,30\n"4",1993,4.75\n',
    "write.table": '"year" "x"\n"1" 1990 1234.5\n"2" 1991 -2.25\n"3" 1992 30\n"4" 1993 4.75\n',
    "years as row names": PLAIN.replace("year", ""),
    "text column": "place,year,x\n" + "".join(f"New York,{r}\n" for r in PLAIN.split()[1:]),
    "value first": "x,year\n1234.5,1990\n-2.25,1991\n30,1992\n4.75,1993\n",
    "split years": dated("1990/91", "1991/92", "1992/93", "1993/94"),
}
WITHOUT_TIME = {
    "one column": "x\n1234.5\n-2.25\n30\n4.75\n",
    "bare": "1234.5\n-2.25\n30\n4.75",
    "decimal commas": "x\n1234,5\n-2,25\n30,0\n4,75\n",
    "bare decimal commas": "1234,5\n-2,25\n30\n4,75\n",
    "name with a space": "mean flow\n1234.5\n-2.25\n30\n4.75\n",
    "double-spaced": "x\n\n1234.5\n\n-2.25\n\n30\n\n4.75\n",
    "pandas index": ",0\n0,1234.5\n1,-2.25\n2,30\n3,4.75\n",
    "saved twice": "Unnamed: 0,x\n0,1234.5\n1,-2.25\n2,30\n3,4.75\n",
    "one line": "1234.5 -2.25 30 4.75\n",
}


@pytest.mark.parametrize("content", WITH_YEARS.values(), ids=WITH_YEARS)
def test_a_yearly_table_gives_the_same_series_however_it_was_saved(content):
    assert read(content).to_dict() == dict(zip(range(1990, 1994), VALUES, strict=True))


@pytest.mark.parametrize("content", WITHOUT_TIME.values(), ids=WITHOUT_TIME)
def test_a_series_without_times_is_numbered_from_one(content):
    assert read(content).to_dict() == dict(enumerate(VALUES, 1))


@pytest.mark.parametrize(
    "spelling",
    [
        *("%Y-%m-%d", "%Y-%m", "%Y/%m/%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%y", "%Y%m%d", "%Y%m"),
        *("%b-%y", "%B %Y", "%d%b%Y", "%a, %B %d, %Y", "%YM%m", "%m.%Y", "%Y年%m月"),
        "%Y-%m-%dT00:00:00Z",
    ],
)
def test_months_are_read_in_the_usual_spellings(spelling):
    months = pd.date_range("1968-11-01", periods=4, freq="MS")
    assert list(read(dated(*months.strftime(spelling))).index) == list(months)


@pytest.mark.parametrize(
    ("header", "times", "last"),
    [
        ("year;month", ["1999;11", "1999;12", "2000;1", "2000;2"], "2000-02-01"),
        ("Jahr;Monat", ["1999;Nov", "1999;Dez", "2000;Jan", "2000;Feb"], "2000-02-01"),
        ("year;quarter", ["1999;3", "1999;4", "2000;1", "2000;2"], "2000-04-01"),
        ("year;month;day", ["1999;1;30", "1999;1;31", "1999;2;1", "1999;2;2"], "1999-02-02"),
        ("when", ["1999Q3", "1999Q4", "2000Q1", "2000Q2"], "2000-04-01"),
        ("week", ["2020-W52", "2020-W53", "2021-W01", "2021-W02"], "2021-01-11"),
        ("date;time", [f"2020-05-17;{h}:00 PM" for h in (12, 1, 2, 3)], "2020-05-17 15:00"),
        ("date", ["2024-01-04", "2024-01-05", "2024-01-08", "2024-01-09"], "2024-01-09"),
        (
            "clocks go back",
            [f"2020-10-25T0{time}" for time in ("1:00+02", "2:00+02", "2:00+01", "3:00+01")],
            "2020-10-25 02:00",
        ),
    ],
)
def test_other_calendars_are_in_order_and_without_gaps(header, times, last):
    series = read(dated(*times, header=header))
    assert (series.tolist(), series.index[-1]) == (VALUES, pd.Timestamp(last))


@pytest.mark.parametrize(
    ("content", "notice", "expected"),
    [
        ("River gauge\nsite,12\n\n" + PLAIN, "line 2 .* above", VALUES),
        ("Flow\n2024\n" + PLAIN, "line 2 .* above", VALUES),
        (PLAIN.replace("flow\n", "flow\n-,m3\n"), "line 2 .* above", VALUES),
        (PLAIN + "Total,1267\nSource: a survey, 1994\n", "line 6 .* below", VALUES),
        (GERMAN.encode("cp1252"), "cp1252", VALUES),
        (dated(1993, 1992, 1991, 1990), "newest to oldest", VALUES[::-1]),
        (dated(1991, 1990, 1992, 1993), "line 3 is out of time order", [-2.25, 1234.5, 30, 4.75]),
        (dated("2020-01", "2020-02", "2020-04", "2020-05"), "between line 3 and line 4", VALUES),
        (PLAIN.replace("1234.5", "NA").replace("4.75", "."), "1 at the start and 1", VALUES[1:3]),
        ("x\n1\n-999\n2\n", "line 3 .* code for a missing", [1, -999, 2]),
        ('x,y\na,"1,234"\nb,"2,345"\n', "read as thousands", [1234, 2345]),
    ],
)
def test_whatever_is_left_out_or_moved_gets_a_notice(content, notice, expected):
    with pytest.warns(tb.BootstrapWarning, match=notice):
        assert read(content).tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        *((PLAIN.replace("-2.25", gap), "line 3 has a missing") for gap in ("", "NA", ".")),
        ("x\n1\n#N/A\n3\n", "line 3 has a missing"),
        (PLAIN.replace("-2.25", "inf"), "line 3 has an infinite"),
        (PLAIN.replace("1234.5", "dry"), "line 2 has 'dry'"),
        (PLAIN.replace("4.75", "4.7.5"), "line 5 has '4.7.5'"),
        (PLAIN.replace("-2.25", "1_000"), "line 3 has '1_000'"),
        ("x\nabout 1.5\n2.5\n3.5\n4.5\n", "line 2 has 'about 1.5'"),
        (PLAIN.replace("1992", "1991"), "line 4 repeats the time '1991' of line 3"),
        (PLAIN.replace("1991", "2991"), "out of time order"),
        (PLAIN.replace("1991", ""), "line 3 has no time"),
        (dated("2021-02-27", "2021-02-28", "2021-02-29", "2021-03-01"), "line 4 has '2021-02-29'"),
        (PLAIN.replace("1234.5", "1,234.5"), "line 2 has 3 cells"),
        ("t,x\n1,12,5\n2,13,25\n3,11,5\n", "one cell more than the header"),
        ("t a b\n1 2 3\n2 4\n3 5 6\n4 1 1\n", "line 3 has 2 cells"),
        (PLAIN.replace("-2.25", '"-2.25'), "line 3 opens a quote"),
        (GERMAN.replace("4,75", "4.75"), "line 5 has '4.75'"),
        ("x\n5%\n0.04\n3%\n", "mixes percentages"),
        ("a,b\n1.5,2\n2.5,1\n0.5,7\n", "'a', 'b'. Choose one with --column"),
        ("year,x\n1990,\n1991,\n1992,\n", "no column of numbers"),
        ("year,x\n", "no column of numbers"),
        ("year,mm,temp\n1990,612,9.5\n1991,540,9.9\n1992,701,9.1\n", "'mm', 'temp'. Choose"),
        ("", "empty"),
        (bytes(range(256)), "not a table"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"PAR1\0 cut short", "not a readable Parquet"),
    ],
)
def test_a_fault_is_named_on_one_line(content, message):
    with pytest.raises(tb.InputError, match=message) as caught:
        read(content)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("t\tx\n1\t1,234\n2\t2,345\n", {"decimal": ","}, [1.234, 2.345]),
        ("t;x\n1;1.234\n2;2.345\n", {"decimal": ","}, [1234, 2345]),
        ("12,5\n17,2\n11,8\n", {"delimiter": "none"}, [12.5, 17.2, 11.8]),
        ("0\n1.5\n2.5\n", {"header": True}, [1.5, 2.5]),
        ("x\n1\n\n2\n3\n", {"skip_empty": True}, [1, 2, 3]),
        ("date,x\n01/02/2020,5\n02/01/2020,7\n", {"date_order": "mdy"}, [5, 7]),
        (PLAIN.replace("1992", "1991"), {"time": "none"}, VALUES),
        (workbook(a=[[1], [2]], b=[[3], [4]]), {"sheet": "B"}, [3, 4]),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(content, options, expected):
    with pytest.raises(tb.InputError, match="--" + next(iter(options)).replace("_", "-")):
        read(content)
    assert read(content, **options).tolist() == expected


def test_whole_numbers_beside_them_show_that_marks_group_thousands():
    counts = "t;x\n1;871\n2;1.475\n3;523\n4;2.821\n"
    assert read(counts).tolist() == [871, 1475, 523, 2821]
    assert read("x\n871\n1,475\n523\n2,821\n").tolist() == [871, 1475, 523, 2821]


def test_a_column_is_found_by_loose_name_or_position():
    table = "t, Net  Sales ,cost\n1,5,8\n2,7,6\n3,4,9\n"
    assert read(table, "net sales").tolist() == read(table, 2).tolist() == [5, 7, 4]
    assert list(read_table(io.StringIO(table))) == ["Net Sales", "cost"]
    with pytest.raises(tb.InputError, match="Did you mean 'cost'"):
        read(table, "cots")


def test_the_name_asked_for_settles_the_code_page():
    assert read("год;цена\n1990;5\n1991;7\n".encode("cp1251"), "цена").tolist() == [5, 7]


def test_a_workbook_is_read_past_notes_a_title_and_date_cells():
    rows = [[None, datetime(2020, month, 1), x] for month, x in enumerate(VALUES, 1)]
    content = workbook(notes=[["Made in", 2021]], data=[["Flow"], [], [None, "date", "x"], *rows])
    with pytest.warns(tb.BootstrapWarning, match="row 1"):
        series = read(content)
    assert (series.tolist(), series.index[-1]) == (VALUES, pd.Timestamp("2020-04-01"))


@pytest.mark.parametrize("name", ["lynx", "air_passengers"])
def test_parquet_keeps_its_index_and_every_bit(name):
    series = np.log(tb.datasets.load(name))
    assert read(series.to_frame().to_parquet()).to_dict() == series.to_dict()


@pytest.mark.r
def test_what_r_writes_is_read_back(in_r, tmp_path):
    expected = in_r(
        """d <- data.frame(year = c(time(lynx)), x = c(lynx) / 8)
        write.csv(d, "a.txt"); write.csv2(d, "b.txt"); write.table(d, "c.txt")
        write.table(d, "d.txt", sep = ","); write.csv(d$x, "e.txt"); write.table(d$x, "f.txt")
        d$x"""
    )
    for name in "abcdef":
        np.testing.assert_array_equal(tb.read_series(tmp_path / f"{name}.txt"), expected)


def test_a_file_over_the_limit_or_absent_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(2**30 + 1)
    with pytest.raises(tb.InputError, match="the limit"):
        tb.read_series(tmp_path / "huge.csv")
    with pytest.raises(tb.InputError, match=r"no such file\. Did you mean 'huge\.csv'"):
        tb.read_series(tmp_path / "hug.csv")


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=12),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" ", ".")]),
)
def test_every_float_comes_back_bit_for_bit(values, marks):
    rows = (
        f"{1990 + t}{marks[0]}{f'{x:.17e}'.replace('.', marks[1])}" for t, x in enumerate(values)
    )
    with warnings.catch_warnings(action="ignore"):
        assert read("\n".join([f"year{marks[0]}x", *rows])).tolist() == values


CELLS = ["", "1", "2", "0", "1990", "1991", "2.5", "1,5", "NA", "x", "year", "month", "date", '"']
CELLS += [
    "2020-01-01",
    "1/2/20",
    "12:30",
    "#",
    "Total",
    "1e999",
    "Jan",
    "day",
    "Feb",
    "Mar",
    "1992",
]
CELLS += ["M13", "Q1", "199013", "***", "-99", "[1]", "1990.1", "Missing: -99", "5*"]


@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=7),
    st.sampled_from(",; "),
    st.fixed_dictionaries({"across": st.booleans(), "drop_missing": st.booleans()}),
)
def test_any_text_gives_finite_numbers_or_an_input_error(rows, delimiter, options):
    try:
        with warnings.catch_warnings(action="ignore"):
            series = read("\n".join(map(delimiter.join, rows)), **options)
    except tb.InputError as error:
        assert "\n" not in str(error)
    else:
        assert np.isfinite(series).all() and series.index.is_monotonic_increasing
