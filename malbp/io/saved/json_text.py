"""Strict JSON in and out, and the checks that every JSON format of ours shares."""

import difflib
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from malbp.io.files.decoding import decode, evident_encoding
from malbp.problem.errors import InputError

FORMAT = 1
NEWEST_FORMAT = 3  # a file says the oldest format that holds it, so that no rule is ever ignored
_WIDTH = 100
# Parsed, a list takes 20 times the bytes that it does in the file. These hold a front of a
# thousand plans of the largest line, and keep any file to about a gigabyte.
_MOST_PARTS = (("lists", b"[", 3_000_000), ("objects", b"{", 500_000), ("values", b",", 12_000_000))
_SURROGATE = re.compile("[\ud800-\udfff]")


class _Repeating(dict[str, Any]):
    """An object in which some keys came twice; `json` alone would keep the last in silence."""

    repeated: list[str]


def parse(data: bytes, source: str, encoding: str | None = None) -> Any:
    """Return a file's JSON value. Repeated keys are kept for `repeated_keys` to report."""
    _check_extent(data, source)
    text = decode(data, encoding or evident_encoding(data) or "utf-8", source)
    # macOS stores an accent apart from its letter, which would make two ids of one.
    text = unicodedata.normalize("NFC", text)
    try:
        value = json.loads(text, object_pairs_hook=_object)
        if re.search(r"\\u[dD]", text) and _SURROGATE.search(json.dumps(value, ensure_ascii=False)):
            raise InputError(r"a \u escape holds half of a character", source)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {_cause(error)}", source) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", source) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits", source) from None
    return value


def dumps(value: Any) -> str:
    """Return strict JSON with one task or plan a row, which suits both eyes and `diff`."""
    return _layout(value, "") + "\n"


def check_format(fields: Mapping[str, Any], source: str, newest: int = FORMAT) -> None:
    """Refuse a file that a later version wrote, before misreading it."""
    number = fields.get("format")
    if number is None or (number in range(FORMAT, newest + 1) and not isinstance(number, bool)):
        return
    if isinstance(number, int | float) and number > newest:
        raise InputError(
            f"this file has format {number}, and this malbp reads up to format {newest}; "
            "upgrade malbp",
            source,
        )
    known = " or ".join(map(str, range(FORMAT, newest + 1)))
    raise InputError(f"format must be {known}, not {number!r:.40}", source)


def repeated_keys(value: Any) -> list[str]:
    """Return a message for each key that one parsed object gave twice."""
    keys = value.repeated if isinstance(value, _Repeating) else []
    return [f"the key {key!r} is given twice" for key in keys]


def refuse_repeated_keys(value: Any, source: str) -> None:
    """Raise if any object inside a parsed value gave a key twice."""
    faults, pending = [], [("", value)]
    while pending:
        place, item = pending.pop()
        faults += [f"{place.lstrip('.') or 'top level'}: {m}" for m in repeated_keys(item)]
        if isinstance(item, dict):
            pending += [(f"{place}.{k}", v) for k, v in item.items() if isinstance(v, dict | list)]
        elif isinstance(item, list):
            pending += [(f"{place}[{n}]", v) for n, v in enumerate(item) if isinstance(v, dict)]
    if faults:
        raise InputError(faults, source)


def key_faults(
    fields: Mapping[str, Any], known: Collection[str], synonyms: Mapping[str, str]
) -> Iterator[str]:
    """Yield a message for each repeated key, and for each unknown one with the likely intent."""
    yield from repeated_keys(fields)
    for key in fields:
        if key not in known:
            meant = meant_key(key, known, synonyms)
            advice = f"did you mean {meant!r}?" if meant else f"the keys are {', '.join(known)}"
            yield f"unknown key {key!r:.60}; {advice}"


def meant_key(key: str, known: Collection[str], synonyms: Mapping[str, str]) -> str | None:
    """Return the known key that this one is a slip or another word for."""
    folded = str(key)[:60].strip().lower()
    close = difflib.get_close_matches(folded, [*known, *synonyms], n=1)
    return synonyms.get(close[0], close[0]) if close else None


def _check_extent(data: bytes, source: str) -> None:
    """Count before parsing. Marks inside text are counted too, which is no harm at these sizes."""
    for what, mark, limit in _MOST_PARTS:
        if data.count(mark) > limit:
            raise InputError(f"the JSON holds more than the limit of {limit:,} {what}", source)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) == len(pairs):
        return fields
    marked = _Repeating(fields)
    marked.repeated = [key for key, count in Counter(k for k, _ in pairs).items() if count > 1]
    return marked


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not rest:
        return "the file ends too early"
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments"
    if before.endswith(",") and rest[0] in "]}":
        return f"remove the comma before {rest[0]}"
    if rest[0] in "'“”‘’":
        return 'text needs straight double quotes (")'
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {rest[:20]!r}"


def _layout(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and (not indent or len(_flat(value)) > _WIDTH):
        rows = [f"{inner}{_flat(str(k))}: {_layout(v, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _flat(item) for item in value) + f"\n{indent}]"
    return _flat(value)


def _flat(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, allow_nan=False)
    # Escapes carry through `parse` what it would otherwise compose.
    return text if unicodedata.is_normalized("NFC", text) else json.dumps(value)
