"""Where compiled kernels are kept, and what happens where they cannot be."""

from functools import partial

import numba
import numpy as np
import platformdirs
import pytest
from platformdirs import user_cache_path

from jsmh.graph import cache
from jsmh.graph.kernel import inline, kernel
from tests.commands import finish, posix_only, python_process


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Move the package and the user's cache to empty folders."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path / "package")
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "user")
    monkeypatch.setattr(cache, "_folder", cache._folder.__wrapped__)
    return tmp_path


def double(number):
    return 2 * number


def run(function, argument=2):
    """Call a function as a new process would. Return its result, and whether it was on disk."""
    compiled = kernel(function)
    return compiled(argument), bool(compiled.stats.cache_hits)


def test_numbas_folder_is_used_and_each_signature_has_a_file_of_its_own(places):
    # With no index to share, two processes that save at once cannot mix their files up.
    numba.config.CACHE_DIR = str(places / "chosen")
    assert [run(double, 2), run(double, 0.25)] == [(4, False), (0.5, False)]
    assert len(list(places.glob("chosen/kernels/*"))) == 2
    assert [run(double, 0.25), run(double, 2)] == [(0.5, True), (4, True)]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-100], lambda data: data[:-100] + bytes(100)]
)
def test_a_damaged_file_is_compiled_again_and_replaced(places, damage):
    run(double)
    (file,) = places.glob("package/__pycache__/kernels/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(double), run(double)] == [(4, False), (4, True)]


def test_a_read_only_install_uses_the_users_cache(places):
    # A file in the folder's place stops even an administrator.
    (places / "package").touch()
    assert run(double) == (4, False)
    assert list(places.glob("user/kernels/double-*"))


@posix_only
def test_kernels_run_with_no_home_and_nowhere_to_keep_them(places, monkeypatch):
    (places / "package").touch()
    monkeypatch.chdir(places)
    monkeypatch.setattr(platformdirs, "user_cache_path", user_cache_path)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    assert [run(double), run(double)] == [(4, False), (4, False)]
    assert [path.name for path in places.iterdir()] == ["package"]


def test_two_processes_may_fill_one_cache_at_once(tmp_path):
    script = """
import sys
from jsmh.graph.kernel import kernel
double = kernel(lambda number: 2 * number)
print(sorted(double(eval(text)) for text in sys.argv[1:]), double.stats.cache_hits.total())
"""
    start = partial(python_process, "-c", script, env={"NUMBA_CACHE_DIR": str(tmp_path)})
    with start("2", "0.25") as one, start("0.25", "2") as other:
        assert [finish(process)[0][:8] for process in (one, other)] == ["[0.5, 4]"] * 2
    with start("2", "0.25") as later:
        assert finish(later)[0] == "[0.5, 4] 2\n"
    assert len(list(tmp_path.glob("kernels/*"))) == 2


def test_a_kernel_depends_on_what_it_uses_and_not_on_paths_or_comments(places):
    def caller(helper, constant, path):
        other = {"__name__": __name__, "STEP": constant}
        exec(compile(f"def helper(n): {helper}", path, "exec"), other)
        module = {"__name__": __name__, "helper": inline(other["helper"])}
        exec(compile("def caller(n): return helper(n)", path, "exec"), module)
        return module["caller"]

    assert run(caller("return n + STEP", 1, "here.py")) == (3, False)
    assert run(caller("return n + STEP  # a remark", 1, "there.py")) == (3, True)
    assert run(caller("return n - STEP", 1, "here.py")) == (1, False)
    assert run(caller("return n + STEP", 5, "here.py")) == (7, False)


def test_kernels_count_no_references_and_so_cannot_allocate(places):
    # The option that switches counting off is private to numba, so a release might ignore it.
    with pytest.raises(numba.NumbaError, match="NRT"):
        kernel(lambda size: np.empty(size).size)(3)
