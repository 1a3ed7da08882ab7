"""Ages, sexes, years, dates and codes as national offices write them."""

import pandas as pd
import pytest

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._core.grid import age_label
from oncoburden._sources import labels
from oncoburden._sources.code_labels import parse_code
from oncoburden._sources.dates import years_of

AGES = {
    "0": "01_Menor de 1 año|Menor 1 ano|Moins de 1 an|moins d'un an|unter 1 Jahr|1歳未満|Y_LT1",
    "1-9": "02_1 a 9|De 1 a 9 años|1 à 9 ans|1 bis unter 10 Jahre|1～9歳|1-9岁|Y1-9|Y1T9",
    "0-14": "fino a 14 anni|hasta 14 años|14歳以下|15岁以下|Y_LT15",
    "85+": "17_85 y más|85 anos e mais|85 ans ou plus|85 Jahre und älter|85 u. älter|85 anni e più"
    "|85歳以上（再掲）|85岁及以上|Y_GE85|>84|85-",
    "all": "Total|Todas las edades|Tous âges|Insgesamt|全年齢|合计|_T",
    "unknown": "99_Sin especificar|Idade ignorada|inconnu|unbekannt|年齢不詳|UNK",
}


def column(*texts):
    own = pd.Series(texts, range(2, len(texts) + 2), dtype="str", name="Age")
    own.attrs = {"file": "t.csv"}
    return own


@pytest.mark.parametrize("meaning", AGES)
def test_ages_in_eight_languages(meaning):
    for label in AGES[meaning].split("|"):
        assert age_label(*labels.parse_age(label)) == meaning, label


@pytest.mark.parametrize("label", [">85", "2.5", "05-Sep", "0 a 6 días", "Adults"])
def test_an_age_that_could_mean_something_else_is_refused(label):
    with pytest.raises(ValueError, match="not an age group"):
        labels.parse_age(label)


@pytest.mark.parametrize("texts", [("0-", "5-", "10-", "15-"), ("0-5", "5-10", "10-15", "15+")])
def test_a_column_shows_where_its_groups_end(texts):
    assert labels.ages(column(*texts))["age_end"].tolist() == [5, 10, 15, 125]


@pytest.mark.parametrize(
    "pair",
    [
        "H M",
        "H F",
        "U D",
        "M W",
        "Varones Mujeres",
        "männlich weiblich",
        "男 女",
        "MLE FMLE",
    ],
)
def test_sexes_are_told_by_their_pair(pair):
    assert labels.sexes(column(*pair.split())).tolist() == ["male", "female"]


def test_an_initial_that_nothing_settles_is_refused():
    with pytest.raises(InputError, match='"H" is not male'):
        labels.sexes(column("H", "M", "F"))
    with pytest.raises(InputError, match='"M" is the Dutch for a man'):
        labels.sexes(column("M", "V"))


def test_all_unknown_labels_are_named_at_once():
    with pytest.raises(InputError, match=r'row 3: Age "young" .* Likewise "old", "older"\.'):
        labels.ages(column("0-4", "young", "old", "young", "older"))


@pytest.mark.parametrize(
    ("label", "codes"),
    [
        ("Lunge (C33-C34)", "C33-C34"),
        ("c34 Bronchus", "C34"),
        ("肺C33-C34", "C33-C34"),
        ("Pulmón (C33 y C34)", "C33-C34"),
        ("Lung/bronchus (ICD-10: C34)", "C34"),
        ("Krebs gesamt (C00-C97 ohne C44)", "C00-C43,C45-C97"),
        ("全部位 C00-C96（C44を除く）", "C00-C43,C45-C96"),
        ("Colon excluding appendix (C18.0, C18.2-C18.9)", "C18.0,C18.2-C18.9"),
        ("C88_C90_C96", "C88,C90,C96"),
        ("A-R_V-Y", "all"),
        ("Todas las causas", "all"),
    ],
)
def test_codes_inside_labels(label, codes):
    assert icd.parse(parse_code(label, "icd10"), "icd10") == icd.parse(codes, "icd10")


@pytest.mark.parametrize(
    "label",
    [
        "Leukaemia excluding C91.1",
        "Leukaemia (excl. C91.1)",
        "Other sites (rest of C00-C97)",
        "C18 (except appendix)",
        "C44, M-8050-8078",
        "Stomach (C16) incl. C15.5",
        "C",
        "Other (C00-C97)",
        "All cancers excl. skin (C00-C97)",
    ],
)
def test_a_label_whose_words_change_its_codes_is_refused(label):
    with pytest.raises(ValueError, match="not an ICD-10 code"):
        parse_code(label, "icd10")


def test_the_year_of_any_date():
    dates = "2019-03-01|2019-03-01 14:05|20190301|01032019|1032019|1.3.2019|3/1/2019|01MAR2019"
    dates += "|1 Mar 2019|March 1, 2019|201903|2019年3月1日|平成31年3月1日|令和元年5月1日|2019"
    assert set(years_of(column(*dates.split("|")))) == {"2019"}
    others = ["01/03/19", "2013-2017", "190301", "200105"]
    assert years_of(column(*others)).tolist() == others
