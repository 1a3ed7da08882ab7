"""Small invented files, and a short way to read them."""

import pandas as pd
from pydantic import TypeAdapter

from oncoburden._core.grid import age_label
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import CountSource
from oncoburden._sources.counts import read_counts


def places(*rows):
    table = pd.DataFrame(rows, columns=["location", "name", "country", "m49"])
    return Locations(table.assign(gbd_id=""))


COUNTRIES = [
    ("DNK", "Denmark", "DNK", "208"),
    ("NAM", "Namibia", "NAM", "516"),
    ("GBR", "United Kingdom", "GBR", "826"),
    ("USA", "United States of America", "USA", "840"),
    ("PRI", "Puerto Rico", "PRI", "630"),
    ("CAN", "Canada", "CAN", "124"),
    ("FRA", "France", "FRA", "250"),
    ("CIV", "Côte d'Ivoire", "CIV", "384"),
]
PLACES = places(*COUNTRIES)


def read(folder, files=None, locations=PLACES, **settings):
    for name, text in (files or {}).items():
        (folder / name).write_text(text, encoding="utf-8")
    spec = TypeAdapter(CountSource).validate_python(settings)
    return read_counts("source", spec, folder, locations)


def cells(counts, *keys):
    """Counts by `keys`, which may be `age` or any column of the cells or their reports."""
    return _by(counts.cells, counts, keys, "count")


def person_years(counts, *keys):
    return _by(counts.person_years, counts, keys, "person_years")


def _by(table, counts, keys, value):
    table = table.join(counts.reports, on="report")
    if "age" in keys:
        table["age"] = list(map(age_label, table["age_start"], table["age_end"]))
    sums = table.groupby(list(keys), observed=True)[value].sum(min_count=1)
    return {key: None if pd.isna(total) else total for key, total in sums.items()}


WHO_HEADER = "Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat," + ",".join(
    f"Deaths{number}" for number in range(1, 27)
)
WHO_COUNTRIES = "country,name\n4050,Denmark\n4330,Atlantis\n"


def who_row(cause, deaths, who_list="104", sex=1, frmat="00", country=4050, admin="", year=2000):
    """`deaths` is by the number of the column. Deaths1 is their sum unless given."""
    deaths = {1: sum(deaths.values())} | deaths
    numbers = ",".join(str(deaths.get(number, "")) for number in range(1, 27))
    return f"{country},{admin},,{year},{who_list},{cause},{sex},{frmat},01,{numbers}"


CI5_HEADER = (
    "id_code,id_label,country_code,ethnic_code,cancer_code,cancer_label,sex,age,cases,py,period"
)


def ci5_rows(code, label, site="Larynx", cases=(1,) * 19, py=(100,) * 18 + (0,)):
    m49, group = code // 100_000 % 1000, code % 100
    return [
        f'{code},"{label}",{m49},{group},1,{site},1,{age},{count},{people},2013-2017'
        for age, (count, people) in enumerate(zip(cases, py, strict=True), start=1)
    ]
