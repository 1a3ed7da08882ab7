"""A study with its own copy of the workflow, whose code can be edited like its inputs."""

import json
import os
import re
import shutil
import sys
import time

import pandas as pd
import xarray as xr
import yaml

from oncoburden._running.digests import Digests
from smallest_study import ROOT, finish, start

NOT_PUBLISHED = {"work", "logs", "benchmarks"}


class Study:
    def __init__(self, folder):
        self.folder, self.results = folder, folder / "results"
        self.workflow = folder / "workflow"
        self.library = self.workflow / "scripts" / "oncoburden"
        if not self.workflow.exists():
            for name in ("rules", "scripts", "envs"):
                shutil.copytree(ROOT / name, self.workflow / name)
            shutil.copy(ROOT / "Snakefile", self.workflow)

    def copy(self, folder, copy_function=shutil.copy2):
        return Study(shutil.copytree(self.folder, folder, copy_function=copy_function))

    def configure(self, **changes):
        path = self.folder / "config.yaml"
        earlier = yaml.safe_load(path.read_bytes()) if path.exists() else {}
        path.write_text(yaml.safe_dump(earlier | changes))

    def command(self, *arguments, cores=2):
        command = [sys.executable, "-m", "snakemake", "--snakefile", "workflow/Snakefile"]
        return [*command, "--configfile", "config.yaml", "--cores", str(cores), *arguments]

    def run(self, *arguments, cores=2, status=0):
        """The jobs that ran."""
        before = self.logs()
        self.said = finish(self.command(*arguments, cores=cores), self.folder, status)
        return self.logged_since(before)

    def running(self, has_come, *arguments):
        """The process of a run, once `has_come(jobs that have begun)` or it has ended."""
        before = self.logs()
        process = start(self.command(*arguments), self.folder)
        while process.poll() is None and not has_come(self.logged_since(before)):
            time.sleep(0.005)
        return process

    def logs(self):
        logs = self.results / "logs"
        return {
            re.sub("[/.]", " ", str(path.relative_to(logs))[:-4]): path.stat().st_mtime_ns
            for folder in (logs, *logs.glob("*"))
            for path in folder.glob("*.log")
            if path.exists()
        }

    def logged_since(self, before):
        try:
            return {job for job, date in self.logs().items() if before.get(job) != date}
        except FileNotFoundError:  # Snakemake deletes a job's log just before it starts the job.
            return self.logged_since(before)

    def edit(self, path, old, new):
        """The file keeps its date, as one does that is restored or unzipped."""
        path = self.folder / path
        dates, text = path.stat(), path.read_text()
        assert old in text
        path.write_text(text.replace(old, new))
        os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))


def jobs(rules, *wildcards):
    return {f"{rule} {each}".strip() for rule in rules.split() for each in wildcards or [""]}


def published(results):
    """The bytes of every published file."""
    names = (path.relative_to(results) for path in results.rglob("*") if path.is_file())
    return {
        name.as_posix(): (results / name).read_bytes()
        for name in names
        if name.parts[0] not in NOT_PUBLISHED
    }


def is_one_finished_run(results):
    """Whether the published files are exactly those that settings.json vouches for."""
    recorded = json.loads((results / "settings.json").read_bytes())["record"]["results"]
    digests = Digests(results, may_write=False)
    covered = tuple(f"{name}/" for name in (*recorded, "settings.json"))
    return all(f"{name}/".startswith(covered) for name in published(results)) and all(
        digests(results / name) == digest for name, digest in recorded.items()
    )


def assert_equal_to(results, clean):
    """The same files, tables and arrays, in work/ too, and the same text and settings."""
    assert published(results).keys() == published(clean).keys()
    found, expected = (
        {path.relative_to(f) for kind in ("parquet", "nc") for path in f.rglob(f"*.{kind}")}
        for f in (results, clean)
    )
    assert found == expected
    assert any(name.parts[0] == "estimates" for name in found)
    for name in found:
        if name.suffix == ".nc":
            xr.testing.assert_identical(*(xr.load_dataset(f / name) for f in (results, clean)))
        else:
            tables = (pd.read_parquet(f / name) for f in (results, clean))
            pd.testing.assert_frame_equal(*tables, check_exact=True, obj=str(name))
    assert published(results)["checksums.txt"] == published(clean)["checksums.txt"]
    found, expected = (json.loads(published(f)["settings.json"]) for f in (results, clean))
    assert found["settings"] | {"output_dir": ""} == expected["settings"] | {"output_dir": ""}
    assert is_one_finished_run(results)
