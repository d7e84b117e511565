"""A campaign from a TOML file."""

import glob
import os
import tomllib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from malbp.examples import example, generate
from malbp.io import read
from malbp.io.files.decoding import decode, evident_encoding
from malbp.io.files.source import read_bytes
from malbp.io.overrides import Overrides
from malbp.io.saved.json_text import check_format, key_faults
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.study.campaign import own_method
from malbp.study.campaign.definition import Campaign, Contender, Instance

Keys = Mapping[str, str]  # each key, and what its value must be

_TYPES: dict[str, tuple[type, ...]] = {
    "text": (str,),
    "a number": (int, float),
    "a whole number": (int,),
    "a whole number or a list": (int, list),
    "a number or text": (int, float, str),
    "a number or a table": (int, float, dict),
    "text or a list": (str, list),
    "true or false": (bool,),
    "a list": (list,),
    "a table": (dict,),
}
_BUDGET = {"time_limit": "a number", "evaluations": "a whole number"}
_CAMPAIGN = {
    "format": "a whole number",
    "lines": "a list",
    "methods": "a list",
    "seeds": "a whole number or a list",
    **_BUDGET,
    "threads": "a whole number",
    "reference": "text",
    "reference_time_limit": "a number",
    "normalise": "true or false",
}
_OVERRIDES = {
    **dict.fromkeys(("cycle_time", "drift", "working_time"), "a number or text"),
    "stations": "a whole number",
    "max_workers": "a whole number or a list",
    "mix": "a table",
    **dict.fromkeys(("cycle_rule", "unit"), "text"),
    "sequence": "text or a list",
    "two_sided": "true or false",
    "demand": "a number or a table",
}
_READER = {**dict.fromkeys(("sheet", "encoding", "edges", "decimal"), "text"), "columns": "a table"}
_LINE = {"file": "text", "exclude": "text", "generate": "a table", "name": "text"}
_LINE |= _BUDGET | _OVERRIDES | _READER
_GENERATE = dict.fromkeys(("tasks", "seed", "products", "max_workers"), "a whole number")
_GENERATE |= {"stations": "a whole number", "cycle_time": "a number", "cycle_rule": "text"}
_METHOD = {"method": "text", "name": "text", "parameters": "a table", "exact": "true or false"}
_METHOD |= _BUDGET
_SYNONYMS = {"path": "file", "params": "parameters", "runs": "seeds", "algorithms": "methods"}


def read_campaign(
    path: str | os.PathLike[str], *, notify: Callable[[str], object] | None = None
) -> Campaign:
    """Read a campaign and its lines, and import the code that it names.

    Paths in it start from its own folder. `notify` hears what was used and ignored in each line.

    Raises
    ------
    InputError
        Naming each entry and key at fault.
    """
    source, folder, data = str(path), Path(path).parent, read_bytes(path)
    try:
        fields = tomllib.loads(decode(data, evident_encoding(data) or "utf-8", source))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", source) from None
    check_format(fields, source)
    faults = list(_faults(fields, _CAMPAIGN))
    builders: dict[str, Callable[[Any], list[Any]]] = {
        "lines": lambda entry: _instances(entry, folder, notify),
        "methods": lambda entry: [_contender(entry, folder)],
    }
    for key, build in builders.items():
        entries, fields[key] = fields.get(key), []
        for number, entry in enumerate(entries if isinstance(entries, list) else (), 1):
            try:
                fields[key] += build(entry)
            except InputError as error:
                place = f"{key}, entry {number}: " + (f"{error.source}: " if error.source else "")
                faults += [place + fault.message for fault in error.faults]
    if faults:
        raise InputError(faults, source)
    fields.pop("format", None)
    try:
        return Campaign(**fields)
    except InputError as error:
        raise InputError(error.faults, source) from None


def _contender(entry: Any, folder: Path) -> Contender:
    fields = _table(entry, "method", _METHOD)
    if (method := fields.pop("method", None)) is None:
        raise InputError('it needs a method, as in method = "ga-de"')
    return Contender(own_method.load(method, folder) if ":" in method else method, **fields)


def _instances(entry: Any, folder: Path, notify: Callable[[str], object] | None) -> list[Instance]:
    fields = _table(entry, "file", _LINE)
    if ("file" in fields) == ("generate" in fields):
        raise InputError('it needs either file = "line.json" or generate = { tasks = 9 }')
    overrides, budget = _chosen(fields, _OVERRIDES), _chosen(fields, _BUDGET)
    if isinstance(order := overrides.get("sequence"), str) and (folder / order).is_file():
        overrides["sequence"] = folder / order
    if "generate" in fields or fields["file"].startswith("example:"):
        name = fields.get("name", fields.get("file", "").removeprefix("example:"))
        return [Instance(_built_in(fields, overrides), name=name, **budget)]
    paths, options = _files(folder, fields), overrides | _chosen(fields, _READER)
    if "name" in fields and len(paths) > 1:
        raise InputError(f"one name cannot serve the {len(paths)} files of {fields['file']}")
    if "edges" in options and (folder / options["edges"]).is_file():  # or else it names a sheet
        options["edges"] = folder / options["edges"]
    return [
        Instance(read(path, **options, notify=notify), name=fields.get("name", path.stem), **budget)
        for path in paths
    ]


def _built_in(fields: Mapping[str, Any], overrides: dict[str, Any]) -> Line:
    if idle := [key for key in (*_READER, "exclude") if key in fields]:
        raise InputError(f"{idle[0]} is for files")
    if "file" in fields:
        line = example(fields["file"].removeprefix("example:"))
    elif "tasks" in (recipe := _table(fields["generate"], "", _GENERATE)):
        line = generate(**recipe)
    else:
        raise InputError("generate needs a number of tasks, as in generate = { tasks = 9 }")
    return Overrides(**overrides).applied_to(line, fields.get("file", ""))


def _files(folder: Path, fields: Mapping[str, Any]) -> list[Path]:
    pattern, exclude = fields["file"], fields.get("exclude")
    if (folder / pattern).exists() or glob.escape(pattern) == pattern:
        return [folder / pattern]
    # Path.glob refuses absolute patterns.
    matches = sorted(folder / name for name in glob.glob(pattern, root_dir=folder))  # noqa: PTH207
    if not (paths := [path for path in matches if not (exclude and path.match(exclude))]):
        raise InputError(f"no file matches {folder / pattern}")
    return paths


def _table(entry: Any, shorthand: str, keys: Keys) -> dict[str, Any]:
    """Return an entry as a checked table. Bare text is short for one of its keys."""
    fields = {shorthand: entry} if isinstance(entry, str) else entry
    if not isinstance(fields, dict):
        raise InputError(f"expected text or a table, not {entry!r:.40}")
    if faults := list(_faults(fields, keys)):
        raise InputError(faults)
    return dict(fields)


def _faults(fields: Mapping[str, Any], keys: Keys) -> Iterator[str]:
    # In TOML, a key below [[methods]] belongs to that method, however many blank lines part them.
    strays = [k for k in fields if k in _CAMPAIGN and k not in keys and keys is not _GENERATE]
    yield from (f"{key} belongs at the top of the file, above any [[...]]" for key in strays)
    synonyms = {word: key for word, key in _SYNONYMS.items() if key in keys}
    yield from key_faults({k: v for k, v in fields.items() if k not in strays}, keys, synonyms)
    for key, value in fields.items():
        if key in keys and type(value) not in _TYPES[keys[key]]:
            yield f"{key} must be {keys[key]}, not {value!r:.40}"


def _chosen(fields: Mapping[str, Any], keys: Keys) -> dict[str, Any]:
    return {key: fields[key] for key in keys if key in fields}
