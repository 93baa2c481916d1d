"""Findings as JUnit XML, for a CI server. Inconclusive is shown as skipped, never as a pass."""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from tsboot_ref.validation.findings import Finding

_ELEMENTS = {"differ": "failure", "inconclusive": "skipped", "skipped": "skipped"}


def _text(words: str) -> str:
    """XML cannot hold control characters, which a user's column name may have."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "?", words)


def junit_xml(findings: Sequence[Finding]) -> str:
    marks = [_ELEMENTS.get(finding.outcome) for finding in findings]
    counts = {"tests": len(marks), "failures": marks.count("failure"), "errors": 0}
    totals = {name: str(n) for name, n in (counts | {"skipped": marks.count("skipped")}).items()}
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name="tsboot-ref")
    for f, mark in zip(findings, marks, strict=True):
        name = f"{f.quantity} on {f.series}: {f.subject} against {f.reference} ({f.source})"
        case = ElementTree.SubElement(
            suite, "testcase", classname=f"{f.method}.{f.check}", name=_text(name)
        )
        if mark:
            ElementTree.SubElement(case, mark, message=_text(str(f)))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"
