"""Recognising what the first release left in a folder. It kept no list of its files.

Later releases do, so nothing is ever added here.
"""

from itertools import product
from pathlib import Path

from oncoburden._core.grid import MEASURES, SEXES
from oncoburden._reference.causes import causes

_TABLES = ("estimates", "changes", "ratios", "sequelae", "attributable", "exposure")
_DIAGNOSTICS = """
    aggregates causes codcorrect observed observed_survival procedures standard_population survival
""".split()  # noqa: SIM905
# Each group is taken for ours only if its first file is there.
_GROUPS = (
    ("report/study", "report/index.html", "report/methods.md", "report/tables.xlsx"),
    ("alcohol_cases_sensitivity.parquet", "alcohol_cases.parquet", "alcohol_cases.csv"),
    ("ledger.parquet", "notices.parquet", "risks.parquet", "checksums.txt", "settings.json"),
)


def unlisted_results(output_dir: Path) -> set[str]:
    """The paths, from `output_dir`, at which its results may lie. A user's own files differ."""
    found = [part for name in _TABLES for part in output_dir.glob(f"{name}/*=*/part-0.parquet")]
    known = {*causes(), *(part.parent.name.partition("=")[2] for part in found)}
    found += [page.parent for page in output_dir.glob("report/causes/*/page.js")]
    for cause, sex in product(known, SEXES):
        found += output_dir.glob(f"diagnostics/codem/*/{cause}.{sex}.parquet")
    return {
        *(path.relative_to(output_dir).as_posix() for path in found),
        *(f"draws/{measure}/{cause}.nc" for measure, cause in product(MEASURES, known)),
        *(f"diagnostics/{name}.parquet" for name in _DIAGNOSTICS),
        *(name for group in _GROUPS if (output_dir / group[0]).exists() for name in group),
    }
