"""Open a stored `report.json`."""

from dataclasses import fields

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike, read_document
from tsboot_ref.validation.findings import Finding

FORMAT = 1


def load_findings(path: PathLike) -> list[Finding]:
    """The findings of a `report.json` from `validate`, `check` or `identify`, of any release."""
    known = {field.name for field in fields(Finding)}
    try:
        return [
            Finding(**{name: value for name, value in record.items() if name in known})
            for record in read_document(path, "report", FORMAT)["findings"]
        ]
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path} holds no list of findings. Is it a report.json?") from None
