"""Options as they are typed on the command line."""

from collections.abc import Mapping

from malbp.problem.messages import Option, column_roles

_COMMANDS = ("simulate", "check")
# The flags that take one entry of a mapping each.
_REPEATED = {"worker_limits": "worker-limit", "station_limits": "station-limit", "split": "split"}


def as_flag(option: Option) -> str:
    setting, value = option
    flag = _REPEATED.get(setting) or setting.replace("_", "-")
    if setting in _COMMANDS:
        return f"malbp {setting}"
    if setting == "columns":
        pairs = (f"{role}={header}" for role, header in column_roles(option))
        return " ".join(f"--column {_quoted(pair)}" for pair in pairs) or "--column"
    if value is None or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    if not isinstance(value, Mapping):
        return f"--{flag} {_quoted(_typed(value))}"
    entries = [f"{name}={_typed(amount)}" for name, amount in value.items()]
    entries = entries if setting in _REPEATED else [",".join(entries)]
    return " ".join(f"--{flag} {_quoted(entry)}" for entry in entries)


def _typed(value: object) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_typed, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _quoted(value: str) -> str:
    """Double quotes are the ones that every shell knows."""
    plain = all(letter.isalnum() or letter in "_-=,.:%/+" for letter in value)
    return value if plain else f'"{value}"'
