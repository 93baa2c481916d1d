import json

import numpy as np
import pytest

import tsboot_ref as tb
from tsboot_ref.base import files


def test_a_failure_midway_leaves_every_earlier_file_whole(tmp_path):
    files.write_files(tmp_path, {"a.txt": "old a", "b.txt": "old b"})

    def breaks():
        yield "half"
        raise OSError(28, "No space left on device")

    with pytest.raises(tb.InputError, match="No space left"):
        files.write_files(tmp_path, {"a.txt": "new a", "b.txt": breaks()})
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {
        "a.txt": "old a",
        "b.txt": "old b",
    }


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(tb.InputError, match=r"cannot write to .*file"):
        files.writable_folder(tmp_path / "file" / "report")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-x", "@SUM(A1)", " =1"])
def test_a_formula_stays_text_in_a_spreadsheet(text):
    assert files.spreadsheet_text(text) == "'" + text


def test_json_is_strict():
    document = {"a": np.array([1.0, np.nan]), "b": np.int64(2), "c": (np.inf,)}
    assert json.loads(files.json_text(document)) == {"a": [1.0, None], "b": 2, "c": [None]}


@pytest.mark.parametrize(
    ("text", "cause"), [('{"format": 2}', "Upgrade"), ("[]", "no format"), ("{", "damaged")]
)
def test_a_document_of_a_later_or_no_format_is_refused(tmp_path, text, cause):
    (tmp_path / "d.json").write_text(text)
    with pytest.raises(tb.InputError, match=cause):
        files.read_document(tmp_path / "d.json", "report", 1)
