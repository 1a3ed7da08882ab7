"""What a file cannot settle is asked, and under --yes stops the command with nothing written."""

from pathlib import Path

import pytest

from command.adding import adding  # noqa: F401
from command.national_tables import ages, count, long_rows, people, sexes, write

HEADER = ["year", "sex", "age", "icd", "deaths"]
LUNG = long_rows([2019], site={"C34": "C34"})
TOTAL = count(2019, site="C34")
PEOPLE = [[2019, s, ages()[a], people(2019, s, a)] for s in sexes(1, 2) for a in ages()]


def table(rows=LUNG, header=HEADER, name="t.csv", titles=()):
    return [write(name, [*([title] for title in titles), header, *rows])]


def by(column, **times):
    """The lung's rows for each value of a further column, multiplied as given."""
    rows = [[label, *row[:-1], row[-1] * n] for row in LUNG for label, n in times.items()]
    return table(rows, [column, *HEADER])


def with_ages(labels):
    return table(long_rows([2019], age=dict(zip(ages(), labels, strict=True)), site={"C34": "C34"}))


def without_year(name, titles=()):
    return table([row[1:] for row in LUNG], HEADER[1:], name, titles)


def with_mark(mark):
    return table([[*row[:-1], mark if row[2] == "0-4" else row[-1]] for row in LUNG])


RECORDS = [[2019, 1 + n % 2, 60 + n % 30, "C349", 1 + n % 7] for n in range(200)]
# By name: the files, and words of the question.
AMBIGUITIES = {
    "a column of unknown parts": (lambda: by("basis", A=1, B=3), '1. read only "A"'),
    "a part that is no flag": (lambda: by("group", **{"": 9, "foreign": 1}), 'column "group"'),
    "other countries": (lambda: by("geo", BE=1, FR=3), 'does not name Austria in its column "geo"'),
    "one other country": (lambda: by("country", Belgium=1), "does not name Austria"),
    "two totals": (lambda: by("resid", TOT_IN=2, TOT_RESID=3), '2. read only "TOT_RESID"'),
    "no year": (lambda: without_year("t.csv"), "Which year"),
    "the day of a download": (lambda: without_year("t_2024-03-12.csv"), "Which year"),
    "the number of a region": (lambda: without_year("region05.csv"), "Which year"),
    "a year of publication": (lambda: without_year("t.csv", ["Published in 2021"]), "Which year"),
    "two years": (lambda: without_year("t2021.csv", ["Deaths in 2019"]), "1. 2021\n2. 2019"),
    "a table given twice": (lambda: table(LUNG * 2), "parts of one whole"),
    "sexes 0 and 1": (
        lambda: table(long_rows([2019], sexes(0, 1), site={"C34": "C34"})),
        'the sex "0"',
    ),
    "ages from 1 to 18": (lambda: with_ages(range(1, 19)), "3. the numbers of five-year groups"),
    "an unknown mark": (lambda: with_mark("k.A."), '"k.A."'),
    "a dash beside zeros": (lambda: with_mark("-"), "1. a count of 0"),
    "fractions": (
        lambda: table([[*row[:-1], row[-1] + 0.25] for row in LUNG]),
        "2. rates per 100,000",
    ),
    "whole rates": (
        lambda: table(header=[*HEADER[:-1], "value"], titles=["Mortality rates"]),
        "do not look like counts",
    ),
    "cases": (
        lambda: table(header=[*HEADER[:-1], "n"], name="incidence.csv"),
        "speaks of cases",
    ),
    "records or counts": (
        lambda: table(RECORDS, [*HEADER[:-1], "edu"]),
        "1. none: each row is one person",
    ),
    "ages in days": (
        lambda: table(
            [[f"2019-03-{n + 1:02}", *RECORDS[n][1:]] for n in range(28)],
            [*HEADER[:-1], "age_unit"],
        ),
        "days or months",
    ),
    "a heap at 99": (
        lambda: table([r[:4] for r in RECORDS] + [[2019, 1, 99, "C349"]] * 20, HEADER[:-1]),
        "1. an unknown age",
    ),
    "a site beside a subsite": (
        lambda: table(LUNG + [[*row[:3], "C34.1", row[4] // 2] for row in LUNG]),
        "2. it means that no subsite was given",
    ),
    "the numbers of a list of causes": (
        lambda: table([[*row[:3], code, row[4]] for row in LUNG[:2] for code in range(101, 200)]),
        "cause or site",
    ),
}


@pytest.mark.parametrize("name", AMBIGUITIES)
def test_yes_stops_at(name, add):
    files, question = AMBIGUITIES[name]
    added = add(files(), "deaths")
    assert added.status == 1
    assert question in added.text
    assert not Path("config.yaml").exists()


@pytest.mark.parametrize(
    ("name", "answers", "total"),
    [
        ("a column of unknown parts", ["7", "3"], 4 * TOTAL),
        ("other countries", ["2"], 3 * TOTAL),
        ("no year", ["last year", "2019"], TOTAL),
        ("records or counts", ["1"], len(RECORDS)),
        ("a site beside a subsite", ["2"], TOTAL + sum(row[4] // 2 for row in LUNG)),
    ],
)
def test_an_answer_settles(name, answers, total, add):
    assert add(AMBIGUITIES[name][0](), "deaths", answers=[*answers, "yes"]).total() == total


def test_sums_of_provinces_are_not_added_to_them(add):
    files = by("region", North=11, Hill=1, Lake=10, South=1100, Bay=100, Cape=1000, Isle=400)
    assert "together: North, South." in add(files, "deaths").text
    assert add(files, "deaths", answers=["1", "yes"]).total() == 1511 * TOTAL


def test_codes_show_which_regions_are_sums(add):
    files = by("geo", AT1=3, AT2=12, AT3=4, AT11=1, AT12=2, AT21=5, AT22=7)
    assert add(files, "deaths").total() == 19 * TOTAL


def test_a_region_is_not_the_sum_of_all_regions(add):
    Path("config.yaml").write_text(
        "mode: observed\nlocations: [Austria, {location: Tyrol, parent: Austria}]\n"
    )
    files = by("region", Tirol=1, Wien=3)
    assert "is Tyrol?" in add(files, "deaths", place="Tyrol").text
    assert add(files, "deaths", place="Tyrol", answers=["1", "y"]).total() == TOTAL


def test_files_that_nothing_tells_apart_are_not_both_added(add):
    files = without_year("a.csv") + without_year("b.csv")
    added = add(files, "deaths", answers=["2019", "2019", "yes"])
    assert "have counts for the same place" in added.text
    assert not Path("config.yaml").exists()


def test_absent_rows_are_zeros_only_for_the_kinds_of_cancer_that_are_listed(add):
    codes = [f"C{number:02}" for number in (*range(27), *range(30, 44), *range(50, 81))]
    rows = [[2019, 1 + n % 2, ages()[n % 18 * 5], code, 1 + n] for n, code in enumerate(codes)]
    assert add(table(rows), "deaths").sources[0]["scope"] == "C00-C43,C45-C80,C97"


def test_records_by_age_group_are_not_taken_for_children(add):
    rows = [[2019, 1, 1 + n % 18, "C349"] for n in range(180)]
    counts = add(table(rows, ["year", "sex", "age_group", "icd"]), "deaths").counts()
    assert counts.query("stratum == 'male 85+'")["count"].sum() == 10


def test_rates_become_counts_with_the_population_that_was_added(add):
    header = ["year", "sex", "age", "population"]
    rates = table(
        [[*row[:-1], 12.5 + n / 8] for n, row in enumerate(LUNG)],
        [*HEADER[:-1], "rate per 100,000"],
    )
    assert "Add that first" in add(rates, "deaths").text
    assert add(table(PEOPLE, header, "p.csv"), "population").status == 0
    expected = sum(row[-1] * (12.5 + n / 8) / 1e5 for n, row in enumerate(PEOPLE))
    assert add(rates, "deaths").total() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "header", "rows", "complaint"),
    [
        ("population", ["n"], [[2019, "Total", *row[2:]] for row in PEOPLE[:18]], "by sex and age"),
        ("death_rates", ["qx"], [[*row[:3], 0.125] for row in PEOPLE], "no column seems"),
        ("death_rates", ["icd", "rate"], [[*row[:4], 0.125] for row in LUNG], "all causes"),
        ("survival", ["site", "observed survival"], [[*PEOPLE[0][:3], "Lung", 12.5]], "no column"),
    ],
)
def test_something_else_is_refused(kind, header, rows, complaint, add):
    added = add(table(rows, [*HEADER[:3], *header]), kind)
    assert added.status == 1
    assert complaint in added.text


@pytest.mark.parametrize(
    "content",
    [b"", b"\0\0\1\2", b"one line", b"a,b\n", b"a,b\n1,2\n", b"<html><body>", b"\x81\x8d,\x90\n"],
)
def test_a_file_without_a_table_gets_a_message(content, add):
    Path("t.csv").write_bytes(content)
    added = add(["t.csv"], "deaths")
    assert (added.status, added.text[:6]) == (1, "Error:")


@pytest.mark.parametrize("answers", [["no"], []])
def test_nothing_is_written_without_a_yes(answers, add):
    assert add(table(), "deaths", answers=answers).status == 1
    assert not Path("config.yaml").exists()


def test_ctrl_c_at_a_question_gives_no_traceback(add, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("builtins.input", interrupt)
    assert add(without_year("t.csv"), "deaths", answers=[]).status == 130
    assert not Path("config.yaml").exists()
