"""The folder in which the docstrings' examples run."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def examples_folder(request):
    """An empty one, but for the `recordings` that `tsboot-ref capture` would have written."""
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        recorded = Path(__file__).parent / "tests" / "migration" / "recorded"
        shutil.copytree(recorded, folder / "recordings", ignore=shutil.ignore_patterns("format_*"))
        request.getfixturevalue("monkeypatch").chdir(folder)
