"""What a report says about the line and the run, as labelled text."""

from collections.abc import Iterator, Sequence

from malbp.problem.line import Line
from malbp.problem.result import Result
from malbp.report.wording import count, duration

Fact = tuple[str, str]

GLOSSARY: tuple[Fact, ...] = (
    ("Load", "A worker's task time per unit, averaged over the product mix. Waiting is not load."),
    ("Efficiency", "The total load over workers times cycle time."),
    ("Load spread", "The standard deviation of the loads (load_std). 0 means equal work for all."),
    (
        "Cycle deviation",
        "How far station times are from the cycle time, under or over, summed over the stations "
        "(cycle_deviation). Waiting can lower it, so look at both.",
    ),
    ("Waiting", "Time per unit that workers stand by until a colleague's task has ended."),
    ("Slowest station", "The longest station time that the cycle rule holds to the cycle time."),
    ("Front", "The plans that no other plan found beats on workers, spread and deviation at once."),
)


def title(line: Line) -> str:
    return line.name or "Assembly line"


def line_facts(line: Line) -> list[Fact]:
    """Return the line's settings."""
    facts = [
        ("Cycle time", "open" if line.cycle_time is None else duration(line.cycle_time, line)),
        ("Tasks", f"{len(line.tasks):,}"),
        ("Stations", "open" if line.stations is None else f"{line.stations:,}"),
        ("Crew limit", crew_limit(line)),
    ]
    if len(line.products) > 1:
        facts += [("Mix", mix(line)), ("Cycle rule", cycle_rule(line))]
    return facts


def crew_limit(line: Line) -> str:
    limits = line.max_workers
    return ", ".join(map(str, limits)) if isinstance(limits, Sequence) else str(limits)


def mix(line: Line) -> str:
    return ", ".join(f"{name} {100 * share:.3g}%" for name, share in line.shares.items())


def cycle_rule(line: Line) -> str:
    return "on average" if line.cycle_rule == "average" else "every product"


def run_facts(result: Result) -> list[Fact]:
    """Return how the result was made."""
    settings, statistics, goal = result.settings, result.statistics, result.settings.goal
    stopped = ", then stopped by the user" if statistics.interrupted else ""
    facts = {
        "Status": result.status.value,
        "Method": settings.method,
        "Goal": goal.kind,
        "Weights": goal.weights and ", ".join(f"{weight:g}" for weight in goal.weights),
        "Most workers": goal.workers,
        "Most load spread": goal.max_load_std,
        "Most cycle deviation": goal.max_cycle_deviation,
        "Most moves": settings.max_moves,
        "Seed": settings.seed,
        "Search": f"{statistics.seconds:.1f} s on {count(settings.threads, 'thread')}{stopped}",
        "Versions": ", ".join(f"{n} {v}" for n, v in statistics.versions.items()) or None,
    }
    return [(label, str(value)) for label, value in facts.items() if value is not None]


def rule_facts(line: Line) -> Iterator[Fact]:
    """Yield each plant rule, and the tasks it is about."""
    for task in line.tasks:
        if task.stations:
            allowed = ", ".join(map(str, sorted(task.stations)))
            yield f"Only at station{'s' * (len(task.stations) > 1)} {allowed}", label(line, task.id)
    for rule, groups in (("At one station", line.together), ("At different stations", line.apart)):
        for group in groups:
            yield rule, "; ".join(label(line, task_id) for task_id in group)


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
    name = line.task(task_id).name
    return task_id if name in ("", task_id) else f"{task_id} {name}"
