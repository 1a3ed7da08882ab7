"""The layouts in which IARC publishes Cancer Incidence in Five Continents, brought to one."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import pandas as pd

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._reference.tables import reference_table
from oncoburden._settings.count_sources import Ci5
from oncoburden._sources import labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import numbers, read_chunks, read_rows, require_columns
from oncoburden._sources.text import file_name, open_text, zip_members

UNKNOWN_AGE_GROUP = 19
WITHIN_SITE = ""
"""The code of a histology or subsite."""

_CELL = ["sex", "cancer_code", "age", "cases", "py"]
_SITE_COLUMNS = ["CANCER", "LABEL"]
_AGE_SUFFIXES = [*(f"{age}_{age + 4}" for age in range(0, 85, 5)), "85", "_unk"]
_WHOLE_POPULATION = 99
_PERIODS = re.compile(r"\s*\(((?:\d{4}(?:\s*[-–]\s*\d{4})?,?\s*)+)\)\s*$")
_IARC_ENCODING = "cp1252"

Place = tuple[Path, str | None]


@dataclass
class Volume:
    registries: pd.DataFrame
    """By `id`: `label`, `m49`, `subgroup` and the `file` that holds its cases."""
    cells: pd.DataFrame
    """`id`, `year_start`, `year_end`, `sex`, `code`, `age` (1 to 19), `count`, `py` and `row`."""


def read_volume(spec: Ci5, data: Path, histologies: bool = False) -> Volume:
    """With `histologies`, each of a detailed volume's has a code: `C22: Cholangiocarcinoma`."""
    path = data / spec.path
    members = {PurePosixPath(name).name.lower(): name for name in zip_members(path)}
    if {"registry.txt", "cases.csv", "pop.csv", "cancer_summary.txt"} <= set(members):
        return _wide_summary(path, members, spec.encoding)
    if "registry.txt" in members:
        return _detailed(path, members, spec.encoding, histologies)

    def place(setting: str | None, member: str) -> Place | None:
        if setting:
            return data / setting, None
        return (path, members[member]) if member in members else None

    registries, sites = place(spec.registries, "id_dict.csv"), place(spec.sites, "cancer_dict.csv")
    if registries and sites:
        return _annual((path, members.get("data.csv")), registries, sites, spec.encoding)
    return _summary(path, spec.encoding)


def _summary(path: Path, encoding: str | None) -> Volume:
    """Volumes XI and XII as IARC's R package Rcan holds them, with labels in every row."""
    registries, cells = [], []
    for rows in read_chunks(path, encoding, columns=_CELL):
        if "registry_code" in rows and "id_label" not in rows:
            rows = require_columns(rows, ["registry_label", "ethnic_group", "cancer_label"])
            code = numbers(rows, "registry_code", whole=True)
            ethnic, label = numbers(rows, "ethnic_group", whole=True), rows["registry_label"]
            ids, m49 = 100 * code + ethnic, code // 1000
            years = _periods_in(label)
        elif "year" in rows and "id_label" not in rows:
            raise InputError(
                f"{path} has no labels. Give CI5plus as its zip, or name its id_dict.csv as "
                "`registries` and its cancer_dict.csv as `sites`."
            )
        else:
            wanted = ["id_code", "id_label", "country_code", "ethnic_code", "cancer_label"]
            rows = require_columns(rows, [*wanted, "period"])
            ids, m49, ethnic = (
                numbers(rows, name, whole=True)
                for name in ("id_code", "country_code", "ethnic_code")
            )
            label, years = rows["id_label"], labels.periods(rows["period"])
        codes = labels.parse_each(rows["cancer_label"], _named_site, "Use IARC's own labels.")
        registries.append(_registries(ids, label, m49, ethnic, str(path)))
        cells.append(_cells(rows, ids, years, rows["cancer_label"].map(codes)))
    return _volume(registries, cells)


def _annual(cases: Place, registries: Place, sites: Place, encoding: str | None) -> Volume:
    """CI5plus: numbers only, with a dictionary of registries and one of sites."""
    wanted = ["id_code", "id_label", "country_code", "ethnic_code"]
    known = read_rows(registries[0], encoding, member=registries[1], columns=wanted)
    ids, m49, ethnic = (numbers(known, name, whole=True) for name in wanted if name != "id_label")
    listed = read_rows(sites[0], encoding, member=sites[1], columns=["cancer_code", "icd10"])
    # Here a slash means "except".
    groups = listed["icd10"].str.replace("/", " but ")
    labels.parse_each(groups, lambda text: icd.parse(text, "icd10"), "Correct it.")
    codes = dict(zip(numbers(listed, "cancer_code"), groups, strict=True))
    cells = []
    for rows in read_chunks(
        cases[0], encoding, member=cases[1], columns=["id_code", "year", *_CELL]
    ):
        own = numbers(rows, "id_code")
        refuse(rows["id_code"], ~own.isin(ids), f"is not in {file_name(*registries)}. Add it.")
        cells.append(_cells(rows, own, labels.periods(rows["year"]), _sites(rows, codes)))
    return _volume([_registries(ids, known["id_label"], m49, ethnic, file_name(*cases))], cells)


def _detailed(
    path: Path, members: dict[str, str], encoding: str | None, histologies: bool
) -> Volume:
    """A detailed volume, such as X: a zip with one headerless file per registry."""
    if "cancer.txt" not in members:
        raise InputError(f"{path} holds no cancer.txt. Give the detailed database of volume X.")
    known = _numbered_lines(path, members["registry.txt"], encoding)
    sites = _numbered_lines(path, members["cancer.txt"], encoding)
    groups = labels.parse_each(sites["label"], _detailed_site, "Use IARC's own dictionary.")
    own = sites["label"].map(groups)
    if histologies:
        is_histology = (own == WITHIN_SITE) & ~sites["label"].str.contains(r"\(C\d")
        site = own.mask(own == WITHIN_SITE).ffill()
        own = own.mask(is_histology, site + ": " + sites["label"].str.strip())
    codes = dict(zip(sites["number"], own, strict=True))
    periods = _periods_in(known["label"].str.strip()).set_axis(known["number"])
    files, cells = {}, []
    for name, member in members.items():
        if not re.fullmatch(r"\d+\.csv", name):
            continue
        number = int(name.removesuffix(".csv"))
        files[number] = file_name(path, member)
        if number not in periods.index:
            raise InputError(f"{files[number]} is not in registry.txt. Add it there.")
        rows = read_rows(path, encoding, member=member, names=_CELL)
        years = pd.DataFrame(periods.loc[number].to_dict(), rows.index)
        cells.append(_cells(rows, pd.Series(number, rows.index), years, _sites(rows, codes)))
    if not cells:
        raise InputError(f"{path} holds no registry's file. Download it again.")
    # The digits are the continent (1), the country (3), the registry (2) and the group (2).
    ids = known["number"]
    registries = _registries(ids, known["label"].str.strip(), ids // 10_000 % 1000, ids % 100, "")
    return _volume([registries.assign(file=registries["id"].map(files))], cells)


def _wide_summary(path: Path, members: dict[str, str], encoding: str | None) -> Volume:
    """Volume XII's own zip: cases and person-years in two tables, with a column per age group."""
    known = _numbered_lines(path, members["registry.txt"], encoding)
    label = known["label"].str.replace(r"^[\s*]+(.*?)\s+(\S+)$", r"\1 (\2)", regex=True)
    ids, periods = known["number"], _periods_in(label).set_axis(known["number"])
    sites = read_rows(path, encoding, member=members["cancer_summary.txt"], columns=_SITE_COLUMNS)
    groups = labels.parse_each(sites["LABEL"], _named_site, "Use IARC's own dictionary.")
    codes = dict(zip(numbers(sites, "CANCER"), sites["LABEL"].map(groups), strict=True))

    def stacked(member: str, prefix: str, keys: dict[str, str], value: str) -> pd.DataFrame:
        ages = [f"{prefix}{suffix}" for suffix in _AGE_SUFFIXES]
        rows = read_rows(path, encoding, member=members[member], columns=[*keys, *ages])
        own = rows[list(keys)].rename(columns=keys)
        return pd.concat(
            own.assign(age=str(number), **{value: rows[name]})
            for number, name in enumerate(ages, start=1)
        )

    keys = {"REGISTRY": "id", "SEX": "sex"}
    people = stacked("pop.csv", "P", keys, "py").set_index(["id", "sex", "age"])["py"]
    if people.index.has_duplicates:
        raise InputError(f"{path}: pop.csv has a registry and sex twice. Download it again.")
    rows = stacked("cases.csv", "N", keys | {"CANCER": "cancer_code"}, "cases")
    rows["py"] = people.reindex(pd.MultiIndex.from_frame(rows[["id", "sex", "age"]])).array
    own = numbers(rows, "id")
    refuse(rows["id"], ~own.isin(ids) | rows["py"].isna(), "is not in Registry.txt and pop.csv.")
    cells = _cells(rows, own, periods.loc[own].set_axis(rows.index), _sites(rows, codes))
    # The digits are the continent (1), the country (3), the registry (3) and the group (2).
    registries = _registries(ids, label, ids // 100_000 % 1000, ids % 100, rows.attrs["file"])
    return _volume([registries], [cells])


def _numbered_lines(path: Path, member: str, encoding: str | None) -> pd.DataFrame:
    with open_text(path, encoding, member, _IARC_ENCODING) as text:
        lines = pd.Series(dict(enumerate(text, start=1)), dtype="str").str.rstrip()
    table = lines.str.extract(r"^(?P<number>\d+)\.?(?P<label>\s.*)").dropna()
    table.attrs = {"file": file_name(path, member)}
    return table.astype({"number": "int64"})


def _named_site(label: str) -> str:
    sites = reference_table("ci5_sites")
    found = sites["codes"][sites["label"].map(labels.plain) == labels.plain(label)]
    if found.empty:
        raise ValueError("is not a site of CI5's summary volumes")
    return str(found.iloc[0])


def _detailed_site(label: str) -> str:
    # The types of leukaemia are causes of their own, which no summary volume tells apart.
    if re.match(r" *\t", label) and not re.search(r"\(C9[1-4]\.", label):
        return WITHIN_SITE
    name, _, codes = label.rstrip(")").partition("(")
    # The totals hold blood disorders that the codes in their labels leave out.
    if not codes or name.strip().startswith("All sites"):
        return _named_site(name)
    icd.parse(codes, "icd10")
    return codes


def _sites(rows: pd.DataFrame, codes: dict[float, str]) -> pd.Series:
    found = numbers(rows, "cancer_code").map(codes)
    refuse(rows["cancer_code"], found.isna(), "is not in the dictionary of sites. Add it.")
    return found


def _periods_in(label: pd.Series) -> pd.DataFrame:
    def period(text: str) -> tuple[int, int]:
        if not (match := _PERIODS.search(text)):
            raise ValueError("does not end in a period such as (2008-2012)")
        years = re.findall(r"\d{4}", match[1])
        return labels.parse_period(f"{years[0]}-{years[-1]}")

    return labels.pairs(label, labels.parse_each(label, period, "Add it."), labels.PERIOD)


def _registries(
    ids: pd.Series, label: pd.Series, m49: pd.Series, ethnic: pd.Series, file: str
) -> pd.DataFrame:
    refuse(label, label == "", "is empty. Name the registry.")
    table = pd.DataFrame({"id": ids, "label": label, "m49": m49, "ethnic": ethnic})
    table = table.drop_duplicates().astype({"id": "int64", "m49": "int64"})
    return table.assign(
        label=[_PERIODS.sub("", text) for text in table["label"]],
        subgroup=table["ethnic"] != _WHOLE_POPULATION,
        file=file,
    )


def _cells(
    rows: pd.DataFrame, ids: pd.Series, years: pd.DataFrame, codes: pd.Series
) -> pd.DataFrame:
    age = numbers(rows, "age", minimum=1, maximum=UNKNOWN_AGE_GROUP, whole=True)
    py = numbers(rows, "py", missing=["", "NA"], minimum=0)
    refuse(rows["py"], py.isna() & (age != UNKNOWN_AGE_GROUP), "is not a number. Correct it.")
    sex = labels.sexes(rows["sex"])
    refuse(rows["sex"], ~sex.isin(["male", "female"]), "is not 1 or 2. Correct it.")
    cells = years.assign(
        id=ids.astype("int64"),
        sex=sex.astype(pd.CategoricalDtype(["female", "male"])),
        code=codes,
        age=age.astype("int8"),
        count=numbers(rows, "cases", minimum=0),
        py=py.fillna(0.0),
        row=rows.index.astype("int32"),
    )
    cells.attrs = {}
    return cells


def _volume(registries: list[pd.DataFrame], cells: list[pd.DataFrame]) -> Volume:
    known = pd.concat(registries).drop_duplicates(["id", "label", "m49", "subgroup"])
    for row, entry in known[known["id"].duplicated()].head(1).iterrows():
        raise InputError(
            f'{entry["file"]}, row {row}: the code of "{entry["label"]}" is also that of another '
            "registry. Give each its own."
        )
    table = pd.concat(cells, ignore_index=True).astype({"code": "category"})
    return Volume(known[known["id"].isin(table["id"])].set_index("id"), table)
