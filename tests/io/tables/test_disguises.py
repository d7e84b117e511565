"""A clean table in disguise is the same line, or warns of the doubt, or advises what gives it."""

import csv
import io
import os
import random
import warnings

import pytest

from malbp import InputError
from malbp.io.advising import followed
from malbp.io.overrides import Overrides
from malbp.io.reading import read_today
from malbp.io.tables.options import TableOptions
from malbp.problem.messages import advice_in
from tests.io.tables.making import text_file, workbook

SEEDS = int(os.environ.get("MALBP_TINY_LINES", "60"))

# Id, name, time and predecessors. The last three are in languages that the reader does not know.
HEADERS = [
    ("Task", "Description", "Time (s)", "Predecessors"),
    ("Op no", "Name", "Duration", "Depends on"),
    ("Vorgang", "Bezeichnung", "Vorgabezeit", "Vorgänger"),
    ("Tâche", "Libellé", "Durée", "Antécédents"),
    ("Tarea", "Descripción", "Tiempo", "Predecesoras"),
    ("İşlem No", "Açıklama", "Süre", "Öncül"),
    ("Операция", "Название", "Время", "Предшественники"),
    ("工序号", "名称", "工时", "紧前工序"),
    ("Tehtävä", "Kuvaus", "Kesto", "Edeltäjät"),
    ("Feladat", "Leírás", "Időtartam", "Előzmény"),
    ("Uppgift", "Beskrivning", "Varaktighet", "Föregångare"),
]
VERBS, PARTS = ("Fit", "Clip", "Weld", "Seal", "Wipe"), ("door", "pump", "hose", "seat", "lamp")
# What a column holds, from the row's time and number.
HARMLESS = {
    "Part no": lambda rng, time, n: f"{rng.randrange(10**4):04}-{rng.randrange(999)}",
    "Remark": lambda rng, time, n: rng.choice([None, "see drawing", "check twice"]),
    "Cost": lambda rng, time, n: round(time * 0.37, 2),
    "Plant": lambda rng, time, n: 1200,
    "Qzx": lambda rng, time, n: rng.choice(["red", "green", "blue"]),
    "Wvk": lambda rng, time, n: rng.randrange(10**6, 10**7),
    "Mass (kg)": lambda rng, time, n: rng.randrange(1, 400) / 10,
}
DOUBTFUL = {
    "Zq": lambda rng, time, n: rng.randrange(8, 90),
    "worker": lambda rng, time, n: (2, 12, 2, 5)[n % 4],
    "Fk": lambda rng, time, n: (1.1, 1, 1.15, 0.9)[n % 4],
    "Bq": lambda rng, time, n: (100, 1, 100, 1000)[n % 4],
    "Kr": lambda rng, time, n: ("no", "yes", "no")[n % 3],
}


def clean_tasks(rng):
    """Return each task's id, name, time and predecessors."""
    spell = rng.choice([str, "T{}".format, lambda n: str(10 * n), "OP{:02}0".format])
    names = rng.sample([f"{verb} {part}" for verb in VERBS for part in PARTS], rng.randint(6, 14))
    tasks = []
    for n, name in enumerate(names, 1):
        before = sorted(rng.sample(range(max(n - 4, 1), n), min(n - 1, rng.choice([1, 1, 2]))))
        time = rng.randrange(16, 180) / rng.choice([2, 2, 1])
        tasks.append((spell(n), name, time, [*map(spell, before)]))
    return tasks


def disguised(rng, tasks, folder):
    """Return the file, the headers that call for a warning, and whether all others are known."""
    headers = list(rng.choice(HEADERS))
    known = tuple(headers) in HEADERS[:-3]
    if rng.random() < 0.3:  # one header is the plant's own
        column, known = rng.randrange(4), False
        headers[column] = rng.choice(HEADERS[-3:])[column]
    extra = dict(rng.sample([*HARMLESS.items()], rng.randint(0, 2)))
    doubts = dict(rng.sample([*DOUBTFUL.items()], rng.choice([0, 0, 1])))
    extra |= doubts
    between = rng.choice([", ", "; ", " "])
    rows = [[*headers, *extra]]
    for n, (task, name, time, before) in enumerate(tasks):
        others = [cell(rng, time, n) for cell in extra.values()]
        rows.append([task, name, time, between.join(before) or None, *others])
    blank = [None] * len(rows[0])
    if rng.random() < 0.3:
        rows.append(["Total", None, sum(task[2] for task in tasks), *blank[3:]])
    turned = rng.random() < 0.15
    if rng.random() < 0.3 and not turned:
        rows.insert(rng.randrange(2, len(tasks)), rng.choice([blank, [None, "REAR", *blank[2:]]]))
    order = rng.sample(range(len(blank)), len(blank)) if rng.random() < 0.5 else range(len(blank))
    rows = [[row[column] for column in order] for row in rows]
    rows = [*map(list, zip(*rows, strict=True))] if turned else rows
    rows = [["Line 4, as of May"], [], *rows] if rng.random() < 0.3 else rows
    return saved(rng, rows, folder), list(doubts), known


def saved(rng, rows, folder):
    if rng.random() < 0.2:
        return workbook(folder, {"Data": rows})
    separator, text = rng.choice(",;\t|"), io.StringIO()
    mark = "," if separator == ";" else "."
    cells = [[f"{c:g}".replace(".", mark) if isinstance(c, float) else c for c in r] for r in rows]
    csv.writer(text, delimiter=separator).writerows(cells)
    return text_file(folder, text.getvalue())


def read_with(path, options=()):
    """Return each task's time and predecessors in order, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        line = read_today(path, *followed(options, Overrides(), TableOptions())).line
    place = {task.id: n for n, task in enumerate(line.tasks)}
    tasks = [([*t.times.values()], sorted(map(place.get, t.after)), t.workers) for t in line.tasks]
    return tasks, [warning.message.args[0] for warning in caught]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_disguised_table_is_never_misread_in_silence(tmp_path, seed):
    rng = random.Random(seed)
    tasks = clean_tasks(rng)
    place = {task[0]: n for n, task in enumerate(tasks)}
    right = [([time], [*map(place.get, before)], 1) for _, _, time, before in tasks]
    path, doubts, known = disguised(rng, tasks, tmp_path)
    try:
        found, said = read_with(path)
    except InputError as error:
        refusal = error
    else:
        if found != right:
            offered = [advice for text in said for advice in advice_in(text)]
            assert right in [read_with(path, advice.options)[0] for advice in offered], said
        elif known:  # each doubt is named, and nothing else
            assert [header for header in doubts if any(repr(header) in s for s in said)] == doubts
            assert len(said) == len(doubts), said
        return
    assert right in [read_with(path, advice.options)[0] for advice in refusal.advice], refusal
