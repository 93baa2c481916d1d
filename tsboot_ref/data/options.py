"""What a user can say about a file, where the file itself does not."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

from tsboot_ref.base.arguments import choice, flag, whole_number
from tsboot_ref.base.errors import InputError

DATE_ORDERS = ("dmy", "mdy", "ymd")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True)
class ReadOptions:
    """None means "work it out". Each field is a keyword of `read_series`, and a flag."""

    time: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    header: bool | None = None
    skip: int = 0
    skip_empty: bool = False
    where: Mapping[str, object] | None = None
    across: bool = False
    drop_missing: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "skip", whole_number("skip", self.skip, low=0))
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ','; got {self.decimal!r}.")
        if self.date_order is not None:
            choice("date_order", self.date_order, DATE_ORDERS)
        for name in ("skip_empty", "across", "drop_missing"):
            flag(name, getattr(self, name))
        if self.where is not None:
            _check_where(self.where)
        if self.header is not None:
            flag("header", self.header)
        if self.delimiter not in (None, "none", *DELIMITER_NAMES) and (
            len(str(self.delimiter)) != 1 or self.delimiter in ('"', "\n", "\r")
        ):
            raise InputError(
                f"delimiter must be one character, tab, space or none; got {self.delimiter!r}."
            )
        try:
            codecs.lookup(self.encoding or "utf-8")
        except (LookupError, TypeError):
            raise InputError(
                f"encoding must be a name such as utf-8 or cp1252; got {self.encoding!r}."
            ) from None

    @property
    def ignores_time(self) -> bool:
        return str(self.time).lower() == "none" and self.time is not None


def _check_where(where: object) -> None:
    if not isinstance(where, Mapping) or not all(
        isinstance(value, str | Real) for value in where.values()
    ):
        raise InputError(
            f"where must give one value for each column, such as {{'region': 'North'}}; "
            f"got {where!r}."
        )
