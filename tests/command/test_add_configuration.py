"""A source is added to config.yaml, and all that was there stays."""

from pathlib import Path

import pytest
import yaml

from command.adding import adding  # noqa: F401
from command.national_tables import LAYOUTS
from oncoburden._cli.add.config_text import write_settings
from oncoburden._core.errors import InputError

TEXTS = [
    "a: b",
    "#1",
    "*",
    "NO",
    "010",
    'it\'s "x"',
    "",
    "~",
    "- a",
    "1e3",
    "{x}, [y]",
    "a\nb",
    "年",
]
NEW = {
    "reader": "table",
    "path": ["a" * 60, "b: " + "c" * 60],
    "labels": {"code": {text: text for text in TEXTS}, "age": {str(n): "0" for n in range(200)}},
}
OLD = "{reader: population, path: p.csv}"
CONFIGURATIONS = {
    "empty": "",
    "comments alone": "# mine\n",
    "no sources": "mode: observed  # why\n# the end",
    "sources last": f"mode: observed\nsources:\n  # first\n  p: {OLD}  # old\n",
    "sources first": f"sources:\n  p: {OLD}\n  # q: off\n\n# of years\nyears: [2019, 2019]\n",
    "four spaces": "sources:\n    p:\n        reader: population\n        path: p.csv\ndraws: 5\n",
    "indented": f"  mode: observed\n  sources:\n    p: {OLD}\n",
    "Windows": f"\ufeff# é\r\nsources:\r\n  p: {OLD}\r\ndraws: 5\r\n",
    "no value": "sources:  # none yet\ndraws: 5\n",
    "empty braces": "sources: {}  # none yet\ndraws: 5\n",
    "flow": f"sources: {{p: {OLD},  # old\n}}\ndraws: 5\n",
    "JSON": '{"mode": "observed", "sources": {"p": {"path": "p.csv"}}}',
    "anchors": f"sources:\n  p: &p {OLD}\n  q:\n    <<: *p\n  r: *p\ndraws: 5\n",
    "a block of text": "sources:\n  p:\n    note: |\n      one\n      # two\n\ndraws: 5\n",
    "marks of a document": f"---\nsources:\n  p: {OLD}\n...\n",
}


@pytest.mark.parametrize("name", CONFIGURATIONS)
def test_every_byte_stays_and_text_stays_text(name, tmp_path):
    file, before = tmp_path / "config.yaml", CONFIGURATIONS[name].encode()
    file.write_bytes(before)
    write_settings(file, {"data_dir": "."}, {"new": NEW})
    after, old = file.read_bytes(), yaml.safe_load(before) or {}
    sources = (old.get("sources") or {}) | {"new": NEW}
    assert yaml.safe_load(after) == old | {"data_dir": ".", "sources": sources}
    remaining = iter(after)
    assert all(byte in remaining for byte in before)
    assert after.count(b"\r\n") == after.count(b"\n") * (b"\r\n" in before)
    assert list(tmp_path.iterdir()) == [file]


def test_a_section_that_another_shares_is_not_changed(tmp_path):
    file, text = tmp_path / "config.yaml", f"sources: &s\n  p: {OLD}\nother: *s\n"
    file.write_text(text)
    with pytest.raises(InputError, match="Copy the settings"):
        write_settings(file, {}, {"new": NEW})
    assert file.read_text() == text


def test_a_source_joins_those_of_the_study_that_is_extended_but_only_once(add):
    Path("base.yaml").write_text(
        "mode: observed\ndata_dir: .\nyears: [2019, 2019]\nlocations: [X]\n"
        f"sources: {{deaths: {OLD}}}"
    )
    Path("config.yaml").write_text("extends: base.yaml  # shared\n")
    files = LAYOUTS["file_per_year"].write()[:1]
    assert add(files, "deaths", place=None).status == 0
    before = Path("config.yaml").read_text()
    assert before.startswith("extends: base.yaml  # shared\nsources:\n  deaths_2:\n")

    assert "reads this already" in add(files, "deaths", place=None).text
    assert Path("config.yaml").read_text() == before
