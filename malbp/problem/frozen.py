"""Collections that cannot change, and that hash and pickle (`MappingProxyType` does neither)."""

from collections.abc import Iterator, Mapping
from typing import Any

from malbp.problem.errors import InputError


class FrozenNumbers(Mapping[str, float]):
    """Numbers by name, in the order given."""

    def __init__(self, numbers: Mapping[str, float]) -> None:
        self._numbers = dict(numbers)

    def __getitem__(self, name: str) -> float:
        return self._numbers[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __hash__(self) -> int:
        return hash(frozenset(self._numbers.items()))

    def __repr__(self) -> str:
        return repr(self._numbers)


def as_tuple(items: Any, what: str) -> tuple[Any, ...]:
    # Text is iterable too, and would silently become one id per character.
    if isinstance(items, str | bytes | Mapping) or not hasattr(items, "__iter__"):
        raise InputError(f"{what} must be a list, not {items!r}")
    return tuple(items)
