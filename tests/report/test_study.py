from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsboot_ref.report.study import study_report
from tsboot_ref.report.study_figures import along_block_length
from tsboot_ref.studies import Arma, Custom, Study, run_study

PUBLISHED = Path(__file__).parents[2] / "reports" / "chandy2024"
SMALL = {"n": 40, "methods": "circular:4", "series": 20, "reps": 49}


@pytest.mark.browser
def test_a_report_has_every_part_and_keeps_a_users_text_as_text(tmp_path, inspect_page):
    name = "=1+1 <script>$x^$</script>"
    study = Study(
        **SMALL | {"n": [30, 40]},
        title=name,
        processes=[Arma(name=name, truths={name: 0}), Arma(ar=[0.5], truths={name: 0})],
        statistics={name: "mean"},
        backends=["native", "arch"],
    )
    result = run_study(study, tmp_path, workers=1)
    (tmp_path / "report.html").write_text(study_report(result), "utf-8")
    text = inspect_page(tmp_path / "report.html")
    for part in ("against n", "against block length", "zip plot", "Backends, on the same series"):
        assert part in text
    assert f"{name} of {name}" in text and "too few to rule one out" in text
    assert f"{100 * result.table.coverage.min():.1f}% to" in text
    assert pd.read_csv(tmp_path / "coverage.csv").process[0] == f"'{name}"


def test_a_study_in_which_every_series_fails_says_so_and_why():
    process = Custom(lambda n, rng: rng.random(n), truths={"nothing": 0})
    statistics = {"nothing": lambda x: np.nan}
    study = Study(**SMALL, processes=process, statistics=statistics, backends=["native", "arch"])
    page = study_report(run_study(study, workers=1))
    assert "No series gave an interval" in page and "20 of 20 series gave no interval" in page


def test_too_many_panels_are_thinned_and_the_report_is_told_how():
    factors = {"process": range(10), "n": range(10, 20), "block_length": [2, 4]}
    table = pd.MultiIndex.from_product(factors.values(), names=factors).to_frame(index=False)
    constants = dict.fromkeys(["statistic", "interval", "backend", "family"], "one")
    gallery = along_block_length(table.assign(**constants, coverage=0.9, mcse=0.01), 0.95)
    assert len(gallery.panels["one"]) == 30
    assert gallery.limited_to.replace("\xa0", " ") == "n = 10 and n = 11 and n = 12"


@pytest.mark.browser
def test_the_published_report_is_sound_and_tells_of_its_own_table(inspect_page):
    table, text = pd.read_csv(PUBLISHED / "coverage.csv"), inspect_page(PUBLISHED / "report.html")
    assert len(table.dropna(subset="z")) == 840 and (table.series == 10_000).all()
    assert f"root mean square of {np.sqrt(np.mean(table.z**2)):.2f}" in text
    assert "doi:10.33697/ajur.2024.101" in text
