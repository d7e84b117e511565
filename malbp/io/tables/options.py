"""The user's answers to what a table leaves open."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from malbp.io.files.source import Rows


@dataclass(frozen=True)
class Stations:
    """What a line says of its stations. `elsewhere` if the line is another table than the plan."""

    count: int | None = None
    names: Sequence[str] = ()
    elsewhere: bool = False
    saved: bool = False  # the plan was written for this very line, so no other label is one


@dataclass(frozen=True)
class TableOptions:
    """Keywords of `malbp.read`, which describes them."""

    sheet: str | None = None
    columns: Mapping[str, str | Sequence[str]] | None = None
    encoding: str | None = None
    edges: str | os.PathLike[str] | Rows | None = None
    decimal: str | None = None
    two_sided: bool = False  # so a column of left and right is the side
    has_mix: bool = False  # so several columns of times are products
    has_book: bool = False  # so a column of options says which orders need each task
    limited: Sequence[str] = ()  # amounts that have a limit, so that their columns count
    stations: Stations = field(default_factory=Stations)  # for the cells of a plan

    @property
    def need_a_table(self) -> bool:
        given = (self.sheet, self.columns or None, self.edges, self.decimal)
        return any(option is not None for option in given)
