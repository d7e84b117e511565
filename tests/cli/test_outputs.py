import pytest

from malbp import InputError, report
from malbp.cli import outputs
from tests.cli.running import run

SOLVE = ["solve", "example:cab", "--method", "dp", "--goal", "workers"]


def held(name, *_, **__):
    raise InputError("it is open in another program", str(name))


def test_a_file_that_cannot_be_written_costs_no_other_output(tmp_path, monkeypatch):
    """As when Excel opens it during the search."""
    saved, page, book = (tmp_path / f"r.{kind}" for kind in ("json", "html", "xlsx"))
    run(*SOLVE, "--json", plan := tmp_path / "plan.json")
    monkeypatch.setattr(outputs, "write_json", held)
    for command, verdict in ((SOLVE, "Status:"), (["check", plan], "is valid")):
        done = run(*command, "--json", saved, "--html", page, "--xlsx", book, status=2)
        assert verdict in done.stdout and "r.json: it is open in another program" in done.stderr
        page.unlink()
        book.unlink()


def test_a_bug_in_one_writer_costs_no_other_output(tmp_path, monkeypatch):
    monkeypatch.setattr(report, "write_html", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run(*SOLVE, "--html", tmp_path / "r.html", "--xlsx", tmp_path / "r.xlsx")
    assert (tmp_path / "r.xlsx").exists()
