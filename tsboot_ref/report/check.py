"""The reports of `tsboot-ref check` and `tsboot-ref identify`."""

from dataclasses import asdict
from typing import Any

from tsboot_ref.base.files import json_text
from tsboot_ref.base.provenance import versions
from tsboot_ref.base.verdicts import RESAMPLE_CHECKS
from tsboot_ref.report.check_figures import figures
from tsboot_ref.report.page import render
from tsboot_ref.report.stored import FORMAT
from tsboot_ref.validation.black_box.identification import Identification
from tsboot_ref.validation.black_box.verdict import Verdict
from tsboot_ref.validation.findings import overall


def check_files(verdict: Verdict, command: str) -> dict[str, str]:
    """`report.html` and `report.json`."""
    settings = {"seed": verdict.seed, "alpha": verdict.alpha, "effort": verdict.effort}
    about = {"subject": verdict.subject, "method": verdict.method.spec, "outcome": verdict.outcome}
    about |= {"interval": verdict.interval} if verdict.interval else {}
    return _files(verdict, None, about, settings, command)


def identify_files(found: Identification, command: str) -> dict[str, str]:
    """The same; the findings are on the method named or, if none is, on the nearest."""
    about = {
        "subject": found.subject,
        "method": found.method.spec if found.method else None,
        "outcome": "agree" if found.method else "differ",
        "description": found.description,
    }
    return _files(found.verdict, found, about, {"seed": found.seed, "n": found.n}, command)


def _files(
    verdict: Verdict | None,
    found: Identification | None,
    about: dict[str, Any],
    settings: dict[str, Any],
    command: str,
) -> dict[str, str]:
    findings, notes = ([], []) if verdict is None else (verdict.findings, verdict.notes)
    names = ("interval",) if verdict is not None and verdict.interval else RESAMPLE_CHECKS
    by_check = {name: [f for f in findings if f.check == name] for name in names}
    said = {"cause": "", "effect": "", "call": "" if found is None else found.call}
    if verdict is not None:
        said = {
            "cause": verdict.cause,
            "effect": verdict.effect,
            "call": said["call"] or verdict.call,
        }
    page = render(
        "check.html",
        **about,
        **said,
        verdict=verdict,
        found=found,
        checks=[(name, overall(own), own) for name, own in by_check.items()],
        figures=[] if verdict is None else figures(verdict),
        settings=settings,
        command=command,
        versions=versions(),
    )
    document = {
        "format": FORMAT,
        **about,
        **said,
        **settings,
        "notes": notes,
        "versions": versions(),
    }
    document["findings"] = [asdict(finding) for finding in findings]
    return {"report.html": page, "report.json": json_text(document)}
