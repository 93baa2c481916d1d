"""The report of `tsboot-ref power`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from tsboot_ref.base.errors import InputError
from tsboot_ref.base.files import json_text, read_document
from tsboot_ref.base.provenance import versions
from tsboot_ref.plots.power import power_curve
from tsboot_ref.report.page import render
from tsboot_ref.validation.black_box.check import ALPHA
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.power.peers import PeerResult
from tsboot_ref.validation.power.planted import study as planted
from tsboot_ref.validation.power.planted.fault import AREAS, Fault
from tsboot_ref.validation.power.planted.study import (
    CAUGHT,
    OUTCOMES,
    SURVIVED,
    Planted,
    PlantedBugs,
)
from tsboot_ref.validation.power.study import LOOSE_ALPHA, REQUIRED, CurvePoint, Power, Score, total

FORMAT = 1


def conclusions(power: Power | None, bugs: PlantedBugs | None = None) -> list[tuple[bool, str]]:
    """Each requirement: whether it is met, and the figures in a sentence."""
    found = [] if power is None else _of_catalogue(power)
    if bugs is not None:
        caught, changing = bugs.having(CAUGHT), bugs.having(CAUGHT, SURVIVED)
        sentence = (
            f"validate catches {len(caught)} of the {len(changing)} planted bugs that change a "
            f"result; {planted.REQUIRED:.0%} must be caught."
        )
        found.append((bool(bugs), sentence))
    return found


def _of_catalogue(power: Power) -> list[tuple[bool, str]]:
    caught, tried = total(power.defects, "differ")
    agreed, runs = total(power.correct, "agree")
    alarms, loose_runs = total(power.loose, "differ")
    count = len(power.defects)
    return [
        (
            not power.escaped(),
            f"{count - len(power.escaped())} of {count} defects differ on at least {REQUIRED:.0%} "
            f"of seeds: {caught:,} of {tried:,} runs in all.",
        ),
        (
            power.agrees_enough(),
            f"{len(power.correct)} correct samplers agree on {agreed:,} of {runs:,} runs; "
            f"{REQUIRED:.0%} must.",
        ),
        (
            power.keeps_its_level(),
            f"At alpha {LOOSE_ALPHA:g} they differ on {alarms:,} of {loose_runs:,} runs; that "
            f"level allows about {LOOSE_ALPHA * loose_runs:,.0f}.",
        ),
    ]


def peers_sentence(power: Power) -> str:
    outcomes = [peer.outcome for peer in power.peers]
    words = {"agree": "agree", "differ": "differ", "inconclusive": "are inconclusive"}
    counts = [
        f"{outcomes.count(outcome)} {words.get(outcome, 'were skipped')}"
        for outcome in dict.fromkeys(outcomes)
    ]
    return f"Of {len(outcomes)} samplers from other libraries, {', '.join(counts) or 'none ran'}."


def _effort_rows(power: Power) -> list[list[str]]:
    rows = []
    for name, effort in EFFORTS.items():
        least = power.smallest_caught(name)
        caught = "none tried" if least is None else f"{least:.1%}"
        rows.append([name, f"{effort.reps:,}", f"{effort.block_length:.2%}", caught])
    return rows


def _area_rows(bugs: PlantedBugs) -> list[list[object]]:
    groups = {area: [each for each in bugs.faults if each.area == area] for area in AREAS}
    for label, at_random in (("all that were chosen", False), ("all drawn at random", True)):
        groups[label] = [each for each in bugs.faults if each.fault.drawn_at_random == at_random]
    return [
        [label, len(own), *(sum(each.outcome == outcome for each in own) for outcome in OUTCOMES)]
        for label, own in groups.items()
    ]


def power_files(power: Power | None, bugs: PlantedBugs | None = None) -> dict[str, str]:
    """`report.html` and `report.json`, with either section or both."""
    found = conclusions(power, bugs)
    met, used = all(met for met, _ in found), versions()
    document: dict[str, Any] = {"format": FORMAT, "met": met, "versions": versions()}
    parts: dict[str, Any] = {}
    commands, settings = [], {}
    if power is not None:
        document |= asdict(power)
        curves = {
            effort: [(p.error, p.caught / p.runs) for p in power.curve if p.effort == effort]
            for effort in EFFORTS
        }
        parts["curve"] = power_curve(curves, "error in the mean block length (%)")
        parts |= {"peers_sentence": peers_sentence(power), "effort_rows": _effort_rows(power)}
        commands.append(f"catalogue --seeds {power.seeds}" + " --no-peers" * (not power.peers))
        settings["seeds"] = f"0 to {power.seeds - 1} for each defect"
        used |= {peer.library: peer.version for peer in power.peers if peer.version}
    if bugs is not None:
        document["planted"] = asdict(bugs)
        parts |= {"area_rows": _area_rows(bugs), "outcomes": OUTCOMES}
        commands.append(f"planted --faults {len(bugs.faults)} --fault-seed {bugs.seed}")
    page = render(
        "power.html",
        power=power,
        bugs=bugs,
        met=met,
        conclusions=found,
        alphas=(ALPHA, LOOSE_ALPHA),
        command="\n".join(f"tsboot-ref power --only {words}" for words in commands),
        settings=settings,
        versions=used,
        **parts,
    )
    return {"report.html": page, "report.json": json_text(document)}


def stored_sections(path: Path) -> tuple[Power | None, PlantedBugs | None]:
    """The sections that a `report.json` holds, so that one can be remade without the other."""
    document = read_document(path, "power report", FORMAT) if path.exists() else {}
    power = bugs = None
    try:
        if "defects" in document:
            kinds = {"curve": CurvePoint, "peers": PeerResult}
            tables = {
                name: [kinds.get(name, Score)(**row) for row in document[name]]
                for name in ("defects", "correct", "loose", *kinds)
            }
            power = Power(document["seeds"], **tables)
        if stored := document.get("planted"):
            faults = [Planted(**row | {"fault": Fault(**row["fault"])}) for row in stored["faults"]]
            bugs = PlantedBugs(**stored | {"faults": faults})
    except (KeyError, TypeError):
        raise InputError(f"{path} is not a power report. Give another --out.") from None
    return power, bugs
