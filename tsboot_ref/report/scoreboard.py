"""The report of `tsboot-ref scoreboard`."""

from collections import Counter
from dataclasses import asdict

from tsboot_ref.base.files import json_text
from tsboot_ref.base.provenance import versions
from tsboot_ref.base.verdicts import ALPHA
from tsboot_ref.report.page import render
from tsboot_ref.validation.power.scoreboard import AGREES, UNEXPECTED, VARIANT, Row

FORMAT = 1


def summary(rows: list[Row]) -> str:
    counts = Counter(row.standing for row in rows)
    rest = len(rows) - counts[AGREES] - counts[VARIANT] - counts[UNEXPECTED]
    libraries = len({row.library for row in rows})
    return (
        f"Of {len(rows)} samplers from {libraries} {'library' if libraries == 1 else 'libraries'}: "
        f"{counts[AGREES]} agree, {counts[VARIANT]} are documented variants, and "
        f"{counts[UNEXPECTED]} are worth a look{f'; {rest} were not judged' * bool(rest)}."
    )


def scoreboard_files(rows: list[Row]) -> dict[str, str]:
    """`report.html` and `report.json`."""
    page = render(
        "scoreboard.html",
        rows=rows,
        summary=summary(rows),
        unexpected=[row for row in rows if row.standing == UNEXPECTED],
        variants=[row for row in rows if row.standing == VARIANT],
        settings={"seed": 0, "alpha": ALPHA},
        versions=versions() | {row.library: row.version for row in rows if row.version},
    )
    listed = [asdict(row) | {"standing": row.standing} for row in rows]
    document = {"format": FORMAT, "versions": versions(), "samplers": listed}
    return {"report.html": page, "report.json": json_text(document)}
