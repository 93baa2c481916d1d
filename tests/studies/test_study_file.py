import pytest

import tsboot_ref as tb
from tsboot_ref.studies import Arma, read_study

CLEAN = """title = "Étude"
n = [100, 200]   # lengths
processes = [{ kind = "arma", ar = [0.4] }]
methods = ["circular:5", "stationary:auto"]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    (path := tmp_path / "study.toml").write_bytes(CLEAN.replace("\n", ending).encode(encoding))
    study = read_study(path)
    assert (study.title, study.n, study.processes) == ("Étude", [100, 200], [Arma(ar=[0.4])])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Add processes, n, methods"),
        (CLEAN + "serie = 5", "Did you mean 'series'"),
        (CLEAN + "series = 0", "series must be at least 2"),
        (CLEAN + "reps = 9.5", "reps must be a whole number"),
        (CLEAN + "level = 95", "level must be a fraction"),
        (CLEAN + "level = 0,95", r"not valid TOML.*line 5"),
        (CLEAN + "intervals = [“bca”]", "straight quotes"),
        (CLEAN + 'intervals = ["percentil"]', "Did you mean 'percentile'"),
        (CLEAN + "intervals = []", "at least one"),
        (CLEAN + "statistics = []", "at least one"),
        (CLEAN + "statistics = [5]", "statistic must be a name"),
        (CLEAN + 'statistics = ["sd", "std"]', "'std' 2 times"),
        (CLEAN + 'backends = "sas"', "backend must be one of"),
        (CLEAN + 'published = "table.csv"', r"put \[published\]"),
        (CLEAN + '[published]\ntable = "no.csv"\nseries = 9\nsource = ""', "no such file"),
        (CLEAN.replace("200", "100"), "n lists 100 2 times"),
        (CLEAN.replace("circular", "circle"), "Did you mean 'circular'"),
        (CLEAN.replace(":5", ":n^1/3"), "cannot read the rate"),
        ("\0\1\2\3" * 9, "not readable text"),
    ],
)
def test_a_mistake_is_named_on_one_line_with_its_file(tmp_path, text, message):
    (path := tmp_path / "study.toml").write_text(text, "utf-8")
    with pytest.raises(tb.InputError, match=f"study.toml: .*{message}") as caught:
        read_study(path)
    assert "\n" not in str(caught.value)
