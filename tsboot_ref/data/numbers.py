"""Read a column of numbers, however its marks are written."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.table import Column, Table, quoted

_MISSING = frozenset(
    "|.|..|...|-|--|---|–|—|?|:|na|n/a|n.a.|<na>|nan|-nan|nat|null|\\n|none|missing|#n/a|#nv|"  # noqa: SIM905
    "#div/0!|#value!|#num!|#ref!|#null!|#name?|nd|n.d.|n.a|(na)|(d)|(x)|[x]|[c]|[z]|…|no data|"
    "not available|not applicable|not meaningful|withheld|unknown|k.a.".split("|")
)
_MISSING_MARKS = re.compile(r"\*+|: ?[@a-z]{1,3}")
# Marks for provisional, estimated and the like. None of them is a multiplier, as k and bn are.
FLAG = (
    r"[*#†‡]{1,3}|[(\[][A-Za-z]{1,3}[)\]]|(?!bn$)[bcdefnprsuz]{1,3}|[AEFPR]"
    r"|[(\[]?(?i:provisional|preliminary|prelim|prov|estimated?|est|revised|rev)\.?[)\]]?"
)
_FLAG_AFTER = re.compile(rf"(?<=[\d%])(?: +(?:{FLAG})|[*#†‡]{{1,3}}|[eprEPR]|[(\[][A-Za-z]+[)\]])$")
_SIMPLE = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e-?[0-9]+)?")
_SIGNS = str.maketrans("−–－\xa0\u202f\u2009’٫．，", "---   '..,")
_UNIT = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽%]|USD|EUR|GBP|CHF|JPY)"
_DECORATION = re.compile(rf"^([+-]?) ?{_UNIT} ?| ?{_UNIT}$")
_PLAIN_CHARACTERS = re.compile(r"[0-9eE+\-.]*")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands} ']"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    digits = rf"(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?(?:{digits}(?:[eEdD][+-]?\d+)?|(?i:inf|infinity))")


_WRITTEN_WITH = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_WITHOUT_MARKS = {
    ".": str.maketrans("dD", "ee", ", '"),
    ",": str.maketrans("dD,", "ee.", ". '"),
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or (cell[0] in "*:" and bool(_MISSING_MARKS.fullmatch(cell)))


def is_number(cell: str) -> bool:
    if _SIMPLE.fullmatch(cell):
        return True
    return ":" not in cell and bool(_decimal_marks(_bare(cell)))


def unflagged(cell: str) -> str:
    """Without a mark such as the * of 8.9* or the p of 8.9 p."""
    return cell if cell[-1:].isdigit() else _FLAG_AFTER.sub("", cell)


def holds_numbers(column: Column) -> bool:
    filled = [cell for cell in column.sample if not is_missing(cell)]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def read_numbers(column: Column, table: Table, decimal: str | None) -> Floats:
    """The column's values, with NaN for a missing one. Any other text is an error."""
    decimal = decimal or _decimal_mark(column, table)
    if column.parsed and column.values is not None and column.parsed.decimal == decimal:
        return column.values
    values = _read_plain(column.cells, decimal)
    if values is not None:
        return values
    values = np.full(len(column.cells), np.nan)
    fits, unmarked = _WRITTEN_WITH[decimal].fullmatch, _WITHOUT_MARKS[decimal]
    flagged = []
    for row, cell in enumerate(column.cells):
        if fits(text := cell) or fits(text := _bare(cell)):
            values[row] = float(text.translate(unmarked))
            if unflagged(cell) != cell:
                flagged.append(row)
        elif not is_missing(cell):
            why = f" with the decimal mark {decimal!r} (see --decimal)" if is_number(cell) else ""
            raise InputError(
                f"{table.place(row)} has {quoted(cell)} in {quoted(column.label)}, which is not "
                f"a number{why}. Correct that cell."
            )
    _require_one_scale(column, table, values)
    if flagged:
        warn(
            f"ignored the flag after {quoted(column.cells[flagged[0]])} at "
            f"{table.place(flagged[0])} ({len(flagged):,} flagged in all)."
        )
    return values


def _read_plain(cells: Sequence[str], decimal: str) -> Floats | None:
    """The quick way, for a column with nothing but digits and decimal marks."""
    if decimal == ",":
        swap = str.maketrans(",.", ".,")
        cells = [cell.translate(swap) for cell in cells]
    if _PLAIN_CHARACTERS.fullmatch("".join(cells)):
        with suppress(ValueError):
            return np.array([cell or "nan" for cell in cells], dtype=float)
    return None


def _bare(cell: str) -> str:
    """Without a flag, currency or percent sign, and with an accountant's minus made plain."""
    text = unflagged(cell.translate(_SIGNS)).removeprefix("=").strip("'\"")
    text = _DECORATION.sub(lambda match: match[1] or "", text)
    if text.startswith("(") and text.endswith(")"):
        return "-" + _DECORATION.sub("", text[1:-1])
    return "-" + text[:-1] if text.endswith("-") else text


def _decimal_marks(text: str) -> list[str]:
    """The decimal marks under which `text` is a number."""
    return [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(text)]


def proven_mark(cells: Iterable[str], enough: int = 25) -> str | None:
    """The mark shown by the cells that can be read in only one way."""
    votes: list[str] = []
    for cell in cells:
        if ("." in cell or "," in cell) and len(marks := _decimal_marks(_bare(cell))) == 1:
            votes += marks
            if len(votes) == enough:
                break
    return max(".,", key=votes.count) if votes else None


def _decimal_mark(column: Column, table: Table) -> str:
    if proven := proven_mark(column.sample):
        return proven
    if column.parsed and (mark := column.parsed.decimal) and (values := column.values) is not None:
        is_sure = (table.delimiter, mark) == (",", ".")
        if is_sure or (np.floor(values) == values).all():
            return mark
    if proven := proven_mark(column.cells):
        return proven
    # Now every marked cell looks like 1,234 or 1.234.
    texts = [text for text in map(_bare, column.sample) if _decimal_marks(text)]
    marked = [text for text in texts if "." in text or "," in text]
    example = next(
        (cell for cell in column.cells if ("." in cell or "," in cell) and is_number(cell)), None
    )
    if example is None:
        return "."
    mark, other = (",", ".") if "," in example else (".", ",")
    if mark == "." and table.delimiter in (",", None):
        return "."
    groups_thousands = _dwarfed_by_whole_numbers(marked, set(texts) - set(marked))
    if groups_thousands and (mark == "," or table.delimiter == ";"):
        return other
    neighbours = (cell for each in table.columns if holds_numbers(each) for cell in each.sample)
    if not groups_thousands and (proven := proven_mark(neighbours)):
        return proven
    if mark == "." and table.delimiter != ";" and not groups_thousands:
        return "."
    return _customary_mark(example, mark, table.place(column.cells.index(example)), table.delimiter)


def _dwarfed_by_whole_numbers(marked: list[str], whole: set[str]) -> bool:
    """Beside 871 and 523, 1,475 is in the thousands: as a fraction it would be far too small."""
    if not (marked and whole):
        return False
    as_fractions = [abs(float(text.replace(",", "."))) for text in marked]
    sizes = [abs(float(text.translate(_WITHOUT_MARKS["."]))) for text in whole]
    return bool(np.median(sizes) > 2 * max(as_fractions))


def _customary_mark(example: str, mark: str, place: str, delimiter: str | None) -> str:
    doubt = f"the {mark!r} in {quoted(example)} ({place}) may mark decimals or thousands"
    if mark == "," and delimiter in (",", ";"):
        decimal, other = (".", ",") if delimiter == "," else (",", ".")
        meaning = "thousands" if decimal == "." else "decimals"
        warn(f"{doubt}; it was read as {meaning}. If that is wrong, use --decimal '{other}'.")
        return decimal
    raise InputError(f"{doubt}. Give the decimal mark: --decimal ',' or --decimal '.'.")


def _require_one_scale(column: Column, table: Table, values: Floats) -> None:
    """5% is read as 5, so it must not sit beside 0.05."""
    percent = np.array(["%" in cell for cell in column.cells])
    plain = ~percent & (np.abs(values) > 0)
    if percent.any() and plain.any():
        row = int(np.argmax(min(percent, plain, key=np.sum)))
        raise InputError(
            f"{quoted(column.label)} mixes percentages and plain numbers; {table.place(row)} has "
            f"{quoted(column.cells[row])}. Write them all in one way."
        )
