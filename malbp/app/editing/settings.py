"""The Set up form: a line's settings as text by field, and that text applied to the line."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

from malbp.app.controls import as_control
from malbp.app.editing import numbers
from malbp.app.work.state import State
from malbp.flow.movement import Flow
from malbp.io.durations import drift_time, is_share
from malbp.io.sequence_file import launch_sequence
from malbp.io.tables.infer.cells.amounts import whole_if_possible
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_CREW, MAX_STATIONS
from malbp.problem.line import CycleRule, Line, share_of
from malbp.problem.messages import message_of, worded
from malbp.problem.sequence import is_level

Form = Mapping[str, str]

# How the line moves picks the cycle rule.
RULES: dict[Flow, CycleRule] = {"pulse": "every-product", "conveyor": "drift", "free": "average"}
UNITS = ("s", "min", "h", "cmin", "TMU")
MIX = "mix:"  # and a product's name


class FormTuning:
    """What is offered where the file is silent."""

    drift = "10%"  # of the cycle time: a few steps along a conveyor
    most_buffers = 100  # places between two stations; more change no takt


def flow_of(line: Line) -> Flow:
    return next(flow for flow, rule in RULES.items() if rule == line.cycle_rule)


def form_of(line: Line, typed: Form) -> dict[str, str]:
    """Return each field as it was typed, or else as the line has it."""
    limits = [line.max_workers] if isinstance(line.max_workers, int) else line.max_workers
    share = FormTuning.drift if line.drift_share is None else f"{100 * line.drift_share:.12g}%"
    own = {
        "unit": line.unit,
        "pace": "takt",
        "takt": numbers.shown(line.full_cycle_time),
        "demand": "",
        "working_time": "",
        "stations": numbers.shown(line.stations),
        "crew": ", ".join(map(str, limits)),
        "flow": flow_of(line),
        "drift": share if line.drift is None else numbers.shown(line.drift),
        "sequence": "" if is_level(line.sequence, line.products) else ", ".join(line.sequence),
        "buffers": "0",
        **{MIX + product: numbers.shown(demand) for product, demand in line.products.items()},
    }
    return {field: typed.get(field, text) for field, text in own.items()}


def buffers_of(state: State) -> int:
    text = state.typed.get("buffers", "")
    return 0 if "buffers" in state.form_faults else int(text.strip() or 0)


def applied(state: State, line: Line, typed: Form) -> State:
    """Return the state with all that was typed. A faulty field is kept, and changes nothing."""
    form, faults = form_of(line, typed), dict[str, str]()
    for fields, change in _CHANGES:
        if any(field.startswith(fields) for field in typed):
            try:
                line = change(line, form)
            except _FieldError as error:
                faults[error.field] = str(error)
    return state.replace(typed=dict(typed), form_faults=faults).with_line(line)


def adopted(state: State, line: Line) -> State:
    """Return the state with the settings of another line, as if they had been typed."""
    before, after = form_of(state.needs_line(), {}), form_of(line, {})
    typed = {field: text for field, text in after.items() if text != before[field]}
    typed |= {"pace": "takt"} if "takt" in typed else {}
    typed |= {"drift": after["drift"]} if line.drift is not None else {}  # no longer a share
    return applied(state, line, {**state.typed, **typed})


class _FieldError(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def _field(field: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause = error.faults[0].message if isinstance(error, InputError) else message_of(error)
        raise _FieldError(field, worded(cause, as_control)) from None


def _unit(line: Line, form: Form) -> Line:
    return line.replace(unit=form["unit"]) if form["unit"] in ("", *UNITS) else line


def _mix(line: Line, form: Form) -> Line:
    demand = {}
    for product in line.products:
        with _field(MIX + product):
            demand[product] = numbers.amount(form[MIX + product].strip().removesuffix("%"))
    with _field(MIX + product):
        if not any(demand.values()):
            raise ValueError("at least one product must be built")
        return line.replace(products=demand)


def _pace(line: Line, form: Form) -> Line:
    if form["pace"] != "demand":
        with _field("takt"):
            return _paced(line, _positive_time(form["takt"], line))
    with _field("demand"):
        if not form["demand"].strip() or not (units := numbers.amount(form["demand"])):
            raise ValueError("type how many units to build")
    with _field("working_time"):
        time = _positive_time(form["working_time"], line, "h:mm")
        takt = Fraction(str(time)) / Fraction(str(units))
        return _paced(line, whole_if_possible(float(takt)))


def _paced(line: Line, full: float) -> Line:
    """A line that was saved with a reserve keeps that share of the cycle time spare."""
    share = line.planned_share
    return line.replace(cycle_time=full if share == 1 else share_of(full, share))


def _positive_time(text: str, line: Line, clock: numbers.Clock = "m:ss") -> float:
    if not text.strip() or not (time := numbers.time(text, line.unit, clock)):
        raise ValueError("type a time above 0")
    return time


def _stations(line: Line, form: Form) -> Line:
    with _field("stations"):
        stations = numbers.count(form["stations"], MAX_STATIONS) if form["stations"] else None
    with _field("crew"):
        limits = numbers.counts(form["crew"], MAX_CREW) or [numbers.count("", MAX_CREW)]
        if len(limits) > 1 and stations not in (None, len(limits)):
            raise ValueError(f"type one limit for all, or one for each of the {stations} stations")
        return line.replace(stations=stations, max_workers=limits if limits[1:] else limits[0])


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
    # Given as a list, since the reader would take a text for the name of a file.
    names = [name.strip() for name in form["sequence"].split(",") if name.strip()]
    with _field("sequence"):
        order = launch_sequence(names, line.products, "launch order") if names else ()
        return line.replace(sequence=order)


def _buffers(line: Line, form: Form) -> Line:
    with _field("buffers"):
        text, most = form["buffers"].strip() or "0", FormTuning.most_buffers
        if text not in map(str, range(most + 1)):
            raise ValueError(f"type a whole number from 0 to {most}")
    return line


_CHANGES: tuple[tuple[tuple[str, ...], Callable[[Line, Form], Line]], ...] = (
    (("unit",), _unit),
    ((MIX,), _mix),
    (("pace", "takt", "demand", "working_time"), _pace),
    (("stations", "crew"), _stations),
    (("flow", "drift"), _movement),
    (("sequence",), _sequence),
    (("buffers",), _buffers),
)
