"""Dates, which are days since 1970, and the parts of them by which a series is grouped."""

from datetime import date, timedelta
from typing import Any

from tsboot_ref.r.base.table import provides, require
from tsboot_ref.r.values import array, as_text, attributes, doubles, flat

_ORIGIN = date(1970, 1, 1)


@provides("as.Date", "zoo::as.Date")
def as_Date(x: Any) -> Any:
    if flat(x).dtype == object:
        x = [(date.fromisoformat(word) - _ORIGIN).days for word in as_text(x)]
    return array(doubles(x), classes=("Date",))


@provides()
def format_(x: Any, format: Any = "%Y-%m-%d") -> Any:
    require(attributes(x).get("classes") == ("Date",), "format of anything but a Date")
    return [(_ORIGIN + timedelta(days)).strftime(format) for days in doubles(x)]


@provides()
def months(x: Any) -> Any:
    return format_(x, "%B")


@provides()
def weekdays(x: Any) -> Any:
    return format_(x, "%A")
