"""A public class or function of the library has a name that means nothing else there."""

import ast
from collections import defaultdict

from workflow import ROOT

LIBRARY = ROOT / "scripts" / "oncoburden"
# The simulator shares no code with the estimation, and each family in it has the same functions.
MODULES = [path for path in LIBRARY.rglob("*.py") if "_simulate" not in path.parts]
# These are still defined twice. Take a name out once it is not, and add none.
TOLERATED = {
    "Inputs",
    "Series",
    "check_grid",
    "counted",
    "describe",
    "listed",
    "on_grid",
    "parse",
}


def test_no_public_name_is_defined_in_two_modules():
    homes = defaultdict(set)
    for path in MODULES:
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_"):
                homes[node.name].add(path.relative_to(LIBRARY).as_posix())
    twice = {name: modules for name, modules in homes.items() if len(modules) > 1}
    assert {name: modules for name, modules in twice.items() if name not in TOLERATED} == {}
