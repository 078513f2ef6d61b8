"""The manual's examples run, page by page in an empty folder, and its links lead somewhere."""

import re
import shlex
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.commands import ROOT, finish, jsmh, python_process

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_commands(block):
    for line in block.replace("\\\n", " ").splitlines():
        match shlex.split(line, comments=True):
            case []:
                pass
            case ["jsmh", *arguments]:
                jsmh(*arguments)
            case ["python", *arguments]:
                with python_process(*arguments) as process:
                    finish(process)
            case _:
                pytest.fail(f"only jsmh and python run on every system: {line}")


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch, no_workers):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {"__name__": "__main__"}
    for language, title, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(block, encoding="utf-8")
            if language == "python":  # another page may have had a module of this name
                sys.modules.pop(Path(title).stem, None)
        elif language == "python":
            exec(compile(block, f"an example in {page.name}", "exec"), names)
        elif language == "sh":
            run_commands(block)


@each_page
def test_relative_links_resolve(page):
    broken = []
    for path, anchor in LINK.findall(prose(page)):
        target = page.parent / unquote(path) if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((path, anchor))
    assert not broken
