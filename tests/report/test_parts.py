import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from oncoburden._core.artefacts import write_table
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, SEXES
from oncoburden._reference.tables import reference_table
from oncoburden._report.alcohol import case_text
from oncoburden._report.childhood import add_childhood, childhood_range
from oncoburden._report.evidence import point_rates
from oncoburden._report.maps import Layer, add_map, quintiles
from oncoburden._report.numerals import as_codes, figure, with_interval
from oncoburden._report.outlines import outlines_of
from oncoburden._report.part import Part, Scope
from oncoburden._report.places import ReportedPlaces
from oncoburden._report.results_tool import export, location_labels
from oncoburden._settings.report import ReportSettings


def places_of(table):
    aggregates = [
        pd.DataFrame({"aggregate": names, "location": table["location"]})
        for names in ("Global", table["region"], table["super_region"])
    ]
    return ReportedPlaces.of(table, pd.concat(aggregates), simulated=False)


def countries(*codes):
    world = reference_table("locations").assign(country=lambda table: table["location"])
    return places_of(world[world["location"].isin(codes)] if codes else world)


def districts():
    codes = ["Ruritania", "BEL", "FRA", "MAR", "PER", "TON"]
    same = {"country": codes[0], "region": "R", "super_region": "S", "gbd_id": ""}
    return places_of(
        pd.DataFrame({"location": codes, "name": [f"{c} shire" for c in codes], **same})
    )


@pytest.mark.parametrize(
    ("summary", "text"),
    [
        ((2_042_640, 1_879_241, 2_193_269), "2,040,000 (1,880,000–2,190,000)"),
        ((9.996, 0.01234, 999.5), "10.0 (0.0123–1,000)"),
        ((-7.77, -15.94, 0.2), "−7.77 (−15.9 to 0.200)"),
        ((0, 0, 1e-7), "0 (0–<0.0001)"),
        ((np.nan,) * 3, "··"),
    ],
)
def test_numbers_have_three_figures(summary, text):
    assert with_interval(summary) == text


@given(st.floats(-4, 12), st.sampled_from([-1, 1]))
def test_the_explorer_rounds_as_the_tables_do(exponent, sign):
    value = sign * 10**exponent
    (code,) = as_codes(np.array([value])).tolist()
    power, mantissa = divmod(abs(code) - 2, 900)
    assert figure(np.sign(code) * float(f"{100 + mantissa}e{power - 14}")) == figure(value)


def test_small_counts_of_alcohol_cases_are_suppressed():
    assert [case_text(s) for s in ((4.9, 1, 9), (7, 3, 12))] == ["<5", "7.00 (<5 to 12.0)"]


def test_quintiles_are_equal_in_size_and_keep_ties_together():
    classes, ranges = quintiles(np.array([*range(10, 0, -1), np.nan]))
    assert classes.tolist() == [4, 4, 3, 3, 2, 2, 1, 1, 0, 0, -1]
    assert ranges[0] == "1 to 2"
    assert quintiles(np.array([0.0] * 9 + [3]))[1] == ["0", "3"]


def test_every_country_is_on_the_map_but_no_district_is_taken_for_one():
    world = outlines_of(countries(), None)
    assert world.undrawn == []
    assert {"MLT", "SGP", "TKL", "TUV"} <= set(world.points)
    assert outlines_of(districts(), None) is None


def test_own_outlines_are_matched_by_name_and_a_missing_one_is_named(tmp_path):
    places, path = districts(), tmp_path / "shapes.geojson"
    features = [
        {
            "properties": {"n": x, "NAME": places.name(code).upper()},
            "geometry": {"type": "Polygon", "coordinates": [[[x, 0], [x + 1, 0], [x, 1], [x, 0]]]},
        }
        for x, code in enumerate(places.leaves[:4])
    ]
    path.write_text(json.dumps({"features": features}))
    part = Part(tmp_path, "", Scope(places, outlines_of(places, path), 2019, "all", False))
    coords = [("location", places.leaves), ("statistic", ["val", "lower", "upper"])]
    add_map(part, "map", "", {"Deaths": Layer(xr.DataArray(np.eye(5, 3), coords), "")})
    assert "Without an outline: TON shire." in part.items[0].note
    with pytest.raises(InputError, match="no feature's id or property"):
        outlines_of(countries("USA"), path)
    path.write_text("[1]")
    with pytest.raises(InputError, match="must be a GeoJSON"):
        outlines_of(places, path)


def test_part_of_a_region_does_not_pass_for_it():
    assert location_labels(countries())["Global"] == (1, "Global")
    labels = location_labels(countries("AUS", "NZL", "FRA"))
    assert labels["Australasia"] == (70, "Australasia")
    assert labels["Western Europe"] == (None, "Western Europe")
    assert labels["Global"] == (None, "All 3 locations")
    assert location_labels(districts())["FRA"] == (None, "FRA shire")


def test_the_export_repeats_a_real_one(tmp_path, real_data):
    real = pd.read_csv(real_data / "published/results_tool/IHME-GBD_2019_DATA-3a85d0d4-1.csv")
    ages = real["age_name"].str.removesuffix(" years")
    kept = (real["cause_id"] == 426) & (real["location_id"] == 80) & ages.isin(AGE_LABELS)
    real = real[kept].reset_index(drop=True)
    ours = real[["year", "val", "lower", "upper"]].assign(location="FRA", age=ages[kept].to_numpy())
    for name in ("measure", "metric", "sex"):
        ours[name] = real[f"{name}_name"].str.split().str[0].str.lower()
    ours.loc[ours["metric"] == "percent", ["val", "lower", "upper"]] *= 100
    write_table(ours, tmp_path / "ours.parquet", False)
    export(tmp_path / "ours.parquet", tmp_path / "out.csv.gz", "lung", countries(), None)
    assert len(real) > 20
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out.csv.gz"), real, rtol=1e-6)


def test_points_become_rates_and_only_a_whole_source_has_one_for_all_ages():
    coords = dict(zip(DIMS, (["A"], [2019], list(SEXES), list(AGES)), strict=True))
    ones = xr.DataArray(np.ones((1, 1, 2, 20)), coords)
    demography = xr.Dataset({"population": 1000 * ones, "death_rate": 0.01 * ones})
    same = {"location": "A", "year": 2019, "sex": "male", "kind": "vital_registration"}
    same |= {"deaths_before": 1.0, "deaths": 2.0, "fraction": 0.3, "sample_size": 10.0}
    points = pd.DataFrame({"source": ["whole"] * 20 + ["part"], "age": [*AGES, 60], **same})
    rates = point_rates(points, demography, ones).set_index(["source", "age"])
    stages = ["raw_rate", "redistributed_rate", "reduced_rate"]
    for key in (("part", "60-64"), ("whole", "all")):
        assert rates.loc[key, stages].tolist() == pytest.approx([100, 200, 300])
    assert rates.loc[("whole", "all"), "raw"] == 20
    assert rates.loc[("part", "all"), stages].isna().all()


def test_childhood_groups_count_each_cause_once(tmp_path):
    sizes = {"all_cancers": 100, "rare": 30, "lung": 10, "larynx": 20, "brain": 70, "prostate": 0}
    axes = {"measure": ["dalys"], "metric": ["number", "rate"], "location": ["FRA"]}
    axes |= {"age": [*AGE_LABELS[:4], "0-19"], "statistic": ["val", "lower", "upper"]}
    levels = pd.Series(sizes, dtype=float).rename_axis("cause").to_xarray().expand_dims(axes)
    sums = {"all_cancers": ["lung", "larynx", "brain", "prostate"], "rare": ["lung", "larynx"]}
    part = Part(tmp_path, "", Scope(countries("FRA"), None, 2017, "all", False))
    add_childhood(
        part, levels.transpose("cause", ...), sums, childhood_range(["20+", "0-19"]), None
    )
    shares = pd.read_csv(tmp_path / "childhood_by_age.csv").query("age == '0-19'")
    assert shares.set_index("cause")["percent"].to_dict() == {"brain": 70, "rare": 30}


@pytest.mark.parametrize(
    ("given", "message"), [({"year": 1980}, "within"), ({"age": "0-19"}, "add")]
)
def test_a_year_or_age_that_is_not_estimated_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        ReportSettings(**given).check((1990, 2019), ("20+",))
