"""Comparisons must pass what differs by chance alone, and catch what does not."""

import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tsboot_ref as tb
from tsboot_ref.studies import Published, comparisons, read_study, run_study
from tsboot_ref.studies.layout import lay_out

CHANDY = Path(__file__).parents[2] / "reports" / "chandy2024" / "study.toml"
CELL = {"process": "p", "n": 9, "method": "m", "statistic": "s", "interval": "i", "width": 1.0}


def compared(gained, lost, same):
    table = pd.DataFrame([CELL | {"backend": name, "coverage": 0.9} for name in ("native", "r")])
    counts = [gained, lost, same, 7]  # the last series failed on one backend
    hits = [np.repeat([0, 1, 1, -1], counts), np.repeat([1, 0, 1, 1], counts)]
    return comparisons.paired(table, hits).iloc[0]


@pytest.mark.parametrize(
    ("counts", "outcome"),
    [((12, 9, 979), "agree"), ((30, 5, 965), "differ"), ((0, 0, 20), "inconclusive")],
)
def test_backends_agree_only_with_enough_evidence(counts, outcome):
    assert compared(*counts).outcome == outcome


def test_backends_are_compared_by_mcnemars_exact_test_on_complete_pairs():
    row = compared(14, 5, 181)
    assert (row.pairs, row.discordant, row.difference) == (200, 19, 9 / 200)
    assert row.p_value == pytest.approx(stats.binomtest(5, 19).pvalue)


def replicated(shift, copies=1, series=4000):
    """Forty independent cells that cover 90%, each listed `copies` times, beside another draw."""
    rng = np.random.default_rng(1)
    hits = np.repeat(rng.random((40, series)) < 0.9, copies, axis=0).astype(np.int8)
    theirs = rng.binomial(series, 0.9 + shift, 40) / series
    columns = {"n": np.repeat(np.arange(40), copies), "published": np.repeat(theirs, copies)}
    columns |= {"coverage": hits.mean(axis=1), "series": series, "failed": 0, "block_length": 1}
    return comparisons.replication(pd.DataFrame(CELL | columns | {"backend": ""}), hits, series)


def test_tables_that_differ_by_chance_agree_if_they_have_enough_series():
    assert replicated(0).outcome == "agree"
    assert replicated(0, series=200).outcome == "inconclusive"


def test_a_shared_shift_too_small_for_any_one_cell_is_caught():
    found = replicated(0.007)  # one standard error of a cell, and 6.6 of their mean
    assert "differ" not in set(found.cells.outcome)
    assert found.outcome == "differ"


def test_one_wrong_cell_is_caught():
    assert replicated(np.append(-0.06, np.zeros(39))).cells.outcome.tolist().count("differ") == 1


def test_cells_that_share_their_series_count_once():
    once, thrice = replicated(0), replicated(0, copies=3)
    assert thrice.independent_cells == pytest.approx(40)
    assert thrice.pooled.z[0] == pytest.approx(once.pooled.z[0])


def test_the_published_study_file_has_a_cell_for_each_of_the_840_rows():
    cells = pd.DataFrame(lay_out(read_study(CHANDY))[1])
    table = pd.read_csv(CHANDY.with_name("published.csv"))
    assert len(cells) == 840 and sorted(cells.published) == sorted(table.coverage)


def test_the_papers_smallest_setting_is_reproduced_and_a_wrong_definition_is_not():
    study = read_study(CHANDY)
    part = {"processes": study.processes[-1], "n": 100, "methods": "circular:5", "series": 3000}
    right = dataclasses.replace(study, **part)
    assert run_study(right, workers=1).replication.outcome != "differ"
    corrects_bias = dataclasses.replace(right, convention="r", series=500)
    assert run_study(corrects_bias, workers=1).differs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n,hits\n40,0.9", "one must be coverage"),
        ("n,coverage\n40,93.1", "'93.1' on line 2"),
        ("n,coverage\n41,0.9", "no row of the published table"),
        ("n,phi,coverage\n40,0,0.9\n40,1,0.8", "several rows for 40"),
    ],
)
def test_an_unusable_published_table_is_refused(small_study, tmp_path, text, message):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(tb.InputError, match=message):
        lay_out(small_study(published=Published(path, 1000, "someone")))
