import runpy

from tests.commands import ROOT


def test_the_benchmark_tries_each_disturbance_and_keeps_its_base_plan(
    monkeypatch, tmp_path, capsys
):
    limits = [f"--{kind}time-limit=0.05" for kind in ("base-", "", "afresh-")]
    shops = [ROOT / "instances/examples", "--only", "order-book"]
    flags = [*shops, *limits, "--workers", 1, "--out", tmp_path]
    monkeypatch.setattr("sys.argv", ["replan.py", *map(str, flags)])
    runpy.run_path(str(ROOT / "benchmarks/replan.py"), run_name="__main__")
    report = capsys.readouterr().out
    assert "kept all machines and times: 1 of 1" in report
    assert "worse than patched: 0 of 2" in report
    assert (tmp_path / "order-book-base.json").exists()
