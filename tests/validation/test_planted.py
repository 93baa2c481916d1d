"""Planted bugs: the faults fit the code, and the harness tells a catch from all that is not."""

import ast
import json
import shutil
from collections import Counter
from pathlib import Path

import pytest

from tsboot_ref.validation.power.planted import study
from tsboot_ref.validation.power.planted.chosen import CHOSEN
from tsboot_ref.validation.power.planted.fault import AREAS, PACKAGE, faulty_source
from tsboot_ref.validation.power.planted.mutation import random_faults
from tsboot_ref.validation.power.planted.study import Copy, Experiment, NoResult, Planted

PUBLISHED = Path(__file__).parents[2] / "reports" / "power" / "report.json"
FINDING = {"check": "fit", "method": "iid", "series": "Nile", "message": "it differs."}


def test_every_fault_changes_one_line_and_leaves_valid_python():
    faults, areas = study.all_faults(seed=2), Counter()
    for fault in faults:
        definition, source = faulty_source(fault)
        ast.parse(source)
        before = (PACKAGE / definition.file).read_text(encoding="utf-8").splitlines()
        assert sum(a != b for a, b in zip(before, source.splitlines(), strict=True)) == 1
        areas[definition.area, fault.drawn_at_random] += 1
    assert len(faults) >= 40
    assert 2 * sum(fault.drawn_at_random for fault in faults) >= len(faults)
    assert areas.keys() == {(area, drawn) for area in AREAS for drawn in (False, True)}


def test_the_seed_fixes_the_random_faults():
    assert random_faults(2, seed=7) == random_faults(2, seed=7) != random_faults(2, seed=8)


@pytest.fixture
def fate(monkeypatch, tmp_path):
    """What the harness concludes when a faulty copy, and then the control, behave as given."""

    def conclude(result, *reports, control=()):
        def answer(copy, unchanged, faulty):
            found = unchanged if copy.folder.name == "unchanged" else next(faulty)
            if isinstance(found, Exception):
                raise found
            return found

        calls = iter([result if isinstance(result, Exception) else [("iid", "a call", result)]])
        reports, before = iter(reports), [("iid", "a call", [1.0])]
        monkeypatch.setattr(shutil, "copytree", lambda _, to: (to / "methods").mkdir(parents=True))
        monkeypatch.setattr(Copy, "results", lambda copy: answer(copy, before, calls))
        monkeypatch.setattr(Copy, "differences", lambda copy, _: answer(copy, control, reports))
        return Experiment(tmp_path).plant(CHOSEN[3]).outcome

    return conclude


@pytest.mark.parametrize(
    ("behaviour", "outcome"),
    [
        (([2.0], [FINDING]), "caught"),
        (("IndexError", [], [FINDING]), "caught"),
        (([2.0], [], []), "survived"),
        (([float("nan")], NoResult("it crashed")), "survived"),
        (([1 + 1e-12],), "changes no result"),
        ((NoResult("it crashed"),), "gives no result"),
    ],
)
def test_only_a_report_that_differs_is_a_catch(fate, behaviour, outcome):
    assert fate(*behaviour) == outcome


def test_nothing_counts_as_caught_while_unchanged_code_differs(fate):
    with pytest.raises(RuntimeError, match="differs on unchanged code"):
        fate([2.0], [FINDING], control=[FINDING])


@pytest.mark.browser
@pytest.mark.parametrize(("survivors", "status"), [(1, 0), (2, 1)])
def test_the_section_is_remade_alone_and_lists_its_survivors(
    cli, tmp_path, monkeypatch, inspect_page, survivors, status
):
    def plant_all(faults, *_):
        outcomes = ["survived"] * survivors + ["caught"] * 19
        pairs = zip(faults, outcomes, strict=False)
        return [Planted(fault, "fits", "a.py", each, f"<{each}> so.") for fault, each in pairs]

    monkeypatch.setattr(study, "plant_all", plant_all)
    shutil.copy(PUBLISHED, tmp_path)
    done = cli("power", "--only", "planted", "--out", tmp_path)
    assert (done.status, f"19 of the {19 + survivors} planted" in done.out) == (status, True)
    before, after = (json.loads(path.read_text()) for path in (PUBLISHED, tmp_path / "report.json"))
    assert all(after[name] == before[name] for name in ("defects", "correct", "curve", "peers"))
    text = inspect_page(tmp_path / "report.html")
    assert text.index("Survivors") < text.index("<survived> so.") < text.index("<caught> so.")
