"""Applying a layout from the configuration: column roles, row filters and labels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from oncoburden._core import icd
from oncoburden._core.errors import InputError
from oncoburden._core.grid import AGE_WIDTH, OPEN_END
from oncoburden._core.locations import Locations
from oncoburden._settings.count_sources import KEYS, Described, PersonYears
from oncoburden._sources import labels
from oncoburden._sources.faults import refuse
from oncoburden._sources.files import read_rows
from oncoburden._sources.places import resolve_places, resolve_units

IGNORE = "ignore"
REPORT = ["location", "population", *labels.PERIOD]
_ANY = "*"
_IARC_UNKNOWN_AGE = 19


@dataclass(frozen=True)
class Layout:
    columns: Mapping[str, str]
    """By role."""
    constants: Mapping[str, str]
    rows: Mapping[str, tuple[str, ...]]
    labels: Mapping[str, Mapping[str, str]]
    age_numbers: str | None
    coding: str

    @classmethod
    def of(cls, source: Described, file: PersonYears | None = None) -> "Layout":
        """The layout of a source's counts, or of its `file` of person-years."""
        spec = (file or source).model_dump(exclude_none=True)
        constants = {key: getattr(source, key, None) for key in KEYS if key not in spec["columns"]}
        given = {key: value for key, value in constants.items() if value is not None}
        if file:
            given = {key: value for key, value in given.items() if key not in ("age", "code")}
        numbers = spec.get("age_numbers")
        return cls(spec["columns"], given, spec["rows"], spec["labels"], numbers, source.coding)

    def read(self, path: Path, encoding: str | None) -> pd.DataFrame:
        named = [name for name in self.columns.values() if _ANY not in name]
        return read_rows(path, encoding, columns=list(dict.fromkeys([*named, *self.rows])))

    def selected(self, rows: pd.DataFrame) -> pd.Series:
        chosen = pd.Series(True, rows.index)
        for column, wanted in self.rows.items():
            chosen &= _plain(rows[column]).isin(map(labels.plain, wanted))
        return chosen

    def refuse_unmatched_filters(self, tables: list[pd.DataFrame]) -> None:
        for column, wanted in self.rows.items():
            found = pd.concat([rows[column] for rows in tables]).drop_duplicates()
            for value in wanted:
                if labels.plain(value) not in set(_plain(found)):
                    raise InputError(
                        f'{tables[0].attrs["file"]}: no row has the {column} "{value}", only '
                        f"{', '.join(found[:10])}. Correct the source's `rows`."
                    )

    def stack(self, rows: pd.DataFrame, role: str) -> pd.DataFrame:
        """One row per number of `role`: its text under the name of its column, and its `age`."""
        name = self.columns[role]
        if _ANY not in name:
            return rows[[name]]
        pattern = re.compile("(.+)".join(map(re.escape, name.split(_ANY))), re.IGNORECASE)
        taken = {*self.columns.values(), *self.rows}
        found = {c: m[1] for c in rows.columns if c not in taken and (m := pattern.fullmatch(c))}
        if not found:
            raise InputError(
                f'{rows.attrs["file"]}: no column is named like "{name}" among '
                f"{', '.join(rows.columns)}. Correct columns.{role}."
            )
        long = pd.concat(
            [pd.DataFrame({name: rows[column], "age": age}) for column, age in found.items()]
        )
        long.attrs = rows.attrs
        return long

    def texts(self, rows: pd.DataFrame, long: pd.DataFrame) -> dict[str, pd.Series]:
        """By key, the label of each row of `long`, put in our words where `labels` has it."""
        texts = {}
        for key in KEYS:
            if key in self.columns:
                own = rows[self.columns[key]].loc[long.index]
            elif key == "age" and key in long:
                own = long["age"].rename("the age group of the column")
            elif key in self.constants:
                own = pd.Series(self.constants[key], long.index, name=f"the source's {key}")
            else:
                continue
            given = {labels.plain(k): text for k, text in self.labels.get(key, {}).items()}
            meanings = {
                label: given.get(labels.plain(label), given.get(_ANY, label))
                for label in own.unique()
            }
            texts[key] = own.map(meanings).astype("str")
            texts[key].attrs = rows.attrs
        return texts

    def keys(self, texts: Mapping[str, pd.Series], locations: Locations) -> pd.DataFrame:
        """The meaning of `texts`, in the columns of `Counts`, with the `row` and `place` label."""
        index = texts["sex"].index
        table = {"row": pd.Series(index), "sex": labels.sexes(texts["sex"], _remedy("sex"))}
        table |= dict(labels.periods(texts["year"], _remedy("year")).items())  # type: ignore[arg-type]
        table |= dict(self._ages(texts["age"]).items())  # type: ignore[arg-type]
        if "code" in texts:
            labels.parse_each(texts["code"], self.parse_code, _remedy("code"))
            table["code"] = texts["code"]
        table["place"] = texts["location"]
        table["population"] = texts.get("population", pd.Series("", index))
        keys = pd.DataFrame({name: column.to_numpy() for name, column in table.items()})
        refuse(texts["location"], texts["location"] == "", f"is empty. {_remedy('location')}")
        keys = keys.astype({"place": "str", "population": "str"})
        places = keys["place"]
        places.attrs = texts["location"].attrs
        country = resolve_places(places, locations)
        unit = resolve_units(keys["population"], country, locations)
        is_whole = (unit != "") | (resolve_places(keys["population"], locations) == country)
        return keys.assign(
            location=country.mask(unit != "", unit),
            population=keys["population"].mask(is_whole, ""),
        )

    def parse_code(self, text: str) -> icd.CodeSet:
        if "/" in text:
            raise ValueError('has a "/" that may mean "except"')
        try:
            return icd.parse(text, self.coding)
        except ValueError:
            raise ValueError(f"is not an ICD-{self.coding[3:]} code or group of codes") from None

    def _ages(self, texts: pd.Series) -> pd.DataFrame:
        found = labels.parse_each(texts, labels.parse_age, _remedy("age"))
        lone = {text: found[text][0] for text in found if re.fullmatch(r"\d+(\.0)?", text)}
        starts = sorted({ages[0] for ages in found.values()} - {labels.NO_AGE[0]})
        is_closed = [text not in lone and 0 < end < OPEN_END for text, (_, end) in found.items()]
        if lone and self.age_numbers is None and not any(is_closed):
            refuse(
                texts,
                texts.isin(lone),
                "may be one year, the first age of a group, or the number of a group. Set "
                "age_numbers to single_years, first_ages or group_numbers.",
            )
        if self.age_numbers == "first_ages":
            ends = dict(zip(starts, [*starts[1:], OPEN_END], strict=True))
            found |= {text: (age, ends[age]) for text, age in lone.items()}
        if self.age_numbers == "group_numbers":
            wrong = [text for text, n in lone.items() if not 1 <= n <= _IARC_UNKNOWN_AGE]
            refuse(texts, texts.isin(wrong), f"is not a group from 1 to 19. {_remedy('age')}")
            last = max((n for n in lone.values() if n != _IARC_UNKNOWN_AGE), default=0)
            for text, n in lone.items():
                ages = AGE_WIDTH * (n - 1), OPEN_END if n == last else AGE_WIDTH * n
                found[text] = labels.NO_AGE if n == _IARC_UNKNOWN_AGE else ages
        return labels.pairs(texts, found, labels.AGE)


def ignored(texts: Mapping[str, pd.Series]) -> np.ndarray:
    return np.any([(column == IGNORE).to_numpy() for column in texts.values()], axis=0)


def check_scope(scope: str | None, coding: str, source: str) -> str:
    try:
        return scope if scope and icd.parse(scope, coding) else ""
    except ValueError as error:
        raise InputError(f"sources.{source}.scope: {error}. Give one such as C00-C97.") from None


def _plain(texts: pd.Series) -> pd.Series:
    return texts.map({text: labels.plain(text) for text in texts.unique()})


def _remedy(key: str) -> str:
    return f"Give its meaning under labels.{key}, or write `ignore` there to leave its rows out."
