"""Collections that cannot change, and that hash and pickle (`MappingProxyType` does neither)."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from malbp.problem.errors import InputError

Value = TypeVar("Value")


class FrozenMap(Mapping[str, Value]):
    """Values by name, in the order given."""

    def __init__(self, values: Mapping[str, Value]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return self._values == (other._values if isinstance(other, FrozenMap) else other)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


def as_tuple(items: Any, what: str) -> tuple[Any, ...]:
    # Text is iterable too, and would silently become one id per character.
    if isinstance(items, str | bytes | Mapping) or not hasattr(items, "__iter__"):
        raise InputError(f"{what} must be a list, not {items!r}")
    return tuple(items)
