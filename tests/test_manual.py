"""The manual's site builds, with every public name in it, and a broken link stops it."""

import subprocess
import sys

import pytest

from tools import manual


def test_the_site_builds_and_its_reference_and_search_have_every_public_name(tmp_path):
    done = subprocess.run(
        [sys.executable, manual.__file__, tmp_path], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    index = (tmp_path / "searchindex.js").read_text()
    for module in manual.MODULES:
        page = (tmp_path / f"{module}.html").read_text(encoding="utf-8")
        for name in manual.public_names(module):
            assert f'id="{module}.{name}"' in page
            assert f'"{name}"' in index


@pytest.mark.parametrize(
    ("link", "builds"),
    [
        ("docs/page.md#a-part", True),
        ("docs/page.md#no-such-part", False),
        ("docs/absent.md", False),
        ("absent.csv", False),
    ],
)
def test_a_broken_link_is_an_error(tmp_path, link, builds):
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "page.md").write_text("# Page\n\n## A part\n")
    (tmp_path / "README.md").write_text(f"# Front\n\nSee [this]({link}).\n")
    assert manual.build(tmp_path / "site", tmp_path, modules=()) == builds
