import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from background.reading_sources import read_background
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._prepare.covariates import covariates
from oncoburden._settings.background_sources import CovariateTable

YEARS = range(2000, 2005)


@pytest.fixture
def build(write, five_countries):
    def build_dataset(*files, columns=None, header="location,year,x"):
        sources = {}
        for number, rows in enumerate(files):
            path = write(f"c{number}.csv", "\n".join([header, *rows.split()]))
            source = {
                "reader": "covariates",
                "path": path.name,
                "columns": columns or {"haq_index": "x"},
            }
            sources[path.stem] = read_background(path.parent, source, five_countries, YEARS)
        account = Account("covariates")
        return covariates(sources, five_countries, YEARS, account), [n for _, n in account.notices]

    return build_dataset


def series(dataset, location):
    return dataset["haq_index"].sel(location=location, sex="female").values.tolist()


def test_gaps_are_interpolated_and_ends_held(build):
    dataset, notices = build("B,2001,10 B,2002,NA B,2003,20 C,1990,10 C,2010,30")
    assert series(dataset, "B") == [10, 10, 15, 20, 20]
    assert series(dataset, "C") == [20, 21, 22, 23, 24]
    assert notices[:2] == [
        "6 of 35 location-years, in 2 locations: interpolated between the location's own years.",
        "2 of 35 location-years, in 1 location: held at the location's first or last value.",
    ]


def test_a_place_without_values_takes_the_nearest_median_of_countries(build):
    dataset, notices = build("A,2000,10 B,2000,30 D,2000,80 A1,2000,99")
    found = {code: series(dataset, code)[0] for code in ("C", "E", "A1", "A2")}
    assert found == {"C": 20, "E": 30, "A1": 99, "A2": 10}
    assert [notice.split(", in 1 location ")[1] for notice in notices[1:]] == [
        "(C): the median of the region's countries.",
        "(E): the median of all countries.",
        "(A2): the country's, given to its units.",
    ]


def test_the_super_region_comes_before_the_world_and_units_before_the_region(build):
    dataset, _ = build("A1,2000,10 A2,2000,20 B,2000,45 E,2000,90")
    assert [series(dataset, code)[0] for code in "AD"] == [15, 30]


def test_the_first_source_wins_over_the_years_that_it_spans(build):
    dataset, _ = build("B,2000,10 B,2002,20", "B,2000,50 B,2001,50 B,2004,60 C,2000,70")
    assert series(dataset, "B") == pytest.approx([10, 15, 20, 50 + 20 / 3, 60])
    assert series(dataset, "C") == [70] * 5


def test_a_mistyped_location_is_reported(build):
    _, notices = build("B,2000,10 CC,2000,20 CC,2001,20")
    assert notices[0] == "Not used, as no location of the study: 2 rows of CC."


def test_each_sex_may_have_its_column(build):
    columns = {"haq_index": "x", "own": {"female": "f", "male": "m"}}
    dataset, _ = build("B,2000,50,-2,1", columns=columns, header="iso3,Year,x,f,m")
    assert dataset["own"].sel(location="B", year=2000).to_series().to_dict() == {
        "male": 1,
        "female": -2,
    }


@given(st.integers(0, 2**32), st.floats(0, 0.97))
def test_filling_keeps_what_is_published_and_stays_in_its_range(five_countries, seed, missing):
    rng = np.random.default_rng(seed)
    is_gap = np.repeat(rng.random((7, 5, 1)) < missing, 2, axis=-1)
    is_gap[1, 2] = False
    values = np.where(is_gap, np.nan, rng.uniform(0, 100, is_gap.shape))
    grid = {"location": five_countries.codes, "year": YEARS, "sex": ["male", "female"]}
    source = xr.DataArray(values, grid).to_dataset(name="haq_index")
    account = Account("covariates")
    filled = covariates({"s": source}, five_countries, YEARS, account)["haq_index"].values
    assert (filled[~is_gap] == values[~is_gap]).all()
    assert np.nanmin(values) <= filled.min() and filled.max() <= np.nanmax(values)
    assert sum(int(notice.split()[0]) for _, notice in account.notices) == is_gap[..., 0].sum()


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("B,2000,50 B,2000,60", "row 3: B, 2000 repeats row 2"),
        ("B,2000,50 C,2000,-99", 'row 3: x "-99" is below 0'),
        ("B,2000,50 C,2000,101", 'row 3: x "101" is above 100'),
        ("B,2000,0.5 C,2000,0.9", "row 2: .*from 0 to 100"),
        ("B,2000,high", 'row 2: x "high" is not a number'),
        ("B,20000,50", 'row 2: year "20000"'),
        ("B,2000,", "no value for any location"),
        ("Z,2000,50", "not the code or name of a location"),
    ],
)
def test_a_faulty_file_is_named(build, rows, message):
    with pytest.raises(InputError, match=rf"c0\.csv.*{message}"):
        build(rows)


def test_the_haq_index_is_required(build):
    with pytest.raises(InputError, match="no source gives haq_index"):
        build("B,2000,0.5", columns={"sdi": "x"})


def test_a_sex_without_values_for_any_country_is_refused(build):
    with pytest.raises(InputError, match='column "f" has no value'):
        build(
            "B,2000,50,",
            columns={"haq_index": {"male": "m", "female": "f"}},
            header="location,year,m,f",
        )


def test_a_covariate_may_not_be_named_like_a_coordinate():
    with pytest.raises(ValidationError, match="another name"):
        CovariateTable(reader="covariates", path="c.csv", columns={"region": "x"})
