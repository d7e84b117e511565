"""The settings as text by field, and that text applied to the line."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any, NamedTuple

from malbp.app.derived import numbers
from malbp.app.derived.reading import Conflict
from malbp.flow.movement import Flow
from malbp.io.durations import drift_time, is_share, target_share
from malbp.io.overrides import mix_warnings
from malbp.io.sequence_file import launch_sequence
from malbp.io.tables.infer.cells.amounts import unit_named, whole_if_possible
from malbp.problem.cycle import CycleRule, share_of
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_COPIES, MAX_CREW, MAX_STATIONS, MAX_TASKS
from malbp.problem.line import Line
from malbp.problem.messages import message_of
from malbp.problem.sequence import is_level

Form = Mapping[str, str]

# How the line moves picks the cycle rule.
RULES: dict[Flow, CycleRule] = {"pulse": "every-product", "conveyor": "drift", "free": "average"}
UNITS = ("s", "min", "h", "cmin", "TMU")
# Each is followed by a name: a product's, an amount's, or that of a field that holds a time.
MIX, WORKER_LIMIT, STATION_LIMIT, TYPED_IN = "mix:", "worker_limit:", "station_limit:", "unit:"
TIMES = ("takt", "working_time", "drift")
PACE = ("pace", "takt", "demand", "working_time", "target")
BY_STATION = ("crew", "copies", STATION_LIMIT)
# These are no part of the line, so a fault in one blocks only what reads it.
TIES, COSTS = ("window", "max_moves", "head_count"), ("worker_cost", "change_cost")
LABELS = {
    "unit": "The task times are in",
    "takt": "Cycle time",
    "demand": "Units to build",
    "working_time": "Working time",
    "target": "Plan to",
    "stations": "Stations",
    "crew": "Crew limit",
    "copies": "Copies of each station",
    "drift": "How late a crew may run",
    "sequence": "Launch order",
    "buffers": "Buffer places between stations",
    "window": "Move window",
    "max_moves": "Most tasks to move",
    "head_count": "Most people",
    "worker_cost": "Cost of a person for a month",
    "change_cost": "Cost of a reassignment",
    MIX: "Mix of ",
    WORKER_LIMIT: "A worker's limit on ",
    STATION_LIMIT: "A station's limit on ",
}


class FormTuning:
    drift = "10%"  # of the cycle time, where the file is silent: a few steps along a conveyor
    most_buffers = 100  # places between two stations; more change no takt
    most_hours = 200  # a bare working time up to this may be meant as the hours of a day or month


class Settled(NamedTuple):
    """`values` are those of the fields that are no part of the line."""

    line: Line
    faults: dict[str, str]
    values: dict[str, Any]
    conflicts: list[Conflict]


def label(field: str) -> str:
    prefix, colon, name = field.partition(":")
    return LABELS.get(prefix + colon, prefix) + name


def flow_of(line: Line) -> Flow:
    return next(flow for flow, rule in RULES.items() if rule == line.cycle_rule)


def form_of(line: Line, typed: Form) -> dict[str, str]:
    """Return each field as it was typed, or else as the line has it."""
    share = FormTuning.drift if line.drift_share is None else f"{100 * line.drift_share:.12g}%"
    own = {
        "unit": line.unit or typed.get("unit", ""),
        "pace": "takt",
        "takt": numbers.shown(line.full_cycle_time),
        "demand": "",
        "working_time": "",
        "target": "" if line.planned_share == 1 else f"{100 * line.planned_share:.12g}%",
        "stations": numbers.shown(line.stations),
        "crew": _listed(line.max_workers),
        "copies": _listed(line.copies),
        "flow": flow_of(line),
        "drift": share if line.drift is None else numbers.shown(line.drift),
        "sequence": "" if is_level(line.sequence, line.products) else ", ".join(line.sequence),
        "buffers": "0",
        **dict.fromkeys((*TIES, *COSTS), ""),
        **{MIX + product: numbers.shown(demand) for product, demand in line.products.items()},
        **{WORKER_LIMIT + n: _listed(line.worker_limits.get(n)) for n in line.amount_names},
        **{STATION_LIMIT + n: _listed(line.station_limits.get(n)) for n in line.amount_names},
    }
    if any(MIX + product in typed for product in line.products):
        own |= {MIX + product: "" for product in line.products}  # the file's is on another scale
    form = {field: typed.get(field, text) for field, text in own.items()}
    for field in TIMES:
        with suppress(ValueError):
            unit = typed.get(TYPED_IN + field)
            if field in typed and unit and own["unit"] not in ("", unit):
                form[field] += "" if numbers.has_unit(typed[field]) else f" {unit}"
    return form | {"unit": own["unit"]}


def settled(line: Line, typed: Form, two_sided: bool) -> Settled:
    """Return the line with all that was typed, but for the fields that are at fault."""
    conflicts = list(_conflicts(line, typed))
    typed = {field: text for field, text in typed.items() if not _is_the_books(line, field)}
    if not line.unit and typed.get("unit") in UNITS:
        line = line.replace(unit=typed["unit"])
    form, faults, values = form_of(line, typed), dict[str, str](), dict[str, Any]()
    waiting = [change for fields, change in _CHANGES if any(f.startswith(fields) for f in typed)]
    for _ in range(2):  # one change may make way for another, as one copy each does for a conveyor
        changes, waiting, faults = waiting, [], {}
        for change in changes:
            try:
                line = change(line, form)
            except _FieldError as error:
                faults[error.field] = error.cause
                waiting.append(change)
    if two_sided and max(_each(line.max_workers)) > 2:
        faults.setdefault("crew", "a two-sided line has one worker on each side, so 2 at most")
    for field, reader in _OTHERS.items():
        try:
            values[field] = reader(form[field]) if form[field] else None
        except ValueError as error:
            faults[field] = str(error)
    return Settled(line, faults, values, conflicts)


def warnings(line: Line) -> dict[str, str]:
    """Return what is legal but suspect, by field."""
    if not line.sequence or is_level(line.sequence, line.products):
        return {}
    said = mix_warnings(line.sequence, line.products)
    return {"sequence": said[0]} if said else {}


def changed_fields(line: Line, other: Line) -> dict[str, str]:
    """Return what to type for a line to get the settings of another."""
    before, after = form_of(line, {}), form_of(other, {})
    changed = {field: text for field, text in after.items() if text != before.get(field)}
    changed |= {"pace": "takt"} if "takt" in changed else {}
    return changed | ({"drift": after["drift"]} if other.drift != line.drift else {})


class _FieldError(Exception):
    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field, self.cause = field, cause


@contextmanager
def _field(field: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause = error.faults[0].message if isinstance(error, InputError) else message_of(error)
        raise _FieldError(field, cause) from None


def _conflicts(line: Line, typed: Form) -> Iterator[Conflict]:
    known = form_of(line, {})
    for field, text in typed.items():
        if field == "unit" and line.unit and text and text != line.unit:
            cause = f"You chose the unit {text}, but the file now gives its times in {line.unit}."
        elif _is_the_books(line, field) and text:
            cause = f"“{label(field)}” no longer applies: the order book takes its place."
        elif field not in known and text and not field.startswith(TYPED_IN):
            cause = (
                f"“{label(field)}” no longer applies: the line has no {field.partition(':')[2]}."
            )
        else:
            continue
        yield Conflict(cause, {"do": "setting", "field": field, "value": None})


def _is_the_books(line: Line, field: str) -> bool:
    return bool(line.orders) and field.startswith((MIX, "sequence"))


def _listed(setting: float | Sequence[float] | None) -> str:
    return ", ".join(map(numbers.shown, _each(setting)))


def _each(setting: Any) -> Sequence[Any]:
    return setting if isinstance(setting, Sequence) else [setting]


def _mix(line: Line, form: Form) -> Line:
    demand = dict(line.products)
    for product in line.products:
        with _field(MIX + product):
            if not (text := form[MIX + product].removesuffix("%")):
                raise ValueError("type how many of this product, or 0")
            if text != numbers.shown(demand[product]):
                demand[product] = numbers.amount(text)
    with _field(MIX + product):
        if not any(demand.values()):
            raise ValueError("at least one product must be built")
        return line.replace(products=demand)


def _pace(line: Line, form: Form) -> Line:
    with _field("target"):
        share = target_share(form["target"].replace(",", ".")) if form["target"] else 1
    if form["pace"] != "demand":
        with _field("takt"):
            return _paced(line, _positive_time(form["takt"], line), share)
    with _field("demand"):
        if not form["demand"] or not (units := numbers.amount(form["demand"])):
            raise ValueError("type how many units to build")
    with _field("working_time"):
        time = _positive_time(text := form["working_time"], line, "h:mm")
        might_be_hours = unit_named(line.unit) not in ("", "h") and time <= FormTuning.most_hours
        if might_be_hours and not numbers.has_unit(text):
            raise ValueError(f"add the unit, as in {text} h or {text} {line.unit}")
        takt = Fraction(str(time)) / Fraction(str(units))
        return _paced(line, whole_if_possible(float(takt)), share)


def _paced(line: Line, full: float, share: float) -> Line:
    return line.replace(
        cycle_time=full if share == 1 else share_of(full, share), planned_share=share
    )


def _positive_time(text: str, line: Line, clock: numbers.Clock = "m:ss") -> float:
    if not text or not (time := numbers.time(text, line.unit, clock)):
        raise ValueError("type a time above 0")
    return time


def _stations(line: Line, form: Form) -> Line:
    """The count and the lists by station change together, as they must agree."""
    with _field("stations"):
        stations = numbers.count(form["stations"], MAX_STATIONS) if form["stations"] else None

    def by_station(field: str, reader: Callable[[str], Any]) -> Any:
        nonlocal stations
        with _field(field):
            values = [*map(reader, numbers.items(form[field]) or [""])]
            if values[1:] and (stations := stations or len(values)) != len(values):
                raise ValueError(
                    f"type one number for all, or one for each of the {stations} stations"
                )
            return values if values[1:] else values[0]

    least = int(len(numbers.items(form["crew"])) < 2)
    crews = by_station("crew", lambda text: numbers.count(text, MAX_CREW, least))
    copies = by_station("copies", lambda text: numbers.count(text or "1", MAX_COPIES))
    limited = [name for name in line.amount_names if form[STATION_LIMIT + name]]
    limits = {name: by_station(STATION_LIMIT + name, numbers.amount) for name in limited}
    with _field("crew" if copies == 1 else "copies"):
        return line.replace(
            stations=stations, max_workers=crews, copies=copies, station_limits=limits
        )


def _worker_limits(line: Line, form: Form) -> Line:
    limits = {}
    for name in line.amount_names:
        with _field(WORKER_LIMIT + name):
            if text := form[WORKER_LIMIT + name]:
                limits[name] = numbers.amount(text)
    return line.replace(worker_limits=limits)


def _movement(line: Line, form: Form) -> Line:
    rule = next((rule for flow, rule in RULES.items() if flow == form["flow"]), line.cycle_rule)
    if rule != "drift":
        return line.replace(cycle_rule=rule)
    with _field("drift"):
        if not is_share(form["drift"]):
            return line.replace(drift=numbers.time(form["drift"], line.unit))
        if line.cycle_time is None:
            raise ValueError("a share needs the cycle time, so give that first")
        return line.replace(drift=drift_time(form["drift"], line.cycle_time, line.unit))


def _sequence(line: Line, form: Form) -> Line:
    with _field("sequence"):
        # Given as a list, since the reader would take a text for the name of a file.
        names = split_names(form["sequence"], line.products)
        order = launch_sequence(names, line.products, "launch order") if names else ()
        return line.replace(sequence=order)


def split_names(text: str, known: Sequence[str] | Mapping[str, Any]) -> list[str]:
    """Split a list at its commas, but for those within a known name."""
    with_commas = {tuple(map(str.strip, name.split(","))): name for name in known if "," in name}
    pieces, names = [piece.strip() for piece in text.split(",")], []
    while pieces:
        found = (own for own in with_commas if tuple(pieces[: len(own)]) == own)
        taken = max(found, key=len, default=(pieces[0],))
        names.append(with_commas.get(taken, taken[0]))
        del pieces[: len(taken)]
    return [name for name in names if name]


_CHANGES: tuple[tuple[tuple[str, ...], Callable[[Line, Form], Line]], ...] = (
    ((MIX,), _mix),
    (PACE, _pace),
    (("stations", *BY_STATION), _stations),
    ((WORKER_LIMIT,), _worker_limits),
    (("flow", "drift"), _movement),
    (("sequence",), _sequence),
)
_OTHERS: dict[str, Callable[[str], Any]] = {
    "buffers": lambda text: numbers.count(text, FormTuning.most_buffers, 0),
    "window": lambda text: numbers.count(text, MAX_STATIONS, 0),
    "max_moves": lambda text: numbers.count(text, MAX_TASKS, 0),
    "head_count": lambda text: numbers.count(text, MAX_STATIONS * MAX_CREW),
    **dict.fromkeys(COSTS, numbers.amount),
}
BESIDE_THE_LINE = tuple(_OTHERS)
GROUPS = tuple(fields for fields, _ in _CHANGES)  # of the fields that are read together
