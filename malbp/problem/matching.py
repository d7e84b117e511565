"""The assignment problem: pairing rows with columns for the greatest sum."""

import math
from collections.abc import Sequence


def best_pairs(gains: Sequence[Sequence[int]]) -> list[tuple[int, int]]:
    """Return (row, column) pairs, as many as the shorter side has, by the Hungarian method."""
    if not gains or not gains[0]:
        return []
    if len(gains) > len(gains[0]):
        return [(row, column) for column, row in best_pairs(list(zip(*gains, strict=True)))]
    free = len(gains[0])  # a column more, from which each new row's path starts
    row_prices, prices = [0.0] * len(gains), [0.0] * (free + 1)
    owner: list[int | None] = [None] * (free + 1)
    for new_row in range(len(gains)):
        owner[free], column = new_row, free
        distance, came_from = dict.fromkeys(range(free), math.inf), {}
        reached = [(new_row, free)]
        while (row := owner[column]) is not None:
            for other, known in distance.items():
                if (reduced := -gains[row][other] - row_prices[row] - prices[other]) < known:
                    distance[other], came_from[other] = reduced, column
            column = min(distance, key=distance.__getitem__)
            step = distance.pop(column)
            for reached_row, reached_column in reached:
                row_prices[reached_row] += step
                prices[reached_column] -= step
            distance = {other: known - step for other, known in distance.items()}
            if (next_row := owner[column]) is not None:
                reached.append((next_row, column))
        while column != free:
            owner[column], column = owner[came_from[column]], came_from[column]
    return [(row, column) for column, row in enumerate(owner[:free]) if row is not None]
