"""Open a stored `report.json`."""

from dataclasses import fields

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import PathLike, read_document
from tsboot_ref.validation.findings import Finding

FORMAT = 1


def load_findings(path: PathLike) -> list[Finding]:
    """Read the findings in a stored report, from this release or an earlier one.

    Parameters
    ----------
    path : str or path
        A ``report.json`` that the command ``validate``, ``check`` or ``identify`` wrote.

    Returns
    -------
    list of Finding
        Each says what was compared with what, and the outcome.

    Examples
    --------
    >>> import dataclasses, json, tempfile
    >>> from pathlib import Path
    >>> import tsboot_ref as tb
    >>> def sampler(x, reps, rng):
    ...     return rng.choice(x, (reps, len(x)))
    >>> found = tb.check(sampler, tb.IID(), effort="quick").findings
    >>> report = {"format": 1, "findings": [dataclasses.asdict(each) for each in found]}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "report.json").write_text(json.dumps(report))
    ...     {each.outcome for each in tb.load_findings(Path(folder, "report.json"))}
    {'agree'}
    """
    known = {field.name for field in fields(Finding)}
    try:
        return [
            Finding(**{name: value for name, value in record.items() if name in known})
            for record in read_document(path, "report", FORMAT)["findings"]
        ]
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path} holds no list of findings. Is it a report.json?") from None
