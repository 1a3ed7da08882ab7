import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

from oncoburden._core.errors import InputError
from oncoburden._core.ledger import Account
from oncoburden._nonfatal.survival import survival_shortage
from oncoburden._reference.causes import causes
from oncoburden._settings.load import load_study
from oncoburden._settings.study import ESTIMATED_CAUSES
from oncoburden._settings.survival_sources import SurvivalSource
from oncoburden._sources.survival import read_survival
from workflow import public_study

CAUSES = ("lung", "larynx", "lip_oral", "other_pharynx")
HEADER = "cause,location,year,sex,age,years,survival,cases\n"
SEER = "site,age_at_dx,n," + ",".join(f"rs_{t}y" for t in range(1, 11)) + "\n"
DICTIONARY = """[Session Options]
MonthsPerInterval=12
RatesDisplayedAs=Percents
[Export Options]
Variable format=numeric
Variable names included=false
[Life Page Variables]
Var1Name=Page type
Var2Name=Site recode
Var3Name=Summary stage
Var4Name=Age recode
Var5Name=Year of diagnosis
Var6Name=Interval
Var7Name=Alive at Start
Var8Name=Relative Survival (Cum)
[Format=Site recode]
0=Larynx
[Format=Summary stage]
0=All stages
1=Distant
[Format=Age recode]
0=50-64 years
[Format=Year of diagnosis]
0=2000-2004
[Format=Interval]
1=<1 yr
2=1-<2 yr
"""
EXPORT = "0 0 0 0 0 1 200 80.5\n0 0 0 0 0 2 150 70\n0 0 1 0 0 1 40 30\n".replace(" ", "\t")


@pytest.fixture
def read(tmp_path, locations):
    def read(text, reader="survival", path="s.csv", folder=tmp_path, **settings):
        if text is not None:
            (folder / path).write_text(text)
        account = Account("read_survival")
        source = TypeAdapter(SurvivalSource).validate_python(
            {"reader": reader, "path": path, **settings}
        )
        rows = read_survival("s", source, folder, CAUSES, locations, account)
        return rows, "\n".join(f"{subject}: {message}" for subject, message in account.notices)

    return read


def test_tidy_layout(read):
    rows, notices = read(
        HEADER + "Lung,Beland,2000-2004,F,75+,5,0.2,40\nlung,Nowhere,2001,both,all,1,1.01,\n"
        "lung,B,2001,male,50-64,11,0.1,40\nbreast,B,2001,female,all,5,0.9,40\n"
        "lungs,B,2001,male,all,5,0.1,40\n"
    )
    known, outside = rows.drop(columns=["source", "place", "covers"]).to_numpy().tolist()
    assert known == ["lung", "B", 2000, 2004, "female", 75, 125, 5, 0.2, 40]
    assert outside[:-1] == ["lung", "", 2001, 2001, "both", 0, 125, 1, 1] and np.isnan(outside[-1])
    assert all(word in notices for word in ("Nowhere", "lungs", "above 1"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("lung,B,2001,male,all,1,45,40", 'survival "45" is above'),
        ("lung,B,2001,male,all,1,-0.1,40", "below 0"),
        ("lung,B,2001,male,all,0.5,0.4,40", "years"),
        ("lung,B,2001,male,all,1,0.4,-3", "cases"),
        ("lung,B,2001,unknown,all,1,0.4,40", "sex"),
        ("lung,B,2001,male,unknown,1,0.4,40", "age"),
        ("lung,B,2001,male,50,1,0.4,40", "Give a band"),
        ("lung,,2001,male,all,1,0.4,40", "is empty"),
        ("lung,Beland,2001,male,all,5,0.3,40", "as row 2"),
    ],
)
def test_impossible_rows_are_named(read, row, message):
    with pytest.raises(InputError, match=f"s.csv, row 3: .*{message}"):
        read(f"{HEADER}lung,B,2001,male,all,5,0.2,40\n{row}\n")


def test_seer_layout_and_its_caveats(read):
    text = SEER + "oral,lt50,70," + ",".join(f"0.{99 - t}" for t in range(10)) + "\n"
    sites = {"lip_oral": "oral", "other_pharynx": "oral"}
    settings = {"years": [2000, 2009], "location": "B", "note": "Transcribed."}
    rows, notices = read(text, "seer_survival", sites=sites, **settings)
    pharynx = rows[rows["cause"] == "other_pharynx"]
    assert len(rows) == 20
    np.testing.assert_allclose(pharynx["survival"], np.arange(99, 89, -1) / 100)
    assert (pharynx[["age_start", "age_end", "year_end", "cases"]] == [0, 50, 2009, 70]).all(
        axis=None
    )
    assert "s: Transcribed." in notices and "other_pharynx: Survival is a stand-in" in notices
    with pytest.raises(InputError, match='no site "mouth" among oral'):
        read(text, "seer_survival", sites={"lip_oral": "mouth"}, **settings)
    with pytest.raises(InputError, match='"oral" is not a cause'):
        read(text, "seer_survival", sites={"oral": "lip_oral"}, **settings)


def test_concord_layout(read):
    rows, notices = read(
        "Entity,Year,Colon,Lung\nBeland,2004,50,12.5\nCeland,2004,40,\n", "concord"
    )
    columns = ["cause", "location", "year_start", "year_end", "age_start", "years", "survival"]
    assert rows[columns].to_numpy().tolist() == [["lung", "B", 2000, 2004, 15, 5, 0.125]]
    assert "marked as missing: 1" in notices
    with pytest.raises(InputError, match="no percentage"):
        read("Entity,Year,Lung\nBeland,2004,0.125\n", "concord")
    rows, notices = read("Entity,Year,Colon\nBeland,2004,50\n", "concord")
    assert rows.empty and "no survival for the study's causes" in notices


def test_seerstat_export_gives_all_stages_with_the_cases_at_diagnosis(read, tmp_path):
    (tmp_path / "s.txt").write_text(EXPORT)
    rows, _ = read(DICTIONARY, "seerstat_survival", "s.dic", location="B")
    stratum = ["larynx", "B", 2000, 2004, "both", 50, 65]
    found = rows.drop(columns=["source", "place", "covers"]).to_numpy().tolist()
    assert found == [[*stratum, 1, 0.805, 200], [*stratum, 2, 0.7, 200]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("All stages", "Localised", '"Summary stage" needs one value'),
        ("Interval=12", "Interval=1", "12 months per interval"),
    ],
)
def test_seerstat_exports_that_cannot_be_used(read, tmp_path, old, new, message):
    (tmp_path / "s.txt").write_text(EXPORT)
    with pytest.raises(InputError, match=message):
        read(DICTIONARY.replace(old, new), "seerstat_survival", "s.dic")


def test_the_real_seerstat_export_agrees_with_its_coded_rows(read, real_data):
    path = real_data / "survival/seerstat/SEER9_Survival_6CancerSitesByStage_1975_2007.dic"
    sites = {"lung": "Lung and Bronchus"}
    rows, _ = read(None, "seerstat_survival", path.name, path.parent, sites=sites)
    coded = pd.read_csv(path.with_suffix(".txt"), sep="\t", header=None, na_values=".")
    women_in_1990 = coded[(coded[[1, 2, 3, 4]] == [1, 1, 0, 15]).all(axis=1)].iloc[:10]
    ours = rows.query("sex == 'female' and year_start == 1990")
    np.testing.assert_allclose(ours["survival"], women_in_1990[14])
    assert set(ours["cases"]) == {women_in_1990[6].iloc[0]}


def test_shared_sites_and_stand_ins_say_what_they_cover(read):
    text = HEADER + "Mouth,B,2001,male,all,5,0.5,40\n"
    sites = {"other_pharynx": "Mouth", "nasopharynx": "mouth"}
    rows, notices = read(text, sites=sites, stand_ins={"larynx": "Mouth"})
    assert rows[["cause", "covers"]].to_numpy().tolist() == [
        ["larynx", ""],
        ["other_pharynx", "nasopharynx other_pharynx"],
    ]
    assert "larynx: The shape of yearly survival is a stand-in" in notices
    with pytest.raises(InputError, match="both sites and stand_ins"):
        read(text, sites=sites, stand_ins=sites)


@pytest.mark.parametrize("gbd_round", ["gbd2019", "gbd2017"])
def test_the_public_study_has_a_curve_for_every_cause(real_data, locations, gbd_round):
    study = load_study(public_study(real_data) | {"round": gbd_round}, "public.yaml")
    rows = pd.concat(
        read_survival(name, source, real_data, ESTIMATED_CAUSES, locations, Account(""))
        for name, source in study.sources_of("survival").items()
    )
    for slug in ESTIMATED_CAUSES:
        cause = causes(gbd_round)[slug]
        assert not survival_shortage(cause, rows[rows["cause"] == slug], study.nonfatal)
