"""The rules, modules and tests that methods.md and architecture.md name are the real ones."""

import re
import subprocess
import sys
from fnmatch import fnmatch
from itertools import chain, pairwise, product
from pathlib import Path

import pytest
import yaml

from oncoburden._settings.load import load_study

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "scripts" / "oncoburden"
METHODS, ARCHITECTURE = (
    (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("methods.md", "architecture.md")
)
DRAWINGS = re.findall(r"```mermaid\nflowchart TD\n(.*?)```", ARCHITECTURE, re.DOTALL)


def section(page, heading):
    return page.split(f"\n## {heading}\n")[1].split("\n## ")[0]


def quoted(text):
    return re.findall(r"`([^`\n]+)`", text)


def steps():
    """The rules, modules and tests of each row of the tables."""
    rows = [line.split(" | ") for line in section(METHODS, "The steps").splitlines()]
    return [list(map(quoted, row[2:])) for row in rows if len(row) == 5]


def rules():
    """A rule that is made in a loop has a star for the part of its name that varies."""
    files = [ROOT / "Snakefile", *(ROOT / "rules").rglob("*.smk")]
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    looped = re.findall(r'\bname:\s+f"(\w+)\{', text)
    return {*re.findall(r"(?m)^ *(?:rule|checkpoint) (\w+):", text), *(f"{n}*" for n in looped)}


def arrows(drawing):
    """Between boxes, each a tuple of rules."""
    boxes = dict(re.findall(r'(\w+)\["(.*?)"\]', drawing))
    for line in re.sub(r"\[.*?\]", "", drawing).splitlines():
        for ends in pairwise(part.strip().split(" & ") for part in line.split("-->")):
            for pair in product(*ends):
                yield tuple(tuple(boxes.get(name, name).split(", ")) for name in pair)


def test_the_table_of_steps_names_what_exists():
    named_rules, modules, tests = (list(chain(*column)) for column in zip(*steps(), strict=True))
    assert len(modules) > 40
    assert set(named_rules) <= rules()
    assert not [name for name in modules if not (LIBRARY / name).exists()]
    assert not [name for name in tests if not (ROOT / "tests" / name).exists()]


def test_every_rule_is_described():
    described = {name for names, _, _ in steps() for name in names}
    described |= {name for text in DRAWINGS for pair in arrows(text) for name in sum(pair, ())}
    listed = {name for name in quoted(section(ARCHITECTURE, "The rule graph")) if name.islower()}
    listed = {name for name in listed if re.fullmatch(r"[\w*]+", name)}
    assert described | listed == rules()


def test_the_architecture_names_paths_that_exist():
    folders = (ROOT, LIBRARY, LIBRARY / "_core", LIBRARY / "_reference", LIBRARY / "_report")
    text = ARCHITECTURE.split("\n## Adding a step\n")[0]
    text += section(ARCHITECTURE, "Adding a source") + section(ARCHITECTURE, "Adding a cause")
    paths = [name for name in quoted(text) if re.fullmatch(r"[\w/]+(/|\.py|\.csv|\.yaml)", name)]
    assert not [path for path in paths if not any((folder / path).exists() for folder in folders)]
    assert {f"{package.parent.name}/" for package in LIBRARY.glob("*/__init__.py")} <= set(paths)


@pytest.fixture(scope="module")
def dependencies(tmp_path_factory):
    """Snakemake's own edges, for a study with every branch. Its input files may be empty."""
    folder = tmp_path_factory.mktemp("graph")
    config = yaml.safe_load((ROOT / "examples" / "risks.yaml").read_bytes())
    config |= {"simulate": None, "data_dir": ".", "mortality": {"model": "codem"}}
    config["sources"]["hospitals"] = {"reader": "procedures", "path": "procedures.csv"}
    config["alcohol_cases"] = {"cases": "registries", "registries": "ci5", "year": 2019}
    for source in load_study(config, "").sources.values():
        for name in source.files():
            (folder / name).touch()
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--rulegraph"]
    done = subprocess.run(
        [*command, "--configfile", "study.yaml"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', done.stdout))
    return {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", done.stdout)}


@pytest.mark.parametrize("number", range(len(DRAWINGS)))
def test_a_drawing_has_the_dependencies_of_its_rules(dependencies, number):
    drawn = set(arrows(DRAWINGS[number]))
    boxes = {box for pair in drawn for box in pair}

    def holding(rule):
        return [box for box in boxes if any(fnmatch(rule, name) for name in box)]

    real = {pair for a, b in dependencies for pair in product(holding(a), holding(b))}
    assert drawn <= real
    implied = set(drawn)
    for box in boxes:
        implied |= {(a, d) for (a, b), (c, d) in product(implied, repeat=2) if b == box == c}
    assert real <= implied
