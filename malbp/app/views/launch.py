"""A day's orders in their best launch order, for the plan on show."""

from functools import lru_cache

from malbp.app.controls import plain
from malbp.app.derived import settings
from malbp.app.derived.reading import named
from malbp.app.derived.work import Work
from malbp.app.fields import Json
from malbp.app.stored.parts import Parts
from malbp.flow.simulation import Simulation
from malbp.io.overrides import Overrides
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.report import launch_list
from malbp.report.simulation import details, verdict
from malbp.simulation.simulate import simulate

_REMEMBERED = 4  # so that the list which is saved is the one that was shown
_WORST_NAMED = 3  # orders, at each station


def launch_view(work: Work) -> Json:
    run = launched(work)
    late = launch_list.late_in(run)
    title, header, rows = launch_list.late_table(run.line, late, run.drift, _WORST_NAMED)
    own = set(work.line.remarks)
    return {
        "verdict": plain(verdict(run)),
        "holds": run.holds_cycle_time,
        "gain": plain(dict(details(run))["Best order"]),
        "warnings": [plain(said) for said in (*run.line.remarks, *run.warnings) if said not in own],
        "late": {"title": title, "header": header, "rows": rows} if late else None,
        "header": launch_list.HEADER,
        "rows": launch_list.launch_rows(run),
    }


@lru_cache(_REMEMBERED)
def launched(work: Work) -> Simulation:
    line, flow = days_line(work), settings.flow_of(work.line)
    buffers = (work.value("buffers") or 0) if flow == "free" else 0
    return simulate(line, work.plan, flow=flow, buffers=buffers, sequence="best", variation=0)


def days_line(work: Work) -> Line:
    """Return the line with the day's orders or, if none are given, with its own book."""
    line, parts, day = work.line, Parts(work.folder), work.state.day
    if not line.orders:
        raise InputError("the line has no order book; add one under Open")
    if day is None:
        return line
    try:
        line = Overrides(order_book=parts.path(day.part)).applied_to(line, day.name)
    except InputError as error:
        raise InputError(error.faults, day.name) from None
    return line.replace(remarks=[named(remark, parts, [day]) for remark in line.remarks])
