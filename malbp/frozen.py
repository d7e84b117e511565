"""A mapping that cannot change, and that hashes and pickles (`MappingProxyType` does neither)."""

from collections.abc import Iterator, Mapping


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
