"""How names are written in cells, so that reading gives back exactly the same text."""

import re
from collections import Counter
from functools import lru_cache

from malbp.io.tables.formats.sheet import quoted, tidy
from malbp.io.tables.plan.people import is_no_worker, is_post
from malbp.io.tables.plan.stations import label_key
from malbp.io.tables.words import kinds_in, meanings
from malbp.problem.line import Line

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def for_display(text: str) -> str:
    """Replace what a workbook's XML cannot hold, in text that need not read back exactly."""
    return _NOT_IN_XML.sub("\ufffd", text)


def spell_text(text: str) -> str:
    """Quote text that reading would trim or change."""
    plain = text.isprintable() and (tidy(text) or "") == text and not text.startswith('"')
    if plain and not re.search(r"_x[0-9A-Fa-f]{4}_|x005F_|^<r>|^\(continued on", text):
        return text
    # Workbooks use these spellings for their own escapes.
    return re.sub(r'^"<', r'"\\u003c', quoted(text).replace("_", r"\u005f"))


def spell_product(name: str) -> str:
    return _in_quotes(name) if "total" in kinds_in(name) else spell_text(name)


def spell_id(task_id: str) -> str:
    """Quote an id that would read as a list, a number to tidy, or the label of a total."""
    simple = re.fullmatch(r"[^\W_][\w./ -]*", task_id) and not re.fullmatch(r"\d+\.0+", task_id)
    labels = kinds_in(task_id) & {"total", "demand", "repeat", "average", "partial", "task"}
    harmless = any(map(str.isdigit, task_id)) and " " not in task_id and "total" not in labels
    plain = simple and (harmless or not (labels or meanings(task_id)))
    return spell_text(task_id) if plain else _in_quotes(task_id)


def spell_item(name: str) -> str:
    """Quote a product, trait, value or zone that would not read as one item of a list."""
    simple = re.fullmatch(r"[^\W\d_][\w -]*", name) and name.casefold() != "level"
    return spell_text(name) if simple and "none" not in meanings(name) else _in_quotes(name)


def spell_station(line: Line, station: int) -> str | int:
    """Return a station's label as a cell, or its position if the line has no labels."""
    if not line.station_names:
        return station
    if station > len(line.station_names):
        return f"#{station}"
    name = line.station_names[station - 1]
    has_twin = _label_keys(tuple(line.station_names))[label_key(name)] > 1
    return _in_quotes(name) if has_twin else spell_label(name)


def spell_label(name: str) -> str:
    simple = re.fullmatch(r"[^\W\d_]\w*(?:[ -]\w+)*|[1-9][0-9]{0,8}", name)
    plain = simple and not meanings(name) and "total" not in kinds_in(name)
    return spell_text(name) if plain else _in_quotes(name)


def spell_worker(name: str | None, number: int | None) -> str | int | None:
    """Return a person's name as a cell, or the worker's number if they have none."""
    if name is None:
        return number
    simple = re.fullmatch(r"[^\W\d_][\w.']*(?:[ -][\w.']+)*", name) and not is_post(name)
    plain = simple and not any(map(meanings, [name, *name.split()])) and not is_no_worker(name)
    return spell_text(name) if plain else _in_quotes(name)


@lru_cache(maxsize=1)
def _label_keys(names: tuple[str, ...]) -> Counter[str]:
    return Counter(map(label_key, names))


def _in_quotes(text: str) -> str:
    shown = spell_text(text)
    return shown if shown != text else quoted(text)
