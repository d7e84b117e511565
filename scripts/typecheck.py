"""Run mypy on the package laid out as it installs; mypy cannot follow the package-dir mapping."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "malbp"
        package.mkdir()
        for source in [*(ROOT / "malbp").iterdir(), ROOT / "models", ROOT / "heuristics"]:
            (package / source.name).symlink_to(source)
        mypy = [sys.executable, "-m", "mypy", "--config-file", str(ROOT / "pyproject.toml")]
        mypy += ["--cache-dir", str(ROOT / ".mypy_cache")]
        (Path(folder) / "scripts").symlink_to(ROOT / "scripts")
        return subprocess.run([*mypy, "malbp", "scripts"], cwd=folder, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
