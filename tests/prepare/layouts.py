"""One invented set of counts and people, and the layouts in which a publisher might write it.

A layout is a choice for each field of `Layout`. To add one, give it a field with its
choices, and a step in `CONTENT` if it changes the rows, or in `SHAPE` if it changes how they stand.
Each step takes and returns a `Sheet`.
"""

from dataclasses import dataclass, field, fields, replace

import numpy as np
import pandas as pd

from oncoburden._core.grid import AGE_LABELS, SEXES

KEYS = ["location", "year", "sex", "age", "code"]
PLACES, YEARS = ["P0", "P1"], range(2000, 2006)
AGES = [*AGE_LABELS[:17], "85+"]
# Each code's cause, and its rate per 100,000 at the oldest ages.
CODES = {
    "C16.0": ("stomach", 20),
    "C16.9": ("stomach", 60),
    "C22.0": ("liver", 30),
    "C22.9": ("liver", 25),
    "C32.9": ("larynx", 12),
    "C33": ("lung", 2),
    "C34.1": ("lung", 90),
    "C34.9": ("lung", 200),
}
OTHER_SITES = "other"
# The sexes, the totals of sex and age, and the patterns of a closed and an open age and of a code.
WORDS = {
    "English": ("male", "female", "Persons", "Total", "{}-{}", "{}+", "{}"),
    "Spanish": (
        "Varones",
        "Mujeres",
        "Ambos sexos",
        "Todas las edades",
        "{} a {}",
        "{} y más",
        "{}",
    ),
    "German": (
        "männlich",
        "weiblich",
        "Insgesamt",
        "Insgesamt",
        "{} bis {}",
        "ab {}",
        "Krebs ({})",
    ),
    "Japanese": ("男", "女", "総数", "全年齢", "{}-{}歳", "{}歳以上", "部位（{}）"),
}


def _random(base):
    return lambda n, rng: (n + rng.integers(base, size=n.shape)) // base * base


def _nearest(base):
    return lambda n, rng: (n + base // 2) // base * base


def _perturbed(n, rng):
    reach = np.minimum(n, 2)
    return n + rng.integers(-reach, reach + 1)


ROUNDINGS = {
    "exact": lambda n, rng: n,
    **{f"random {base}": _random(base) for base in (3, 5, 10)},
    **{f"nearest {base}": _nearest(base) for base in (3, 5, 10)},
    "perturbed": _perturbed,
}


def truth(rng):
    """`KEYS`, `n` and `people`, with the cancers of all other sites under one code."""
    axes = [PLACES, YEARS, SEXES, AGES]
    table = pd.MultiIndex.from_product(axes, names=KEYS[:-1]).to_frame(index=False)
    table["people"] = rng.integers(100_000, 300_000, len(table))
    rates = {code: rate for code, (_, rate) in CODES.items()} | {OTHER_SITES: 900}
    table = table.merge(pd.DataFrame({"code": list(rates)}), how="cross")
    group = table["age"].map(AGES.index)
    rate = table["code"].map(rates) / 100_000 * (group >= 4) * (group / 17) ** 3
    return table.assign(n=rng.poisson(rate * table["people"]))


def _choice(*choices):
    return field(metadata={"choices": choices})


@dataclass(frozen=True)
class Layout:
    characters: int = _choice(3, 4)
    site_totals: bool = _choice(False, True)
    age_totals: bool = _choice(False, True)
    sex_totals: bool = _choice(False, True)
    rounding: str = _choice(*["exact"] * 5, *list(ROUNDINGS)[1:])
    people: str = _choice("column", "file", "file with both sexes", "file of men and both sexes")
    provinces: bool = _choice(False, False, True)
    across: tuple = _choice((), ("age",), ("year",), ("sex",), ("year", "sex"), ("sex", "age"))
    """The keys in the header."""
    header_rows: int = _choice(1, 2)
    language: str = _choice(*WORDS)


def random_layouts(number, rng):
    """Every choice of every field occurs, if there are as many layouts as it has choices."""
    columns = [
        [
            each.metadata["choices"][k % len(each.metadata["choices"])]
            for k in rng.permutation(number)
        ]
        for each in fields(Layout)
    ]
    return [Layout(*choices) for choices in zip(*columns, strict=True)]


@dataclass(frozen=True)
class Sheet:
    """The table of counts, any other files by name, and the settings that describe them."""

    table: pd.DataFrame
    settings: dict
    files: dict = field(default_factory=dict)

    def described(self, **columns):
        merged = {k: v for k, v in (self.settings["columns"] | columns).items() if v}
        return replace(self, settings=self.settings | {"columns": merged})


def _summed(table, key, label, adds_people):
    others = [name for name in KEYS if name != key]
    how = {"n": "sum", "people": "sum" if adds_people else "first"}
    return table.groupby(others, as_index=False, sort=False).agg(how).assign(**{key: label})


def _codes(sheet, layout, rng):
    table = sheet.table
    listed = table[table["code"] != OTHER_SITES]
    stems = listed.assign(code=listed["code"].str[:3]).groupby(KEYS, as_index=False, sort=False)
    stems = stems.agg({"n": "sum", "people": "first"})
    parts = [listed if layout.characters == 4 else stems]
    if layout.site_totals:
        lung = stems[stems["code"].isin(["C33", "C34"])]
        parts += [_summed(lung, "code", "C33-C34", False), _summed(table, "code", "C00-C97", False)]
    return replace(sheet, table=pd.concat(parts).drop_duplicates(KEYS))


def _margins(sheet, layout, rng):
    table = sheet.table
    if layout.age_totals:
        table = pd.concat([table, _summed(table, "age", "Total", True)])
    if layout.sex_totals:
        table = pd.concat([table, _summed(table, "sex", "Persons", True)])
    return replace(sheet, table=table)


def _rounded(sheet, layout, rng):
    counts = ROUNDINGS[layout.rounding](sheet.table["n"].to_numpy(), rng)
    return replace(sheet, table=sheet.table.assign(n=counts))


def _people(sheet, layout, rng):
    if layout.people == "column":
        return sheet.described(person_years="people")
    people = sheet.table[sheet.table["sex"].isin(SEXES)].drop_duplicates(KEYS[:-1])
    if "both sexes" in layout.people:
        people = pd.concat([people, _summed(people, "sex", "Persons", True)])
    if "men" in layout.people:
        people = people[people["sex"] != "female"]
    columns = {key: key for key in KEYS[:-1]} | {"person_years": "people"}
    return Sheet(
        sheet.table.drop(columns="people"),
        sheet.settings | {"person_years": {"path": "people.csv", "columns": columns}},
        sheet.files | {"people.csv": people[list(columns.values())].to_csv(index=False)},
    )


def _provinces(sheet, layout, rng):
    """Exact counts and their people, each as the sum of two provinces'."""
    if not layout.provinces or layout.rounding != "exact":
        return sheet
    table = sheet.table
    share = {name: table[name] // 3 for name in ("n", "people") if name in table}
    rest = {name: table[name] - part for name, part in share.items()}
    parts = [table.assign(province="East", **share), table.assign(province="West", **rest)]
    return replace(sheet, table=pd.concat(parts))


def _translated(sheet, layout, rng):
    *sexes, total, closed, is_open, site = WORDS[layout.language]
    ages = {age: closed.format(*age.split("-")) for age in AGES[:-1]}
    table = sheet.table.assign(
        sex=sheet.table["sex"].map(dict(zip([*SEXES, "Persons"], sexes, strict=True))),
        age=sheet.table["age"].map(ages | {"85+": is_open.format(85), "Total": total}),
        code=sheet.table["code"].map(site.format),
    )
    return replace(sheet, table=table)


def _across(sheet, layout, rng):
    if not layout.across:
        return sheet
    rows = [key for key in [*KEYS, "province"] if key in sheet.table and key not in layout.across]
    wide = sheet.table.pivot(index=rows, columns=list(layout.across))
    between = " | " if layout.header_rows == 2 else " "
    wide.columns = [
        f"{v} {first}" + "".join(f"{between}{more}" for more in rest)
        for v, first, *rest in wide.columns
    ]
    starred = {"deaths": "n *", "person_years": "people *" * ("people" in sheet.table)}
    sheet = replace(sheet, table=wide.reset_index())
    return sheet.described(**starred, **dict.fromkeys(layout.across))


def _text(table):
    """The table's text and the height of its header, whose upper labels span the lower ones."""
    names = table.columns.to_series().str.split(" | ", regex=False, expand=True).fillna("")
    names[0] = names[0].mask(names[0] == names[0].shift(), "")
    header = names.T.to_csv(index=False, header=False)
    return header + table.to_csv(index=False, header=False), names.shape[1]


def _shuffled(sheet, layout, rng):
    return replace(sheet, table=sheet.table.iloc[rng.permutation(len(sheet.table))])


CONTENT = [_codes, _margins, _rounded, _people, _provinces]
SHAPE = [_translated, _across, _shuffled]


def written(table, layout, rng):
    """The files' texts by name, and the settings of a `table` source that reads them."""
    settings = {"reader": "table", "path": "counts.csv", "kind": "vital_registration"}
    settings |= {"ill_defined": "absent", "columns": {key: key for key in KEYS} | {"deaths": "n"}}
    sheet = Sheet(table, settings)
    for step in (*CONTENT, *SHAPE):
        sheet = step(sheet, layout, rng)
    text, height = _text(sheet.table)
    return sheet.files | {"counts.csv": text}, sheet.settings | {"header_rows": height}
