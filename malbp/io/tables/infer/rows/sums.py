"""Rows whose time is the sum of other rows. Read as tasks, they would double the work.

A real task may equal a sum by chance. So a row must also look the part, and each sign of that
scores points.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from malbp.io.tables.infer.cells.amounts import last_digit
from malbp.io.tables.infer.rows.row_facts import RowFacts


class _Tuning:
    ENOUGH = 3  # points, to take a row out
    SUSPECT = 2  # points, to warn of a row that stays in
    NO_ID = 3
    ODD_ID = 2
    TOTAL_AMONG_WORDS = 2  # as in `Total front axle`, but also `Total check`
    LONG_SUMS = (3, 6, 10)  # a point for reaching each: no one task is as long as so many others
    ROUNDING = 0.02  # the largest share by which a sum of rounded times may be off
    STARTS_TRIED = 8  # a subtotal of subtotals starts at most this many sections back
    ROWS_AFTER_TOTAL = 6  # such as the mean, the takt and the efficiency
    FEWEST_IN_SECTIONS = 5  # tasks, for sums that part the whole table to be more than chance


class Summary(NamedTuple):
    """A row that sums up others. One that `heads` them may have precedence of its own."""

    row: int
    members: Sequence[int]
    heads: bool = False
    doubt: str = ""  # why the user should check that it is no task


@dataclass
class Found:
    summaries: list[Summary] = field(default_factory=list)
    doubts: list[Summary] = field(default_factory=list)  # still read as tasks


def find_sums(facts: RowFacts, rows: Sequence[int]) -> Found:
    """Return the totals and subtotals among some rows, under their tasks or above them."""
    found = Found()
    labelled = [row for row in rows if facts.label(row) == "total" and not facts.is_referred(row)]
    for search in (_by_looks, _by_sections):
        for upward in (False, True):
            gone = {summary.row for summary in found.summaries}
            gone |= set(labelled) if search is _by_sections else set()
            left = [row for row in rows if row not in gone]
            more = search(facts, left[::-1] if upward else left, upward)
            found.summaries += more.summaries
            found.doubts += more.doubts
    gone = {summary.row for summary in found.summaries}
    stale = [row for row in labelled if row not in gone and not facts.is_linked(row)]
    found.summaries += [Summary(row, [], doubt="since it is called a total") for row in stale]
    found.doubts = [doubt for doubt in found.doubts if doubt.row not in gone | set(stale)]
    return found


def is_sum(facts: RowFacts, row: int, members: Sequence[int]) -> bool:
    parts = [facts.times(member) for member in members]
    return bool(parts) and _equals(
        facts.times(row), [*map(math.fsum, zip(*parts, strict=True))], len(parts)
    )


def _equals(own: Sequence[float], sums: Sequence[float], count: int) -> bool:
    """Compare in each column that the row fills, allowing for the digits that it shows."""
    pairs = [(time, total) for time, total in zip(own, sums, strict=True) if time]
    for time, total in pairs:
        digit = min(last_digit(time), last_digit(total) * count)
        slack = max(digit * math.sqrt(count), last_digit(time)) / 2
        if abs(time - total) > min(slack, _Tuning.ROUNDING * time) + 1e-9 * time:
            return False
    return bool(pairs)


def _by_looks(facts: RowFacts, rows: Sequence[int], upward: bool) -> Found:
    """Go through the rows, and hold each that stands out against the sums of those passed."""
    looks = [_looks(facts, row) for row in rows]
    last = _last_plain(looks)
    matches: list[tuple[Summary, int]] = []
    passed: list[int] = []
    running = [0.0] * len(facts.layout.timed)
    starts = {0: running}  # the sums up to where each section starts
    for position, row in enumerate(rows):
        own = facts.times(row)
        tried = [*list(starts)[: -_Tuning.STARTS_TRIED : -1], 0]
        for start in tried if (looks[position] or position == last) and passed else ():
            sums = [now - then for now, then in zip(running, starts[start], strict=True)]
            count, whole = len(passed) - start, start == 0 and position >= last
            if count and (whole or looks[position]) and _equals(own, sums, count):
                summary = Summary(row, sorted(passed[start:]), heads=upward)
                if points := _points(facts, summary, looks[position], whole):
                    matches.append((summary, points))
                    if whole and points >= _Tuning.ENOUGH and not upward:
                        return _judged(facts, matches, looks, rows[position + 1 :])
                    break
        if matches and matches[-1][0].row == row and matches[-1][1] >= _Tuning.SUSPECT:
            starts[len(passed)] = running
            continue
        if position and _is_break(facts, rows[position - 1], row):
            starts[len(passed)] = running
        if facts.label(row) != "total":
            passed.append(row)
            running = [total + time for total, time in zip(running, own, strict=True)]
    return _judged(facts, matches, looks, [])


def _last_plain(looks: Sequence[int]) -> int:
    """Return the position of the last row, not counting the odd ones that may follow a total."""
    last = len(looks) - 1
    while last > max(len(looks) - _Tuning.ROWS_AFTER_TOTAL, 0) and looks[last] >= _Tuning.SUSPECT:
        last -= 1
    return last


def _is_break(facts: RowFacts, one: int, other: int) -> bool:
    """Whether an empty row, a heading or a subtotal stands between two rows."""
    return abs(one - other) > 1 and not facts.layout.product


def _judged(
    facts: RowFacts, matches: list[tuple[Summary, int]], looks: Sequence[int], after: Sequence[int]
) -> Found:
    # When most of the rows that stand out are sums, each bears out the others.
    suspects = sum(points >= _Tuning.SUSPECT for _, points in matches)
    habit = suspects > 1 and 3 * suspects >= 2 * sum(n >= _Tuning.SUSPECT for n in looks)
    found = Found([Summary(row, [], doubt="since it follows the total") for row in after])
    for summary, points in matches:
        plain = facts.label(summary.row) == "total" or facts.lacks_id(summary.row)
        if points + habit >= _Tuning.ENOUGH and (len(summary.members) > 1 or plain or habit):
            found.summaries.append(
                summary._replace(doubt="" if plain else "since the times add up")
            )
        elif points >= _Tuning.SUSPECT and len(summary.members) > 1:
            found.doubts.append(summary)
    return found


def _looks(facts: RowFacts, row: int) -> int:
    """Score how far a row stands out, whatever its time."""
    label = facts.label(row)
    if label == "total":
        return _Tuning.ENOUGH
    odd_name = facts.has_odd_name(row)
    odd_id = facts.has_odd_id(row) or (odd_name and bool(facts.id(row)) and not facts.layout.name)
    return (
        _Tuning.TOTAL_AMONG_WORDS * bool(label)
        + (_Tuning.NO_ID if facts.lacks_id(row) else _Tuning.ODD_ID * odd_id)
        + (odd_name and bool(facts.layout.name))
        + facts.follows_gap(row)
    )


def _points(facts: RowFacts, summary: Summary, looks: int, whole: bool) -> int:
    row, count, label = summary.row, len(summary.members), facts.label(summary.row)
    if facts.is_linked(row) and not (label == "total" and not facts.is_referred(row)):
        if whole or not summary.heads or _is_linked_to(facts, row, summary.members):
            return 0
        return min(looks, _Tuning.SUSPECT)
    lengths = _Tuning.LONG_SUMS if whole else _Tuning.LONG_SUMS[:1] if label else ()
    products = len(set(facts.times(row)) - {0}) > 1
    alone = whole and facts.mostly_linked
    points = looks + sum(count >= length for length in lengths) + products + alone
    return max(points, _Tuning.SUSPECT) if whole and count >= _Tuning.LONG_SUMS[0] else points


def _is_linked_to(facts: RowFacts, row: int, members: Sequence[int]) -> bool:
    """Whether a row comes before or after one of its supposed members, as only a task can."""
    key = facts.layout.key
    keys = {facts.text(member, key).casefold() for member in members}
    named = any(facts.text(row, key).casefold() in facts.own_links(member) for member in members)
    return named or not keys.isdisjoint(facts.own_links(row))


def _by_sections(facts: RowFacts, rows: Sequence[int], upward: bool) -> Found:
    """Find sums that look like tasks, but that together part the whole table into sections."""
    sections, position = [], 0
    while position < len(rows):
        head, start = rows[position], position + 1
        own, total = sum(facts.times(head)), 0.0
        position = start
        while position < len(rows) and total < own * (1 - _Tuning.ROUNDING):
            total += sum(facts.times(rows[position]))
            position += 1
        members = rows[start:position]
        if not is_sum(facts, head, members) or _is_linked_to(facts, head, members):
            return Found()
        if upward and facts.is_linked(head):
            return Found()
        sections.append(Summary(head, members, heads=not upward, doubt="since the times add up"))
    times = [sum(facts.times(row)) for section in sections for row in section.members]
    longer = sum(len(section.members) > 1 for section in sections)
    several = longer > 1 and 3 * longer >= 2 * len(sections)
    enough = len(times) >= _Tuning.FEWEST_IN_SECTIONS and len(set(times)) > len(sections) + 1
    return Found(sections) if several and enough else Found()
