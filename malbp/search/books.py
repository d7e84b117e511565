"""Which order books are small enough to be taken as plain lines."""

from malbp.problem.limits import MAX_PRODUCTS
from malbp.problem.line import Line

FEW_KINDS = 6  # timing each of so many is as quick as telling them apart
MOST_EXACT_TIMES = 5_000  # tasks times kinds, of a book with more kinds than a plain line may have


def is_searched_by_classes(line: Line) -> bool:
    """Whether the heuristics group a line's orders at each station, and do not time each kind."""
    plain = line.expanded
    return plain.product_noun == "order" and len(plain.products) > FEW_KINDS


def is_large_book(line: Line) -> bool:
    """Whether the exact methods, which time each kind of order, refuse a line."""
    kinds = len(line.expanded.products)
    return kinds > MAX_PRODUCTS and kinds * len(line.tasks) > MOST_EXACT_TIMES
