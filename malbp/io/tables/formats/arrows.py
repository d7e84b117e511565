"""Arcs drawn as arrows in a text file: bare, as a Graphviz digraph, or as a Mermaid flowchart."""

import re
from collections.abc import Iterator
from itertools import pairwise

from malbp.io.tables.formats.sheet import Cell, Sheet, check_extent
from malbp.problem.errors import InputError

ARROW = re.compile(r"[-=]{1,3}>|→|⇒|➔|⟶")
_TOKEN = re.compile(
    r"""(?P<skipped>/\*.*?\*/|(?://|%%|^[ \t]*\#)[^\n]*|\[(?:"(?:[^"\\]|\\.)*"|[^]\["])*+\]
        |(?<=>)\|[^|\n]*\|)
    |(?P<quoted>"(?:[^"\\\n]|\\.)*")
    |(?P<arrow>[-=]{1,3}>|[→⇒➔⟶])
    |(?P<mark>[{};\n])
    |(?P<text>[^-="{};\n\[/%→⇒➔⟶]+|.)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_GRAPH = re.compile(r"(?im)^\s*(?:(?:strict\s+)?digraph\b|flowchart\b|graph\s+(?:TD|TB|LR|RL|BT))")


def has_arrows(text: str) -> bool:
    """Whether a text is a drawing of the graph, rather than a table with an arrow in a cell."""
    lines = [line for line in text[:100_000].splitlines() if line.strip()]
    drawn = sum(bool(ARROW.search(line)) for line in lines)
    return drawn > 0 and (2 * drawn >= len(lines) or bool(_GRAPH.search(text[:100_000])))


def arrow_sheet(text: str) -> Sheet:
    """Return a row for each arrow, with the tasks before it and those after it."""
    check_extent(text.count("\n"), 0, 0, "the file")
    rows: list[list[Cell]] = [["From", "To"]]
    lines = [1]
    for line, ends in _statements(text.replace("\r\n", "\n").replace("\r", "\n")):
        if len(ends) > 1 and not all(ends):
            raise InputError(f"line {line}: an arrow needs a task at each end")
        rows += [[first, second] for first, second in pairwise(ends)]
        lines += [line] * (len(ends) - 1)
        check_extent(len(rows), 0, 0, "the file")
    return Sheet(rows, lines=lines)


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each chain of arrows with its line. `a -> {b c}` has a list at its end."""
    graph = bool(_GRAPH.search(text[:100_000]))
    text = re.sub(r'(?m)^"([^"\n]*(?:>|→)[^"\n]*)"$', r"\1", text)  # as a spreadsheet saves a line
    listing = re.sub(r"\{([^{}>=]*)\}", lambda group: _as_list(group[1]), text)
    ends, line = [""], 1
    for token in _TOKEN.finditer(listing + "\n"):
        kind, content = token.lastgroup, token[0]
        if kind == "arrow":
            ends.append("")
        elif kind in ("quoted", "text") or (not graph and content.startswith("[")):
            ends[-1] += content
        elif kind == "mark" and (content != "\n" or not graph or ends[-1].strip()):
            yield line, [end.strip(" \t,") for end in ends]
            ends = [""]
        line += content.count("\n")


def _as_list(group: str) -> str:
    return ", ".join(re.findall(r'"[^"]*"|[^\s,;]+', group)) + "\n" * group.count("\n")
