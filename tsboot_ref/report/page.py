"""Turn a template into one self-contained page."""

import math
import re
from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from tsboot_ref.plots.style import display_name, svg


def number(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant digits, with a true minus sign; a dash for none."""
    if value is None or math.isnan(value):
        return "–"
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    text = f"{value:,.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"
    return text.replace("-", "−")


def image_source(figure: Figure) -> str:
    """The figure as a data URI. Inside `<img>` an SVG can neither run scripts nor clash on ids."""
    text = re.sub(r"\s+", " ", svg(figure))
    # A hundredth of a point is finer than any printer.
    text = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), text)
    text = re.sub(r"'DejaVu Sans'[^;\"]*", "system-ui, sans-serif", text)
    text = text.replace("'", "&apos;").replace('"', "'")
    return "data:image/svg+xml," + quote(text, safe=" '=:/;,()<>")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("tsboot_ref.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, image_source=image_source, name=display_name)
    return environment


def render(template: str, **context: Any) -> str:
    """The page for a template that extends `base.html`. All values are escaped."""
    return _environment().get_template(template).render(**context)


def render_text(source: str, **context: Any) -> str:
    """`render`, for the text of a template that the package does not ship."""
    return _environment().from_string(source).render(**context)
