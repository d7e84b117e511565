"""What a reader found in a file, on its way to becoming a `Line`."""

import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from malbp.problem.errors import CellAt, Fault, InputError, InputWarning
from malbp.problem.line import Line
from malbp.problem.messages import Figures, Message, Option, advice_in, count, without_advice
from malbp.problem.orders.remarks import option_warnings
from malbp.problem.plan import Plan
from malbp.problem.task import Task

ONLY_PRODUCT = "A"  # the product's name in a file with one time per task

_MOST_CELLS_NAMED = 10


@dataclass
class Draft:
    """A line not yet checked, with all that is to be said about its file.

    A reader records a fault and goes on with a harmless stand-in, so that one run lists them all.
    """

    source: str
    settings: dict[str, Any] = field(default_factory=dict)  # arguments of `Line`, bar tasks
    tasks: list[Task] = field(default_factory=list)
    places: list[str] = field(default_factory=list)  # where each task stands in the file
    faults: list[str] = field(default_factory=list)
    setting_faults: dict[str, str] = field(default_factory=dict)  # void once overridden
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)  # the notes that the line keeps
    advice: list[str] = field(default_factory=list)  # clauses with options that may mend the faults
    # Gives a message with its advice tried. A draft that is itself a try has none, and is mute.
    adviser: Callable[[str, Figures | None], str] | None = lambda text, _: without_advice(text)
    figures: Figures | None = None  # of the line, once it is built
    cell_of_arc: Callable[[str, str], tuple[CellAt, str] | None] = lambda *_: None  # and its place
    demand_assumed: bool = False
    pace: dict[str, Any] = field(default_factory=dict)  # demand, working_time and drift, as typed
    plan: Plan | None = None  # today's, where the tasks' own table gives it
    states_turns: bool = False  # that table has a column for the plan's turns
    cures: list[str] = field(default_factory=list)  # tasks to split, once the cycle time is known
    plan_faults: list[str] = field(default_factory=list)  # why that plan cannot be read
    plan_warnings: list[str] = field(default_factory=list)  # those of `warnings` about it
    averaged: str = ""  # the one of `warnings` on take rates, which a book may make void
    no_precedence: str = ""  # the warning, if the file has no place for any

    @property
    def has_plan(self) -> bool:
        """Whether the table of tasks gives a plan, readable or not."""
        return bool(self.plan or self.plan_faults)

    def add(self, task: Task, place: str) -> None:
        self.tasks.append(task)
        self.places.append(place)

    def ignore(self, note: str) -> None:
        """Note a part of the file that is not read. Every result of the line repeats it."""
        self.notes.append(note)
        self.ignored.append(note)

    def recall(self, remarks: Sequence[str]) -> None:
        """Keep what was said when a line was first read, now that it is read from a result."""
        self.settings["remarks"] = remarks
        self.notes += ["When this line was first read: " + remark for remark in remarks]

    def override(self, mix: Mapping[str, float] | None = None, **settings: Any) -> None:
        """Replace the file's settings by those that are not `None`."""
        for key, value in settings.items():
            if value is not None:
                self.settings[key] = value
                self.setting_faults.pop(key, None)
        if mix is not None:
            self._override_mix(mix)

    def build(self, notify: Callable[[str], object] | None = None) -> Line:
        """Return the line, or raise with the reader's faults and the line's own together."""
        faults = [Fault(message) for message in (*self.faults, *self.setting_faults.values())]
        remarks = dict.fromkeys([*self.settings.get("remarks", ()), *self.warnings, *self.ignored])
        settings: dict[str, Any] = {**self.settings, "remarks": list(remarks)}
        try:
            line = Line(tasks=self.tasks, **settings)
        except InputError as error:
            if self.tasks or not faults:
                faults += [self._placed(fault) for fault in error.faults]
        if faults:
            if notify:
                for note in self.notes:  # the columns chosen may be the cause
                    notify(_sentence(without_advice(note)))
            faults[0] = faults[0]._replace(message=Message(faults[0].message, *self.advice))
            raise InputError(faults, self.source)
        self.figures = figures_of(line)
        if self.adviser is None:
            return line
        tried = {text: self._tried(text) for text in (*self.warnings, *option_warnings(line))}
        if notify:
            notes = [_sentence(self._tried(note)) for note in self.notes]
            for note in (*notes, understood(line), *self._assumptions(line)):
                notify(note)
        for message in tried.values():
            warnings.warn(f"{self.source}: " + message, InputWarning, stacklevel=6)
        remarked = dict.fromkeys(tried.get(text, text) for text in (*line.remarks, *tried))
        # A copy would check every task again.
        object.__setattr__(line, "remarks", (*remarked,))
        return line

    def _tried(self, text: str) -> str:
        return self.adviser(text, self.figures) if self.adviser and advice_in(text) else text

    def _assumptions(self, line: Line) -> list[str]:
        notes: list[str] = []
        if self.demand_assumed and len(line.products) > 1:
            equal = Option("mix", dict.fromkeys(line.products, 1))
            notes.append(
                Message("No demand given: assuming equal demand (set it with ", equal, ").")
            )
        if "max_workers" not in self.settings:
            assumed = "No crew limit given: assuming 1 worker a station"
            notes.append(Message(assumed, " (see ", Option("max_workers"), ")."))
        return notes

    def _placed(self, fault: Fault) -> Fault:
        place = self.places[fault.task] if fault.task is not None else ""
        stated = dict(filter(None, (self.cell_of_arc(*arc) for arc in pairwise(fault.circle))))
        if stated:
            first, *others = dict.fromkeys(stated.values())
            also = f" (with {'; '.join(others[:_MOST_CELLS_NAMED])})" * bool(others)
            return fault._replace(message=f"{first}: {fault.message}{also}", cells=tuple(stated))
        return fault._replace(message=f"{place}: " + fault.message) if place else fault

    def _override_mix(self, mix: Mapping[str, float]) -> None:
        if not isinstance(mix, Mapping):
            raise InputError("the mix must map each product to its demand")
        products = list(self.settings["products"])
        demand = {product_named(name, products) or name: amount for name, amount in mix.items()}
        self.setting_faults.pop("products", None)
        if len(demand) < len(mix):
            fault = "names a product twice"
        elif unknown := [name for name in demand if name not in products]:
            named, known = (", ".join(map(repr, names)) for names in (unknown, products))
            fault = f"names {named}, but the products are {known}"
        elif missing := [name for name in products if name not in demand]:
            fault = (
                f"leaves out {', '.join(missing)}; give each product a demand "
                f"({missing[0]}=0 if it is not built)"
            )
        else:
            self.settings["products"] = {name: demand[name] for name in products}
            self.demand_assumed = False
            return
        self.faults.append(Message(Option("mix"), " ", fault))


def figures_of(line: Line) -> Figures:
    """With a book, the work is that of the mean order."""
    tasks = line.tasks
    work = {p: math.fsum(t.times.get(p, 0) * t.workers for t in tasks) for p in line.products}
    if line.orders:
        work = {"the mean order": math.fsum(line.loads[t.id] * t.workers for t in tasks)}
    return Figures(len(tasks), sum(len(task.after) for task in tasks), work, line.unit)


def understood(line: Line) -> str:
    """Return the figures by which a user can tell that this is their line."""
    teams = " (a team's time counts for each worker)" * any(t.workers > 1 for t in line.tasks)
    alone = count(sum(not task.workers for task in line.tasks), "unattended task")
    beside = f", beside the time of {alone}" * any(not task.workers for task in line.tasks)
    if line.orders:
        options = count(len(line.book.options), "option")
        teams = f" a unit, on average over {count(len(line.orders), 'order')} with {options}{teams}"
    return f"Understood: {figures_of(line)}{teams}{beside}."


def _sentence(note: str) -> str:
    return note if note.endswith(".") or note.startswith("When this") else note + "."


def product_named(name: str, products: Sequence[str]) -> str | None:
    """Return the one product that a name stands for: `a` and `Model A` both find `A`."""
    if name in products:
        return name

    def parts(text: str) -> list[str]:
        return re.split(r"[\s_]+", str(text).strip().casefold())

    def ends_alike(product: str) -> bool:
        shorter, longer = sorted((parts(name), parts(product)), key=len)
        return longer[1:] == shorter

    alike = [p for p in products if parts(p) == parts(name)] or [*filter(ends_alike, products)]
    return alike[0] if len(alike) == 1 else None
