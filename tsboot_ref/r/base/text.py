"""The little work with text that statistics do, mostly to name their results."""

import re
from typing import Any

from tsboot_ref.r.base.table import provides
from tsboot_ref.r.values import as_text, elements


@provides()
def as_character(x: Any) -> Any:
    return as_text(x)


@provides()
def paste(*parts: Any, sep: Any = " ", collapse: Any = None) -> Any:
    columns = [words for part in parts if (words := as_text(part))]
    count = max(map(len, columns), default=0)
    joined = [sep.join(words[row % len(words)] for words in columns) for row in range(count)]
    if collapse is not None:
        return collapse.join(joined)
    return joined[0] if count == 1 else joined


@provides()
def paste0(*parts: Any, collapse: Any = None) -> Any:
    return paste(*parts, sep="", collapse=collapse)


@provides()
def sprintf(fmt: Any, *parts: Any) -> Any:
    columns = [elements(part) for part in parts]
    rows = range(max(map(len, columns), default=1))
    return [fmt % tuple(_plain(column[row % len(column)]) for column in columns) for row in rows]


def _plain(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


@provides()
def nchar(x: Any) -> Any:
    return [len(word) for word in as_text(x)]


@provides()
def substr(x: Any, start: Any, stop: Any) -> Any:
    return [word[max(int(start), 1) - 1 : int(stop)] for word in as_text(x)]


@provides()
def grepl(pattern: Any, x: Any, *, fixed: Any = False) -> Any:
    return [bool(re.search(re.escape(pattern) if fixed else pattern, word)) for word in as_text(x)]


@provides()
def grep(pattern: Any, x: Any, *, value: Any = False, fixed: Any = False) -> Any:
    found = zip(as_text(x), grepl(pattern, x, fixed=fixed), strict=True)
    return [word if value else place for place, (word, hit) in enumerate(found, 1) if hit]
