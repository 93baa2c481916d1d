"""A long file is read in blocks. Its series, notices and errors must be those of a short one."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tsboot_ref as tb
from tsboot_ref.data.formats import bulk
from tsboot_ref.data.options import ReadOptions

SIZES = {name: getattr(bulk, name) for name in ("BLOCK", "HEAD", "TAIL")}
N = 120
X = np.random.default_rng(1).normal(size=N).tolist()
HOURS = pd.date_range("2020-01-01", periods=N, freq="h")
ROWS = {
    "counted": ["t,x", *(f"{t},{x}" for t, x in enumerate(X))],
    "dated": ["date,x", *(f"{t},{x}" for t, x in zip(HOURS, X, strict=True))],
    "zoned": [
        "date\tx",
        *(f"{t:%Y-%m-%dT%H:%M}+02:00\t{x}" for t, x in zip(HOURS, X, strict=True)),
    ],
    "German": [
        "Zeit;x",
        *(f"{t:%d.%m.%Y %H:%M};{str(x).replace('.', ',')}" for t, x in zip(HOURS, X, strict=True)),
    ],
    "one column": ["x", *map(str, X)],
    "write.csv": ['"","id","x"', *(f'"{t}","north",{x}' for t, x in enumerate(X, 1))],
    "titled": [
        "Flow",
        "Missing: -99",
        "year x",
        *(f"{1900 + t} {x}" for t, x in enumerate(X)),
        "End",
    ],
    "newest first": ["year;counts", *(f"{2020 - t};{10**12 + t * t}" for t in range(N))],
}
SLIPS = ["", "NA", "dry", "-99", "1e999", "1,5", "1.5*", '"', "# note", "2,3,4", " 7", "0x1F", "5%"]


@pytest.fixture(autouse=True, scope="module")
def small_blocks():
    with pytest.MonkeyPatch.context() as patch:
        for name, size in {"BLOCK": 400, "HEAD": 500, "TAIL": 300, "SMALLEST_FILE": 1000}.items():
            patch.setattr(bulk, name, size)
        yield


def outcome(text, **options):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        try:
            x = tb.read_series(io.StringIO(text), **options)
        except tb.InputError as error:
            return str(error)
    return x.to_dict(), x.name, x.index.dtype, [str(each.message) for each in notices]


def assert_same_either_way(text, **options):
    in_blocks = outcome(text, **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bulk, "SMALLEST_FILE", np.inf)
        assert in_blocks == outcome(text, **options)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("rows", ROWS.values(), ids=ROWS)
def test_a_regular_file_is_read_in_blocks_with_the_same_result(rows, end):
    table = bulk.read_in_bulk(io.BytesIO(end.join(rows).encode()), ReadOptions(), [])
    assert len(table.columns[-1].values) == N
    assert_same_either_way(end.join(rows) + end)


@settings(max_examples=80)
@given(
    st.sampled_from(list(ROWS)),
    st.integers(3, N),
    st.sampled_from(SLIPS),
    st.sampled_from(["value", "line", "repeat"]),
    st.booleans(),
)
def test_a_slip_anywhere_gives_the_same_message_and_line(name, at, slip, spoilt, drop_missing):
    rows = list(ROWS[name])
    time = rows[at].rstrip("0123456789.-e" + "," * (name == "German"))
    rows[at] = {"value": time + slip, "line": slip, "repeat": rows[at - 1]}[spoilt]
    assert_same_either_way("\n".join(rows), drop_missing=drop_missing)


def test_a_file_of_full_size_keeps_every_bit_and_names_the_line_of_a_fault(tmp_path, monkeypatch):
    for name, size in SIZES.items():
        monkeypatch.setattr(bulk, name, size)
    x = np.random.default_rng(2).normal(size=40_000)
    lines = ["t,x", *(f"{t},{value!r}" for t, value in enumerate(x.tolist()))]
    (tmp_path / "x.csv").write_text("\n".join(lines))
    np.testing.assert_array_equal(tb.read_series(tmp_path / "x.csv"), x)
    lines[25_000] = "24999,NA"
    with pytest.raises(tb.InputError, match=r"line 25001 has a missing value \('NA'\)"):
        tb.read_series(io.StringIO("\n".join(lines)))
