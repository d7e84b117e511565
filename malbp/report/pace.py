"""In words: whether a plan holds the cycle time, at what rate it runs, and what would hold it."""

from malbp.evaluation.schedule import Evaluation
from malbp.flow.rate import BUFFERS_TRIED, Overrun, RateSummary
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, count, if_offered, joined
from malbp.problem.rounding import figure, readable
from malbp.report.figures import hidden_overrun, overruns
from malbp.report.wording import (
    duration,
    excess_text,
    launch_order,
    listed,
    percent_over,
    roughly,
    sentence,
    station,
)

AVERAGES = "Take rates give only averages"
GIVE_A_BOOK = if_offered("For the rate, give ", Option("order_book"), " with real orders.")


def rate_headline(line: Line, rate: RateSummary | None) -> str:
    """Return in one sentence whether a plan holds the cycle time, and the takt if it may not."""
    cycle, kinds = _cycle(line), line.expanded
    if rate is None:
        flows = "in any flow" if line.copies == 1 else "on a pulse line and in free flow"
        return f"No {kinds.product_noun} overruns, so at these task times it holds {cycle} {flows}."
    worst = rate.overruns[0]
    overrun = f"{kinds.product_noun} {worst.product}"
    overrun = overrun if len(kinds.products) > 1 else station(line, worst.station)
    overrun += f" overruns by {_excess(line, worst)}"
    if overruns(line, rate.pulse_takt):
        pulse = "a pulse line makes a unit every {}, not every {}".format(
            *_beside_cycle(rate.pulse_takt, line)
        )
    else:
        takt = roughly(rate.pulse_takt, line)
        pulse = f"a pulse line cannot keep a steady beat of {cycle}, though it averages {takt}"
    if is_within_drift(line, rate):
        return f"The plan holds {cycle} on a conveyor, but {pulse}."
    return sentence(f"{overrun}, so {pulse}")


def averages_sentence(line: Line, evaluation: Evaluation) -> str:
    """Return what a unit with the options takes, if take rates hide that it overruns."""
    if (worst := hidden_overrun(line, evaluation)) is None:
        return ""
    takes = f"{roughly(worst.time, line)} at {station(line, worst.station)}"
    return f"{AVERAGES}: a unit with the options takes {takes}, so the rate is unknown."


def overrun_sentence(line: Line, rate: RateSummary) -> str:
    """Return each product's longest overrun, and the stations that have any."""
    longest: dict[str, Overrun] = {}
    for overrun in rate.overruns:
        longest.setdefault(overrun.product, overrun)
    stations = count(len({overrun.station for overrun in rate.overruns}), "station")
    if line.orders:
        late, worst = sum(line.expanded.products[kind] for kind in longest), rate.overruns[0]
        return (
            f"{late:,.0f} of {count(len(line.orders), 'order')}, at {stations}; "
            f"at worst by {_excess(line, worst)} at {station(line, worst.station)}."
        )
    products = listed(
        [f"{p} by {_excess(line, o)} at {station(line, o.station)}" for p, o in longest.items()]
    )
    if len(rate.overruns) == len(longest):
        return f"Product {products}."
    return f"At {stations}; at worst, product {products}."


def takt_sentence(line: Line, rate: RateSummary) -> str:
    """Return the time between units on a pulse line and in free flow, and the order assumed."""
    pulse, free = (
        roughly(takt, line) + f" ({percent_over(takt, line)} over)" * overruns(line, takt)
        for takt in (rate.pulse_takt, rate.free_takt)
    )
    order = f", in {launch_order(line, rate.sequence)}" * (len(line.expanded.products) > 1)
    return f"{pulse} on a pulse line and {free} in free flow with no buffers{order}."


def holding_sentence(line: Line, rate: RateSummary) -> str:
    """Return the options that would hold the cycle time, for each way that a line can move."""
    said = [
        other_flows(line, rate),
        *[pulse_advice(line, rate)] * (len(line.expanded.products) > 1),
    ]
    return joined(" ", said)


def other_flows(line: Line, rate: RateSummary) -> str:
    """Return how a plan that overruns holds the cycle time all the same, or that it cannot."""
    if rate.buffers is None and line.copies != 1:
        return f"In this launch order it cannot keep up, even with {BUFFERS_TRIED[-1]} buffers."
    if rate.buffers is None:
        return "No drift or buffer lets this plan keep up: a station is too slow on average."
    free = "in free flow with no buffers"
    if overruns(line, rate.free_takt):
        free = f"in free flow with {count(rate.buffers, 'buffer place')} between stations"
    if rate.drift is None:
        return f"It holds {_cycle(line)} {free}."
    conveyor = Message(f"It holds {_cycle(line)} on a conveyor with ", Option("drift", rate.drift))
    return conveyor + f", or {free}."


def pulse_advice(line: Line, rate: RateSummary) -> str:
    """Name the every-product rule, unless one task is so long that the rule can have no plan."""
    rule, kinds = Option("cycle_rule", "every-product"), line.expanded
    copies = line.copies if isinstance(line.copies, int) else max(line.copies)
    for product in dict.fromkeys(overrun.product for overrun in rate.overruns):
        task = max(kinds.tasks, key=lambda task: task.times.get(product, 0))
        if overruns(line, (longest := task.times.get(product, 0)) / copies):
            time = f"{readable(longest, (line.cycle_time or 0) * copies)[0]} {line.unit}".strip()
            return (
                f"No plan suits a pulse line, as task {task.id} alone takes {time} for "
                f"{kinds.product_noun} {product}: split it"
                + if_offered(", or solve with ", rule, " and ", Option("cycle_time", "open"))
                + "."
            )
    return Message("For a pulse line, solve with ", rule, ".")


def is_within_drift(line: Line, rate: RateSummary) -> bool:
    """Whether the overruns are those that the line's drift allows for."""
    return line.drift is not None and rate.drift is not None and rate.drift <= line.drift


def _cycle(line: Line) -> str:
    return duration(line.cycle_time or 0, line)


def _beside_cycle(time: float, line: Line) -> tuple[str, str]:
    """Return a time that overruns and the cycle time, so that the first reads as the longer."""
    longer, cycle = roughly(time, line).split()[0], figure(line.cycle_time or 0)
    if float(longer) <= float(cycle):
        longer, cycle = readable(time, line.cycle_time or 0)
    return f"{longer} {line.unit}".strip(), f"{cycle} {line.unit}".strip()


def _excess(line: Line, overrun: Overrun) -> str:
    excess = overrun.time - (line.cycle_time or 0)
    if float(roughly(excess, line).split()[0]):
        return roughly(excess, line)
    return f"{excess_text(overrun.time, line)} {line.unit}".strip()
