"""Slips in typing a configuration are explained without the words of Python."""

import pytest
import yaml

from oncoburden._core.errors import InputError
from oncoburden._settings.load import load_study

CASES = "reader: table, path: a.csv, kind: registry, ill_defined: absent, columns: {cases: n}"


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("years: 2015-2019", "years: give the first and the last, as [2015, 2019]"),
        ("years: [2019]", "years: give the first and the last"),
        ("years: [2015, 2016, 2017]", "years: give the first and the last"),
        ("locations: Estonia", "locations: is a list. Put its items in [brackets]"),
        ("exclude: {year: 2016, reason: odd}", "exclude: is a list."),
        ("report:", "report: is empty. Indent its settings below it"),
        ("mortality: stgpr", "mortality: is a section, but found 'stgpr'. Indent"),
        ("sources: {cases: a.csv}", "sources.cases: is a section, but found 'a.csv'."),
        ("sources: {cases: {path: a.csv}}", "sources.cases.reader: missing."),
        ("sources: {cases: {reader: csv}}", 'sources.cases.reader: "csv" is not one of who_raw, '),
        (f"sources: {{cases: {{{CASES}, location: NO}}}}", "sources.cases.location: YAML reads"),
    ],
)
def test_a_slip_is_named_with_its_remedy(typed, message):
    with pytest.raises(InputError) as error:
        load_study({"data_dir": "data", "sources": {}, **yaml.safe_load(typed)}, "config.yaml")
    assert f"\n  {message}" in str(error.value)
