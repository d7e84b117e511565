"""The package as users get it: from a wheel or a git URL, away from the checkout. No network."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from malbp.examples import example
from malbp.io import write_line
from tests.support import ROOT

HOMES = {"malbp": "malbp", "models": "malbp/models", "heuristics": "malbp/heuristics"}
SOLVE = ["solve", "example:cab", "--json", "-"]
COMPILED = ["--method", "ga-de", "--evaluations", "500"]  # the kernels that compile soonest
UNCOMPILED = ["--method", "cpsat", "--goal", "workers"]

# -S leaves out site-packages' hooks, and with them an editable install of this checkout.
LAUNCH = """
import runpy, sys
installed, *libraries = sys.argv.pop(1).split("|")
sys.path += [installed, *libraries]
{prelude}
import malbp
assert malbp.__file__.startswith(installed), malbp.__file__
runpy.run_module("malbp", run_name="__main__")
"""

# Permissions do not bind root, and differ on Windows, so the refusal is made here.
READ_ONLY = """
import os
import re
def refuse_writing(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if event == "os.mkdir" or (writes and isinstance(arguments[0], (str, bytes, os.PathLike))):
        raise PermissionError(30, "Read-only file system")
sys.addaudithook(refuse_writing)
"""


def call(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def pip(action, *arguments):
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    if importlib.util.find_spec("pip") is None:
        pytest.skip("this environment has no pip")
    call(sys.executable, "-m", "pip", action, *offline, *arguments)


def run_installed(installed, folder, *arguments, prelude="", env=None):
    """Run the installed package in `folder`, which is first on the path, as for `python -m`."""
    libraries = [sysconfig.get_path(kind) for kind in ("purelib", "platlib")]
    paths = "|".join([str(installed), *libraries])
    script = LAUNCH.format(prelude=prelude)
    return call(
        sys.executable,
        "-S",
        "-c",
        script,
        paths,
        *arguments,
        cwd=folder,
        env=os.environ | (env or {}),
    )


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the checkout, so that building leaves nothing in it."""
    folder = tmp_path_factory.mktemp("source")
    for name in HOMES:
        shutil.copytree(
            ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip("wheel", "--wheel-dir", folder, source)
    return next(folder.glob("malbp-*.whl"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    pip("install", "--no-compile", "--target", folder, wheel)
    return folder


def test_wheel_holds_every_module_and_data_file(source, wheel):
    """Each source file is there under its installed name, and nothing else is at the top."""
    expected = {
        f"{home}/{path.relative_to(source / name).as_posix()}"
        for name, home in HOMES.items()
        for path in (source / name).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == expected


def test_wheel_runs_beside_a_users_own_models(installed, tmp_path):
    """Files named like our source folders are not imported; tables, pages and workbooks work."""
    for name in ("models", "heuristics"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the wrong module was imported')")
    run_installed(installed, tmp_path, "example", "cab", "--csv", "cab.csv")
    files = ["--html", "r.html", "--xlsx", "r.xlsx"]
    done = run_installed(installed, tmp_path, "solve", "cab.csv", *UNCOMPILED, *files)
    assert "Status: optimal" in done.stdout
    assert (tmp_path / "r.html").stat().st_size
    assert list(installed.glob("*/malbp")) + list(installed.glob("*/malbp.exe"))


def test_wheel_runs_with_nothing_writable(installed, tmp_path):
    """With no place for a cache it compiles in memory, and says so."""
    done = run_installed(
        installed,
        tmp_path,
        *SOLVE,
        *COMPILED,
        prelude=READ_ONLY,
        env={"MALBP_CACHE_DIR": str(tmp_path / "cache")},
    )
    assert json.loads(done.stdout)["plans"]
    assert "Compiling" in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_git_url_installs_and_runs(source, tmp_path):
    """What git tracks is enough: the ignore file hides nothing that the package needs."""
    repository, target = tmp_path / "repository", tmp_path / "target"
    shutil.copytree(source, repository, ignore=shutil.ignore_patterns("build", "*.egg-info"))
    shutil.copy(ROOT / ".gitignore", repository)
    author = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "-c",
        "commit.gpgsign=false",
    ]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-verify", "-m", "Test"]):
        call("git", *command, cwd=repository)
    pip("install", "--no-compile", "--target", target, f"git+{repository.as_uri()}")
    done = run_installed(target, tmp_path, *SOLVE, *UNCOMPILED, "--html", "r.html")
    assert json.loads(done.stdout)["plans"]


# With no network, the libraries come from this environment, and so do pip and pytest.
STAND_INS = {
    "python3": f'exec "{sys.executable}" "$@" --without-pip',
    "py": 'exec .venv/bin/python "$@"',
    ".venv/bin/pip": 'exec .venv/bin/python -m pip "$@"',
    ".venv/bin/pytest": 'exec .venv/bin/python -P -m pytest "$@" --noconftest tests/problem',
}


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_readme_commands_run_in_the_checkout(source, tmp_path):
    """There `python -m malbp` finds the source folder first, whatever has been installed."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    checkout = shutil.copytree(source, tmp_path / "malbp", ignore=shutil.ignore_patterns("build"))
    shutil.copytree(ROOT / "tests", checkout / "tests")
    (checkout / ".venv" / "bin").mkdir(parents=True)
    for name, command in STAND_INS.items():
        (checkout / name).write_text(f"#!/bin/sh\n{command}\n")
        (checkout / name).chmod(0o755)
    write_line(example("frame226"), checkout / "tasks.xlsx")
    libraries = [path for path in sys.path if path.endswith("-packages")]
    env = os.environ | {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0"}
    env["PIP_COMPILE"] = "0"
    env["PYTHONPATH"] = os.pathsep.join(libraries)
    env["PATH"] = f"{checkout}:{checkout / '.venv' / 'bin'}:{os.environ['PATH']}"
    blocks = re.findall(r"^```(?:console|sh)\n(.*?)^```", readme, re.MULTILINE | re.DOTALL)
    commands = "".join(blocks).splitlines() + re.findall(r"`(malbp \w+ [^`]+)`", readme)
    assert any("-m malbp solve" in command for command in commands)
    for command in filter(None, commands):
        if "malbp app" not in command:  # it serves until it is stopped, and has its own tests
            shortened = command.replace("malbp solve", "malbp solve --goal workers --time-limit 1")
            call("sh", "-c", shortened, cwd=checkout, env=env)
    assert (checkout / "plan.html").stat().st_size
    script = "".join(re.findall(r"^```python\n(.*?)^```", readme, re.MULTILINE | re.DOTALL))
    printed = call(checkout / "py", "-c", script, cwd=checkout, env=env).stdout
    assert all(said in printed for said in re.findall(r"^print.*  # ([\w ]+\d)$", script, re.M))
