"""Running the workflow from a benchmark."""

import argparse
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Cost:
    cpu_seconds: float
    peak_gigabytes: float
    """Of the largest single process."""


def data_dir_argument(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data-dir", type=Path, required=True, help="the public study's files")
    folder: Path = parser.parse_args().data_dir
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder. docs/inputs.md says how to get the real data.")
    return folder.resolve()


def public_study(data_dir: Path, count_sources: list[str] | None = None) -> dict[str, Any]:
    """The public study, or the same with only some of its sources of cases and deaths."""
    study: dict[str, Any] = yaml.safe_load((ROOT / "examples" / "public.yaml").read_bytes())
    if count_sources is not None:
        study["sources"] = {
            name: source
            for name, source in study["sources"].items()
            if name in count_sources
            or source["reader"] not in ("who_raw", "who_portal", "ci5", "table")
        }
    return {**study, "data_dir": str(data_dir)}


def run_workflow(study: dict[str, Any], output_dir: Path, *targets: str, cores: int = 2) -> Cost:
    """Make `targets`, which are relative to `output_dir`, or else everything."""
    output_dir.mkdir(parents=True, exist_ok=True)
    config, log = output_dir / "study.yaml", output_dir / "snakemake.log"
    config.write_text(yaml.safe_dump({**study, "output_dir": str(output_dir)}, sort_keys=False))
    command = [sys.executable, "-m", "snakemake", *(str(output_dir / path) for path in targets)]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--configfile", str(config)]
    command += ["--cores", str(cores)]
    with log.open("w") as stream:
        process = subprocess.Popen(command, cwd=output_dir, stdout=stream, stderr=stream)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log.read_text())
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e9)
