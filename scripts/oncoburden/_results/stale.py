"""Results of causes, models and risks that an earlier run had and this one does not."""

from collections.abc import Collection
from itertools import product
from pathlib import Path

from oncoburden._core.grid import MEASURES, SEXES
from oncoburden._reference.causes import causes as known_causes

_TABLES = ("estimates", "changes", "ratios", "sequelae")


def remove_stale_results(
    output_dir: Path, causes: Collection[str], model: str, unused: Collection[str] = ()
) -> list[Path]:
    """Delete them, since they would be read along with the current ones, and say which.

    `causes` are all that are reported, and `unused` the tables and measures that the study no
    longer has. Only files that the workflow itself names are touched.
    """
    files, earlier = [], set(known_causes())
    for table in _TABLES:
        for file in sorted(output_dir.glob(f"{table}/cause=*/part-0.parquet")):
            cause = file.parent.name.removeprefix("cause=")
            earlier.add(cause)
            if cause not in causes or table in unused:
                files.append(file)
    partitions = [file.parent for file in files]
    for cause, measure in product(sorted(earlier - set(causes)), MEASURES):
        files.append(output_dir / "draws" / measure / f"{cause}.nc")
    for cause, measure in product(sorted(causes), sorted(set(MEASURES) & set(unused))):
        files.append(output_dir / "draws" / measure / f"{cause}.nc")
    ensembles = set(causes) if model == "codem" else set()
    for cause, sex in product(sorted(known_causes().keys() - ensembles), SEXES):
        files += sorted(output_dir.glob(f"diagnostics/codem/*/{cause}.{sex}.parquet"))
    files += [output_dir / "diagnostics" / f"{table}.parquet" for table in dict.fromkeys(unused)]
    removed = list(filter(Path.exists, files))
    for file in removed:
        file.unlink()
    for partition in partitions:
        if not any(partition.iterdir()):
            partition.rmdir()
    return removed


def remove_stale_risks(
    output_dir: Path, causes: Collection[str], risks: Collection[str]
) -> list[Path]:
    """Delete the results of other causes and risks, which would be read along with the current."""
    current = {f"cause={cause}" for cause in causes} | {f"risk={risk}" for risk in risks}
    files = [
        *output_dir.glob("attributable/cause=*/part-0.parquet"),
        *output_dir.glob("exposure/risk=*/part-0.parquet"),
    ]
    stale = [file for file in files if file.parent.name not in current]
    stale += [f for f in output_dir.glob("work/risk/fractions/*/*") if f.parent.name not in risks]
    if not causes:
        stale += output_dir.glob("risks.parquet")
    for file in stale:
        file.unlink()
        for folder in file.parents[:2]:
            if output_dir in folder.parents and not any(folder.iterdir()):
                folder.rmdir()
    return sorted(stale)
