"""Trying the options that a message advises, so that only those that work are given."""

import dataclasses
import time
from collections.abc import Callable, Iterator, Sequence

from malbp.io.overrides import Overrides
from malbp.io.tables.infer.columns.choice import ADDING_UP, checked_choice
from malbp.io.tables.options import TableOptions
from malbp.problem.errors import Fault, InputError
from malbp.problem.messages import (
    Advice,
    Figures,
    Message,
    Option,
    Part,
    advice_in,
    column_roles,
    without_advice,
)

_OF_TABLES = ("sheet", "edges", "decimal")


class AdviceTuning:
    seconds = 3.0  # for all the tries on one file
    steps = 3  # questions that a file may leave open, one behind the other
    most_given = 6  # readings, in one message


def followed(
    advised: Sequence[Option], overrides: Overrides, options: TableOptions
) -> tuple[Overrides, TableOptions]:
    """Return a reading's settings with some advice taken. Other columns keep their roles."""
    for setting, value in advised:
        if setting == "columns":
            options = dataclasses.replace(options, columns=_with_roles(options, value))
        elif setting in _OF_TABLES:
            options = dataclasses.replace(options, **{setting: value})  # type: ignore[arg-type]
        else:
            overrides = dataclasses.replace(overrides, **{setting: value})  # type: ignore[arg-type]
    return overrides, options


class Adviser:
    """`read` reads the file with some more options, or raises `InputError`."""

    def __init__(self, read: Callable[[Sequence[Option]], Figures]) -> None:
        self._read = read
        self._outcomes: dict[str, Figures | InputError] = {}
        self._created = time.monotonic()
        self._last_start: float | None = None  # from then on, a try would end too late

    def error(self, error: InputError) -> InputError:
        """Return the error with its advice tried. What many faults share is given once."""
        known = {without_advice(fault.message) for fault in error.faults}
        given: set[str] = set()

        def tried(fault: Fault) -> Fault:
            parts = [p for p in Message(fault.message).parts if _key(p) not in given]
            given.update(filter(None, map(_key, parts)))
            return fault._replace(message=self.message(Message(*parts), known=known))

        faults = [tried(fault) if advice_in(fault.message) else fault for fault in error.faults]
        return type(error)(faults, error.source)

    def message(
        self, text: str, present: Figures | None = None, known: set[Message] | None = None
    ) -> str:
        """Return a message with only the advice that works, or else with what is in its way."""
        if not (advised := advice_in(text)):
            return text
        working = [found for advice in advised for found in self._working(advice, 1)]
        parts = [
            advice._replace(changes=present is None or not _same(advice.gives, present))
            for advice in working[: AdviceTuning.most_given]
        ]
        obstacle = "" if working else self._obstacle(advised, known or set())
        return Message(without_advice(text), *parts, obstacle)

    def _working(self, advice: Advice, step: int) -> Iterator[Advice]:
        outcome = self._outcome(advice)
        if outcome is None and step == 1 and not advice.hunch:
            yield advice
        elif isinstance(outcome, Figures):
            yield advice._replace(gives=outcome)
        elif isinstance(outcome, InputError) and step < AdviceTuning.steps:
            for more in {_key(more): more for more in outcome.advice}.values():
                options = _together(advice.options, more.options)
                if options and options != advice.options:
                    case = f"{advice.case} and {more.case.removeprefix('if ')}"
                    yield from self._working(Advice(case, options), step + 1)

    def _outcome(self, advice: Advice) -> Figures | InputError | None:
        now = time.monotonic()
        if self._last_start is None:  # a try takes about as long as the first reading did
            self._last_start = now + AdviceTuning.seconds - (now - self._created)
        if (key := _key(advice)) not in self._outcomes and now <= self._last_start:
            try:
                self._outcomes[key] = self._read(advice.options)
            except InputError as error:
                self._outcomes[key] = error
        return self._outcomes.get(key)

    def _obstacle(self, advised: Sequence[Advice], known: set[Message]) -> str:
        failed = [
            (advice.case, [without_advice(fault.message) for fault in error.faults])
            for advice in advised
            if not advice.hunch and isinstance(error := self._outcomes[_key(advice)], InputError)
        ]
        for case, faults in sorted(failed, key=lambda pair: len(pair[1]))[:1]:
            if new := [fault for fault in faults if fault not in known]:
                return f"; {case}, first mend this: " + new[0]
        return ""


def _same(one: Figures | None, other: Figures) -> bool:
    return bool(one and (*one[:2], *one.work.values()) == (*other[:2], *other.work.values()))


def _key(part: Part) -> str:
    return repr(part.options) if isinstance(part, Advice) else ""


def _with_roles(options: TableOptions, roles: object) -> dict[str, list[str]]:
    named = column_roles(Option("columns", roles))
    replaced = {role for role, _ in named} - ADDING_UP
    columns = {
        role: [header for header in headers if header not in {h for _, h in named}]
        for role, headers in checked_choice(options.columns).items()
        if role not in replaced
    }
    for role, header in named:
        columns.setdefault(role, []).append(header)
    return {role: headers for role, headers in columns.items() if headers}


def _together(first: Sequence[Option], second: Sequence[Option]) -> tuple[Option, ...]:
    """Return both lots of options as one, or none if the second takes back the first."""
    values = dict(first)
    for setting, value in second:
        earlier = values.get(setting)
        if isinstance(earlier, dict) and isinstance(value, dict):
            if earlier.keys() & value.keys():
                return ()
            value = earlier | value
        elif earlier is not None:
            return ()
        values[setting] = value
    return tuple(Option(*pair) for pair in values.items())
