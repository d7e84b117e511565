"""The files that commands write: checked before the work, and all attempted after it."""

import json
import os
import re
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from malbp.cli import values
from malbp.cli.flags import as_flag
from malbp.cli.options import Command, bundled
from malbp.cli.streams import say, show
from malbp.parallel.held_files import discard, patiently
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import worded_throughout
from malbp.problem.result import Result

STDOUT = "-"

Name = str | os.PathLike[str] | None
Output = tuple[str | None, Callable[[str], object]]  # a file, if one is named, and its writer

json_option = click.option(
    "--json", "json_file", metavar="FILE", help="Write JSON; - writes only that to standard output."
)
html_option = click.option("--html", metavar="FILE", help="Write a page that works offline.")
xlsx_option = click.option("--xlsx", metavar="FILE", help="Write a workbook.")
csv_option = click.option("--csv", metavar="FILE", help="Write a table.")
plan_option = click.option(
    "--plan",
    type=values.Parsed("N", values.count),
    default=1,
    help="The plan of the front to show and write; by default 1, the recommended plan.",
)


@dataclass(frozen=True)
class Summary:
    """The page for the manager, as it was asked for."""

    summary_file: str | None = None
    worker_cost: float | None = None
    reassignment_cost: float | None = None

    def check(self, has_today: bool) -> None:
        """Refuse, before any work, what could not be written after it."""
        from malbp.report.today.payback import costs_of

        if costs_of(self.worker_cost, self.reassignment_cost) and not self.summary_file:
            raise InputError("the costs are for the manager's page; give --summary FILE too")
        if self.summary_file and not has_today:
            raise InputError("--summary needs today's plan; solve with --current")

    def output(self, result: Result, plan: int) -> Output:
        """With no plan there is nothing to compare, which the terminal explains already."""
        from malbp.report import write_summary

        def write(name: str) -> None:
            costs = {"worker_cost": self.worker_cost, "reassignment_cost": self.reassignment_cost}
            write_summary(result, name, plan=plan, spell=as_flag, **costs)

        if self.summary_file and not result.plans:
            say(f"There is no plan, so {self.summary_file} is not written.")
        return self.summary_file if result.plans else None, write


def summary_options(command: Command) -> Command:
    """Add the options of the manager's page. The command gets them as one `summary`."""
    amount = values.Parsed("AMOUNT", values.number)
    options = (
        click.option(
            "--summary",
            "summary_file",
            metavar="FILE",
            help="Write a one-sheet page for the manager: before and after.",
        ),
        click.option("--worker-cost", type=amount, help="For --summary: a person's cost a month."),
        click.option(
            "--reassignment-cost", type=amount, help="For --summary: one reassignment's cost."
        ),
    )
    return bundled(command, "summary", Summary, options)


def check_outputs(outputs: Mapping[str, Name], inputs: Iterable[Name] = ()) -> None:
    """Refuse any output, given by its flag, that cannot be written or would destroy a file."""
    taken = [(Path(name), "is an input of this command") for name in inputs if name]
    for flag, name in outputs.items():
        if name is None or (flag == "--json" and name == STDOUT):
            continue
        if name in ("", STDOUT):
            raise InputError(f"{flag} needs the name of a file")
        path = Path(name)
        try:
            cause = _obstacle(flag, os.fspath(name))
            clash = next((why for other, why in taken if _same_file(path, other)), None)
        except OSError as error:
            cause, clash = f"cannot write this file: {(error.strerror or '').lower()}", None
        if cause or clash:
            raise InputError(cause or f"this file {clash}; give {flag} another name", str(name))
        taken.append((path, f"is already written by {flag}"))


def summary(text: Callable[[], str], json_file: str | None) -> Output:
    """Return the output for the terminal, unless JSON takes its place there."""
    return None if json_file == STDOUT else STDOUT, lambda _: show(text())


def write_all(*outputs: Output) -> None:
    """Call the writer of each file that is named. One that fails does not stop the rest."""
    faults, crashes = [], []
    for name, write in outputs:
        if name is None:
            continue
        try:
            write(name)
        except InputError as error:
            faults.append(error.message)
        except Exception as error:
            crashes.append(error)
        else:
            if name != STDOUT:
                say(f"Wrote {name}")
    if crashes:
        for fault in faults:
            say("Error: " + fault)
        raise crashes[0]
    if faults:
        raise InputError(faults)


def write_json(name: str, fields: Any) -> None:
    """Write JSON to a file, or to standard output."""
    from malbp.io.files.atomic import write_text
    from malbp.io.saved.json_text import dumps

    fields = worded_throughout(fields, as_flag)
    if name == STDOUT:  # as ASCII, which means the same in every console and pipe
        show(re.sub(r"[^\x00-\x7e]+", lambda text: json.dumps(text[0])[1:-1], dumps(fields)))
    else:
        write_text(name, dumps(fields))


def of_result(
    result: Result, plan: int, json_file: str | None, html: str | None, xlsx: str | None
) -> tuple[Output, ...]:
    """Return the outputs of a result."""
    from malbp import report
    from malbp.io.saved.result_json import result_to_json

    return (
        (json_file, lambda name: write_json(name, result_to_json(result))),
        (html, lambda name: report.write_html(result, name, plan=plan, spell=as_flag)),
        (xlsx, lambda name: report.write_xlsx(result, name, plan=plan, spell=as_flag)),
    )


def save_line(line: Line, json_file: str | None, xlsx: str | None, csv: str | None) -> None:
    """Write a line in each form that has a file name; with none, as JSON to standard output."""
    from malbp.io import write_line
    from malbp.io.saved.line_json import line_to_json

    write_all(
        (
            json_file if json_file or xlsx or csv else STDOUT,
            lambda name: write_json(name, line_to_json(line)),
        ),
        (xlsx, lambda name: write_line(line, name)),
        (csv, lambda name: write_line(line, name)),
    )


def _obstacle(flag: str, name: str) -> str | None:
    """Return why a file cannot be written, or raise the `OSError` that writing it would."""
    path, folder = Path(name), Path(os.path.realpath(name)).parent
    if path.is_dir() or name.endswith(("/", os.sep)):
        return "this is a folder; name a file to write"
    if path.exists() and not path.is_file():  # a device or a pipe
        return None
    if flag in ("--xlsx", "--csv") and path.suffix.lower() != f".{flag[2:]}":
        return f"the file for {flag} must end in .{flag[2:]}"
    if not folder.is_dir():
        return f"cannot write this file: the folder {path.parent} does not exist"
    (probe := folder / f".malbp-{uuid.uuid4().hex}").touch()
    discard(probe)
    if path.exists():
        try:
            patiently(lambda: path.open("ab").close())
        except PermissionError:
            return "cannot write this file: it is read-only, or open in another program"
    return None


def _same_file(path: Path, other: Path) -> bool:
    if path.exists():
        return path.is_file() and other.exists() and path.samefile(other)
    return os.path.normcase(os.path.realpath(path)) == os.path.normcase(os.path.realpath(other))
