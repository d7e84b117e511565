import pytest

from malbp import InputError, InputWarning
from malbp.io import read
from tests.support import DATA, needs_data

IN2 = "3\r\n4\r\n5\r\n6\r\n1,2\r\n1,3\r\n-1,-1\r\n2,3 gel\x94scht\r\n\x1a"
ALB = "<number of tasks>\n3\n\n<cycle time>\n9\n<order strength>\n0,5\n<task times>\n1 4\n2 5\n"
ALB += "3 6\n<precedence relations>\n1,2\n1,3\n<end>"


def saved(folder, name, text):
    (folder / name).write_bytes(text.encode("latin-1"))
    return folder / name


@pytest.mark.parametrize(
    ("name", "text", "cycle_time"),
    [("a.IN2", IN2, None), ("a.txt", IN2, None), ("a.alb", ALB, 9), ("a.txt", ALB, 9)],
)
def test_benchmark_file_is_read(tmp_path, name, text, cycle_time):
    """Times and arcs are read, and what follows the end mark is not."""
    line = read(saved(tmp_path, name, text))
    tasks = [(task.id, task.times["A"], task.after) for task in line.tasks]
    assert tasks == [("1", 4, ()), ("2", 5, ("1",)), ("3", 6, ("1",))]
    assert (line.name, line.cycle_time) == ("a", cycle_time)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.IN2", IN2.replace("3", "4", 1), "announces 4 tasks, but 3 task times follow"),
        ("a.IN2", IN2.replace("5", "x"), "line 3: expected a number, not 'x'"),
        ("a.IN2", IN2.replace("1,3", "1,7"), "line 6: the arc 1,7 names the unknown task 7"),
        ("a.IN2", "99999999999\n1\n", "more than the limit of 10,000"),
        ("a.alb", ALB.replace("2 5\n", ""), "<task times> has 2"),
        ("a.alb", ALB.replace("1,3", "2,1"), "precedence cycle"),
    ],
)
def test_benchmark_file_faults_are_placed(tmp_path, name, text, message):
    """A wrong count, time or arc is named."""
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, name, text))


def test_unmodelled_section_is_warned_of(tmp_path):
    """Extensions of the .alb format describe another problem."""
    with pytest.warns(InputWarning, match="<setup times> is not modelled"):
        read(saved(tmp_path, "a.alb", ALB.replace("<end>", "<setup times>\n1,2:3\n<end>")))


@needs_data
@pytest.mark.filterwarnings("error")
def test_public_benchmark_files_are_read():
    """All 85 read without a warning, with the task count that each announces."""
    paths = [*DATA.glob("data/scholl/*.IN2"), *DATA.glob("data/otto/*.alb")]
    assert len(paths) == 85
    for path in paths:
        count = next(word for word in path.read_bytes().split() if word.isdigit())
        assert len(read(path).tasks) == int(count)
