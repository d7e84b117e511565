"""Runs the manual: each page's `sh` blocks in order, then its `python` blocks as one script.

A command that is meant to fail stands alone in a block marked `sh exit=N`: zsh and cmd would pass
a comment on as arguments. What a test must not run, such as an installation, stands in a `console`
block.
"""

import importlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig

import pytest

import malbp.solving.questions
from malbp.cli import main
from malbp.cli.group import COMMANDS
from tests.cli.running import run
from tests.short_searches.sitecustomize import shortened
from tests.support import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
STATUS = re.compile(r"^(.*?) +# exit status (\d+).*$", re.MULTILINE)
NOT_FOR_A_TEST = re.compile(
    r"^\s*(pip|uvx?|pipx|git|dask|curl)\b|-m pip|scripts/|\bDATA\b", re.MULTILINE
)
MANUAL = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    found = re.findall(
        rf"^```{language}(?: exit=(\d))?\n(.*?)^```$", text, re.MULTILINE | re.DOTALL
    )
    return [f"{code.rstrip()} # exit status {status}" if status else code for status, code in found]


def call(*command):
    scripts = sysconfig.get_path("scripts")
    env = os.environ | {
        "PATH": scripts + os.pathsep + os.environ["PATH"],
        "PYTHONPATH": str(ROOT / "tests" / "short_searches"),
    }
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout[-2000:]}{done.stderr[-2000:]}"


def run_block(block):
    """Run plain malbp commands in this process, which saves loading the solvers for each."""
    assert not NOT_FOR_A_TEST.search(block), f"this belongs in a console block:\n{block}"
    commands = [row for row in block.replace("\\\n", " ").splitlines() if row.split("#")[0].strip()]
    if all(re.fullmatch(r"malbp [^|&;<>$`*]*", command.split(" #")[0]) for command in commands):
        for command in commands:
            status = STATUS.match(command)
            run(*shlex.split(command, comments=True)[1:], status=int(status[2]) if status else 0)
    elif bash := shutil.which("bash"):
        script = STATUS.sub(
            r"status=0; \1 || status=$?; test $status = \2", block.replace("\\\n", " ")
        )
        call(bash, "-e", "-c", script)
    else:
        pytest.skip("this page needs bash")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name
)
def test_docs_examples_run(page, tmp_path, monkeypatch):
    """Every example works as written, for a reader who starts the page in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        malbp.solving.questions, "answer", shortened(malbp.solving.questions.answer)
    )
    for block in blocks(page, "sh"):
        run_block(block)
    if script := "\n".join(blocks(page, "python")):
        (tmp_path / "page.py").write_text(script, encoding="utf-8")
        call(sys.executable, "page.py")


@pytest.mark.parametrize("command", [name for name in COMMANDS if name not in ("gap", "bench")])
def test_docs_name_every_option(command):
    """The command-line page keeps up with the commands."""
    flags = {flag for option in main.get_command(None, command).params for flag in option.opts}
    assert {
        f for f in flags if f.startswith("--") and not re.search(rf"{f}(?![\w-])", MANUAL)
    } == set()


def test_docs_list_exactly_the_public_names():
    """The table of public names is each package's `__all__`, no more and no less."""
    rows = re.findall(r"^\| `(malbp[\w.]*)` \| (.*) \|$", MANUAL, re.MULTILINE)
    listed = {package: set(re.findall(r"`(\w+)`", names)) for package, names in rows}
    assert "malbp" in listed
    assert listed == {package: set(importlib.import_module(package).__all__) for package in listed}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "README.md"], ids=lambda page: page.name)
def test_docs_links_lead_somewhere(page):
    """Each relative link names a file of the repository, and any anchor a heading."""
    links = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)", page.read_text(encoding="utf-8"))
    targets = [(page.parent / name if name else page, anchor) for name, anchor in links]
    assert [path for path, _ in targets if not path.exists()] == []
    assert [(path, a) for path, a in targets if a and a not in anchors(path)] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
