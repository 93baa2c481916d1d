"""Sphinx's settings for the manual. `manual.py` copies this file to `conf.py`."""

from typing import Any

project = html_title = "tsboot-ref"
root_doc = "README"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

html_theme = "furo"
html_show_copyright = html_copy_source = False
toc_object_entries_show_parents = "hide"
myst_heading_anchors = 4

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autosummary_generate = False
napoleon_use_rtype = napoleon_use_param = False
napoleon_custom_sections = [("Attributes", "params_style")]


def keep_first_sentence(_: Any, kind: str, *details: Any) -> None:
    """Napoleon takes what precedes a colon in a property's first line for its type."""
    lines = details[-1]
    if kind in ("property", "attribute") and lines:
        lines[:0] = ["..", ""]  # an empty comment


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", keep_first_sentence, priority=100)
