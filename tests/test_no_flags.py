"""Below the command line, a text names a setting as an `Option`."""

import re
from pathlib import Path

import malbp

FLAG = re.compile(r"(?<![\w-])--[a-z{]")


def test_nothing_below_the_command_line_spells_a_flag():
    """Comments count too. CSS variables look like flags, so style sheets and scripts are apart."""
    package = Path(malbp.__file__).parent
    spelt = [
        f"{path.relative_to(package.parent)}: {row.strip()}"
        for folder in (package, package.parent / "models", package.parent / "heuristics")
        for path in folder.rglob("*")
        if path.suffix in (".py", ".html", ".toml") and package / "cli" not in path.parents
        for row in path.read_text(encoding="utf-8").splitlines()
        if FLAG.search(row.replace("var(--", ""))
    ]
    assert not spelt, "\n".join(spelt)
