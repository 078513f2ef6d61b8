"""The command line as a whole, in real processes."""

import sys
from pathlib import Path

import pytest

from jsmh import __version__
from jsmh.cli import COMMANDS, _log_to_stderr
from jsmh.cli.options import command_line
from jsmh.solvers.compiling import _announce_compiling
from tests.commands import finish, jsmh, jsmh_process, python_process, read_rows

CHINESE_SHOP = "{machines: [车床], jobs: [{name: 轴, operations: [{车床: 3}]}]}"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_four_commands_in_an_empty_folder():
    for command in (
        "generate --replicates 1",
        "solve --iterations 100",
        "sweep --pror 0:1 --replicates 1",
        "plot",
    ):
        with jsmh_process(*command.split()) as process:
            finish(process)
    # Five sizes and three solvers, and in the sweep eleven values of pror.
    assert len(list(Path("instances").iterdir())) == 5
    assert len(read_rows("results/solve.csv")) == 5 * 3
    assert (
        len(read_rows("results/sweep.csv")) == len(read_rows("results/summary.csv")) == 5 * 3 * 11
    )
    assert list(Path("results").glob("*.png"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example(command):
    assert f"  jsmh {command}" in jsmh(command, "--help").stdout.partition("Example")[2]


def test_help_imports_nothing_heavy():
    script = (
        "import sys; from jsmh.cli import main\n"
        "main(['--help'], standalone_mode=False)\n"
        "print({'numpy', 'pydantic', 'yaml', 'tqdm'} & {*sys.modules})"
    )
    with python_process("-c", script) as process:
        assert finish(process)[0].endswith("set()\n")


def test_version():
    assert jsmh("--version").stdout == f"jsmh {__version__}\n"


def test_a_misspelt_command_gets_a_hint():
    assert "did you mean 'solve'" in jsmh("slove", status=2).stderr


def test_the_notice_of_compiling_is_no_warning(capsys):
    with _log_to_stderr():
        _announce_compiling.__wrapped__()
    assert capsys.readouterr().err.startswith("Compiling")


def test_the_notice_of_compiling_is_shown_where_logging_is_not_set_up():
    script = "from jsmh.solvers.compiling import _announce_compiling; _announce_compiling()"
    with python_process("-c", script) as process:
        assert finish(process)[1].startswith("Compiling")


@pytest.mark.parametrize(
    ("platform", "quoted"), [("linux", r"'my shops\a.yaml'"), ("win32", r'"my shops\a.yaml"')]
)
def test_the_command_is_recorded_as_the_platform_quotes_it(monkeypatch, platform, quoted):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["jsmh", "solve", r"my shops\a.yaml"])
        patch.setattr(sys, "platform", platform)
        assert command_line() == f"jsmh solve {quoted}"


def test_a_console_without_chinese_gets_escapes():
    Path("shop.yaml").write_text(CHINESE_SHOP, encoding="utf-8")
    flags = "--solver", "msbh"
    with jsmh_process("solve", "shop.yaml", *flags, env={"PYTHONIOENCODING": "cp1252"}) as solve:
        assert r"\u8f66\u5e8a" in finish(solve)[0]


def test_a_closed_pipe_loses_no_file_and_shows_no_traceback():
    Path("shop.yaml").write_text(CHINESE_SHOP, encoding="utf-8")
    with jsmh_process("solve", "shop.yaml", "--solver", "msbh", "--schedule", "plan.json") as solve:
        solve.stdout.close()
        assert solve.stderr.read() == ""
    assert Path("plan.json").exists()
