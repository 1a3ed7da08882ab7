import zipfile
from itertools import product

import numpy as np
import pandas as pd
import pytest

from oncoburden._core.errors import InputError
from oncoburden._core.grid import SEXES
from oncoburden._core.ledger import Account
from oncoburden._risk.alcohol_cases import cases
from oncoburden._risk.alcohol_cases.regions import un_regions
from oncoburden._risk.alcohol_cases.registries import Registries
from oncoburden._settings.count_sources import Ci5
from oncoburden._sources.globocan import read_globocan
from oncoburden._sources.registry_sites import read_registry_sites

# Each label's cases in a man's age group. Women have half as many.
VOLUME = {
    " Oesophagus (C15)": 100,
    " \tSquamous cell carcinoma": 60,
    " \tAdenocarcinoma": 20,
    " \tUnspecified morphology": 20,
    " \tUpper third (C15.0,3)": 30,
    " Colon (C18)": 60,
    " Rectum (C19-20)": 30,
    " Anus (C21)": 10,
}


@pytest.fixture
def registries(tmp_path, places):
    """One French registry, whose oldest group is 75+."""
    rows = [
        f"{sex},{number},{age},{count / sex * (age <= 16):g},{1e5 * (age <= 16):g}\n"
        for (number, count), sex, age in product(
            enumerate(VOLUME.values(), 1), (1, 2), range(1, 20)
        )
    ]
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr("registry.txt", "52500199 France, Bas-Rhin (2003-2007)\n")
        archive.writestr("cancer.txt", "".join(f"{n}{k}\n" for n, k in enumerate(VOLUME, 1)))
        archive.writestr("52500199.csv", "".join(rows))
    volume = read_registry_sites(Ci5(reader="ci5", path="x.zip"), tmp_path, places)
    return Registries({"x": volume}, un_regions(places), Account(""))


@pytest.fixture
def read(study, tmp_path, places, population):
    def counts(table, registries=None):
        source = study(table=(table, {"reader": "globocan"})).sources["table"]
        rows = read_globocan("table", source, tmp_path, places, Account(""))
        registries = registries or Registries({}, un_regions(places), Account(""))
        return cases.from_table(rows, places.codes, registries, population[:, 0].data, Account(""))

    return counts


def by_age(site, ages=range(1, 19), sexes=(1, 2)):
    table = pd.DataFrame(product(sexes, ages), columns=["sex", "age"])
    return table.assign(location="France", site=site, cases=6)


def test_rates_hold_through_an_open_age_group_and_reach_every_country(registries):
    assert registries.rates("C18-C20") == pytest.approx(np.full((4, 1, 20), 9e-4) * [[1], [0.5]])
    assert registries.rates("C32") is None


def test_own_incidence_is_shared_into_subsites_and_histologies(registries, places):
    account = Account("")
    incidence = dict.fromkeys(("oesophagus", "colorectal", "liver"), np.full((4, 2, 20), 100.0))
    found = cases.site_cases(
        cases.from_incidence(incidence, account), registries, places.codes, account
    )
    assert found["site"].data.tolist() == ["oesophagus", "colon", "rectum"]
    assert found["cases"][:, 0, 0, -1].data == pytest.approx([100, 60, 30])
    assert found["susceptible"][:, 3, 1, -1].data == pytest.approx([75, 60, 30])
    reasons = dict(account.notices)
    assert "histologies" in reasons["liver"]
    assert "Not estimated" in reasons["breast"]


def test_globocans_numbers_are_read_and_totals_are_not_counted_twice(read):
    total = by_age(14, ["all"], [0]).assign(cases=216)
    counts = read(pd.concat([by_age(14), total, by_age("Breast", sexes=[2]), by_age("Lung")]))
    assert {codes: cells[0].sum() for codes, cells in counts.items()} == pytest.approx(
        {"C32": 216, "C50": 108}
    )
    assert counts["C32"][0, 0, :17] == pytest.approx(6)
    assert np.isnan(counts["C32"][1:]).all()


def test_a_total_is_split_by_the_registries_rates(read, registries):
    table = {"location": ["DEU"], "site": "C18", "cases": 310}
    assert read(table, registries)["C18"][1].sum(axis=-1) == pytest.approx([200, 110])
    with pytest.raises(InputError, match="not all by sex and five-year age"):
        read(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (by_age("Larynx", sexes=SEXES[:1]), "FRA, C32, female, 25-29 has no row"),
        (by_age("Larynx", ["0-17", "18+"]), "row 2: .* not made of five-year groups"),
        (pd.concat([by_age("Larynx"), by_age("C32")]), "row 38: .* repeat row 2"),
        (by_age("Lung"), "is no known site"),
    ],
)
def test_faulty_tables_are_refused(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)
