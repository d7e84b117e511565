"""Figures for sentences: short enough to read, but never so short that an excess is lost."""

import math
from itertools import permutations

_DIGITS = 4  # of a figure that was worked out
_TYPED_DIGITS = 6  # one with no more is taken to have been typed, and stays as it is
_MOST_DIGITS = 17  # tell any two floats apart
_NOISE = 1e-13


def figure(value: float) -> str:
    """Return "52.625" for 52.625, but "218.2" for 218.181818."""
    return _rounded(value, _DIGITS)


def readable(*values: float) -> list[str]:
    """Return figures that are compared, with enough digits to keep their order."""
    for digits in range(_DIGITS, _MOST_DIGITS + 1):
        texts = [_rounded(value, digits) for value in values]
        pairs = permutations(zip(values, map(float, texts), strict=True), 2)
        if all(a < b for (x, a), (y, b) in pairs if x < y - abs(y) * _NOISE):
            break
    return texts


def is_short(value: float) -> bool:
    """Whether `figure` gives a value as it is."""
    return math.isclose(float(figure(value)), value, rel_tol=_NOISE)


def _rounded(value: float, digits: int) -> str:
    if not value or not math.isfinite(value):
        return f"{value:g}"
    whole_digits = math.floor(math.log10(abs(value))) + 1
    typed = round(float(value), max(_TYPED_DIGITS - whole_digits, 0))
    if math.isclose(typed, value, rel_tol=_NOISE):
        return f"{typed:.15g}"
    return f"{value:.{max(digits - whole_digits, 1)}f}"
