"""The cells of a workbook (xlsx, xlsb, xls or ods), as text that loses no precision."""

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import date, time

from tsboot_ref.base.arguments import suggestion
from tsboot_ref.base.errors import InputError, describe
from tsboot_ref.base.limits import require_memory
from tsboot_ref.data.numbers import is_number
from tsboot_ref.data.options import ReadOptions
from tsboot_ref.data.table import Grid, Row, name_key, spread

_BYTES_A_CELL = 64
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def read_workbook(content: bytes, options: ReadOptions, names: Sequence[str]) -> Grid:
    """The sheet asked for; else the only one with numbers, or with the columns `names`."""
    sheets = _sheets(content)
    rows = sheets[_sheet_name(sheets, options.sheet, names)][options.skip :]
    return Grid(rows, range(options.skip + 1, options.skip + len(rows) + 1))


def _sheets(content: bytes) -> dict[str, list[Row]]:
    from python_calamine import CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            _require_room(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        return {
            name: [tuple(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
            for name, sheet in sheets.items()
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is not an Exception
        kind = "xlsx or ods" if content.startswith(b"PK") else "xls"
        raise InputError(
            f"it is not a readable {kind} workbook ({describe(error)}). Save it again without a "
            "password, or as CSV."
        ) from None


def _require_room(archive: zipfile.ZipFile) -> None:
    """A sheet is read as one rectangle, which a stray cell in a far corner would make vast."""
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
        width = height = 0
        for cell in _FILLED_CELL.finditer(archive.read(name)):
            width, height = max(width, 26 ** len(cell[1])), max(height, int(cell[2]))
        if width > 26**2:
            way_out = "Delete the cells that lie far from the table."
            require_memory(width * height * _BYTES_A_CELL, "reading it", way_out)


def cell_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(value).strip()


def _sheet_name(sheets: dict[str, list[Row]], wanted: object, names: Sequence[str]) -> str:
    known = ", ".join(map(repr, sheets))
    if wanted is not None:
        by_key = {str(position): name for position, name in enumerate(sheets, 1)}
        by_key |= {name_key(name): name for name in sheets}
        if name_key(str(wanted)) not in by_key:
            near = suggestion(wanted, sheets)
            raise InputError(f"no sheet is named {wanted!r}; it has {known}.{near}")
        return by_key[name_key(str(wanted))]
    with_data = [
        name
        for name, rows in sheets.items()
        if sum(any(map(is_number, row)) for row in spread(rows)) > (len(sheets) > 1)
    ]
    keys = set(map(name_key, names))
    with_names = [
        name
        for name in with_data
        if keys <= {name_key(cell) for row in sheets[name][:100] for cell in row}
    ]
    if len(choices := with_names or with_data) > 1:
        known = ", ".join(map(repr, choices))
        raise InputError(f"several sheets hold numbers: {known}. Choose one with --sheet.")
    if not choices:
        raise InputError(
            "no sheet holds numbers. If its cells are formulas, open and save it in a spreadsheet."
        )
    return choices[0]
