import pytest

from malbp import InputError
from malbp.io import read, write_line
from malbp.io.files.atomic import atomic_path, write_text
from malbp.io.files.csv_text import guarded, unguarded, write_csv
from tests.support import simple_line


def test_failed_write_leaves_the_old_file(tmp_path):
    """Neither half a file nor a temporary one stays behind."""
    path = tmp_path / "out.txt"
    write_text(path, "old")
    with pytest.raises(InputError, match=r"out\.txt: .*no space"), atomic_path(path) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize(
    ("name", "message"),
    [("no/a.json", "does not exist"), ("no/a.xlsx", "does not exist"), ("a.pdf", r"\.xlsx or")],
)
def test_unwritable_path_says_why(tmp_path, name, message):
    """A missing folder or an unknown suffix is an input error."""
    with pytest.raises(InputError, match=message):
        write_line(simple_line({"a": 1}), tmp_path / name)


def test_unreadable_path_says_why(tmp_path):
    """So is a missing file, or a folder."""
    with pytest.raises(InputError, match=r"a\.csv: no such file"):
        read(tmp_path / "a.csv")
    with pytest.raises(InputError, match="a folder"):
        read(tmp_path)


def test_csv_keeps_formulas_as_text(tmp_path):
    """Text that would run is guarded, numbers are not, and guarding can be undone exactly."""
    write_csv(tmp_path / "a.csv", ["a", "b", "c"], [["=1+1", -2.5, None], ["@门", " +1", "x"]])
    assert (tmp_path / "a.csv").read_text("utf-8") == "\ufeffa,b,c\n'=1+1,-2.5,\n'@门,' +1,x\n"
    for text in ("=1", "'=1", "''-", "'a", "\t", "a"):
        assert unguarded(guarded(text)) == text
