"""Which column of a task table plays which role."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import as_text, is_blank, listing
from malbp.io.tables.infer.cells.amounts import unit_named
from malbp.io.tables.infer.columns import choice, time_columns, time_study
from malbp.io.tables.infer.columns.blocks import refuse_blocks
from malbp.io.tables.infer.columns.choice import Chosen
from malbp.io.tables.infer.columns.column import LINKS, Column
from malbp.io.tables.infer.columns.frequency import by_product, with_rates
from malbp.io.tables.infer.columns.identity import Identity, find_identity, find_name
from malbp.io.tables.infer.columns.matrix import Matrix, inline_matrix
from malbp.io.tables.infer.columns.plan_columns import PlanColumns, plan_columns
from malbp.io.tables.infer.columns.process_columns import is_beside, process_columns, totals_with
from malbp.io.tables.infer.columns.table import Table
from malbp.io.tables.infer.columns.task_rules import RuleColumns, rule_columns
from malbp.io.tables.infer.columns.time_columns import TimeColumn
from malbp.io.tables.infer.columns.time_parts import find_times
from malbp.io.tables.options import TableOptions
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_PRODUCTS

TIME_PART = "time_part"  # columns of this role are added up to one time
_TIME_ROLES = {"": "time", "added": TIME_PART} | {
    way: way for way in ("reading", "start", "finish")
}


@dataclass(frozen=True)
class Layout:
    table: Table
    id: Column | None  # none if nothing tells the rows apart
    key: Column | None  # what the links refer to: mostly the id. None stands for row numbers
    numbered: bool  # the ids are row numbers, whatever the columns hold
    name: Column | None
    times: Sequence[TimeColumn]
    deviations: Mapping[str, Column]  # by product; under "" if one column serves them all
    factors: Mapping[str, Column]  # by role: rating, allowance and per
    process: Mapping[str, Mapping[str, Column]]  # machine and cure times, by role, then likewise
    groups: Mapping[str, Sequence[Column]]  # by role: together and apart
    predecessors: Sequence[Column]
    successors: Sequence[Column]
    matrix: Matrix | None
    stations: Column | None
    rules: RuleColumns
    unit: Column | None  # gives each row's time unit
    product: Column | None  # says which product each row's time is for
    plan: PlanColumns
    info: Sequence[Column]  # other cells, beyond doubt: the template's, or named so by the user
    picked: Sequence[Column]  # those whose role is beyond doubt, as the user gave it

    @cached_property
    def links(self) -> list[Column]:
        return [*self.predecessors, *self.successors]

    @cached_property
    def products(self) -> list[str]:
        """The products that the headers name."""
        return list(dict.fromkeys(time.product for time in self.times))

    @cached_property
    def timed(self) -> list[Column]:
        return list(dict.fromkeys(time.column for time in self.times))

    @cached_property
    def roles(self) -> dict[str, list[Column]]:
        """The columns in use, by role. Beside `choice.ROLES` there are a few of its own."""
        times, rules, plan = self.times, self.rules, self.plan
        timed = {way: [time.column for time in times if time.part == way] for way in _TIME_ROLES}
        roles: dict[str, Iterable[Column | None]] = {
            "id": [] if self.numbered else [self.id],
            "name": [self.name],
            **{_TIME_ROLES[way]: columns for way, columns in timed.items()},
            "frequency": [time.rate for time in times],
            **{role: [column] for role, column in self.factors.items()},
            **{role: columns.values() for role, columns in self.process.items()},
            "time_std": self.deviations.values(),
            "unit": [self.unit],
            "product": [self.product],
            "ticks": [time.used for time in times],
            "predecessors": self.predecessors,
            "successors": self.successors,
            "stations": [self.stations],
            **rules.by_role,
            **self.groups,
            "current_station": [plan.station],
            "operator": [plan.worker, plan.person],
            "order": [plan.order],
            "turn": [plan.turn],
            "info": self.info,
        }
        filled = {role: [c for c in dict.fromkeys(own) if c] for role, own in roles.items()}
        return {role: columns for role, columns in filled.items() if columns}

    @cached_property
    def ignored(self) -> list[Column]:
        used = {self.id, self.key, *(self.matrix.columns if self.matrix else ())}
        used |= {column for columns in self.roles.values() for column in columns}
        unused = [column for column in self.table.columns if column not in used]
        return [column for column in unused if column.header or not self.table.is_empty(column)]


def find_layout(
    table: Table, chosen: Chosen, options: TableOptions, template: bool, draft: Draft
) -> Layout:
    """Give each role its column, or raise with the option that would settle it."""
    numbered = choice.asks_for_row_numbers(table, chosen)
    sums = [_pick_sum(table, header) for header in chosen.get("time", [])]
    picked = {
        role: [choice.pick(table, role, header) for header in headers]
        for role, headers in chosen.items()
        if role != "time" and not (role == "id" and numbered)
    } | ({"time": [column for columns in sums for column in columns]} if sums else {})
    free = _without(table.columns, *picked.values())
    fixed = [c for c in free if (template or table.across) and c.template_product]
    spread = [c for c in free if table.is_templated and c.template_deviation]
    info = [c for c in free if table.is_templated and c.template_info]
    free = _without(free, fixed, spread, info)
    matrix = None if template else inline_matrix(table, free, picked.get("id", []))
    free = _without(free, matrix.columns if matrix else ())
    groups = {role: picked.get(role) or _relating(table, free, role) for role in choice.GROUP_ROLES}
    free = _without(free, *groups.values())
    links = {role: _links(table, picked.get(role, []), free, role) for role in LINKS}
    free = _without(free, *links.values())
    tasks = [column for column in free if template and column.header.lower() == "task"]
    if tasks and not picked.keys() & {"id", "product"}:
        identity = Identity(tasks[0], tasks[0], None)
    else:
        identity = find_identity(table, picked, free, links["predecessors"] + links["successors"])
    free = _without(free, identity)
    rules = rule_columns(table, picked, free, options)
    free = _without(free, *rules.by_role.values())
    process = {} if fixed else process_columns(table, free)
    unmanned = [c for role in choice.PROCESS_ROLES for c in picked.get(role, process.get(role, []))]
    manned = _without(free, unmanned)
    factored = [] if fixed else list(time_study.factor_columns(table, manned).values())
    timing = _without(manned, factored, totals_with(table, unmanned, manned))
    times = [] if fixed else time_study.studied_times(table, picked, timing)
    timing = _without(timing, time_study.readings(table, timing))
    times = times or _times(table, sums, fixed, timing, options.has_mix, draft)
    _check_times(table, times)
    process = {
        role: picked.get(role)
        or [c for c in process.get(role, []) if is_beside(table, role, c, times)]
        for role in choice.PROCESS_ROLES
    }
    free = _without(manned, [column for time in times for column in (time.column, time.used)])
    factors = time_study.find_factors(table, times, picked, free, draft)
    free = _without(free, list(factors.values()))
    times = with_rates(table, times, picked.get("frequency", []), free, draft)
    products = list(dict.fromkeys(time.product for time in times))
    if identity.product and len(products) > 1 and "product" in picked:
        cause = choice.naming(product=choice.HEADER) + " is for one column of times"
        raise InputError(cause + "; name it with " + choice.naming(time=choice.HEADER))
    allowed = picked.get("stations") or [c for c in free if c.role == "allowed"]
    named = free if identity.key == identity.id else [*free, *filter(None, [identity.key])]
    # A column of sequence numbers may serve as the ids too.
    placing = [*free, *(c for c in [identity.id] if c and c.kinds == {"order"})]
    plan = plan_columns(table, placing, picked, sure=False)
    named = _without(named, plan)
    return Layout(
        table=table,
        id=identity.id,
        key=identity.key,
        numbered=numbered or identity.id is None,
        name=picked["name"][0] if picked.get("name") else find_name(table, named),
        times=times,
        deviations=_by_product(table, picked.get("time_std", []), products, "time_std")
        or {column.template_deviation: column for column in spread},
        factors=factors,
        process={role: _by_product(table, own, products, role) for role, own in process.items()},
        groups=groups,
        predecessors=links["predecessors"],
        successors=links["successors"],
        matrix=matrix,
        stations=allowed[0] if allowed else None,
        rules=rules,
        unit=next((c for c in free if "unit" in c.kinds and _holds_units(table, c)), None),
        product=identity.product if len(products) == 1 else None,
        plan=plan,
        info=[*info, *picked.get("info", [])],
        picked=[*fixed, *(column for columns in picked.values() for column in columns)],
    )


def _without(columns: Sequence[Column], *taken: Sequence[Column | None]) -> list[Column]:
    gone = {column for group in taken for column in group}
    return [column for column in columns if column not in gone]


def _relating(table: Table, free: Sequence[Column], role: str) -> list[Column]:
    """Return the columns with a header such as `Same station as`, unless they only say yes."""
    stated = [c for c in free if role in c.hints and c.is_only_terms]
    return [c for c in stated if not time_columns.is_ticks(table, c) or table.numbers(c)]


def _pick_sum(table: Table, header: str) -> list[Column]:
    picked = (choice.pick(table, "time", part) for part in choice.parts(table, header))
    return list(dict.fromkeys(picked))


def _links(table: Table, picked: list[Column], free: Sequence[Column], role: str) -> list[Column]:
    """Return a role's columns, and those with no header into which its lists run on."""
    found = list(picked) or [column for column in free if column.role == role]
    for column in (column for column in free if not column.header and not table.is_empty(column)):
        if any(link.index == column.index - 1 for link in found):
            filled = [row for row in table.rows if not is_blank(table.sheet.own(row, column.index))]
            if not picked or all(table.sheet.text(row, column.index - 1) for row in filled):
                found.append(column)
    return sorted(found, key=lambda column: column.index)


def _times(
    table: Table,
    sums: list[list[Column]],
    fixed: list[Column],
    free: Sequence[Column],
    has_mix: bool,
    draft: Draft,
) -> list[TimeColumn]:
    picked = [column for columns in sums for column in columns]
    if len(picked) > len(sums):
        return time_columns.as_sums(sums)
    if fixed or any(column.template_product for column in picked):
        columns = picked or sorted(
            [*fixed, *(c for c in free if c.role == "time" and c.product)], key=lambda c: c.index
        )
        names = [column.template_product for column in columns]
        return [
            TimeColumn(name or column.product, column, "" if name else column.unit)
            for name, column in zip(names, columns, strict=True)
        ]
    if picked:
        return time_columns.with_ticks(table, time_columns.as_products(picked), free)
    refuse_blocks(table, free)
    if times := find_times(table, free, has_mix, draft):
        return times
    if by_worker := [c for c in time_study.numbered_series(table, free) if "worker" in c.kinds]:
        raise InputError(
            f"{table.sheet.place(table.top)}: {listing(by_worker)} seem to give a time for each "
            "worker, which is not modelled: all workers are alike"
            + time_columns.other_times(table, by_worker)
        )
    if ends := time_study.span(table, free):
        raise InputError(
            f"{table.sheet.place(table.top)}: {ends[0]} and {ends[1]} hold dates or text, from "
            "which no time is worked out; add a column Time, with the finish less the start"
        )
    raise InputError(
        f"{table.sheet.place(table.top)}: found no column that holds the task times among "
        f"{choice.headers_of(table)}" + time_columns.other_times(table, free)
    )


def _check_times(table: Table, times: Sequence[TimeColumn]) -> None:
    products = [time.product for time in times if not time.part]
    if len(products) > MAX_PRODUCTS:
        raise InputError(f"{len(products):,} products are more than the limit of {MAX_PRODUCTS}")
    if repeated := [time for time in times if products.count(time.product) > 1]:
        place = table.sheet.place(table.top, repeated[-1].column.index)
        raise InputError(f"{place}: the header {repeated[-1].column} is repeated; rename one")
    for column in (time.column for time in times if not time.column.template_product):
        stated = Column(column.index, column.label)
        if column.label.endswith((")", "]")) and stated.unit not in ("", column.unit):
            place = table.sheet.place(table.top, column.index)
            raise InputError(
                f"{place}: {column} has two units, {stated.unit} and {column.unit}; delete one"
            )


def _by_product(
    table: Table, columns: list[Column], products: list[str], role: str
) -> dict[str, Column]:
    if len(columns) == len(products) == 1:
        return {"": columns[0]}
    return by_product(table, columns, products, role) if columns else {}


def _holds_units(table: Table, column: Column) -> bool:
    cells = table.sample(column)
    return bool(cells) and 2 * sum(bool(unit_named(as_text(c))) for c in cells) >= len(cells)
