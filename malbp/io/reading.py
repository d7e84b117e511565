"""Reading lines, results and plans, whatever kind of file holds them."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from malbp.errors import InputError
from malbp.io import json_text
from malbp.io.benchmark_formats import draft_from_alb, draft_from_in2
from malbp.io.decoding import decode, evident_encoding
from malbp.io.line_json import draft_from_json
from malbp.io.plan_json import plans_from_json
from malbp.io.result_json import result_from_json
from malbp.io.source import read_bytes
from malbp.line import CycleRule, Line
from malbp.plan import Plan
from malbp.result import Result


def read(
    path: str | os.PathLike[str],
    *,
    cycle_time: float | None = None,
    stations: int | None = None,
    max_workers: int | Sequence[int] | None = None,
    mix: Mapping[str, float] | None = None,
    cycle_rule: CycleRule | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    encoding: str | None = None,
    edges: str | os.PathLike[str] | None = None,
    decimal: str | None = None,
    notify: Callable[[str], object] | None = None,
) -> Line:
    """Read a line."""
    data, source, suffix = read_bytes(path), str(path), Path(path).suffix.lower()
    if suffix == ".json":
        draft = draft_from_json(json_text.parse(data, source, encoding), source)
    elif suffix in (".in2", ".alb"):
        text = decode(data, encoding or evident_encoding(data) or "latin-1", source)
        draft = (draft_from_in2 if suffix == ".in2" else draft_from_alb)(text, source)
        draft.settings["name"] = Path(path).stem
    else:
        raise InputError("give a .json, .IN2 or .alb file", source)
    draft.override(
        mix,
        cycle_time=cycle_time,
        stations=stations,
        max_workers=max_workers,
        cycle_rule=cycle_rule,
    )
    return draft.build(notify)


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read a result."""
    return result_from_json(json_text.parse(read_bytes(path), str(path)), str(path))


def read_plans(path: str | os.PathLike[str]) -> tuple[Plan, ...]:
    """Read plans."""
    return plans_from_json(json_text.parse(read_bytes(path), str(path)), str(path))
