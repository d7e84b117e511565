"""All that the app gives back of stored work, asked for as the page asks."""

import json

LAST_READABLE = "10"  # the one faulty field in the stored work is a takt, typed over this


def walk_through(client, key):
    """Open a project. Return how it opens, each step of its history, and each scenario."""
    work = client.do("resume", work=key)
    opened = [work["undo"], work["redo"]]
    while work["undo"]:
        work = client.do("undo")
    history = [moment(client)]
    while work["redo"]:
        work = client.do("redo")
        history.append(moment(client))
    scenarios = []
    for number in range(work["scenarios"]):
        client.do("restore", scenario=number)
        scenarios.append(moment(client))
    return {"opened": opened, "history": history, "scenarios": scenarios}


def moment(client):
    """What the planner gave or was given, without the sentences that the app words anew."""
    work, table = client.view["work"], client.ask("table")
    seen = _only(work, "undo", "search")
    seen["reading"] = _only(table, "options", "edges", "corrected", "numbered")
    seen["reading"]["faults"] = sum(said["kind"] == "fault" for said in table["messages"])
    if line := work["line"]:
        seen["line"] = _only(line, "form", "work", "bound") | {"faults": sorted(line["formFaults"])}
    if line and line["blocking"]:
        # The first app went on showing the plan under the last value that it could read.
        client.set(**dict.fromkeys(dict(line["blocking"]), LAST_READABLE))
        mended = moment(client)
        client.do("undo")
        return seen | {
            "plan": mended["plan"],
            "line": seen["line"] | _only(mended["line"], "bound"),
        }
    if plan := work["plan"]:
        seen["plan"] = _only(plan, "pinnedTasks", "pinnedStations", "moves", "alternatives")
        saved = client.saved
        seen["plan"] |= {"line": saved["line"], "stations": saved["plans"][0]["stations"]}
    if work["found"]:
        front = json.loads(client.ask("export", kind="all-plans.json"))
        seen["front"] = _only(front, "status", "proved", "workers_lower_bound", "plans")
    if failure := work["failure"]:
        seen["failure"] = _only(failure, "proved", "tasks") | {"remedies": len(failure["remedies"])}
    return seen


def _only(fields, *keys):
    return {key: fields[key] for key in keys}
