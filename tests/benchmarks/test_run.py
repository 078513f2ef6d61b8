import pytest

import jsmh
from tests.commands import ROOT, read_rows

SET = ROOT / "benchmarks" / "single-robot"
SHOP = "m4-n4-pror0.1"  # its optimum is 30


@pytest.fixture
def benchmark(monkeypatch, tmp_path, capsys):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    from run import main

    known = tmp_path / "known.csv"
    known.write_text(f"instance,vehicles,lower,upper\n{SHOP},1,30,32\n", encoding="utf-8")

    def benchmark(*flags):
        common = [SET, "--best-known", known, "--out", tmp_path, "--time-limit", 60, "--workers", 1]
        monkeypatch.setattr("sys.argv", ["run.py", *map(str, [*common, *flags])])
        main()
        return capsys.readouterr().out, read_rows(tmp_path / "runs.csv")

    return benchmark


def test_a_benchmark_keeps_its_schedules_names_records_and_resumes(benchmark, tmp_path):
    pytest.importorskip("ortools")
    summary, runs = benchmark("--seeds", 2)
    assert [run["solver"] for run in runs] == ["search", "cpsat", "search"]
    assert "-6.250 %" in summary  # 30 against 32
    assert "30 beats the best known 32" in summary
    assert "A fifth into its time, search is 0.0 % above" in summary
    assert "0 wins, 1 ties, 0 losses" in summary
    for run in runs:
        schedule = jsmh.read_schedule(tmp_path / "schedules" / run["schedule"])
        assert not jsmh.check(jsmh.read(SET / f"{SHOP}.yaml"), schedule)
    assert benchmark("--seeds", 2) == (summary, runs)

    summary, more = benchmark("--seeds", 2, "--peer-time-limit", 1e-6)
    assert [run["status"] for run in more[len(runs) :]] == ["no schedule"]
    assert "1 wins, 0 ties, 0 losses" in summary
