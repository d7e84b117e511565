"""Times that are worked out from several columns, in the languages that the reader knows."""

import pytest

from malbp import InputError
from malbp.problem.messages import advice_in
from tests.io.tables.making import advice, table

# Task, reading, rating, allowance, time, base quantity, start, finish, together, apart, product.
LANGUAGES = [
    "Task|Cycle {}|Rating|Allowance|Time|Base qty|Start time|End time|"
    "Same station as|Not with|Model",
    "工序|第{}次|评比|宽放率|工时|基本数量|开始时间|结束时间|同工位|不可同工位|型号",
    "Vorgang|Messung {}|Leistungsgrad|Verteilzeit %|Zeit|Basismenge|Beginn|Ende|"
    "Zusammen mit|Nicht mit|Modell",
    "Tâche|Relevé {}|Allure|Majoration|Temps|Quantité de base|Début|Fin|"
    "Même poste que|Pas avec|Modèle",
    "Tarea|Ciclo {}|Valoración|Suplementos|Tiempo|Cantidad base|Inicio|Fin|"
    "Misma estación que|No con|Modelo",
    "Tarefa|Leitura {}|Ritmo|Tolerância|Tempo|Quantidade base|Início|Fim|Junto com|Não com|Produto",
    "Operazione|Rilievo {}|Rendimento|Maggiorazione|Durata|Quantità base|Inizio|Fine|"
    "Insieme a|Non con|Modello",
    "İşlem|{}. Ölçüm|Performans|Tolerans|Süre|Baz miktar|Başlangıç|Bitiş|"
    "Aynı istasyonda|Ayrı istasyonda|Ürün",
    "Taak|Meting {}|Prestatiegraad|Toeslag|Tijd|Basishoeveelheid|Begintijd|Eindtijd|"
    "Samen met|Niet met|Model",
    "Operacja|Pomiar {}|Tempo pracy|Narzut|Czas|Ilość bazowa|Początek|Koniec|Razem z|Nie z|Wyrób",
    "Operace|Měření {}|Stupeň výkonu|Přirážka|Doba|Základní množství|Začátek|Konec|"
    "Společně s|Odděleně od|Výrobek",
    "Операция|Замер {}|Темп|Надбавка|Время|Базовое количество|Начало|Окончание|"
    "Вместе с|Отдельно от|Модель",
    "工程|{}回目|レイティング|余裕率|工数|基準数量|開始|終了|同一ステーション|別ステーション|機種",
    "공정|{}회|레이팅|여유율|시간|기준수량|시작|종료|같은 작업장|다른 작업장|모델",
    "Elemen|Siklus {}|Penyesuaian|Kelonggaran|Waktu|Jumlah dasar|Mulai|Selesai|"
    "Bersama dengan|Tidak dengan|Produk",
]


@pytest.mark.parametrize("words", LANGUAGES, ids=lambda words: words.split("|")[0])
def test_each_layout_is_known_in_each_language(tmp_path, words):
    task, nth, rating, allowance, time, base, start, finish, together, apart, model = words.split(
        "|"
    )
    readings = ";".join(map(nth.format, (1, 2, 3)))
    study = f"{task};{readings};{rating};{allowance} / 1;9;11;10;110;10% / 2;21;;19;100;15%"
    assert table(tmp_path, study).times == {"1": 12.1, "2": 23}
    assert table(tmp_path, f"{task};{base};{time} / 1;100;40 / 2;1;3").times == {"1": 0.4, "2": 3}
    assert table(tmp_path, f"{task};{start};{finish} / 1;0;14 / 2;14;20").times == {"1": 14, "2": 6}
    line = table(tmp_path, f"{task};{time};{together};{apart} / a;5;b; / b;6;a;c / c;7;;").line
    assert ([*map(sorted, line.together)], line.apart) == ([["a", "b"]], (("b", "c"),))
    found = table(tmp_path, f"{model};Cut (s);Bend (min);Glaze (s) / X1;12;1;9 / X2;14;2;")
    assert found.times == {
        "Cut": {"X1": 12, "X2": 14},
        "Bend": {"X1": 60, "X2": 120},
        "Glaze": {"X1": 9},
    }


def test_readings_under_other_headers_are_offered(tmp_path):
    text = "Task;T1;T2;T3;Pred / a;9;11;10; / b;21;20;19;a"
    assert table(tmp_path, text, **advice(table(tmp_path, text).warnings)[0]).times == {
        "a": 10,
        "b": 20,
    }


@pytest.mark.parametrize(
    ("header", "time", "warned"),
    [
        ("Observed time", 13.2, True),
        ("Basic time", 11, True),
        ("Time", 10, True),
        ("Standard time", 10, False),
    ],
)
def test_a_time_gets_only_the_factors_that_it_surely_lacks(tmp_path, header, time, warned):
    found = table(tmp_path, f"Task;{header};Rating;Allowance;Pred / a;10;1,2;1,1; / b;20;1;1,1;a")
    assert (found.times["a"], "'Allowance'" in found.warnings) == (time, warned)


def test_a_time_for_many_units_is_divided(tmp_path):
    found = table(tmp_path, "Task;Time (min/100 pcs);Pred / a;40; / b;25;a")
    assert (found.times, found.line.unit) == ({"a": 0.4, "b": 0.25}, "min")
    assert "divided by 100" in found.warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Task;Start;End / a;9;4", r"line 2, column C .* it finishes before it starts"),
        ("Task;Start;End / a;0;4 / b;;9", r"line 3, column B .* it has no start"),
        ("Task;Start;End / a;3 May;4 May", "'Start' and 'End' hold dates or text"),
        ("Task;Cycle 1;Cycle 2 / a;6;45 / b;18;58 / c;39;80", "as on a stopwatch that runs on"),
        (
            "Task;Worker 1;Worker 2;Pred / a;7;Inf / b;3;5;a",
            "a time for each worker, which is not modelled",
        ),
        ("Task;Cycle 1;Cycle 2 / a;3;4 / b;;", r"line 3, .* it has no time"),
    ],
)
def test_a_time_that_cannot_be_worked_out_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text)


@pytest.mark.parametrize(
    "top",
    [
        "No;Element;Observations (s);;;Rating / ;;1;2;3;",
        ";;Cycles;;; / No;Element;1;2;3;Rating",
        "No;Element;Obs 1;Obs 2;Average;Rating",
    ],
)
def test_readings_under_two_header_rows_or_beside_their_mean(tmp_path, top):
    assert table(tmp_path, top + " / 1;Take;9;11;10;120 / 2;Fit;21;19;20;90").times == {
        "1": 12,
        "2": 18,
    }


@pytest.mark.parametrize(
    ("text", "work"),
    [
        ("Task;Mon;Tue;Wed / a;6;7;5 / b;12;;10 / c;20;22;21", 38),
        ("Task;Alku;Loppu / a;0;14 / b;14;20 / c;20;45", 45),
        ("Task;Per;Time / a;100;40 / b;100;25 / c;100;35", 1),
        ("Task;Station;Worker;Time / a;1;2;5 / b;1;12;5 / c;2;4;5 / d;2;2;5", 100),
    ],
)
def test_a_doubt_about_the_work_comes_with_the_advice_that_settles_it(tmp_path, text, work):
    remarks = table(tmp_path, text).line.remarks
    assert [work] in [[*a.gives.work.values()] for text in remarks for a in advice_in(text)]
