"""Writing the world's files. They hold no clock time, so a seed always gives the same bytes."""

import gzip
import io
import zipfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from oncoburden._core.artefacts import write_table
from oncoburden._core.simulated import SIMULATED_NOTE
from oncoburden._simulate import files
from oncoburden._simulate.covariates import covariate_table
from oncoburden._simulate.demography import death_rate_table, population_table
from oncoburden._simulate.hospitals import procedure_table
from oncoburden._simulate.larger_world import Tables, larger_world
from oncoburden._simulate.places import COUNTRIES
from oncoburden._simulate.registries import registry_table
from oncoburden._simulate.survival import other_survival_table, survival_table
from oncoburden._simulate.vital_registration import country_table, death_table
from oncoburden._simulate.world import World, truth_table

_MARK = """\
SIMULATED DATA (oncoburden, seed {seed})

The places and numbers in this folder are invented. The files copy the layouts of WHO, IARC and the
UN, but hold none of their data. Results from a folder that holds this file are marked as simulated.
truth.parquet has the expected deaths and cases from which the counts were drawn.
"""
_QUICK_COMPRESSION = 3


def publish(world: World, folder: Path, countries: int = len(COUNTRIES)) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / SIMULATED_NOTE).write_bytes(_MARK.format(seed=world.seed).encode())
    if countries == len(COUNTRIES):
        tables = _background(world) | _counts(world)
    else:
        tables = larger_world(world, countries, _background, _counts)
    write_table(tables.pop(files.TRUTH), folder / files.TRUTH, simulated=True)
    _write_as_who(tables.pop(files.WHO_DEATHS), folder / files.WHO_DEATHS, "Mort_simulated")
    _write_as_who(tables.pop(files.WHO_COUNTRIES), folder / files.WHO_COUNTRIES, "country_codes")
    for name, table in tables.items():
        content = table.to_csv(index=False, lineterminator="\n").encode()
        if name.endswith(".gz"):
            content = gzip.compress(content, _QUICK_COMPRESSION, mtime=0)
        (folder / name).write_bytes(content)


def _background(world: World) -> Tables:
    return {
        files.LOCATIONS: COUNTRIES[["location", "name", "region", "super_region", "m49"]],
        files.POPULATION: population_table(world.demography),
        files.DEATH_RATES: death_rate_table(world.demography),
        files.COVARIATES: covariate_table(world.covariates, world.stream("covariate gaps")),
        files.WHO_COUNTRIES: country_table(),
        files.TRUTH: truth_table(world),
    }


def _counts(world: World) -> Tables:
    return {
        files.WHO_DEATHS: death_table(world),
        files.REGISTRIES: registry_table(world),
        files.SURVIVAL: survival_table(world),
        files.OTHER_SURVIVAL: other_survival_table(world),
        files.PROCEDURES: procedure_table(world),
    }


def _write_as_who(table: pd.DataFrame, path: Path, member: str) -> None:
    """A zip of one file without an extension, with Windows line ends and no quotes."""
    text = io.BytesIO(",".join(table.columns).encode() + b"\n")
    text.seek(0, io.SEEK_END)
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), text, options)
    content = text.getvalue().replace(b"\n", b"\r\n")
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_DEFLATED, _QUICK_COMPRESSION)
