"""The values in a request, each checked as it is taken."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from malbp.problem.errors import InputError
from malbp.problem.limits import is_count

Json = dict[str, Any]


@dataclass(frozen=True)
class Bulk:
    """A large part of an answer that holds no message, and so need not be searched for options."""

    value: Any


class FieldError(InputError):
    """What is wrong with some fields of a form, each under its key."""

    def __init__(self, causes: Mapping[str, str], labels: Mapping[str, str]) -> None:
        super().__init__([f"{labels.get(key, key)}: " + cause for key, cause in causes.items()])
        self.causes = causes


class Fields:
    """A JSON object from the page. Anything missing or of the wrong kind is an `InputError`."""

    def __init__(self, values: Any) -> None:
        if not isinstance(values, dict):
            raise InputError("the request must be a JSON object")
        self.values: Json = values

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def flag(self, key: str) -> bool:
        return self.values.get(key) is True

    def text(self, key: str) -> str:
        if not _is_text(value := self.values.get(key)):
            raise InputError(f"the request's {key} must be text")
        return str(value)

    def texts(self, key: str) -> list[str]:
        values = self.values.get(key)
        if not isinstance(values, list) or not all(map(_is_text, values)):
            raise InputError(f"the request's {key} must be a list of texts")
        return values

    def one_of(self, key: str, options: Collection[str]) -> str:
        if (value := self.text(key)) not in options:
            raise InputError(f"there is no {key} {value!r:.60}")
        return value

    def whole(self, key: str, least: int, most: int) -> int:
        value: Any = self.values.get(key)
        if not is_count(value, least) or value > most:
            raise InputError(f"the {key} must be a whole number from {least} to {most:,}")
        return int(value)


def _is_text(value: Any) -> bool:
    """JSON can spell half of a surrogate pair, which no file can hold."""
    return isinstance(value, str) and value.encode(errors="replace").decode() == value
