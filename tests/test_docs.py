"""Every example in the manual runs, and every link in it leads somewhere.

A page's `python` and `sh` blocks run in order in an empty folder, the Python ones in one
namespace. A block whose first line is a comment with a file name is saved under that name.
"""

import os
import re
import subprocess
import sys
import types
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w-]+\.(?:py|R|toml))\n")


@pytest.mark.filterwarnings("ignore::tsboot_ref.BootstrapWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    scope, ran = types.ModuleType("__main__"), 0
    for language, code in BLOCK.findall(page.read_text()):
        if name := FILE_NAME.match(code):
            Path(name[1]).write_text(code)
        elif language == "python":
            exec(compile(code, str(page), "exec"), vars(scope))
        elif language == "sh":
            subprocess.run(["bash", "-e", "-c", code], check=True)
        ran += language in ("python", "sh")
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []
