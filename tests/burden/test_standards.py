"""Standard populations, ratios between ages, and the Socio-demographic Index."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._prepare.sdi import with_sdi
from oncoburden._reference.standards import as_shares, published_standard
from oncoburden._results.aggregates import aggregates, sdi_quintiles
from oncoburden._results.standards import derived_standard
from oncoburden._results.strata import ReportedStrata
from oncoburden._results.summaries import age_ratios
from oncoburden._sources.standard_population import read_standard_population

SEGI = [12, 10, 9, 9, 8, 8, 6, 6, 6, 6, 5, 4, 4, 3, 2, 1, 0.5, 0.5]


def test_segis_open_group_takes_the_crude_rate_of_its_ages():
    counts, people = np.random.default_rng(0).uniform(1, 100, (2, 1, 2, 20))
    strata = ReportedStrata.of(["70+"], published_standard("segi"))
    rates = dict(
        zip(strata.ages, strata.expand(counts[..., None], people)[0, 0, :, 0], strict=True)
    )
    cases, at_risk = (np.append(x[0, 0, :17], x[0, 0, 17:].sum()) for x in (counts, people))
    for label, ages in (("age-standardised", slice(None)), ("70+ age-standardised", slice(14, 18))):
        assert rates[label] == pytest.approx(np.average((cases / at_risk)[ages], 0, SEGI[ages]))
    with pytest.raises(InputError, match=r'"90\+" divides a group'):
        ReportedStrata.of(["90+"], published_standard("segi"))


@pytest.mark.parametrize(("name", "first", "last"), [("who", 8.86, 0.045), ("european", 5, 0.2)])
def test_published_standards(name, first, last):
    assert 100 * published_standard(name)[[0, 95]].to_numpy() == pytest.approx([first, last], 1e-3)


def test_a_derived_standard_is_the_unweighted_mean_of_large_countries(demography):
    with pytest.raises(InputError, match="no country has over 5,000,000"):
        derived_standard(demography, 2002)
    demography["population"] *= xr.DataArray([10, 10, 10, 1, 1000], dims="location")
    people = demography["population"].to_numpy()[[0, 4], -1].sum(axis=1)
    expected = (people / people.sum(axis=1, keepdims=True)).mean(axis=0)
    np.testing.assert_allclose(derived_standard(demography, 2002), expected)


def supplied(tmp_path, rows):
    (tmp_path / "standard.csv").write_text("Age,Population\n" + rows.replace(" ", "\n"))
    return as_shares(read_standard_population(tmp_path / "standard.csv")).to_dict()


@pytest.mark.parametrize("rows", ["65+,4 <1,1 1-4,1 5-64,2 Total,8", "0,1 1,1 5,2 65,4"])
def test_a_supplied_standard_may_be_finer_or_coarser(tmp_path, rows):
    assert supplied(tmp_path, rows) == {0: 0.25, 5: 0.25, 65: 0.5}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("20-64,1 65+,1", "Give the groups from age 0"),
        ("0-59,1 65+,1", "row 2: .*does not end where"),
        ("0-64,1 65-84,1", "row 3: .*must be open"),
        ("0-17,1 18+,1", "cuts across"),
        ("0-64,0 65+,1", "gives no weight"),
        ("all,1", "is the only age"),
    ],
)
def test_a_faulty_standard_is_explained(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        supplied(tmp_path, rows)


def test_ratios_are_taken_in_each_draw(grid, demography, locations, draw_file):
    counts = np.random.default_rng(0).lognormal(size=grid.shape).astype(np.float32)
    counts[:, :, 0] = 0
    files, pairs = {"dalys": draw_file(grid, counts)}, [("0-19", "20+"), ("20+", "0-19")]
    standard = published_standard("who")
    table = age_ratios(files, demography, aggregates(locations, None), pairs, standard)
    rates = counts[:, 0, 1].sum(0) / demography["population"].to_numpy()[1:, 1, 1].sum(0)[:, None]
    young, old = (np.average(rates[x], 0, standard.iloc[x]) for x in (slice(4), slice(4, None)))
    found = table.query("location == 'Global' and year == 2000 and sex == 'female'")
    assert found[["age", "reference_age"]].values.tolist() == [list(pair) for pair in pairs]
    expected = [(young / old).mean(), *np.percentile(young / old, [2.5, 97.5])]
    np.testing.assert_allclose(found[["val", "lower", "upper"]].iloc[0], expected, rtol=1e-5)
    assert "male" not in set(table["sex"])


def test_sdi_is_the_geometric_mean_of_bounded_indices_unless_supplied():
    parts = {
        "income": [np.sqrt(250 * 60_000), 1e6, 1e6],
        "education": [17 / 4, 20, 17],
        "fertility_under_25": [0, 0, 3.5],
    }
    given = xr.Dataset({name: ("location", values) for name, values in parts.items()})
    given = given.expand_dims(year=[2000, 2001], sex=["male", "female"], axis=[1, 2])
    sdi = with_sdi(given, Account("test"))["sdi"]
    assert sdi.dims == ("location", "year", "sex")
    np.testing.assert_allclose(sdi[:, 1, 1], [0.5, 1, 0.005 ** (1 / 3)])
    assert (with_sdi(given.assign(sdi=0 * sdi), Account("test"))["sdi"] == 0).all()
    assert "sdi" not in with_sdi(given.drop_vars("income"), Account("test"))


def test_given_cut_offs_serve_a_study_of_few_countries(demography):
    sdi = xr.DataArray([0.5, 0.3, 0.65, 0.75, 0.9], dims="location") + 0 * demography["population"]
    covariates = sdi.isel(age=0, drop=True).to_dataset(name="sdi")
    found = sdi_quintiles(covariates, demography, 2002, Account("test"), [0.4, 0.6, 0.7, 0.8])
    expected = ["Low-middle", "Low", "Middle", "High-middle", "High"]
    assert found.tolist() == (pd.Series(expected) + " SDI").tolist()
