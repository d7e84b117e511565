"""Random draws that repeat on every Python version and platform."""

import random


class Draws:
    """Built on `Random.random` alone, the one stream that Python promises never to change."""

    def __init__(self, seed: int) -> None:
        self.share = random.Random(seed).random

    def between(self, least: int, most: int) -> int:
        """Return a whole number from `least` to `most`, both included."""
        return least + int(self.share() * (most - least + 1))

    def chance(self, probability: float) -> bool:
        return self.share() < probability

    def near(self, value: int, spread: float) -> int:
        """Return a whole number, 1 or more, within the share `spread` of `value`."""
        return max(1, round(value * (1 + spread * (2 * self.share() - 1))))
