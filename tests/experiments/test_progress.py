import re

from jsmh.experiments.running import progress


def test_a_log_gets_a_whole_line_for_each_report(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_LOG_BAR_S", 0)
    with progress.progress_bar(2, "run") as bar:
        bar.update()
        bar.update()
    log = capsys.readouterr().err
    assert re.fullmatch(r"([\d:]+  \d of 2 runs, \S+ to go\n)+", log)
    assert "1 of 2 runs" in log


def test_short_work_leaves_nothing_in_a_log(capsys):
    with progress.progress_bar(1, "run") as bar:
        bar.update()
    assert capsys.readouterr().err == ""
