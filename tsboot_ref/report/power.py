"""The report of `tsboot-ref power`."""

from dataclasses import asdict

from tsboot_ref.base.files import json_text
from tsboot_ref.base.provenance import versions
from tsboot_ref.plots.power import power_curve
from tsboot_ref.report.page import render
from tsboot_ref.validation.black_box.check import ALPHA
from tsboot_ref.validation.effort import EFFORTS
from tsboot_ref.validation.power.study import LOOSE_ALPHA, REQUIRED, Power, total


def conclusions(power: Power) -> list[tuple[bool, str]]:
    """Each requirement: whether it is met, and the figures in a sentence."""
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


def power_files(power: Power, command: str) -> dict[str, str]:
    """`report.html` and `report.json`."""
    curves = {
        effort: [(p.error, p.caught / p.runs) for p in power.curve if p.effort == effort]
        for effort in EFFORTS
    }
    page = render(
        "power.html",
        power=power,
        conclusions=conclusions(power),
        peers_sentence=peers_sentence(power),
        curve=power_curve(curves, "error in the mean block length (%)"),
        effort_rows=_effort_rows(power),
        alphas=(ALPHA, LOOSE_ALPHA),
        command=command,
        versions=versions() | {peer.library: peer.version for peer in power.peers if peer.version},
    )
    document = {"format": 1, "met": bool(power), "versions": versions(), **asdict(power)}
    return {"report.html": page, "report.json": json_text(document)}
