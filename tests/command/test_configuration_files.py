"""A configuration as editors save it: read the same, or refused with its cause."""

from pathlib import Path

import pytest

from oncoburden._core.errors import InputError
from oncoburden._core.yaml_files import read_settings
from oncoburden._settings.extends import extended

TEXT = "# Santé\ndraws: 100\nyears: [2015, 2019]\nsources:\n  cases:\n    path: décès.csv\n"
SETTINGS = {"draws": 100, "years": [2015, 2019], "sources": {"cases": {"path": "décès.csv"}}}


@pytest.mark.parametrize(
    "raw",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\n", "  \n").rstrip().encode(),
    ],
)
def test_ordinary_forms_read_the_same(tmp_path, raw):
    (tmp_path / "c.yaml").write_bytes(raw)
    assert read_settings(tmp_path / "c.yaml") == SETTINGS


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        (TEXT.encode("utf-16"), "UTF-16.*Save it as UTF-8"),
        (TEXT.encode("utf-16-le"), "UTF-16.*Save it as UTF-8"),
        (TEXT.encode("cp1252"), 'line 1: "# Sant.*" is not UTF-8'),
        (TEXT.replace("    path", "\tpath").encode(), "line 6: .*Replace the tabs"),
        (TEXT.replace("2019]", "2019").encode(), "line 3: .*Close each bracket"),
        (TEXT.replace("décès.csv", '"C:\\data\\x.csv"').encode(), "line 6: .*with / and not"),
        (TEXT.replace("draws: ", "draws:").encode(), "line [23]: .*key: value"),
        (TEXT.replace("100", "100\x07").encode(), "line 2: holds a control character"),
        (TEXT.replace("100", "2019-13-45").encode(), "not valid YAML"),
        (TEXT.replace("100", "!!python/name:os.getcwd").encode(), "line 2: .*not valid YAML"),
        (b"{\\rtf1\\ansi draws: 100}", "plain text"),
        (TEXT.replace("draws: ", "draws:\u00a0").encode(), "line 3: .*no-break spaces"),
        (f"```yaml\n{TEXT}```\n".encode(), "line 1: .*Remove the lines of ```"),
        (TEXT.encode() + b"# \xeb\n", "line 7: .* is not UTF-8"),
        (b"", "expected settings"),
        (b"# nothing\n", "expected settings"),
    ],
)
def test_other_forms_are_refused_with_their_cause(tmp_path, raw, message):
    (tmp_path / "c.yaml").write_bytes(raw)
    with pytest.raises(InputError, match=message):
        read_settings(tmp_path / "c.yaml")


@pytest.mark.parametrize("form", ["[*, *, *]", "{a: *, b: *, c: *}", "{<<: [*, *, *]}"])
def test_aliases_that_expand_hugely_are_refused_in_a_file_that_is_extended(tmp_path, form):
    levels = (f"n{n}: &n{n} {form.replace('*', f'*n{n - 1}')}\n" for n in range(1, 30))
    (tmp_path / "base.yaml").write_text("n0: &n0 {a: 1}\n" + "".join(levels))
    (tmp_path / "c.yaml").write_text("extends: base.yaml")
    with pytest.raises(InputError, match=r"base\.yaml, line 1\d: .*aliases.*200,000"):
        extended({"extends": "base.yaml"}, [tmp_path / "c.yaml"])


def test_an_alias_may_repeat_a_section_but_not_contain_itself(tmp_path):
    (tmp_path / "c.yaml").write_text("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}")
    assert read_settings(tmp_path / "c.yaml")["b"] == {"x": 1, "y": 3}
    (tmp_path / "c.yaml").write_text("a: &a {x: *a}")
    with pytest.raises(InputError, match=r"line 1: .*aliases"):
        read_settings(tmp_path / "c.yaml")


@pytest.mark.parametrize("command", ["check", "run"])
def test_both_commands_refuse_before_they_start(tmp_path, monkeypatch, oncoburden, command):
    monkeypatch.chdir(tmp_path)
    assert "there is no config.yaml" in oncoburden(command).text
    assert "other.yaml cannot be read" in oncoburden(command, "--configfile", "other.yaml").text
    Path("config.yaml").write_text(TEXT, encoding="utf-16")
    done = oncoburden(command)
    assert (done.status, done.text) == (
        1,
        'Error: config.yaml is UTF-16 or UTF-32 ("Unicode") text. Save it as UTF-8.',
    )
    Path("config.yaml").write_text(TEXT)
    assert "KEY=VALUE" in oncoburden(command, "--config", "draws").text
