"""`check` names every count that reaches no result, and then does not say that all is well."""

import re
from pathlib import Path

import pytest
import yaml

from oncoburden._core.grid import AGE_LABELS

AGES = [*AGE_LABELS[:17], "85+"]
SOURCE = {"reader": "table", "path": "t.csv", "kind": "vital_registration", "year": 2019}
SOURCE |= {"ill_defined": "absent"}
SOURCE["columns"] = {"location": "place", "sex": "sex", "age": "age", "code": "code", "deaths": "n"}


@pytest.fixture
def check(tmp_path, monkeypatch, oncoburden):
    """Checks a study of 10 deaths from each of `codes` in every cell from age 50, and `more`."""
    monkeypatch.chdir(tmp_path)

    def run(more="", codes=("C34",), causes=("lung",), **settings):
        cells = [(sex, age) for sex in "mf" for age in AGES]
        rows = [f"R,{s},{a},{c},{10 * (AGES.index(a) >= 10)}" for s, a in cells for c in codes]
        Path("t.csv").write_text("\n".join(["place,sex,age,code,n", *rows, *more.split()]))
        people = [f"R,2019,{sex},{age},20000" for sex, age in cells]
        Path("p.csv").write_text("\n".join(["location,year,sex,age,population", *people]))
        study = {"mode": "observed", "data_dir": ".", "years": [2019, 2019], "locations": ["R"]}
        sources = {"t": SOURCE | settings, "p": {"reader": "population", "path": "p.csv"}}
        study |= {"causes": causes if causes == "all" else list(causes), "sources": sources}
        Path("config.yaml").write_text(yaml.safe_dump(study))
        return oncoburden("check")

    return run


def books(done):
    lines = done.text.partition("Where the counts go\n")[2].partition("\n\n")[0].splitlines()
    amounts = (re.fullmatch(r"([-\d,.]+) (.+)", line).groups() for line in lines)
    return {meaning: float(amount.replace(",", "")) for amount, meaning in amounts}


def test_what_the_study_does_not_ask_for_is_named_and_is_no_problem(check):
    done = check("R,m,all,C34,80", codes=("C34", "C16"))
    assert books(done) == {
        "deaths in t, counting any rows of totals": 400,
        "totals that repeat their parts": -80,
        "cancers that are not selected": -160,
        "remain": 160,
    }
    assert "2019 320 320 160" in done.text
    assert (done.status, done.text.splitlines()[-1]) == (0, "No problems found.")


def test_every_count_that_is_lost_is_warned_of_with_its_size(check):
    more = "Elsewhere,m,60-64,C34,7 R,m,60-64,Other,11 R,m,0-4,C33,2 R,m,60-64,C80,13"
    done = check(more, labels={"code": {"Other": "ignore"}})
    *_, remain = amounts = list(books(done).values())
    assert amounts[0] == 160 + 7 + 11 + 2 + 13
    assert sum(amounts[:-1]) == remain == 160
    warnings = done.text.partition("4 warnings\n")[2]
    for size in (7, 11, 2, 13):
        assert f"t: {size} deaths" in warnings
    assert (done.status, "No problems found" in done.text) == (0, False)


def test_a_cause_that_is_left_out_is_a_warning(check):
    done = check(causes="all")
    assert "- stomach: Not estimated" in done.text
    assert (done.status, "No problems found" in done.text) == (0, False)


def test_a_gap_gets_no_advice_to_set_what_is_set(check):
    assert "give it a `scope`" in check(causes=["stomach"]).text
    done = check(causes=["stomach"], scope="C34", zero="-")
    assert "stomach: no count of deaths" in done.text
    assert not re.search("`scope`|`zero`|`suppressed_as`", done.text)


def test_a_fault_of_a_whole_column_is_listed_once(check):
    total = " ".join(f"Total,m,{age},C34,10" for age in AGES[10:])
    done = check(total, labels={"location": {"Total": "R"}})
    assert done.text.count("looks like the total") == 1
