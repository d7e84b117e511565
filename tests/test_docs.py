"""Runs the manual: each page's `sh` blocks in order, then its `python` blocks as one script.

- A `text` block shows output of the block above it: its lines in order, where `...` is any text.
- A block marked as in `csv day.csv` is saved under that name. JSON and TOML samples must parse.
- A command that is meant to fail stands alone in a block marked `sh exit=N`: zsh and cmd would pass
  a comment on as arguments.
- What a test must not run, such as an installation, stands in a `console` block.
"""

import importlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from itertools import pairwise

import pytest

from malbp.cli import main
from malbp.cli.group import COMMANDS
from malbp.solving import questions
from tests.cli.running import run
from tests.short_searches.sitecustomize import shortened
from tests.support import ROOT

PAGES = [*sorted((ROOT / "docs").glob("*.md")), ROOT / "README.md"]
NOT_FOR_A_TEST = re.compile(
    r"^\s*(pip|uvx?|pipx|git|dask|curl)\b|-m pip|scripts/|\bDATA\b", re.MULTILINE
)
MANUAL = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
PARSERS = {"json": json.loads, "toml": tomllib.loads}


def blocks(page):
    """Return each block's language, mark and code, and the output that is shown for it."""
    text = page.read_text(encoding="utf-8")
    found = re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    return [
        (*block, following[2] if following[0] == "text" else "")
        for block, following in pairwise([*found, ("",)])
    ]


def call(*command, status=0, short=True):
    env = os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    paths = [*[ROOT / "tests" / "short_searches"] * short, ROOT]
    env["PYTHONPATH"] = os.pathsep.join(map(str, paths))
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == status, f"{command[-1]}\n{done.stdout[-2000:]}{done.stderr[-2000:]}"
    return done.stderr + done.stdout


def run_block(block, status, short):
    """Run plain malbp commands in this process, which saves loading the solvers for each."""
    assert not NOT_FOR_A_TEST.search(block), f"this belongs in a console block:\n{block}"
    commands = [row for row in block.replace("\\\n", " ").splitlines() if row.split("#")[0].strip()]
    if all(re.fullmatch(r"malbp [^|&;<>$`*]*", command.split(" #")[0]) for command in commands):
        with pytest.MonkeyPatch.context() as patch:
            if short:
                patch.setattr(questions, "answer", shortened(questions.answer))
            words = (shlex.split(command, comments=True)[1:] for command in commands)
            return "".join(run(*arguments, status=status).output for arguments in words)
    if not (bash := shutil.which("bash")):
        pytest.skip("this page needs bash")
    return call(bash, "-e", "-c", block, status=status, short=short)


def assert_shown(shown, output):
    rows = (" ".join(row.split()) for row in output.splitlines())
    for wanted in shown.splitlines():
        parts = [re.escape(" ".join(part.split())) for part in wanted.split("...")]
        if any(parts):
            assert any(re.fullmatch(".*".join(parts), row) for row in rows), f"{wanted}\n\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_docs_examples_run(page, tmp_path, monkeypatch):
    """Every example works as written, for a reader who starts the page in an empty folder.

    A search is cut short, unless its output is shown.
    """
    monkeypatch.chdir(tmp_path)
    script = printed = ""
    for language, mark, code, shown in blocks(page):
        PARSERS.get(language, str)(code)
        if language == "sh":
            status = int(mark.removeprefix("exit=") or 0)
            assert_shown(shown, run_block(code, status, short=not shown))
        elif mark:
            (tmp_path / mark).write_text(code, encoding="utf-8")
        elif language == "python":
            script, printed = script + code, printed + shown
    if script:
        (tmp_path / "page.py").write_text(script, encoding="utf-8")
        assert_shown(printed, call(sys.executable, "page.py", short=not printed))


def test_output_that_a_page_shows_must_be_there_and_in_order():
    assert_shown("3 workers...\n...\n  1   46.81", "3 workers, proved\nmore\n1  46.81\n")
    for shown in ("4 workers...", "3 workers", "more\n3 workers..."):
        with pytest.raises(AssertionError):
            assert_shown(shown, "3 workers, proved\nmore\n")


@pytest.mark.parametrize("command", [name for name in COMMANDS if name not in ("gap", "bench")])
def test_docs_name_every_option(command):
    """The command-line page keeps up with the commands."""
    flags = {flag for option in main.get_command(None, command).params for flag in option.opts}
    assert {
        f for f in flags if f.startswith("--") and not re.search(rf"{f}(?![\w-])", MANUAL)
    } == set()


def test_docs_list_exactly_the_public_names():
    """The table of public names is each package's `__all__`, no more and no less."""
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(malbp[\w.]*)` \| (.*) \|$", page, re.MULTILINE)
    listed = {package: set(re.findall(r"`(\w+)`", names)) for package, names in rows}
    assert "malbp" in listed
    assert listed == {package: set(importlib.import_module(package).__all__) for package in listed}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_docs_links_lead_somewhere(page):
    """Each relative link names a file of the repository, and any anchor a heading."""
    links = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)", page.read_text(encoding="utf-8"))
    targets = [(page.parent / name if name else page, anchor) for name, anchor in links]
    assert [path for path, _ in targets if not path.exists()] == []
    assert [(path, a) for path, a in targets if a and a not in anchors(path)] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
