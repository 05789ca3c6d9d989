from mcbench import progress


def test_a_log_gets_the_count_and_the_time_to_go_now_and_then(capsys, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(progress, "LOG_SECONDS", 10)
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    with progress.Progress("Fitting", 8) as shown:
        for _ in range(5):
            now[0] += 6
            shown.update(note="rank 3")
    assert capsys.readouterr().err.splitlines() == [
        "Fitting: 2/8 after 00:12, 00:36 to go, rank 3",
        "Fitting: 4/8 after 00:24, 00:24 to go, rank 3",
    ]
