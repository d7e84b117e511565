"""Options as they are typed on the command line."""

from collections.abc import Mapping

from malbp.problem.messages import Option


def as_flag(option: Option) -> str:
    setting, value = option
    flag = setting.replace("_", "-")
    if setting == "columns":
        roles = value.items() if isinstance(value, Mapping) else ()
        return " ".join(f"--column {_quoted(f'{r}={h}')}" for r, h in roles) or "--column"
    if value is None or isinstance(value, bool):
        return f"--no-{flag}" if value is False else f"--{flag}"
    if isinstance(value, Mapping):
        value = ",".join(f"{name}={amount}" for name, amount in value.items())
    return f"--{flag} {_quoted(f'{value:.12g}' if isinstance(value, float) else str(value))}"


def _quoted(value: str) -> str:
    """Double quotes are the ones that every shell knows."""
    plain = all(letter.isalnum() or letter in "_-=,.:%/+" for letter in value)
    return value if plain else f'"{value}"'
