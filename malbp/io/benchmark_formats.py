"""The text formats of the public benchmark sets: Scholl's .IN2 and Otto's .alb."""

import math
import re
from collections import defaultdict

from malbp.io.draft import ONLY_PRODUCT, Draft
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_ARCS, MAX_TASKS
from malbp.problem.messages import Option, advise
from malbp.problem.task import Task

Row = tuple[int, str]  # a line's number and its text

_MAX_LINES = MAX_ARCS + 10 * MAX_TASKS  # with room for empty lines and comments
_MAX_CHARACTERS = 10_000_000  # the largest line within the limits takes 6 MB
_SAMPLED = 500_000  # bytes, which hold the times of any such benchmark
_PAIR = re.compile(r"(-?\d{1,9})\s*[,;\s]\s*(-?\d{1,9})")
_TIMED = re.compile(r"(\d{1,9})\s*[:\s]\s*(\S+)")
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_USED = {"number of tasks", "cycle time", "number of stations", "task times"}
_USED |= {"precedence relations", "order strength"}


def draft_from_in2(text: str, source: str) -> Draft:
    """Read the task count, one time a line, then arcs `a,b` up to `-1,-1`."""
    draft, rows = Draft(source, {"products": {ONLY_PRODUCT: 1}}), _rows(text, source)
    count = _task_count(rows[:1], source)
    end = next((n for n, (_, row) in enumerate(rows) if re.match(r"-1\s*[,;\s]\s*-1", row)), None)
    if end is None:
        draft.notes.append("The optional end mark -1,-1 is missing: read to the end of the file.")
    body = rows[1:end]
    listed = next((n for n, (_, row) in enumerate(body) if _PAIR.fullmatch(row)), len(body))
    if listed != count:
        message = f"line {rows[0][0]} announces {count} tasks, but {listed} task times follow"
        bare = Option("columns", {"id": "row", "time": "A"})
        raise InputError(message + advise("if each line is a time", bare, hunch=True), source)
    _add_tasks(draft, [(str(i), row) for i, row in enumerate(body[:count], 1)], body[count:])
    return draft


def refuse_times_by_worker(data: bytes, source: str) -> None:
    """Raise for the worker assignment benchmarks: the task count, a row of times each, the arcs."""
    rows = [row.split() for row in data[:_SAMPLED].decode("latin-1").splitlines() if row.strip()]
    if not rows or len(rows[0]) != 1 or not re.fullmatch(r"[0-9]{1,5}", rows[0][0]):
        return
    count = int(rows[0][0])
    timed, arcs = rows[1 : count + 1], rows[count + 1 : count + 2]
    cells = {cell.lower() for row in timed for cell in row}
    numeric = all(_NUMBER.fullmatch(cell) for cell in cells - {"inf"})
    numbered = len({row[0] for row in timed} & {*map(str, range(count + 1))}) == count
    square = len(timed) == count and len({*map(len, timed)}) == 1 and len(timed[0]) > 1
    if square and numeric and not numbered and arcs and _PAIR.fullmatch(" ".join(arcs[0])):
        raise InputError(
            f"each of its {count} tasks has {len(timed[0])} times, one for each worker, as in the "
            "benchmarks of worker assignment; that is not modelled, as all workers are alike here",
            source,
        )


def draft_from_alb(text: str, source: str) -> Draft:
    """Read sections such as `<task times>` and `<precedence relations>`, up to `<end>`."""
    draft = Draft(source, {"products": {ONLY_PRODUCT: 1}})
    sections = _sections(_rows(text, source), draft)
    for needed in ("number of tasks", "task times"):
        if not sections.get(needed):
            raise InputError(f"the section <{needed}> is missing or empty", source)
    count, timed = _task_count(sections["number of tasks"], source), sections["task times"]
    if len(timed) != count:
        raise InputError(f"<number of tasks> is {count}, but <task times> has {len(timed)}", source)
    for section, key in (("cycle time", "cycle_time"), ("number of stations", "stations")):
        rows = sections.get(section, [])
        draft.faults += [f"line {number}: <{section}> takes one value" for number, _ in rows[1:]]
        if rows:
            draft.settings[key] = _number(rows[0], draft)
    times = []
    for number, row in timed:
        if match := _TIMED.fullmatch(row):
            times.append((str(int(match[1])), (number, match[2])))
        else:
            draft.faults.append(f"line {number}: expected a task and its time, not {row!r:.40}")
    _add_tasks(draft, times, sections.get("precedence relations", []))
    return draft


def _rows(text: str, source: str) -> list[Row]:
    if len(text) > _MAX_CHARACTERS:
        limit = _MAX_CHARACTERS // 10**6
        raise InputError(f"the file is larger than the limit of {limit} MB for its kind", source)
    if max(text.count("\n"), text.count("\r") // 2) > _MAX_LINES:
        raise InputError(f"the file has more than the limit of {_MAX_LINES:,} lines", source)
    lines = re.split(r"\r{0,2}\n|\r", text)
    rows = ((n, row.strip().strip("\x1a\ufeff\u200b")) for n, row in enumerate(lines, 1))
    return [(number, " ".join(row.split())) for number, row in rows if row]


def _sections(rows: list[Row], draft: Draft) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {}
    name = ""
    for number, row in rows:
        if row.startswith("<") and row.endswith(">"):
            name = " ".join(row[1:-1].lower().split())
            if name == "end":
                break
            if name in sections:
                draft.faults.append(f"line {number}: the section <{name}> is given twice")
            sections[name] = []
        elif name:
            sections[name].append((number, row))
        else:
            draft.notes.append(f"Ignored line {number}, which is before the first section.")
    else:
        draft.warnings.append("the end mark <end> is missing: is the file cut short?")
    unused = [name for name, content in sections.items() if content and name not in _USED]
    draft.warnings += [f"the section <{name}> is not modelled, and is ignored" for name in unused]
    return sections


def _task_count(rows: list[Row], source: str) -> int:
    number, text = rows[0] if rows else (1, "")
    if not re.fullmatch(r"\d{1,18}", text):
        raise InputError(f"line {number}: expected the number of tasks, not {text!r:.40}", source)
    if int(text) > MAX_TASKS:
        raise InputError(f"{int(text):,} tasks are more than the limit of {MAX_TASKS:,}", source)
    return int(text)


def _number(row: Row, draft: Draft) -> float:
    number, text = row
    if _NUMBER.fullmatch(text) and math.isfinite(value := float(text)):
        return int(value) if value.is_integer() else value
    draft.faults.append(f"line {number}: expected a number, not {text!r:.40}")
    return 1


def _add_tasks(draft: Draft, times: list[tuple[str, Row]], arcs: list[Row]) -> None:
    known, after = {task_id for task_id, _ in times}, defaultdict(list)
    for number, row in arcs:
        match = _PAIR.fullmatch(row)
        pair = [str(int(end)) for end in match.groups()] if match else []
        if not pair:
            draft.faults.append(f"line {number}: expected an arc such as 1,2, not {row!r:.40}")
        elif unknown := [i for i in pair if i not in known]:
            draft.faults.append(f"line {number}: the arc {row} names the unknown task {unknown[0]}")
        else:
            after[pair[1]].append(pair[0])
    for task_id, timed in times:
        task = Task(task_id, {ONLY_PRODUCT: _number(timed, draft)}, after[task_id])
        draft.add(task, f"line {timed[0]}")
