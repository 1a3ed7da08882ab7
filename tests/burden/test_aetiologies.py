import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from oncoburden._core.draws import DrawGrid, write_draws
from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._results.aetiologies import aetiology_shares, part_formula, share_formula
from oncoburden._sources.aetiologies import read_aetiologies
from stored_formulas import stored_draws

HEADER = "location,year,sex,age,cases,hepatitis_b,hepatitis_c,alcohol,nash,other\n"
WORLD = "Global,2000,both,all,,0.4,0.3,0.15,0.1,0.05\n"
ADULT = 10


@pytest.fixture
def shares_of(tmp_path, locations):
    def shares(text, draws=4, round="gbd2019", header=HEADER):
        """By location: over aetiology, year, sex, age and draw."""
        (tmp_path / "liver.csv").write_text(header + text)
        table = read_aetiologies(tmp_path / "liver.csv", None, locations, Account("test"))
        grid = DrawGrid(("A1", "A2", "B", "C"), (2000, 2001, 2002), draws)
        found = (np.array([*own.values()]) for own in aetiology_shares(table, grid, 0, round))
        return dict(zip(grid.locations, found, strict=True))

    return shares


def test_the_nearest_place_serves_and_years_are_interpolated(shares_of):
    text = "Aland,1999,male,50+,,0.2,0.8,0,0,0\nAland,2001,male,50+,,0.6,0.4,0,0,0\n"
    shares = shares_of(
        f"{WORLD}{text}North,2000,both,all,,0.1,0,0,0,0.9\nMars,2000,m,all,,1,0,0,0,0"
    )
    hepatitis_b = {place: values[0, ..., 0] for place, values in shares.items()}
    np.testing.assert_allclose(hepatitis_b["A2"][:, 0, ADULT], [0.4, 0.6, 0.6])
    np.testing.assert_allclose(hepatitis_b["A2"][:, [0, 1], [ADULT - 1, ADULT]], 0.1)
    np.testing.assert_allclose([hepatitis_b[place][0, 0, ADULT] for place in "BC"], [0.1, 0.4])


def test_a_table_needs_only_places_and_shares(shares_of):
    header = "Location,Hepatitis B,Hepatitis C,Alcohol,NASH,Other\n"
    shares = shares_of("global,0.4,0.3,0.15,0.1,0.05", header=header)["B"][:, 0, 0, :, 0]
    np.testing.assert_allclose(shares[:, ADULT], [0.4, 0.3, 0.15, 0.1, 0.05])
    np.testing.assert_allclose(shares[:, 2], np.array([0.4, 0.3, 0, 0, 0.05]) / 0.75)
    np.testing.assert_allclose(shares[:, 0], [0, 0, 0, 0, 1])


@settings(max_examples=5, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.integers(0, 3), min_size=5, max_size=5).filter(any), st.integers(1, 500))
def test_parts_add_up_to_liver_cancer_in_every_draw(shares_of, weights, cases):
    row = ",".join(f"{weight / sum(weights):.2f}" for weight in weights)
    for round, first_group in (("gbd2019", 0), ("gbd2017", 1)):
        shares = shares_of(f"Global,2000,both,all,{cases},{row}", 50, round)["A1"]
        np.testing.assert_allclose(shares.sum(axis=0)[:, :, first_group:], 1)
        assert shares.min() >= 0 and not shares[2:4, :, :, :3].any()


def test_a_rows_cases_give_one_dirichlet_draw_to_all_its_cells(shares_of):
    shares = shares_of(WORLD.replace(",,", ",99,"), draws=2000)
    draws = shares["B"][0, 0, 0, ADULT]
    assert draws.mean() == pytest.approx(0.4, abs=0.005)
    assert draws.var() == pytest.approx(0.4 * 0.6 / 100, rel=0.1)
    np.testing.assert_allclose(shares["C"][0, 2, 1, -1], draws)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Global,2000,both,all,,40,30,15,10,5", "row 2: .*proportion from 0 to 1"),
        ("Global,2000,both,all,,0.4,0.3,0,0,0", "row 2: the shares add up to 0.7"),
        (WORLD + "Global,2000,female,50+,,1,0,0,0,0", "row 3: its sex and ages overlap row 2's"),
        (WORLD.replace("all", "18+"), "not made of five-year groups"),
        (WORLD.replace("Global", "North"), "no row covers C, male, ages 0-4"),
        (WORLD.replace("Global", "Mars"), "no row covers A1.*1 rows of Mars"),
    ],
)
def test_a_faulty_table_is_explained(shares_of, text, message):
    with pytest.raises(InputError, match=message):
        shares_of(text)


def test_the_files_give_an_aetiologys_share_and_its_part(shares_of, tmp_path, locations):
    text = "Aland,1999,male,50+,30,0.2,0.8,0,0,0\nAland,2001,male,50+,60,0.6,0.4,0,0,0\n"
    expected = np.array([own[1] for own in shares_of(WORLD + text).values()], np.float32)
    table = read_aetiologies(tmp_path / "liver.csv", None, locations, Account("test"))
    grid = DrawGrid(("A1", "A2", "B", "C"), (2000, 2001, 2002), 4)
    share = share_formula("liver_hepatitis_c", table, grid, 0, "gbd2019")
    np.testing.assert_array_equal(stored_draws(share, tmp_path, "share"), expected)
    with write_draws(tmp_path / "liver.nc", "deaths", grid, True) as file:
        file[:] = np.full(grid.shape, 3)
    part = part_formula(tmp_path / "liver.nc", tmp_path / "share.formula.nc")
    np.testing.assert_array_equal(stored_draws(part, tmp_path), 3 * expected)
