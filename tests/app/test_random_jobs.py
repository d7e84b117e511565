"""Seeded random commands from two windows, with stale revisions, new versions and restarts.

After each, what the page is shown is held against the evaluator and against the other promises.
MALBP_APP_JOBS sets how many jobs are run.
"""

import contextlib
import json
import os
import random

import pytest

from malbp import evaluate
from malbp.app.desk import present
from malbp.io.saved.line_json import line_from_json, line_to_json
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from malbp.problem.changes import reassignments
from tests.app.client import Client, RefusedError, restarted
from tests.brute_force import true_front, valid_plans
from tests.support import tiny_line

pytestmark = pytest.mark.filterwarnings("ignore::malbp.InputWarning")  # as the command does

JOBS, STEPS = int(os.environ.get("MALBP_APP_JOBS", "3")), 40
NAMES = ("Ana", "Ben", "Cem", "Dov", "Eve", "Fay", "Gus", "Hal", "Ivo")  # synthetic


def first_file(seed):
    """Return a tiny line with rules of every kind, mostly with a plan that names its people."""
    kinds = {"floor": seed % 2, "drift": seed % 5 == 4, "heavy": seed % 3 == 2}
    line = tiny_line(seed, rules=True, most_tasks=5, **kinds)
    plans = valid_plans(line) if seed % 4 < 3 else []
    if not plans:
        return line_to_json(line)
    names = iter(NAMES * 3)
    plan = plans[-1].with_people([[next(names) for _ in crew] for crew in plans[-1].stations])
    return {"line": line_to_json(line), "plans": [plan_to_json(plan)]}


class Job:
    def __init__(self, server, seed):
        self.server, self.draws, self.file = server, random.Random(seed), first_file(seed)
        self.client = Client(server.address, named=True)
        self.client.upload("line.json", json.dumps(self.file))
        self.other = Client(server.address, named=True)

    def step(self):
        if self.draws.random() < 0.2:
            self.client, self.other = self.other, self.client
        client, latest = self.client, Client(self.server.address).view
        if client.view["revision"] != latest["revision"]:
            with pytest.raises(RefusedError, match=r"^409 "):
                client.do("add-worker", station=1)
            client.view = latest
        before, actions = client.work, [self.setting] * 2 + [self.task, self.version, self.restart]
        actions += [self.solve, self.scenario, self.travel, self.save_and_open]
        if before["plan"]:
            actions += [self.move] * 4 + [self.pin, self.people, self.stations, self.offer] * 2
            actions += [self.solve] * 3
        revision = client.view["revision"]
        try:
            is_a_step = self.draws.choice(actions)()
        except RefusedError as error:
            assert str(error).startswith("400"), error
            assert (client.refresh(), client.view["revision"]) == (before, revision)
            return
        after = self.client.work
        self.check()
        if is_a_step and self.client.view["revision"] != revision:
            assert same(self.client.do("undo")) == same(before)
            assert self.client.do("redo") == after

    def check(self):
        shown = self.client.work["plan"]
        if shown is None:
            return
        line, plan = self.saved()
        evaluation, figures = evaluate(line, plan), shown["data"]["plans"][0]
        assert (shown["workers"], len(figures["faults"])) == (
            evaluation.workers,
            len(evaluation.violations),
        )
        assert figures["load_std"] == pytest.approx(evaluation.load_std)
        work = present(self.server.desk.project(self.client.work["key"]))
        homes = plan.station_by_task()
        assert all(homes.get(task, home) == home for task, home in work.pins.items())
        if today := self.client.saved["app"]["today"]:
            assert shown["reassignments"] == reassignments(plan_from_json(today, "", ""), plan)
        if evaluation.valid:
            assert self.client.work["line"]["bound"] <= evaluation.workers

    def saved(self):
        saved = self.client.saved
        return line_from_json(saved["line"]), plan_from_json(saved["plans"][0], "", "")

    def a_task(self):
        return self.draws.choice(self.client.ask("tasks"))[0]

    def a_station(self, more=0):
        return self.draws.randint(1, len(self.client.work["plan"]["held"]) + more)

    def setting(self):
        takt = self.file.get("line", self.file)["cycle_time"]
        texts = {
            "takt": [str(takt), str(round(takt * 1.3)), str(round(takt * 0.8)), str(takt), "soon"],
            "stations": ["", "2", "3", "4"],
            "crew": ["1", "2", "3", "2, 1, 2"],
            "window": ["", "", "1"],
            "max_moves": ["", "", "1"],
            "head_count": ["", "", "3"],
        }
        blocking = [field for field, _ in self.client.work["line"]["blocking"]]
        field = self.draws.choice(blocking or list(texts))
        self.client.do(
            "setting", field=field, value=None if blocking else self.draws.choice(texts[field])
        )
        return True

    def task(self):
        client, task, draws = self.client, self.a_task(), self.draws
        times = [str(draws.randint(1, 5)) for _ in client.work["line"]["shares"]]
        new = client.ask("new-task") | {"id": f"n{draws.randint(1, 3)}", "times": times}
        draws.choice(
            [
                lambda: client.change(task, times=times),
                lambda: client.change(task, id=f"{task}'"),
                lambda: client.change(task, workers=str(draws.randint(0, 2))),
                lambda: client.do("link", task=task, after=self.a_task(), on=draws.random() < 0.5),
                lambda: client.do("remove-task", task=task),
                lambda: client.do("add-task", **new),
                lambda: client.do("take-back", edit=0),
            ]
        )()
        return True

    def version(self):
        task = self.draws.choice(self.file.get("line", self.file)["tasks"])
        task["times"] = {product: self.draws.randint(1, 6) for product in task["times"]}
        before = self.client.work
        after = self.client.upload("line.json", json.dumps(self.file), use="version")
        assert (after["key"], after["scenarios"]) == (before["key"], before["scenarios"])
        if before["plan"] and after["plan"]:
            assert after["plan"]["pinnedTasks"] == before["plan"]["pinnedTasks"]
        return True

    def move(self):
        """The preview must say what the move then does."""
        (line, plan), task, number = self.saved(), self.a_task(), self.a_station()
        crew, lit = plan.stations[number - 1], self.client.ask("places", task=task)[number - 1]
        worker = self.draws.randint(1, max(len(crew), 1)) if line.task(task).workers else 0
        others = [i for i in crew[worker - 1] if i != task] if worker and crew else []
        place = self.draws.randint(0, len(others))
        self.client.move(task, number, worker, place)
        said = lit["workers"][max(worker - 1, 0)][place][0] if lit["workers"] else "barred"
        if not (evaluate(line, plan).valid and self.client.work["plan"]):
            return True
        broken = evaluate(*self.saved()).violations
        rules = {fault.rule for fault in broken}
        true = (
            "barred"
            if rules - {"crew", "cycle-time", "person"}
            else "over"
            if rules - {"crew"}
            else "frees"
            if rules
            else "fits"
        )
        assert said == true, broken
        return True

    def pin(self):
        on, kind = self.draws.random() < 0.7, self.draws.choice(["task", "station", "freeze"])
        which = {"task": self.a_task()} if kind == "task" else {"station": self.a_station()}
        self.client.do("freeze" if kind == "freeze" else "pin", on=on, **which)
        return True

    def people(self):
        post = {"station": self.a_station(), "worker": self.draws.randint(1, 2)}
        named = {"name": self.draws.choice(NAMES), "everywhere": self.draws.random() < 0.5}
        self.client.do(self.draws.choice(["add-worker", "drop-worker", "name"]), **post, **named)
        return True

    def stations(self):
        command = self.draws.choice(["add-station", "remove-station", "rename-station"])
        name = self.draws.choice(["", "Trim", "Test"])
        self.client.do(command, station=self.a_station(command == "add-station"), name=name)
        return True

    def solve(self):
        aims = [
            "afresh",
            *["few-moves", "balance", "least-change"] * bool(self.client.work["plan"]),
        ]
        aim, was = self.draws.choice(aims), self.held()
        self.client.do("solve", aim=aim, seconds=10)
        while job := self.server.desk.job:
            job.wait(1)
        work = self.client.refresh()
        assert "fault in malbp" not in self.client.view["error"]
        if work["failure"] and work["failure"]["proved"] and aim == "afresh" and work["plan"]:
            assert not evaluate(*self.saved()).valid
        if aim == "afresh" and work["found"] and work["found"]["proved"]:
            self.check_fewest(json.loads(self.client.ask("export", kind="all-plans.json")))
        if aim != "afresh" and work["plan"]["outcome"]:
            assert (self.held(), self.client.faults) == (was, [])
        return True

    def check_fewest(self, found):
        line = line_from_json(found["line"])
        if len(line.tasks) <= 5:
            assert found["plans"][0]["workers"] == min(true_front(line))[0]

    def held(self):
        """Return the pins, and the work at each pinned station."""
        if not (shown := self.client.work["plan"]):
            return None
        stations = self.saved()[1].stations
        pins = present(self.server.desk.project(self.client.work["key"])).pins
        return pins, [sorted(stations[number - 1]) for number in shown["pinnedStations"]]

    def offer(self):
        work, was = self.client.work, self.held()
        if work["failure"] and work["failure"]["remedies"]:
            self.client.do("remedy", remedy=self.draws.randrange(len(work["failure"]["remedies"])))
            assert self.client.faults == []
            self.client.finished()
            return False
        if offers := work["plan"]["alternatives"]:
            self.client.do("alternative", alternative=self.draws.randrange(len(offers)))
            assert (self.held(), self.client.faults) == (was, [])
        elif work["found"]:
            self.client.do("choose", plan=self.draws.randint(1, work["found"]["plans"]))
            assert self.client.faults == []
        else:
            self.client.do("untie")
        return True

    def scenario(self):
        command = self.draws.choice(["keep", "keep", "restore", "discard"])
        self.client.do(command, name="", scenario=0, keep_edits=self.draws.random() < 0.5)
        self.client.ask("comparison", variation="0")
        return command == "restore"

    def travel(self):
        self.client.do(self.draws.choice(["undo", "undo", "redo"]))

    def restart(self):
        before = self.client.work
        self.client = restarted(self.server, named=True)
        assert (self.client.work, self.client.view["notice"]) == (before, "")

    def save_and_open(self):
        """Through a library that has never seen the work."""
        before, saved = self.client.work, self.client.ask("export", kind="project.malbp")
        with self.server.desk.lock:
            self.server.desk.forget(before["key"])
        self.client = Client(self.server.address, named=True)
        assert self.client.upload("sent.malbp", saved) == before
        for about in ("today", "changes", "task-list", "versions", "table"):
            with contextlib.suppress(RefusedError):
                self.client.ask(about)


def same(work):
    """What an undo restores: all but the history's words, and the scenarios."""
    return {key: value for key, value in work.items() if key not in ("undo", "redo", "scenarios")}


@pytest.mark.parametrize("seed", range(JOBS))
def test_every_promise_holds_through_a_random_job(server, seed, caplog):
    job = Job(server, seed)
    for _ in range(STEPS):
        job.step()
    assert "BUG IN MALBP" not in caplog.text
