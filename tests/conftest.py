"""Fixtures that all tests share, and the rule for a missing R or browser."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from tools.set_up import browser_path
from tsboot_ref.cli import main

# The tests use the R on the PATH, and hide R by emptying the PATH.
os.environ.pop("R_HOME", None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    for marker, tool, found in (
        ("r", "R", shutil.which("Rscript")),
        ("browser", "Chromium", browser_path()),
    ):
        if item.get_closest_marker(marker) and not found:
            refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            refuse(f"{tool} is not installed")


@dataclass
class Finished:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `tsboot-ref` in this process."""

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main([str(word) for word in words])
        return Finished(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def in_r(tmp_path):
    """The numbers that R code evaluates to, at full precision, with `boot` attached."""

    def evaluate(code, **vectors):
        lines = ["library(boot)"]
        for name, values in vectors.items():
            np.asarray(values, dtype="<f8").tofile(tmp_path / f"{name}.bin")
            lines.append(f"{name} <- readBin('{name}.bin', 'double', {np.size(values)})")
        lines.append(f"writeBin(as.double({{{code}}}), 'answer.bin')")
        (tmp_path / "ask.R").write_text("\n".join(lines))
        subprocess.run(["Rscript", "--vanilla", "ask.R"], cwd=tmp_path, check=True)
        return np.fromfile(tmp_path / "answer.bin", dtype="<f8")

    return evaluate


@pytest.fixture
def inspect_page():
    """Open a report in Chromium, wide and narrow; assert that it is sound; return its text."""

    def inspect(path):
        from playwright.sync_api import sync_playwright

        address = Path(path).resolve().as_uri()
        problems, requests = [], []
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=browser_path())
            page = browser.new_page()
            page.on("console", lambda line: line.type == "error" and problems.append(line.text))
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("request", lambda request: requests.append(request.url))
            page.goto(address)
            problems += page.evaluate(
                """() => [
                    ...[...document.querySelectorAll('a[href^="#"]')]
                        .filter(link => !document.getElementById(link.hash.slice(1)))
                        .map(link => `dead link ${link.hash}`),
                    ...[...document.images].filter(image => !image.naturalWidth)
                        .map(image => `broken image: ${image.alt}`),
                    ...[...document.scripts].map(script => `script: ${script.text}`),
                ]"""
            )
            for width in (1200, 375):
                page.set_viewport_size({"width": width, "height": 800})
                if page.evaluate("document.documentElement.scrollWidth") > width:
                    problems.append(f"wider than a {width}-pixel screen")
            text = page.inner_text("body")
            browser.close()
        assert problems == []
        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert Path(path).stat().st_size < 5_000_000
        return text

    return inspect
