import runpy
from pathlib import Path

import pytest


@pytest.fixture
def passes():
    """For each recording in a folder, whether the test of it in test_port.py passes."""

    def run(folder):
        port = runpy.run_path(str(Path(folder) / "test_port.py"))
        results = []
        for recording in port["RECORDINGS"]:
            try:
                port[f"test_{recording.key}"](recording)
            except AssertionError:
                results.append(False)
            else:
                results.append(True)
        return results

    return run


@pytest.fixture
def capture(cli, tmp_path, monkeypatch):
    """Capture R code into the folder `out`, in an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def run(code, name="analysis.R"):
        Path(name).write_text(code, encoding="utf-8")
        return cli("capture", name, "--out", "out")

    return run
