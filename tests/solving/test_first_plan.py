"""The plan that is shown, and kept, while the search is being compiled."""

import time

import pytest
from numba.core import event

import malbp
from malbp.examples import example
from malbp.hybrid import opening
from malbp.report.terminal.progress import COMPILING, progress_text, solve_progress
from malbp.search.method import Method, Opening
from malbp.solving.first_plan import NOTE, FirstPlanTuning

CAB = example("cab")
# Longest first, a fill needs a third worker: 4 + 4, 3 + 3 + 3, 3.
AWKWARD = malbp.Line(
    tasks=[malbp.Task(str(i), {"A": time}) for i, time in enumerate((4, 4, 3, 3, 3, 3))],
    products={"A": 1},
    cycle_time=10,
    stations=2,
    max_workers=2,
)


def compile_once():
    with event.trigger_event("numba:compile"):
        time.sleep(0.01)


def compile_for_ever():
    while True:
        compile_once()


@pytest.fixture
def use(monkeypatch):
    """Have `solve` take a method whose search finds nothing. A busy machine gets time enough."""
    monkeypatch.setattr(FirstPlanTuning, "seconds", 3.0)

    def method(warm_up, search=lambda *_: None, **more):
        chosen = Method(search=search, warm_up=warm_up, **more)
        monkeypatch.setattr("malbp.solving.solve.load_method", lambda _: chosen)

    return method


def stopped_at_first_plan(line, watch=lambda _: None, **asked):
    seen = []

    def progress(glimpse):
        watch(glimpse)
        if glimpse.best:
            seen.append(glimpse)
            raise KeyboardInterrupt

    return malbp.solve(line, method="dp", progress=progress, **asked), seen[0]


@pytest.mark.parametrize(
    ("line", "asked"),
    [
        (CAB, {}),
        (CAB.replace(stations=None), {"goal": "workers"}),
        (CAB.replace(cycle_time=None), {"workers": 3}),
    ],
    ids=["given", "open stations", "open cycle time"],
)
def test_the_plan_shown_while_compiling_is_valid_and_kept(use, line, asked):
    use(compile_for_ever)
    result, glimpse = stopped_at_first_plan(line, **asked)
    assert glimpse.phase == "compiling" and glimpse.best() == result.plans[0]
    assert (glimpse.cycle_time, glimpse.stations) == (result.line.cycle_time, result.line.stations)
    assert malbp.evaluate(result.line, result.plans[0]).valid
    assert result.statistics.interrupted and (NOTE in result.notes) == (result.status != "optimal")
    assert result.workers_lower_bound <= result.plans[0].workers


def test_the_first_plan_keeps_a_limit_on_moves(use):
    use(compile_for_ever)
    current = stopped_at_first_plan(CAB)[0].plans[-1]
    result, _ = stopped_at_first_plan(CAB, goal="fewest-moves", current=current, max_moves=0)
    assert not result.plans[0].moves_from(current)


def test_the_terminal_gives_the_first_plan_once_with_all_its_tasks(use):
    use(compile_for_ever)
    said = []
    with solve_progress(CAB, said.append, 100) as show:
        _, glimpse = stopped_at_first_plan(CAB, show)
        show(glimpse)
    notice, plan = said
    assert notice == COMPILING and all(task.id in plan for task in CAB.tasks)
    assert progress_text(glimpse).startswith(f"Compiling  {CAB.stations} stations at ")


def test_the_first_plan_stands_in_only_where_no_run_must_repeat(use):
    """The search never sees it, and a counted run answers as it will once compiled."""
    starts = []
    use(compile_once, lambda problem, budget, findings, _: starts.append(len(findings)))
    assert not malbp.solve(CAB, method="dp", evaluations=10, explain=False).plans
    assert malbp.solve(CAB, method="dp", time_limit=60, explain=False).notes == (NOTE,)
    assert starts == [0, 0]


def test_a_baseline_stopped_while_it_compiles_has_no_plan(use):
    """Its result must be its own work."""

    def progress(glimpse):
        assert glimpse.phase == "compiling"
        raise KeyboardInterrupt

    use(compile_for_ever, baseline=True)
    result = malbp.solve(CAB, method="sa", progress=progress)
    assert (result.status, result.statistics.interrupted) == ("unknown", True)


def never_searched(*_):
    raise AssertionError("the search began")


def test_a_fill_that_meets_the_bound_on_workers_needs_nothing_compiled(use):
    use(compile_for_ever, never_searched, opening=Opening(never_searched, lambda: False))
    phases = []
    result = malbp.solve(CAB, goal="workers", progress=lambda seen: phases.append(seen.phase))
    assert (result.status, result.plans[0].workers, result.notes) == ("optimal", 3, ())
    assert not result.statistics.interrupted and "compiling" not in phases
    assert result.settings.method == "auto"


def test_the_opening_settles_the_workers_once_it_is_compiled(use):
    compiled, shown = [], []

    def warm_up():
        compile_once()
        opening.warm_up()
        time.sleep(0.3)  # for the first plan to be shown
        compiled.append(True)
        compile_for_ever()

    use(warm_up, never_searched, opening=Opening(opening.search, lambda: bool(compiled)))
    result = malbp.solve(AWKWARD, goal="workers", progress=lambda seen: shown.extend(seen.points))
    assert {workers for workers, _, _ in shown} == {3}
    assert (result.status, result.plans[0].workers) == ("optimal", 2)
    assert result.statistics.evaluations > 0 and not result.statistics.interrupted


@pytest.mark.parametrize(
    ("line", "asked"),
    [(CAB, {"goal": "workers", "evaluations": 10}), (CAB, {}), (AWKWARD, {"goal": "workers"})],
    ids=["counted", "front", "not proved"],
)
def test_any_other_question_waits_for_the_whole_method(use, line, asked):
    searched, opened = [], Opening(lambda *_: None, lambda: True)
    use(compile_once, lambda *_: searched.append(True), opening=opened)
    malbp.solve(line, explain=False, **asked)
    assert searched
