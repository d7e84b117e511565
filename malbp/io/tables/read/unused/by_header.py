"""What an unused column may ask for, going by its header. Each rule returns a warning, or none."""

from malbp.io.tables.formats.sheet import as_text, listing
from malbp.io.tables.infer.columns import frequency, time_parts, time_study
from malbp.io.tables.infer.columns.choice import naming, option_for_each, typed_header
from malbp.io.tables.infer.columns.contents import is_flag
from malbp.io.tables.infer.columns.identity import product_column
from malbp.io.tables.infer.columns.process_columns import process_role
from malbp.io.tables.infer.columns.task_rules import is_condition, sides_in
from malbp.io.tables.read.unused.suspect import Suspect
from malbp.io.tables.words import sides_named
from malbp.problem.messages import Message, Option, advise

HARMLESS = ""  # the rule knows the column, and there is nothing to say

_TEXTS_TRIED = 10


def sides(it: Suspect) -> str | None:
    found = set(sides_in(it.table, it.column).values())
    if len(found) < 2 and "side" not in it.column.kinds:
        texts = list(dict.fromkeys(map(as_text, it.table.sample(it.column))))[:_TEXTS_TRIED]
        among = {side for text in texts if len(text) > 1 for side in sides_named({text}).values()}
        if not among >= {"left", "right"}:
            return None
    if not found:
        return "is ignored" + it.advice("if each worker keeps to one side", "needs")
    return (
        "is ignored, but seems to give each task's side"
        + advise("for one worker a side", Option("two_sided", True))
        + it.advice("for any number", "needs")
    )


def team(it: Suspect) -> str | None:
    kinds = it.column.kinds
    stated = "crew" in kinds or {"worker", "count"} <= kinds or it.column.means("crew")
    if not stated or "time" in kinds or not it.numbers:
        return None
    if any(number % 1 for number in it.numbers.values()):
        fractions = (
            "is ignored: as it has fractions, it is rather a balance's result than a team's size"
        )
        return fractions if max(it.numbers.values()) > 1 else HARMLESS
    if tasks := it.tasks_with([row for row, number in it.numbers.items() if number > 1]):
        asks = f"is ignored, but may ask for more than one worker on task {listing(tasks)}"
        return asks + it.advice("if they do it together", "workers")
    if tasks := it.tasks_with([row for row, number in it.numbers.items() if not number]):
        asks = f"is ignored, but is 0 for task {listing(tasks)}"
        return (
            asks + it.advice("if nobody attends those", "workers")
            if 1 in it.numbers.values()
            else HARMLESS
        )
    return HARMLESS


def study_factor(it: Suspect) -> str | None:
    """The factors that the times may lack are advised together, at the first of them."""
    table, times = it.table, it.layout.times
    others = [column for column in it.layout.ignored if column not in it.layout.picked]
    factors = time_study.factor_columns(table, others)
    if it.column not in factors.values():
        return None
    lacking = {
        role: column
        for role, column in factors.items()
        if time_study.lacks(times, role) is not False
        and not (role == "per" and frequency.is_included(table, times, column, divided=True))
    }
    if it.column != next(iter(lacking.values()), None):
        return HARMLESS
    done = {"rating": "multiplied by", "allowance": "raised by", "per": "divided by"}
    how = " or ".join(f"{done[role]} {column}" for role, column in lacking.items())
    roles = {role: typed_header(table, column) for role, column in lacking.items()}
    return f"is ignored, so the times are not {how}" + advise("if they should be", naming(**roles))


def repeats(it: Suspect) -> str | None:
    if not it.column.kinds & {"repeat", "take"}:
        return None
    if not (rates := frequency.rates_in(it.table, it.column)):
        return "is ignored" + it.advice("if it says how often a task is done", "frequency")
    tasks = it.tasks_with([row for row, rate in rates.items() if rate != 1])
    divided = frequency.is_included(it.table, it.layout.times, it.column, divided=True)
    if not tasks or divided or frequency.is_included(it.table, it.layout.times, it.column):
        return HARMLESS
    above = min(rates.values()) >= 1
    lots = above and max(rates.values()) >= 10 and "take" not in it.column.kinds
    return (
        f"is {'above' if above else 'not'} 1 for task {listing(tasks)}, but the times are not "
        "multiplied by it"
        + it.advice("if they should be", "frequency")
        + (it.advice("if they are to be divided by it", "per") if lots else "")
    )


def process_time(it: Suspect) -> str | None:
    waits = "wait" in it.column.hints and ("time" in it.column.kinds or it.column.unit)
    role = process_role(it.table, it.column) or ("cure_time" if waits else "")
    if not role:
        return None
    if not any(it.numbers.values()):
        return HARMLESS
    what = "a machine runs on" if role == "machine_time" else "the unit must wait"
    return "is ignored" + it.advice(f"if {what} so long after the task, with no worker", role)


def portion(it: Suspect) -> str | None:
    table, layout = it.table, it.layout
    portions = time_parts.time_portions(table, layout.ignored)
    if it.column not in portions:
        return None
    rest = [c for c in layout.ignored if c not in portions and table.is_numeric(c)]
    wholes = ([*portions, *more] for more in ([], *zip(rest)))
    within = any(time_parts.adds_up(table, parts, layout.timed[0]) for parts in wholes)
    if within or any("value" in column.kinds for column in portions):
        return HARMLESS
    return "is not added to the times" + it.added_to_times("if it should be")


def amount(it: Suspect) -> str | None:
    if "amount" not in it.column.hints or not any(it.numbers.values()):
        return None
    return "is ignored" + it.advice("if it adds up, for a worker's or a station's limit", "amounts")


def condition(it: Suspect) -> str | None:
    if not is_condition(it.table, it.column) or it.numbers or is_flag(it.table, it.column):
        return None
    cause = (
        "is ignored, so every unit is taken to need every task; if it names their options, give "
    )
    return Message(cause, Option("order_book"))


def floor_rule(it: Suspect) -> str | None:
    column = it.column
    if column.kinds & {"time", "other", "count", "crew"} or column.unit:
        return None
    if "trade" in column.kinds:
        return "is ignored" + it.advice("if a worker has only one of them", "needs")
    if "equipment" in column.kinds or column.means("uses"):
        return "is ignored" + shared_things(it, "of each")
    return None


def shared_things(it: Suspect, which: str) -> Message:
    alone = it.advice(f"if a station has one {which}, which only one worker may use", "uses")
    return alone + it.advice("if they take turns", "occupies")


def other_rule(it: Suspect) -> str | None:
    column = it.column
    if "restriction" not in column.kinds and not column.hints & {"together", "apart"}:
        return None
    if column.unit or "time" in column.kinds:
        return "is ignored, as setup times and lags are not modelled"
    return (
        "is ignored, but may be a rule"
        + it.advice("if it gives the tasks that must share a station", "together", hunch=True)
        + it.advice("if they must not", "apart", hunch=True)
    )


def product(it: Suspect) -> str | None:
    table, layout, column = it.table, it.layout, it.column
    if column.role == "time" and column.product and it.numbers:
        return _product_times(it)
    stated = column.kinds - {"name", "id"} == {"product"} and "typ" not in column.header.lower()
    nameless = not any(map(time_parts.looks_like_product, layout.timed))
    if stated and len(layout.products) > 1 and nameless and not layout.links:
        return (
            f"is ignored, and {listing(layout.timed)} were read as the products; if those are the "
            "operations, keep one row for each product"
        )
    if len(layout.products) > 1 or layout.product or len(set(table.sample(column))) < 2:
        return None
    ignored = "is ignored, so every task counts for every unit"
    for ids in filter(None, [layout.name, *(c for c in layout.ignored[:5] if c.role == "naming")]):
        if product_column(table, ids, [column]):
            roles = naming(id=typed_header(table, ids), product=typed_header(table, column))
            return ignored + advise("if there is a row for each task and product", roles)
    if stated:
        return ignored + it.advice("if it names products", "product")
    return None


def _product_times(it: Suspect) -> str | None:
    table, layout = it.table, it.layout
    parts = [c for c in layout.ignored if c.role == "time" and c.product]
    if len(layout.products) == 1 and time_parts.adds_up(table, parts, layout.timed[0]):
        return HARMLESS
    if it.column.is_only_terms or any(c.product == it.column.product for c in layout.timed):
        return None  # another time of the same product
    if layout.times[0].part:
        single = len(layout.products) == 1
        return "is not added to the times" + (
            it.added_to_times("if it should be") if single else ""
        )
    each = option_for_each(table, "time", [*layout.timed, it.column])
    return "is not read as a product's times" + advise("if it is one", each)


RULES = (
    sides,
    study_factor,
    team,
    repeats,
    process_time,
    portion,
    amount,
    condition,
    floor_rule,
    other_rule,
    product,
)
