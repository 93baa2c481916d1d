"""Numbers that stand for a missing value: those that a file declares, and suspects."""

import re
from collections.abc import Iterable

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import warn
from tsboot_ref.data.table import Row, Table

_USUAL = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999.9, 9999, 99999)
_NINES = re.compile(r"-9(?:[.,]9*0*)?|-?9{2,}(?:[.,]9*0*)?")
_NUMBER = r"(?<![\w.])-?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?(?![\w%]|[-/]\d)"
_MISSING = (
    r"(?<!no )(?:missing|no[ _-]?data|fill[ _]?value|not available|unavailable|fehlw\w+|fehlende?"
    r"|manquante?s?|undef(?:ined)?|\b(?:NA|NaN|N/A)(?= *[=:])|欠測|缺测)"
)
_AS_CODE = (
    r"(?:cod(?:e is|ed as|ed|e)|value(?= *[:=])|flag"
    r"|(?:indicated|denoted|marked|shown|given) (?:by|as|with))"
)
_CODE_AFTER = re.compile(rf"(?i){_MISSING}((?:(?!\. |;).)*)")
_CODE_BEFORE = re.compile(
    rf"(?i)({_NUMBER})['\")]? *(?:[=:]|(?:is|means|indicates?|denotes?|marks?|represents?|for)\b)"
    rf"[a-z ]{{0,16}}{_MISSING}"
)


def declared_codes(notes: Iterable[Row]) -> set[float]:
    """The codes in remarks such as "Missing: -999" or "-99.9 denotes a missing month"."""
    codes = []
    for note in notes:
        text = " ".join(filter(None, note)).replace("−", "-")
        codes += [code for code in _CODE_BEFORE.findall(text) if _is_implausible(code)]
        for remark in _CODE_AFTER.findall(text):
            # A remark may count the missing values instead, or say in which year they are.
            codes += filter(_is_implausible, re.findall(_NUMBER, remark))
            codes += re.findall(rf"(?i)\b{_AS_CODE}[ :='\"]*({_NUMBER})", remark)
    return set(map(_value, codes))


def lone_code(row: Row, above: list[Row]) -> float | None:
    """The code that `row` declares by holding nothing else, below a table's rows."""
    code, *rest = row
    if any(rest) or not re.fullmatch(_NUMBER, code):
        return None
    used = code[0] == "-" and any(code in each[1:] for each in above)
    return _value(code) if _NINES.fullmatch(code) or used else None


def _is_implausible(code: str) -> bool:
    return code[0] == "-" or bool(_NINES.fullmatch(code)) or _value(code) >= 1e9


def _value(code: str) -> float:
    return float(code.replace(",", "."))


def without_declared_codes(values: Floats, table: Table) -> Floats:
    if not table.missing_codes or not (coded := np.isin(values, table.missing_codes)).any():
        return values
    row = int(np.argmax(coded))
    warn(
        f"{table.place(row)} has {values[row]:g}, which the file declares to be a missing value "
        f"({coded.sum():,} in all)."
    )
    return np.where(coded, np.nan, values)


def suspected_code(values: Floats) -> int | None:
    """The position of a number such as -999 that lies far from all the others."""
    if values.min() > max(code for code in _USUAL if code < 0) and values.max() < 999.9:
        return None
    coded = np.isin(values, _USUAL)
    if not coded.any() or coded.all():
        return None
    row = int(np.argmax(coded))
    code, rest = values[row], ~coded
    low, high = values.min(where=rest, initial=np.inf), values.max(where=rest, initial=-np.inf)
    reach = (high - low) / 2
    near = rest & (values >= code - reach) & (values <= code + reach)
    return None if near.any() else row
