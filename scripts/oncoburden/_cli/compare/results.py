"""One side of a comparison, which is a run or an export, and the reading of a run."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from oncoburden._core.artefacts import check_format, read_table, table_notes
from oncoburden._core.errors import InputError
from oncoburden._core.locations import Locations
from oncoburden._running.digests import Digests
from oncoburden._sources.locations import default_locations

CELL = ["metric", "location", "year", "sex", "age"]
VALUES = ["val", "lower", "upper"]
NO_RISK = ""
"""In place of a risk, for a cause's whole burden."""
ALCOHOL_CASES = "alcohol_cases"


@dataclass(frozen=True, order=True)
class Series:
    """As many estimates as are held in memory at once."""

    risk: str
    cause: str
    measure: str


@dataclass
class Results:
    path: Path
    description: str
    series: Mapping[Series, Callable[[], pd.DataFrame]]
    """Each reads the columns `CELL` and `VALUES`."""
    is_run: bool
    simulated: bool = False
    settings: dict[str, Any] | None = None
    checksums: dict[str, str] | None = None
    version: str = ""
    aggregates: dict[str, frozenset[str]] = field(default_factory=dict)
    locations: Locations = field(default_factory=default_locations)
    notes: list[str] = field(default_factory=list)


def read_run(folder: Path) -> Results:
    folder = _output_folder(folder)
    files = [
        *sorted(folder.glob("estimates/cause=*/*.parquet")),
        *sorted(folder.glob("attributable/cause=*/*.parquet")),
        *folder.glob(f"{ALCOHOL_CASES}.parquet"),
    ]
    if not files:
        raise InputError(
            f"{folder} holds no estimates. Give the output_dir of a finished run, or a file from "
            "the GBD Results Tool."
        )
    record_file, record = folder / "settings.json", None
    if record_file.exists():
        record = _record(record_file)
    series: dict[Series, Callable[[], pd.DataFrame]] = {}
    stamps = []
    for file in files:
        try:
            stamps.append(table_notes(file))
            check_format(file, stamps[-1])
            series |= _alcohol_cases(file, record) if file.parent == folder else _series_in(file)
        except ValueError:
            raise InputError(f"{file} is damaged. Delete it, and run the study again.") from None
    version = stamps[0]["oncoburden_version"]
    run = Results(
        folder,
        f"a run of oncoburden {version}",
        series,
        is_run=True,
        simulated=any(stamp["simulated"] == "true" for stamp in stamps),
        settings=record and record["settings"],
        checksums=_checksums(folder / "checksums.txt"),
        version=version,
    )
    if record is None:
        run.notes.append(f"{folder} has no settings.json, so its run may not have finished.")
    elif not _are_recorded(files, record, record_file):
        run.notes.append(
            f"{folder} has estimates that its settings.json may not describe. They were changed or "
            "copied there after its last whole run, or a later run did not finish."
        )
    _add_places(run)
    return run


def _are_recorded(files: list[Path], record: dict[str, Any], record_file: Path) -> bool:
    """The first release recorded no digests, so for its results only the dates can tell."""
    if "record" not in record:
        return max(file.stat().st_mtime for file in files) <= record_file.stat().st_mtime + 2
    folder, recorded = record_file.parent, record["record"]["results"]
    digests = Digests(folder, may_write=False)
    return all(recorded.get(f.relative_to(folder).as_posix()) == digests(f) for f in files)


def _output_folder(folder: Path) -> Path:
    """A study's own folder will do, if its results are in the usual place."""
    is_study = not (folder / "estimates").exists() and (folder / "results").is_dir()
    return folder / "results" if is_study else folder


def _record(path: Path) -> dict[str, Any]:
    try:
        record = dict(json.loads(path.read_bytes()))
        record["settings"] = dict(record["settings"])
    except (ValueError, TypeError, KeyError):
        raise InputError(f"{path} is damaged. Delete it, and run the study again.") from None
    check_format(path, record)
    return record


def _checksums(path: Path) -> dict[str, str] | None:
    if not path.exists():
        return None
    lines = (line.partition("  ") for line in path.read_text(encoding="utf-8").splitlines())
    return {file: digest for digest, _, file in lines}


def _add_places(run: Results) -> None:
    if (places := run.path / "work" / "locations.parquet").exists():
        run.locations = Locations(read_table(places))
    if (aggregates := run.path / "diagnostics" / "aggregates.parquet").exists():
        members = read_table(aggregates).groupby("aggregate", observed=True)["location"]
        run.aggregates = {str(name): frozenset(codes) for name, codes in members}


def _series_in(file: Path) -> dict[Series, Callable[[], pd.DataFrame]]:
    cause = file.parent.name.removeprefix("cause=")
    parquet = pq.ParquetFile(file)
    keys = [key for key in ("risk", "measure") if key in parquet.schema_arrow.names]
    groups: dict[tuple[str, ...], list[int]] = {}
    for group in range(parquet.num_row_groups):
        labels = parquet.read_row_group(group, columns=keys).group_by(keys).aggregate([])
        for row in labels.to_pylist():
            groups.setdefault(tuple(row[key] for key in keys), []).append(group)

    def reader(labels: tuple[str, ...]) -> Callable[[], pd.DataFrame]:
        def read() -> pd.DataFrame:
            columns = [*keys, *CELL, *VALUES]
            rows = pq.ParquetFile(file).read_row_groups(groups[labels], columns).to_pandas()
            return pd.DataFrame(
                rows.loc[(rows[keys] == list(labels)).all(axis=1), [*CELL, *VALUES]]
            )

        return read

    return {
        Series(labels[0] if len(labels) > 1 else NO_RISK, cause, labels[-1]): reader(labels)
        for labels in groups
    }


def _alcohol_cases(
    file: Path, record: dict[str, Any] | None
) -> dict[Series, Callable[[], pd.DataFrame]]:
    """IARC's method, as if it were a risk: a site is the cause, and a level goes with the risk."""
    rows = read_table(file)
    section = (record["settings"].get(ALCOHOL_CASES) if record else None) or {}
    metric = rows["metric"].astype("str")
    rows = rows.assign(
        metric=metric.map({"cases": "number", "paf": "percent", "asr": "rate"}),
        age=metric.map({"asr": "age-standardised"}).fillna("all"),
        year=section.get("year") or 0,
    )
    return {
        Series(
            ALCOHOL_CASES if level == "all" else f"{ALCOHOL_CASES} {level}", str(site), "incidence"
        ): part[[*CELL, *VALUES]].copy
        for (level, site), part in rows.groupby(["level", "site"], observed=True)
    }
