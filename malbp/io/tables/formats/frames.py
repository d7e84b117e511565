"""A data frame as rows for the table reader. No data frame library is imported."""

import re
from collections.abc import Collection, Sequence
from typing import Any, Protocol, runtime_checkable

from malbp.io.files.source import Rows
from malbp.problem.errors import InputError

_ZERO = re.compile(r"(?<![\w.])0(?!\d|\.\d*[1-9])")


@runtime_checkable
class Frame(Protocol):
    """A pandas or polars data frame."""

    @property
    def columns(self) -> Any: ...


def frame_rows(frame: Any) -> Rows:
    """Return the headers, then the rows. An index of pandas counts only if it has a name."""
    if not hasattr(frame, "itertuples"):
        if not hasattr(frame, "iter_rows"):
            raise InputError(f"give a pandas or polars data frame, not a {type(frame).__name__}")
        return [frame.columns, *frame.iter_rows()]
    levels = [number for number, name in enumerate(frame.index.names) if name is not None]
    columns = [frame.index.get_level_values(number) for number in levels]
    columns = [column for column in columns if column.name not in list(frame.columns)]
    columns += [column for _, column in frame.items()]
    return [[_header(column.name) for column in columns], *zip(*map(_cells, columns), strict=True)]


def task_rows(frame: Any, roles: Collection[str]) -> Rows:
    """Like `frame_rows`, with an unnamed index as the ids where no column holds them."""
    from malbp.io.tables.words import kinds_in

    rows = frame_rows(frame)
    kinds = [kinds_in(str(header)) for header in rows[0]]
    links = [n for n, own in enumerate(kinds) if own & {"predecessors", "successors", "before"}]
    others = [own for n, own in enumerate(kinds) if n not in links and "time" not in own]
    has_ids = "id" in roles or any(own & {"id", "task", "serial", "name"} for own in others)
    if has_ids or not hasattr(frame, "itertuples") or frame.index.names != [None]:
        return rows
    # pandas counts rows from 0 and people from 1, and a wrong guess would shift every arc.
    linked = [str(row[n]) for row in rows[1:] for n in links]
    has_arcs = links or {"predecessors", "successors"} & {*roles}
    if has_arcs and 0 in frame.index and not any(map(_ZERO.search, linked)):
        raise InputError(
            "no column holds the task ids. If they are the index, which starts at 0, name it: "
            "frame.rename_axis('id'); if not, add a column or give columns={'id': HEADER}",
            "table",
        )
    return frame_rows(frame.rename_axis("id"))


def _header(label: object) -> str:
    parts = label if isinstance(label, tuple) else (label,)  # a tuple, from a pivot
    return " ".join(map(str, parts)).strip()


def _cells(column: Any) -> Sequence[object]:
    # Through text, a float32 of 0.1 stays 0.1.
    narrow = str(column.dtype).lower() in ("float16", "float32")
    return [
        None if missing else float(str(value)) if narrow else value
        for value, missing in zip(column.array, column.isna(), strict=True)
    ]
