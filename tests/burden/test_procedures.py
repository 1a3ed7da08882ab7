import numpy as np
import pytest
import xarray as xr

from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._nonfatal.procedures import model_proportions
from oncoburden._settings.nonfatal_sources import ProcedureCounts
from oncoburden._simulate.hospitals import OPERATIONS, procedure_table, true_proportion
from oncoburden._simulate.places import COUNTRIES, YEARS
from oncoburden._simulate.world import make_world, of_cause
from oncoburden._sources.procedures import read_procedures

HEADER = "location,year,sex,age,procedure,count,population\n"


@pytest.fixture
def read(tmp_path, locations):
    def read(text, places=locations, causes=tuple(OPERATIONS), **settings):
        (tmp_path / "h.csv").write_text(text)
        source, account = (
            ProcedureCounts(reader="procedures", path="h.csv", **settings),
            Account(""),
        )
        return read_procedures("h", source, tmp_path, causes, places, account), account

    return read


@pytest.fixture
def model(read, demography, locations, grid):
    """With 1 case in 1,000 people from the age of 20."""

    def model(rows, cause="larynx"):
        people, account = demography["population"], Account("")
        deaths = (people / 2000).where(people["age"] >= 20, 0).sel(location=list(grid.locations))
        inputs = read(HEADER + rows)[0], 0 * people + 0.5, deaths, people, locations
        draws, table = model_proportions(cause, *inputs, 500, np.random.default_rng(0), account)
        return draws and shares(draws), table, " ".join(text for _, text in account.notices)

    return model


def shares(draws):
    return np.exp(draws["by_location"] + draws["by_stratum"]).clip(max=1).transpose(*DIMS, "draw")


def test_codes_are_summed_and_every_count_is_booked(read):
    text = HEADER + (
        "Beland,2000-2001,F,50-59,85.41,10,5000\nB,2000-2001,F,50-59,8543,5,5000\n"
        "C,2001,both,all,Stoma,100,\nB,2001,F,50-59,47.01,7,\nNowhere,2001,F,all,stoma,3,\n"
        "B,2001,F,unknown,stoma,2,\nB,2001,M,all,cystectomy,1,\n"
    )
    rows, account = read(text, causes=("breast", "colorectal"))
    columns = ["cause", "location", "count", "for_cancer", "person_years"]
    assert rows[columns].fillna(-1).to_numpy().tolist() == [
        ["breast", "B", 15, 1, 10_000],
        ["colorectal", "C", 100, 0.58, -1],
    ]
    (entry,) = account.entries
    assert (entry.count_in, entry.count_out, sorted(entry.drops.values())) == (
        128,
        115,
        [1, 2, 3, 7],
    )
    assert set(read(text, cancer_only=True)[0]["for_cancer"]) == {1}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,2001,F,50-59,85.41,3,900", "same operations"),
        ("B,2001,F,50-59,mastectomy,3,900", "same operations"),
        ("B,2001,F,50-59,85.43,3,800", "another population"),
        ("B,2001,F,55-64,85.41,3,900", "overlap row 2"),
        ("B,2001,F,60-69,mastektomy,3,900", "not a procedure"),
        ("B,2001,F,60-69,85.41,-3,900", "count"),
        ("B,2001,F,60-69,85.41,,900", "count"),
        ("B,2001,F,60-69,85.41,30,0.9", "not thousands"),
        ("B,2001,F,60,85.41,3,900", "Give a band"),
        (",2001,F,60-69,85.41,3,900", "is empty"),
    ],
)
def test_impossible_rows_are_named(read, row, message):
    with pytest.raises(InputError, match=f"h.csv, row 3: .*{message}"):
        read(f"{HEADER}B,2001,F,50-59,85.41,3,900\n{row}\n")


def test_one_count_gives_its_rate_over_incidence_and_doubt_elsewhere(model):
    share, table, notices = model("B,2001,both,20+,stoma,100,200000\n", "colorectal")
    assert table["observed"][0] == pytest.approx(0.58 * 100 / 200)
    here, elsewhere = (share.sel(location=code)[0, 0, 10] for code in "BC")
    assert here.mean() == pytest.approx(0.29, abs=0.01)
    assert here.std() == pytest.approx(0.29 / 58**0.5, rel=0.15)
    assert elsewhere.std() > 3 * here.std() and "stand-in" in notices


def test_counts_that_cannot_be_used_say_why(model):
    expected = {
        "B,1980,M,50-59,303,5,": "over 5 years from the study's years",
        "B,2001,M,0-19,303,1,": "age or sex in which the cause does not occur",
        "B,2001,M,50-59,303,5,9000000": "far more people than the location has",
        "C,2001,both,50-59,303,90,100": "total of others",
        "C,2001,M,50-59,303,50,100": "over three times our cases",
    }
    share, table, notices = model("\n".join(expected))
    assert table["left_out"].tolist() == list(expected.values())
    assert share is None and all(reason in notices for reason in expected.values())


@pytest.mark.parametrize(("count", "low", "high"), [(0, 0, 0.03), (150, 0.9, 1)])
def test_no_operations_and_more_than_the_cases_stay_proportions(model, count, low, high):
    share, _, notices = model(
        f"B,2001,M,40-69,303,{count},100000\nB,2001,M,70+,303,{count},100000\n"
    )
    assert low < share.sel(location="B")[0, 0, 12].mean() < high + 1e-6
    assert ("near or above" in notices) == bool(count)


def test_the_simulated_worlds_proportions_are_recovered(read):
    world, places = (
        make_world(1),
        Locations(COUNTRIES.assign(country=COUNTRIES["location"], gbd_id="")),
    )
    counts, _ = read(procedure_table(world).to_csv(index=False), places)
    labels = dict(zip(DIMS, (places.codes.tolist(), YEARS, list(SEXES), list(AGES)), strict=True))
    people = xr.DataArray(world.demography.population, labels)
    has_data, covered, errors = places.codes.isin(counts["location"]), [], []
    for cause in OPERATIONS:
        cases = people.copy(data=of_cause(world.cases, cause))
        inputs = counts[counts["cause"] == cause], xr.ones_like(cases), cases, people, places
        draws, _ = model_proportions(cause, *inputs, 200, np.random.default_rng(0), Account(""))
        weights = cases.sel(year=2008).to_numpy()
        weights /= weights.sum(axis=(1, 2), keepdims=True)
        ours = np.einsum("lsa,lsad->ld", weights, shares(draws.sel(year=[2008]))[:, 0])
        truth = (weights * true_proportion(world, cause)[:, 2008 - YEARS[0]]).sum(axis=(1, 2))
        errors.append(np.abs(ours.mean(axis=1) / truth - 1))
        low, high = np.percentile(ours, [2.5, 97.5], axis=1)
        covered.append((low < truth) & (truth < high))
    assert np.median(np.array(errors)[:, has_data]) < 0.05
    assert np.mean(covered) > 0.85
