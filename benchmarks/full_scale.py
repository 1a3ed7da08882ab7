"""Time, memory and disk of examples/all_cancers.yaml. It needs Linux, and 40 GB of disk."""

import argparse
import os
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import psutil

from finished_run import markdown
from usage import finished_jobs
from workflow import ROOT, run_workflow

_RULES_SHOWN = 10


def disk_in_use(output_dir: Path) -> int:
    """In bytes, with the jobs' scratch files, which have no names."""
    total = 0
    for folder, _, names in os.walk(output_dir):
        for name in names:
            with suppress(OSError):
                total += 512 * Path(folder, name).stat().st_blocks
    for process in psutil.Process().children(recursive=True):
        with suppress(OSError):
            files = [path.stat() for path in Path(f"/proc/{process.pid}/fd").iterdir()]
            total += sum(512 * file.st_blocks for file in files if not file.st_nlink)
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output_dir", type=Path, help="a new folder")
    parser.add_argument("--data-dir", type=Path, required=True, help="the public study's files")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--years", type=int, default=30, help="to estimate; the models have all")
    given = parser.parse_args()
    folder, start, peak = given.output_dir.resolve(), time.monotonic(), 0
    study: dict[str, object] = {"extends": str(ROOT / "examples" / "all_cancers.yaml")}
    study["data_dir"] = str(given.data_dir.resolve())
    study["years"] = [2020 - given.years, 2019]
    with ThreadPoolExecutor() as pool:
        run = pool.submit(run_workflow, study, folder, cores=given.cores)
        while wait([run], timeout=3).not_done:
            peak = max(peak, disk_in_use(folder))
    cost, minutes, end = run.result(), (time.monotonic() - start) / 60, disk_in_use(folder)
    rules = finished_jobs(folder).groupby("rule")
    table = rules.agg(jobs=("rule", "size"), cpu=("seconds", "sum"), memory=("memory", "max"))
    table = table.assign(disk=rules["disk"].sum()).nlargest(_RULES_SHOWN, "cpu")
    table = (table / [1, 60, 1000, 1000]).round(1).astype({"jobs": int}).astype(object)
    table.columns = ["Jobs", "CPU minutes", "Largest, GB", "Written, GB"]
    print(markdown(table.rename_axis("Rule")))
    print(
        f"{minutes:.0f} minutes with --cores {given.cores}; {cost.cpu_seconds / 60:.0f} of CPU. "
        f"The largest job held {cost.peak_gigabytes:.1f} GB. "
        f"Disk: {max(peak, end) / 1e9:.1f} GB at the peak, and {end / 1e9:.1f} at the end."
    )


if __name__ == "__main__":
    main()
