"""A question that starts from today's plan: as the search sees it, and its answer in full."""

import dataclasses
from collections.abc import Callable

from malbp.evaluation.dominance import Front
from malbp.evaluation.evaluator import evaluate
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError, SolverBugError
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message, Option
from malbp.problem.plan import Plan, ScoredPlan
from malbp.problem.result import Progress, Remedy, Result, Settings, Status
from malbp.problem.ties import tied_to_today
from malbp.solving.rebalance.freezing import Freezing
from malbp.solving.rebalance.staffing import staffed
from malbp.solving.rebalance.untouched import with_untouched_stations

Report = Callable[[Progress], object]


class FromToday:
    """The search gets `line` and `settings`, in which workers have no names and ties are rules."""

    def __init__(self, line: Line, settings: Settings) -> None:
        assert settings.current
        self._today, self._goal, self._notes = settings.current, settings.goal, list[str]()
        self._is_tied = bool(settings.freeze) or settings.move_window is not None
        self._whole = line = self._with_stations(line)
        self._note_shared_posts()
        today, starts = self._today.with_people(None), settings.warm_start
        self._freezing = Freezing(line, today, settings.freeze) if settings.freeze else None
        if self._freezing:
            self._check_goal_for_freezing()
            line, today = self._freezing.line, self._freezing.collapsed(today)
            starts = tuple(map(self._freezing.collapsed, starts))
        if self._is_tied:
            line = tied_to_today(line, today, settings.move_window, settings.freeze)
        self.line = line
        self.settings = dataclasses.replace(settings, current=today, warm_start=starts)

    def reporting(self, report: Report | None) -> Report | None:
        """Return a callback that passes on whole plans."""
        if report is None or (freezing := self._freezing) is None:
            return report

        def whole(progress: Progress) -> object:
            best = progress.best
            expanded = best and (lambda: freezing.expanded(best()))
            return report(dataclasses.replace(progress, best=expanded))

        return whole

    def finished(self, found: Result) -> Result:
        """Return the search's result for the user's own line, with today's people on its plans."""
        line = self._whole
        if (line.cycle_time, line.stations) != (found.line.cycle_time, found.line.stations):
            line = line.replace(cycle_time=found.line.cycle_time, stations=found.line.stations)
        if self._goal.kind == "fewest-moves" and found.plans:
            found = self._left_alone(found)
        front: Front[ScoredPlan] = Front(TOLERANCE * (line.cycle_time or 0))
        for plan in (self._whole_plan(line, plan) for plan in found.plans):
            front.add(plan.objectives, plan)
        if self._freezing and "front" in found.proved:  # load_std has shifted
            proved = tuple(proof for proof in found.proved if proof != "front")
            found = dataclasses.replace(found, status=Status.FEASIBLE, proved=proved)
        if self._is_tied and not found.plans:
            self._notes.append("Frozen stations and the move window are among the rules here.")
        rows = ((row, self._whole_plan(line, row.plan)) for row in found.rebalances)
        return dataclasses.replace(
            found,
            line=line,
            plans=tuple(plan for _, plan in front),
            rebalances=tuple(dataclasses.replace(row, plan=plan) for row, plan in rows),
            remedies=tuple(self._whole_remedy(line, remedy) for remedy in found.remedies),
            reason=self._freezing.in_words(found.reason) if self._freezing else found.reason,
            culprits=tuple(task for task in found.culprits if task in line.loads),
            notes=(*self._notes, *found.notes),
        )

    def _with_stations(self, line: Line) -> Line:
        """These questions are about today's stations, so the count is not left open."""
        if line.stations or not (self._is_tied or self._goal.kind == "least-change"):
            return line
        self._notes.append(f"The line keeps today's {len(self._today.stations)} stations.")
        return line.replace(stations=len(self._today.stations))

    def _note_shared_posts(self) -> None:
        names = [name for people in self._today.people for name in people if name]
        if shared := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
            self._notes.append(
                f"Today {', '.join(shared)} {'have' if shared[1:] else 'has'} several posts. "
                "The search counts each post as a worker."
            )

    def _check_goal_for_freezing(self) -> None:
        goal = self._goal
        if goal.weights or goal.max_load_std is not None:
            other = Option("weights" if goal.weights else "max_load_std")
            raise InputError(Message(Option("freeze"), " does not go with ", other))

    def _left_alone(self, found: Result) -> Result:
        """Put back the stations whose tasks and crew size are today's.

        If today's plan names nobody, its workers are alike, and a proved balance is worth more.
        """
        line, today, best = found.line, self.settings.current, found.plans[0]
        assert today and line.cycle_time
        tolerance, rows = TOLERANCE * line.cycle_time, []
        for row in found.rebalances:
            own = line.replace(stations=len(row.plan.stations))
            plan = _scored(own, with_untouched_stations(own, today, row.plan))
            pairs = zip(plan.objectives, row.plan.objectives, strict=True)
            worse = any(abs(new - old) > tolerance for new, old in pairs)
            proved = row.plan == best and "fewest-moves" in found.proved
            refused = not self._goal.admits(plan.objectives, tolerance)
            if refused or (worse and proved and not self._today.names_people):
                plan = row.plan
            elif worse and proved:
                found = dataclasses.replace(found, status=Status.FEASIBLE, proved=found.proved[:-1])
                self._notes.append("Loads could be more even, if colleagues exchanged tasks.")
            rows.append(dataclasses.replace(row, plan=plan))
        return dataclasses.replace(found, plans=(rows[0].plan,), rebalances=tuple(rows))

    def _whole_plan(self, line: Line, plan: Plan) -> ScoredPlan:
        if len(plan.stations) != line.stations:
            line = line.replace(stations=len(plan.stations))
        plan = staffed(line, self._today, self._freezing.expanded(plan) if self._freezing else plan)
        return dataclasses.replace(
            _scored(line, plan), reassignments=reassignments(self._today, plan)
        )

    def _whole_remedy(self, line: Line, remedy: Remedy) -> Remedy:
        plan = self._whole_plan(remedy.applied_to(line), remedy.plan)
        return dataclasses.replace(remedy, plan=plan)


def _scored(line: Line, plan: Plan) -> ScoredPlan:
    evaluation = evaluate(line, plan)
    if not evaluation.valid:
        raise SolverBugError(f"a rebalanced plan breaks a rule: {evaluation.violations[0].message}")
    return evaluation.scored(plan)
