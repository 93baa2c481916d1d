import pytest


@pytest.mark.browser
def test_the_report_sets_printed_figures_beside_ours(cli, tmp_path, inspect_page):
    done = cli("examples", "--reps", 50, "--out", tmp_path)
    assert done.status == 0
    assert "reproduces  intercept of the trend: 77.5402" in done.out
    text = inspect_page(tmp_path / "report.html")
    for expected in ("2.7956", "12.58", "197.271", "Does not reproduce", "P95"):
        assert expected in text
