"""The arguments with which every command reads FILE.

@with_read_options
def command(file: File, column: Columns = None, *, reading: ReadOptions) -> None:
    x = read_file(file, column, reading)
"""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields
from typing import Annotated, Any

import typer

from tsboot_ref.base.errors import InputError
from tsboot_ref.data.options import ReadOptions

_PANEL = "Reading FILE"
_FILE_HELP = "A text, Excel, ods, Parquet, R, Stata or SAS file; - for standard input."
_COLUMN_HELP = "The column's name or position, if several hold numbers."

File = Annotated[str, typer.Argument(metavar="FILE", help=_FILE_HELP, show_default=False)]
OptionalFile = Annotated[
    str | None, typer.Argument(metavar="[FILE]", help=_FILE_HELP, show_default=False)
]
Column = Annotated[str | None, typer.Option("--column", "-c", help=_COLUMN_HELP)]
Columns = Annotated[
    list[str] | None,
    typer.Option("--column", "-c", help=f"{_COLUMN_HELP} Repeat it to keep several together."),
]

_FLAGS: dict[str, tuple[Any, str]] = {
    "where": (list[str], "Keep the rows of one series, as in region=North. It may be repeated."),
    "across": (bool, "Time runs across the columns, or the values run along the lines."),
    "drop_missing": (bool, "Leave out rows with no value, such as holidays."),
    "time": (str, "The time column, or several such as year,month; none keeps the file's order."),
    "delimiter": (str, "One character, or tab, space or none."),
    "decimal": (str, "The decimal mark: . or ,"),
    "date_order": (str, "How to read 01/02/03: dmy, mdy or ymd."),
    "encoding": (str, "The text's encoding, such as cp1250."),
    "sheet": (str, "The name or position of a workbook's sheet, or of an object in .RData."),
    "header": (bool, "Whether the first row names the columns."),
    "skip": (int, "Lines to ignore at the top."),
    "skip_empty": (bool, "Empty lines in a single column are not missing values."),
}
_SWITCHES = ("across", "drop_missing")  # these have no --no-... form


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give `command` a flag for each field of `ReadOptions`, gathered into its `reading`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in _FLAGS}
        given["where"] = _conditions(given["where"]) if given["where"] else None
        reading = ReadOptions(**{name: value for name, value in given.items() if value is not None})
        command(**arguments, reading=reading)

    own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [each for each in own if each.name != "reading"]
    for name, (kind, text) in _FLAGS.items():
        spelling = [f"--{name.replace('_', '-')}"] if name in _SWITCHES else []
        option = typer.Option(*spelling, help=text, rich_help_panel=_PANEL, show_default=False)
        flag = inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
        parameters.append(flag.replace(annotation=Annotated[kind | None, option]))
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def _conditions(given: list[str]) -> dict[str, str]:
    conditions: dict[str, str] = {}
    for condition in given:
        name, equals, value = condition.partition("=")
        if not (name and equals):
            raise InputError(f"--where takes COLUMN=VALUE, as in region=North; got {condition!r}.")
        if conditions.setdefault(name, value) != value:
            raise InputError(f"--where gives {name!r} two values. A series has one.")
    return conditions


def read_file(file: str, column: str | Sequence[str] | None, reading: ReadOptions) -> Any:
    """A Series; a DataFrame when several columns are named."""
    from tsboot_ref.data.reader import read_series, read_table

    columns = _as_list(column)
    if len(columns) > 1:
        return read_table(file, columns, **asdict(reading))
    return read_series(file, columns[0] if columns else None, **asdict(reading))


def file_words(file: str, column: str | Sequence[str] | None, reading: ReadOptions) -> list[str]:
    """The words of a command line that reads the same data again."""
    words = [file, *(word for name in _as_list(column) for word in ("--column", name))]
    for option in fields(reading):
        value, flag = getattr(reading, option.name), option.name.replace("_", "-")
        if value == option.default:
            continue
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(value, Mapping):
            words += [
                word for item in value.items() for word in (f"--{flag}", "{}={}".format(*item))
            ]
        else:
            words += [f"--{flag}", str(value)]
    return words


def _as_list(column: str | Sequence[str] | None) -> list[str]:
    return [column] if isinstance(column, str) else list(column or [])
