"""What the page does, without a browser; and a line small enough to follow by hand."""

import json
import time
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

from malbp import Line, Task
from malbp.app.derived.line import derive
from malbp.app.derived.reading import read_file
from malbp.app.derived.work import work_of
from malbp.app.desk import Desk
from malbp.io.saved.line_json import line_to_json

# 28 s of work at a cycle time of 10: three workers at least.
LINE = Line(
    name="Pump",
    unit="s",
    tasks=[
        Task("a", {"A": 4}),
        Task("b", {"A": 5}, ["a"]),
        Task("c", {"A": 6}, ["a"]),
        Task("d", {"A": 3}, ["c"]),
        Task("e", {"A": 2}),
        Task("f", {"A": 8}, ["b", "d"]),
    ],
    products={"A": 1},
    cycle_time=10,
    stations=3,
    max_workers=2,
)
PLAN = [[["a", "b"]], [["c", "d"], ["e"]], [["f"]]]  # valid, with one worker too many

# The same line and plan, as a plant's sheet.
SHEET = b"""Takt,10
Station,Operator,Task,Time (s),After,Part
ST10,Ana,a,4,,007
ST10,Ana,b,5,a,
ST20,Ben,c,6,a,
ST20,Ben,d,3,c,
ST20,Cem,e,2,,
ST30,Dov,f,8,b;d,
"""


class RefusedError(Exception):
    """The server's status and its message."""


class Client:
    """With `named`, each request names its project and revision, as the page's do."""

    def __init__(self, address, named=False):
        self.address, self.named, self.view = urlsplit(address), named, None
        self.refresh()

    @property
    def work(self):
        return self.view["work"]

    @property
    def seen(self):
        project = self.named and self.view and self.work and self.work["key"]
        return {"revision": self.view["revision"]} | ({"project": project} if project else {})

    def refresh(self):
        self.view = self.ask("overview")
        return self.work

    def request(self, path, body=None, headers=None):
        connection = HTTPConnection(self.address.netloc, timeout=120)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            return response, response.read()
        finally:
            connection.close()

    def post(self, name, body, /, **query):
        response, data = self.request(f"{self.address.path}api/{name}?{urlencode(query)}", body)
        if response.status != 200:
            raise RefusedError(f"{response.status} {json.loads(data)['error']}")
        return json.loads(data) if "json" in response.getheader("content-type") else data

    def ask(self, about, **details):
        seen = self.seen if self.named and self.view else {}
        return self.post("ask", json.dumps({"about": about, **details}), **seen)

    def do(self, command, **details):
        body = json.dumps({"do": command, **details})
        self.view = self.post("do", body, **self.seen)
        return self.view["work"]

    def upload(self, name, data, kind="line", **query):
        self.view = self.post("upload", data, name=name, kind=kind, **self.seen, **query)
        return self.view["work"]

    def change(self, task, **fields):
        return self.do("edit-task", task=task, **self.ask("task", task=task) | fields)

    def open_plan(self, line=LINE, plan=PLAN):
        saved = {"line": line_to_json(line), "plans": [{"stations": plan}]}
        return self.upload("pump.json", json.dumps(saved))

    def set(self, **typed):
        for field, value in typed.items():
            self.do("setting", field=field, value=value)
        return self.view["work"]["line"]

    def move(self, task, station, worker, place):
        return self.do("move", task=task, station=station, worker=worker, place=place)

    def solve(self, aim="afresh", **details):
        self.do("solve", aim=aim, **{"seconds": 30} | details)
        return self.finished()

    def finished(self):
        while self.ask("job"):
            time.sleep(0.02)
        self.refresh()
        assert not self.view["error"]
        return self.view["work"]

    @property
    def saved(self):
        return json.loads(self.ask("export", kind="plan.json"))

    @property
    def stations(self):
        return self.saved["plans"][0]["stations"]

    @property
    def faults(self):
        plan = self.view["work"]["plan"]["data"]["plans"][0]
        return [fault["message"] for fault in plan["faults"]]

    @property
    def people(self):
        return self.saved["plans"][0].get("people")

    @property
    def conflicts(self):
        return [conflict["text"] for conflict in self.work["conflicts"]]


def restarted(server, named=False):
    """Return a client of a server that has forgotten all that was in memory."""
    desk = server.desk
    with desk.lock:
        for remembering in (work_of, derive, read_file):
            remembering.cache_clear()
        desk.__dict__ |= vars(Desk(desk.library)) | {"lock": desk.lock}
        desk.resume_latest()
    return Client(server.address, named)
