from tsboot_ref.cli import console


def test_each_stage_estimates_its_own_time_left(monkeypatch, capsys):
    with console.progress() as advance:
        for now, done, total in [(0, 1, 2), (500, 2, 2), (501, 1, 21), (561, 11, 21)]:
            monkeypatch.setattr(console.time, "monotonic", lambda now=now: now)
            advance(done, total, "look")
    assert capsys.readouterr().err.endswith("[11/21] look, about 0:01:00 left\n")
