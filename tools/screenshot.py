"""Photograph the top of a report for the README: screenshot.py REPORT.html PICTURE.png"""

import sys
from pathlib import Path

from playwright.sync_api import sync_playwright
from set_up import browser_path


def main(report: str, picture: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path())
        page = browser.new_page(viewport={"width": 880, "height": 520})
        page.goto(Path(report).resolve().as_uri())
        page.screenshot(path=picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
