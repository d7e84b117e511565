"""Run mypy and import-linter, neither of which can follow the package-dir mapping.

So they get a copy of the package, laid out as it installs.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LINT_IMPORTS = "from importlinter.cli import lint_imports_command; lint_imports_command()"
HOMES = {
    "malbp": "malbp",
    "models": "malbp/models",
    "heuristics": "malbp/heuristics",
    "scripts": "scripts",
}


def main() -> int:
    mypy = [sys.executable, "-m", "mypy", "--cache-dir", str(ROOT / ".mypy_cache")]
    linter = [sys.executable, "-c", LINT_IMPORTS, "--no-cache", "--no-logo"]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(ROOT / "pyproject.toml", folder)
        for source, home in HOMES.items():
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / source, Path(folder, home), ignore=ignored)
        commands = ([*mypy, "malbp", "scripts"], linter)
        return max(subprocess.call(command, cwd=folder) for command in commands)


if __name__ == "__main__":
    sys.exit(main())
