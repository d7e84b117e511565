"""What a report says about the line and the run, as labelled text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from malbp.evaluation.schedule import Evaluation
from malbp.flow.rate import RateSummary
from malbp.problem.features.feature import TaskFeature, named
from malbp.problem.features.plant import PLANT_RULES, Grouping
from malbp.problem.line import Line
from malbp.problem.result import Result
from malbp.problem.rounding import figure
from malbp.report import pace, wording
from malbp.report.figures import DISTANCE, SPREAD
from malbp.report.stations import short_ids
from malbp.report.wording import count, duration, listed, rounded

Fact = tuple[str, str]

GLOSSARY: tuple[Fact, ...] = (
    ("Load", "A worker's task time per unit, averaged over the product mix. Waiting is not load."),
    ("Total work", "The loads of all workers. A team's task counts once for each of them."),
    ("Efficiency", "The total work over workers times cycle time."),
    (SPREAD, "The standard deviation of the loads. 0 means equal work for all."),
    (
        DISTANCE,
        "How far station times are from the cycle time, under or over, summed over the stations. "
        "Waiting can lower it, so look at both.",
    ),
    ("Waiting", "Time per unit that workers stand by for a colleague, a machine or a tool."),
    ("Hand-offs", "Tasks that, for some product, wait until a colleague's task has ended."),
    ("Slowest station", "The longest time that any product takes at any station."),
    (
        "Takt",
        "The mean time between finished units. On a pulse line all units move together; "
        "in free flow each moves on when it is done and the next station is empty.",
    ),
    ("Front", "All plans found that no other beats on workers, spread and distance at once."),
)

COPIES = "Times and loads at a station with copies are divided by their number."


def title(line: Line) -> str:
    return line.name or "Assembly line"


def line_facts(line: Line) -> list[Fact]:
    """Return the line's settings."""
    facts = [
        ("Cycle time", cycle_time(line)),
        ("Tasks", f"{len(line.tasks):,}"),
        ("Total work", rounded(line.work, line)),
        ("Stations", "open" if line.stations is None else f"{line.stations:,}"),
        ("Crew limit", crew_limit(line)),
    ]
    if line.copies != 1:
        facts.append(("Copies", by_station(line.copies)))
    for holder, limits in (("worker", line.worker_limits), ("station", line.station_limits)):
        if limits:
            most = "; ".join(f"{name} {by_station(limit)}" for name, limit in limits.items())
            facts.append((f"Limits for each {holder}", most))
    if line.orders:
        options = count(len(line.book.options), "option")
        facts.append(("Order book", f"{count(len(line.orders), 'order')}, {options}"))
    if len(line.products) > 1:
        facts.append(("Mix", mix(line)))
    if len(line.expanded.products) > 1:
        facts.append(("Cycle rule", cycle_rule(line)))
    if line.sequence:
        facts.append(("Sequence", listed(line.sequence)))
    return facts


def cycle_time(line: Line) -> str:
    return wording.cycle_time(line)


def crew_limit(line: Line) -> str:
    return by_station(line.max_workers)


def by_station(setting: float | Sequence[float]) -> str:
    return ", ".join(map(figure, setting if isinstance(setting, Sequence) else [setting]))


def mix(line: Line) -> str:
    return ", ".join(f"{name} {100 * share:.3g}%" for name, share in line.shares.items())


def cycle_rule(line: Line) -> str:
    if line.drift is not None:
        return f"drift of {duration(line.drift, line)}"
    return "on average" if line.cycle_rule == "average" else f"every {line.expanded.product_noun}"


def warnings(result: Result) -> list[str]:
    """Return what was suspect or ignored when the line was read."""
    return list(dict.fromkeys((*result.warnings, *result.line.remarks)))


def rate_details(line: Line, rate: RateSummary | None) -> list[Fact]:
    """Return the overruns of a plan, its takts and the cure; nothing if no product overruns."""
    if rate is None:
        return []
    return [
        ("Overruns", pace.overrun_sentence(line, rate)),
        ("Takt", pace.takt_sentence(line, rate)),
        (f"To hold {duration(line.cycle_time or 0, line)}", pace.holding_sentence(line, rate)),
    ]


def head_counts(evaluation: Evaluation) -> list[Fact]:
    """Count a plan's workers by each trait, as in ("Workers by trade", "3 fitter, 1 welder")."""
    workers = [w for station in evaluation.stations for w in station.workers * station.copies]
    facts = []
    for trait in sorted({trait for worker in workers for trait in worker.traits}):
        heads = Counter(worker.traits[trait] for worker in workers if trait in worker.traits)
        parts = [f"{number} {value}" for value, number in sorted(heads.items())]
        if free := len(workers) - heads.total():
            parts.append(f"{free} of any {trait}")
        facts.append((f"Workers by {trait}", ", ".join(parts)))
    return facts


def run_facts(result: Result) -> list[Fact]:
    """Return how the result was made."""
    settings, statistics, goal = result.settings, result.statistics, result.settings.goal
    proof = wording.proof_sentence(result)  # that there is none is left to this list
    stopped = ", then stopped by the user" if statistics.interrupted else ""
    facts = {
        "Status": wording.status_words(result),
        "Proof": None if proof == wording.proof_sentence(result, whole=False) else proof,
        "Method": settings.method,
        "Goal": goal.kind,
        "Weights": goal.weights and ", ".join(f"{weight:g}" for weight in goal.weights),
        "Most workers": goal.workers,
        f"Largest {SPREAD.lower()}": goal.max_load_std,
        f"Largest {DISTANCE.lower()}": goal.max_cycle_deviation,
        "Most moves": settings.max_moves,
        "Move window": settings.move_window,
        "Frozen": ", ".join(map(result.line.station_name, settings.freeze)) or None,
        "Seed": settings.seed,
        "Search": f"{statistics.seconds:.1f} s on {count(settings.threads, 'thread')}{stopped}",
        "Versions": ", ".join(f"{n} {v}" for n, v in statistics.versions.items()) or None,
    }
    return [(label, str(value)) for label, value in facts.items() if value is not None]


def rule_facts(line: Line) -> Iterator[Fact]:
    """Yield each rule with its tasks: by name for a plant rule, which has few, and else by id."""
    for feature in line.features:
        if isinstance(feature, TaskFeature):
            tagged: dict[str, list[str]] = {}
            for task in line.tasks:
                for tag in feature.tags(getattr(task, feature.key), line):
                    tagged.setdefault(tag, []).append(task.id)
            groups = sorted(tagged.items())
        elif isinstance(feature, Grouping):
            groups = [(feature.tag, ids) for ids in getattr(line, feature.key)]
        else:
            continue
        for tag, ids in groups:
            names = "; ".join(label(line, task_id) for task_id in ids)
            yield tag, names if feature in PLANT_RULES else named("Task", short_ids(line, ids))


def task_changes(result: Result) -> list[Fact]:
    """Return the tasks that today's plan lacks, and those it has that the line has not."""
    line, current = result.line, result.settings.current
    if current is None:
        return []
    placed, known = current.station_by_task(), line.loads
    changes = {
        "New tasks": [label(line, task.id) for task in line.tasks if task.id not in placed],
        "Dropped tasks": [task_id for task_id in placed if task_id not in known],
    }
    return [(what, "; ".join(tasks)) for what, tasks in changes.items() if tasks]


def label(line: Line, task_id: str) -> str:
    """Return a task's id and name. A dropped task has only its id."""
    name = line.task(task_id).name if task_id in line.loads else ""
    return task_id if name in ("", task_id) else f"{task_id} {name}"


def info(cells: Mapping[str, str]) -> str:
    """Return a task's other cells, as in "Part: 138-2408; Tool: hoist"."""
    return "; ".join(f"{header}: {text}" for header, text in cells.items() if text)


def info_headers(line: Line) -> list[str]:
    return list(dict.fromkeys(header for task in line.tasks for header in task.info))
