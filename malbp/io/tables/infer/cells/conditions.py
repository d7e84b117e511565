"""Options as plants spell them, and the conditions on them."""

import re
import unicodedata
from collections.abc import Callable

from malbp.io.tables.infer.cells.amounts import CellError
from malbp.problem.errors import InputError
from malbp.problem.orders.condition import can_be_named, parse_condition

_OPERATORS = {"and": "and", "or": "or", "not": "not", "(": "(", ")": ")", "&": "and", "|": "or"}
_OPERATORS |= {"und": "and", "oder": "or", "nicht": "not", "&&": "and", "||": "or", "!": "not"}


def option_name(text: str) -> str:
    """Return a text as a name that a condition can hold: `Cab = High roof` is `Cab=High_roof`."""
    name = re.sub(r"[\s()]+", "_", re.sub(r"\s*=\s*", "=", text.strip(" ()")))
    return name if can_be_named(name) else name + "_"


def option_key(text: str) -> str:
    """What the spellings of one option share. A sign is kept, as that of A+ or of 1.5."""
    folded = unicodedata.normalize("NFKC", text).casefold().rstrip(" .?")
    return re.sub(r"[\s_()]+|(?<=[^\W\d])-(?=\w)", "", folded)


def typed_condition(text: str, spelt: Callable[[str], str]) -> str:
    """Return a cell as a `when`, or raise `CellError`. `spelt` gives an option's one spelling."""
    text = unicodedata.normalize("NFKC", text)
    if re.search(r"[,;、/]|\s\+\s", text):
        raise CellError(f"{text!r:.40} lists options; join them with 'and' or with 'or'")
    if re.search("!=|<|>", text):
        raise CellError(f"{text!r:.40} compares; name options, as in cab=high or not cab=high")
    words: list[str] = []
    for word in re.findall(r"[()!]|&+|\|+|[^\s()!&|]+", re.sub(r"\s*=\s*", "=", text)):
        if (operator := _OPERATORS.get(word.lower())) or not words or words[-1] in _OPERATORS:
            words.append(operator or word)
        else:
            words[-1] += "_" + word
    when = " ".join(word if word in _OPERATORS else spelt(word) for word in words)
    return checked_condition(when.replace("( ", "(").replace(" )", ")"))


def checked_condition(when: str) -> str:
    try:
        parse_condition(when)
    except InputError as error:
        raise CellError(str(error)) from None
    return when
