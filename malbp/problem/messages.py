"""Text that names settings as data, for each front end to word as a flag, a keyword or a button."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from malbp.problem.rounding import figure


class Option(NamedTuple):
    """A setting, by its keyword in Python, and the value that is advised, if there is one."""

    setting: str
    value: object = None


class Placeholder(str):
    """Stands in an option for a value of the user's own, such as HEADER."""

    __repr__ = str.__str__


class _IfOffered(NamedTuple):
    clause: "Message"
    otherwise: str


class Figures(NamedTuple):
    """What a user can tell their line by. `work` is by product, in `unit`."""

    tasks: int
    arcs: int
    work: Mapping[str, float]
    unit: str

    def __str__(self) -> str:
        work = [f"{figure(time)} {self.unit}".strip() for time in self.work.values()]
        if len(work) > 1:
            work = [f"{time} for {product}" for time, product in zip(work, self.work, strict=True)]
        tasks, arcs = count(self.tasks, "task"), count(self.arcs, "precedence arc")
        return f"{tasks}, {arcs}, total work {', '.join(work)}"


class Advice(NamedTuple):
    """Options to read a file with, all at once, in a `case` such as "if it counts workers".

    `gives` is the line that they were found to lead to, or `None` if there was no time to try.
    """

    case: str
    options: tuple[Option, ...]
    gives: Figures | None = None
    changes: bool = True  # whether those figures differ from the present ones
    hunch: bool = False  # nothing points to it, so it is not mentioned unless it works


Part = str | Option | _IfOffered | Advice
Wording = Callable[[Option], str]  # empty for an option that the front end does not offer

_NO_KEYWORDS = {
    "simulate": "malbp.simulate",
    "check": "malbp.evaluate",
    "json": "malbp.io.write_result",
    "all": "",
    "write_sequence": "",
}


def as_keyword(option: Option) -> str:
    """Word an option for a caller in Python."""
    setting, value = option
    return _NO_KEYWORDS.get(setting, f"{setting}=" if value is None else f"{setting}={value!r}")


class Message(str):
    """Text in which some parts are options. As a plain string, it words them as keywords.

    Adding and `joined` keep the parts. An f-string does not, and so leaves the keywords.
    """

    parts: tuple[Part, ...]

    def __new__(cls, *parts: Part) -> "Message":
        flat = tuple(part for whole in parts for part in getattr(whole, "parts", (whole,)))
        message = super().__new__(cls, "".join(_spelt(part, as_keyword) for part in flat))
        message.parts = flat
        return message

    def __reduce__(self) -> tuple[type, tuple[Part, ...]]:
        return Message, self.parts

    def __add__(self, other: str) -> "Message":
        return Message(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message(other, self)


def joined(separator: str, parts: Iterable[str | Option]) -> Message:
    """`separator.join`, for parts that may hold options."""
    return Message(*[piece for part in parts for piece in (separator, part)][1:])


def if_offered(*parts: str | Option, otherwise: str = "") -> Message:
    """Return advice that a front end gives only if it has every option in it."""
    return Message(_IfOffered(Message(*parts), otherwise))


def advise(case: str, *options: Option | str, hunch: bool = False) -> Message:
    """Return a clause to end a reader's message with. It is tried before anyone sees it."""
    return Message(Advice(case, tuple(options_in(Message(*options))), hunch=hunch))


def advice_in(text: str) -> list[Advice]:
    return [part for part in getattr(text, "parts", ()) if isinstance(part, Advice)]


def without_advice(text: str) -> Message:
    """Return a message for a front end that shows its advice apart, as buttons."""
    return Message(*(part for part in Message(text).parts if not isinstance(part, Advice)))


def message_of(error: Exception) -> str:
    """`str(error)`, with the options that it names kept as data."""
    message = getattr(error, "message", error.args[0] if len(error.args) == 1 else None)
    return message if isinstance(message, Message) else str(error)


def options_in(text: str) -> list[Option]:
    options = []
    for part in getattr(text, "parts", ()):
        if isinstance(part, Option):
            options.append(part)
        elif isinstance(part, Advice):
            options += part.options
        elif isinstance(part, _IfOffered):
            options += options_in(part.clause)
    return options


def column_roles(option: Option) -> list[tuple[str, str]]:
    """Return each role and header that a `columns` option names."""
    roles = option.value if isinstance(option.value, dict) else {}
    return [
        (role, header)
        for role, headers in roles.items()
        for header in (headers if isinstance(headers, list) else [headers])
    ]


def worded(text: str, wording: Wording) -> str:
    """Return text as a front end says it. What is not an option stays as it is."""
    if not isinstance(text, Message):
        return text
    return "".join(_spelt(part, wording) for part in text.parts)


def worded_throughout(value: Any, wording: Wording) -> Any:
    """Return values that are bound for JSON, with each message among them worded."""
    if isinstance(value, dict):
        return {key: worded_throughout(item, wording) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [worded_throughout(item, wording) for item in value]
    return worded(value, wording)


def count(amount: float, noun: str) -> str:
    """Return "1 worker" or "2 workers"."""
    return f"{amount:,.0f} {noun}{'' if amount == 1 else 's'}"


def _spelt(part: Part, wording: Wording) -> str:
    if isinstance(part, Advice):
        given = " and ".join(_spelt(option, wording) for option in part.options)
        gives = f" ({part.gives or 'not tried, for lack of time'})" * part.changes
        return f"; {part.case}, give {given}{gives}"
    if isinstance(part, _IfOffered):
        offered = all(map(wording, options_in(part.clause)))
        return worded(part.clause if offered else part.otherwise, wording)
    if isinstance(part, Option):
        return wording(part) or f"the {part.setting.replace('_', ' ')}"
    return part
