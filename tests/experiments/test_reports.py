import shutil
import subprocess

import pandas as pd
import pytest

from jsmh import InputError
from jsmh.experiments.reporting.best_known import read_best_known
from jsmh.experiments.reporting.latex import latex
from jsmh.experiments.reporting.means import summarise
from jsmh.experiments.reporting.reading import read_runs
from jsmh.experiments.reporting.run_table import COLUMNS
from jsmh.experiments.reporting.typeset import Table
from jsmh.experiments.reporting.writing import summary_table, write_reports
from tests.commands import ROOT
from tests.experiments.made_up_runs import made_up_runs

RUNS = made_up_runs({"heuristic": [90, 160, 35], "msbh": [100, 200, 50]}, lower_bound=20)


def saved(tmp_path, text):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    return tmp_path / "table.csv"


def run(instance, **facts):
    usual = {"vehicles": 0, "objective": "makespan", "value": 100, "value_bound": 0}
    return {"instance": instance, "solver": "search"} | usual | facts


def best_known_of(known, runs):
    known.add_to(runs)
    return [each["best_known"] for each in runs]


def reports(runs, folder):
    write_reports(runs, folder)
    return {path.name: path.read_text(encoding="utf-8-sig") for path in folder.iterdir()}


def test_the_reports_hold_the_same_gap_in_each_format(tmp_path):
    files = reports(RUNS, tmp_path)
    assert files["summary.csv"].splitlines()[:2] == [
        "group,size,machines,jobs,vehicles,pror,objective,solver,runs,value,makespan,runtime_s,"
        "above_bound,gap_msbh,gap_msbh_low,gap_msbh_high",
        ",4×4×1,4,4,1,0.2,makespan,heuristic,3,95,95,0.5,375,20,-4.841377,44.841377",
    ]
    assert "heuristic,msbh,3,20,-4.841377,44.841377,3,0,0,0.25,0.25" in files["comparisons.csv"]
    assert "| heuristic | msbh | 20.0 [-4.8, 44.8] | 3 | 0 | 0 | 0.250 |" in files["summary.md"]
    assert r"heuristic & msbh & 20.0 {[}$-$4.8, 44.8{]} & 3 & 0 & 0" in files["summary.tex"]


@pytest.mark.parametrize(
    ("runs", "rows"),
    [
        (made_up_runs({"search": [5]}), 1),
        (made_up_runs({"a": [0], "b": [0]}, pror=None, vehicles=0, lower_bound=0), 2),
        (made_up_runs({"a": [5, None], "msbh": [None, 5]}), 2),
        (made_up_runs({"a": [None]}, status="failed"), 0),
        (RUNS.head(0), 0),
    ],
    ids=["one solver", "zero makespan", "no pairs", "all failed", "no runs"],
)
def test_reports_of_meagre_runs_show_no_nan(tmp_path, runs, rows):
    files = reports(runs, tmp_path)
    assert len(files["summary.csv"].splitlines()) == 1 + rows
    assert "nan" not in "".join([*files.values(), summary_table(runs)]).lower()


def test_a_name_that_looks_like_a_formula_stays_text_in_the_summary(tmp_path):
    assert "\n=1+1" not in reports(RUNS.assign(group="=1+1"), tmp_path)["summary.csv"]


def test_markdown_shows_a_users_text_as_typed():
    table = Table("", ["solver"], [["a|b\n<i> *c* [d](e) $f$ g_h"]], text_columns=1)
    assert table.markdown().endswith(r"| a\|b &lt;i&gt; \*c\* [d]\(e) \$f\$ g\_h |")


def test_latex_shows_a_users_text_as_typed():
    table = Table("", ["solver"], [[r"[a] 5% \b{c} d_e & #$ f--g"]], text_columns=1)
    assert r"{[}a{]} 5\% \textbackslash{}b\{c\} d\_e \& \#\$ f-{}-{}g \\" in latex(table)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_fits_a_default_article_whatever_the_labels(tmp_path):
    ours = {"heuristic": [1900, 160], "msbh": [1000, 2000], "msbh-plain": [1200, 900]}
    long = {"package.module:a_long_name (alpha=0.5, 2000 iterations)": [1, 2], "MW" * 30: [2, 9]}
    late = made_up_runs(ours | long, objective="max-tardiness", size="4×4×1 due1.3 setup0.5x4")
    studies = {
        "paper": (made_up_runs(ours, machines=10, jobs=10, best_known=100), None),
        "own": (pd.concat([made_up_runs(ours | long), late]), [*long, "msbh"]),
    }
    for name, (runs, baselines) in studies.items():
        write_reports(runs, tmp_path / name, baselines)
    page = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    page += r"\input{paper/summary}\input{own/summary}\end{document}"
    (tmp_path / "page.tex").write_text(page, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "page.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert b"Overfull \\hbox" not in log


def test_a_long_summary_is_shown_as_a_grid_of_gaps_and_overall_means():
    cells = [{"machines": m, "pror": tenths / 10} for m in (4, 10) for tenths in range(11)]
    lines = summary_table(pd.concat(RUNS.assign(**cell) for cell in cells)).splitlines()
    assert [line.split() for line in lines[1:3]] == [
        ["pror", "4×4×1", "10×4×1"],
        ["0.0", "20.0", "20.0"],
    ]
    assert lines[-2].split() == ["heuristic", "66", "95.0", "0.5000", "375.0", "20.0"]


def test_results_saved_again_by_a_german_spreadsheet_give_the_same_summary(tmp_path):
    path = saved(tmp_path, RUNS.to_csv(sep=";", decimal=",", index=False))
    assert summary_table(read_runs(path)) == summary_table(RUNS)


def test_names_in_results_stay_text(tmp_path):
    path = saved(tmp_path, RUNS.assign(group="007").to_csv(index=False))
    assert set(summarise(read_runs(path))["group"]) == {"007"}


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (RUNS.drop(columns="makespan"), "there is no column 'makespan'"),
        (RUNS.head(0), "holds no runs"),
        (RUNS.assign(makespan=[1, "soon", 1, 1, 1, 1]), "L3"),
        (RUNS.assign(makespan=[1, -1, 1, 1, 1, 1]), "the makespan of 'shop1' is negative"),
        (RUNS.assign(solver=None), "row 1 below the header: the solver has no name"),
        (RUNS.assign(objective="tardyness"), "did you mean 'tardiness'"),
        (RUNS.assign(objective="tardiness"), "there is no value"),
    ],
)
def test_bad_results_are_refused(tmp_path, runs, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_runs(saved(tmp_path, runs.to_csv(index=False)))


def test_best_known_values_are_found_by_name_and_fleet(tmp_path):
    text = "instance,vehicles,lower,upper\n007,2,90,96.5\n007,3,80,80\nft06,,,55\n"
    known = read_best_known(saved(tmp_path, text))
    runs = [run("007", vehicles=fleet) for fleet in (1, 2, 3)] + [run("ft06")]
    assert best_known_of(known, runs) == [None, 96.5, 80, 55]


def test_a_best_known_value_holds_for_its_own_aim_only(tmp_path, caplog):
    text = "instance,objective,upper\na,makespan,90\na,Tardiness,0\n"
    runs = [run("a", objective=aim) for aim in ("makespan", "tardiness", "flow-time")]
    assert best_known_of(read_best_known(saved(tmp_path, text)), runs) == [90, 0, None]
    assert caplog.messages == ["there is no best known value for a with this fleet and aim"]


@pytest.mark.parametrize(
    ("facts", "warning"),
    [
        ({"value": 79}, "search on a is below the known lower bound 80"),
        ({"value_bound": 91}, "the best known value 90 of a is below the proven lower bound 91"),
        ({"objective": "flow-time"}, "name no `objective` for a"),
    ],
)
def test_a_best_known_value_that_may_be_of_another_problem_is_flagged(
    tmp_path, caplog, facts, warning
):
    known = read_best_known(saved(tmp_path, "instance,lower,upper\na,80,90\n"))
    assert best_known_of(known, [run("a", **facts), run("a", **facts)]) == [90, 90]
    [message] = caplog.messages
    assert warning in message


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("", "lists no instance"),
        ("a,1,9,8", r"instance 'a': `lower` \(9\) is above `upper` \(8\)"),
        ("a,1,9,", "is missing"),
        ("a,1,-2,-1", "negative"),
        ("a,1.5,8,9", "whole number"),
        (",1,8,9", "has no name"),
        ("a,1,8,9\na,1,8,10", "listed twice"),
    ],
)
def test_bad_best_known_values_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_best_known(saved(tmp_path, f"instance,vehicles,lower,upper\n{rows}"))


def test_a_results_file_of_format_1_opens_and_its_columns_are_still_written():
    path = ROOT / "tests/stored/format-1/sweep.csv"
    assert set(path.read_text(encoding="utf-8").splitlines()[0].split(",")) <= set(COLUMNS)
    summary = summarise(read_runs(path))
    # Each is the mean of two replicates: at pror 0.25, 282 and 424 against 282 and 385.
    assert list(summary["makespan"]) == [353, 333.5, 372.5, 353]
    assert set(summary["size"]) == {"3×4×2"}
