"""A task's `when`: option names with `not`, `and`, `or` and brackets. It is never run as code."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CONDITION

_BINDING = {"or": 1, "and": 2, "not": 3}
_WORD = re.compile(r"[()]|[^\s()]+")


class Condition(NamedTuple):
    """A parsed `when`. One with no words holds for every order."""

    postfix: tuple[str, ...]

    @property
    def options(self) -> tuple[str, ...]:
        """The options that it names, once each."""
        return tuple(dict.fromkeys(word for word in self.postfix if word not in _BINDING))

    def among(self, having: Callable[[str], int], everyone: int) -> int:
        """Return the orders for which it holds, given those that have each option: a bit each."""
        stack = [everyone]
        for word in self.postfix:
            if word == "not":
                stack[-1] ^= everyone
            elif word in _BINDING:
                last = stack.pop()
                stack[-1] = stack[-1] & last if word == "and" else stack[-1] | last
            else:
                stack.append(having(word))
        return stack[-1]

    def holds(self, options: Collection[str]) -> bool:
        """Whether it holds for an order with these options."""
        return bool(self.among(options.__contains__, 1))

    def verdict(self, known: Mapping[str, bool]) -> bool | None:
        """Whether it holds, given only some options; `None` if the others may decide."""
        stack = [1.0]  # Kleene's logic: a half stands for unknown
        for word in self.postfix:
            if word == "not":
                stack[-1] = 1 - stack[-1]
            elif word in _BINDING:
                stack.append((min if word == "and" else max)(stack.pop(), stack.pop()))
            else:
                stack.append(known.get(word, 0.5))
        return None if stack[-1] == 0.5 else bool(stack[-1])


def can_be_named(option: str) -> bool:
    """Whether a `when` can name an option: it has no space or bracket, and is no operator."""
    return _WORD.findall(option) == [option] and option not in (*_BINDING, "(", ")")


@lru_cache(maxsize=16_384)
def parse_condition(text: str) -> Condition:
    """Parse by the shunting yard, which needs no recursion however deep the brackets are.

    Raises
    ------
    InputError
        With the cause, and its position in characters from 1.
    """
    if len(text) > MAX_CONDITION:
        raise InputError(f"when has {len(text):,} characters, over the limit of {MAX_CONDITION:,}")

    def fault(position: int, cause: str) -> InputError:
        shown = text if len(text) <= 60 else text[:57] + "..."
        return InputError(f"when {shown!r}, at position {position}: {cause}")

    postfix: list[str] = []
    waiting: list[tuple[str, int]] = []  # operators and open brackets, with their positions
    needs_operand, previous = True, ""
    for match in _WORD.finditer(text):
        word, position = match[0], match.start() + 1
        if needs_operand == (word in ("and", "or", ")")):
            wanted = "an option" if needs_operand else "'and' or 'or'"
            raise fault(position, f"expected {wanted}, not {word!r:.40}{_hint(previous, word)}")
        if word in ("and", "or", ")"):
            while waiting and _BINDING.get(waiting[-1][0], 0) >= _BINDING.get(word, 1):
                postfix.append(waiting.pop()[0])
        if word == ")":
            if not waiting:
                raise fault(position, "this bracket closes none")
            waiting.pop()
        elif word in _BINDING or word == "(":
            waiting.append((word, position))
        else:
            postfix.append(word)
        needs_operand, previous = word in _BINDING or word == "(", word
    if needs_operand and previous:
        raise fault(len(text) + 1, f"expected an option after {previous!r}")
    for word, position in reversed(waiting):
        if word == "(":
            raise fault(position, "this bracket is never closed")
        postfix.append(word)
    return Condition(tuple(postfix))


def _hint(previous: str, word: str) -> str:
    if any(one.lower() in _BINDING and one not in _BINDING for one in (previous, word)):
        return " (write 'not', 'and' and 'or' in small letters)"
    if can_be_named(previous) and can_be_named(word):
        return " (an option's name has no spaces)"
    return ""
