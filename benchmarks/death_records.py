"""Time and memory of reading a million simulated death records, and ten times as many.

The peer is pandas, which only reads the same file as text.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from workflow import Cost, run_workflow

MILLION = 1_000_000
REGIONS = [f"Region {number}" for number in range(25)]
_PEER = """
import resource, sys, pandas
pandas.read_csv(sys.argv[1], dtype=str)
used = resource.getrusage(resource.RUSAGE_SELF)
print(used.ru_utime + used.ru_stime)
"""


def write_records(path: Path, millions: int) -> None:
    """Ten years of deaths in 25 regions, with 5,000 codes of which a few are common."""
    rng = np.random.default_rng(0)
    codes = rng.permutation([f"{letter}{n:03}" for letter in "CDIJK" for n in range(1000)])
    shares = 1 / np.arange(1, len(codes) + 1)
    days = pd.date_range("2010-01-01", "2019-12-31").strftime("%d%m%Y").to_numpy()
    for part in range(millions):
        records = {
            "number": np.arange(MILLION) + part * MILLION,
            "date": rng.choice(days, MILLION),
            "region": rng.choice(REGIONS, MILLION),
            "sex": rng.integers(1, 3, MILLION),
            "age": np.clip(rng.normal(72, 17, MILLION), 0, 110).astype(int),
            "cause": rng.choice(codes, MILLION, p=shares / shares.sum()),
            "hospital": rng.integers(100_000, 999_999, MILLION),
        }
        pd.DataFrame(records).to_csv(path, index=False, mode="a", header=part == 0)


def measure(millions: int) -> tuple[Cost, float]:
    """The cost of the job that reads the records by region, and the peer's CPU seconds."""
    columns = {"location": "region", "year": "date", "sex": "sex", "age": "age", "code": "cause"}
    deaths = {"reader": "records", "path": "deaths.csv", "kind": "vital_registration"}
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_records(folder / "deaths.csv", millions)
        (folder / "people.csv").touch()
        study = {
            "mode": "observed",
            "data_dir": name,
            "locations": ["Nation", *({"location": own, "parent": "Nation"} for own in REGIONS)],
            "sources": {
                "deaths": deaths | {"scope": "all", "columns": columns},
                "people": {"reader": "population", "path": "people.csv"},
            },
        }
        run_workflow(study, folder / "out", "work/locations.parquet")
        cost = run_workflow(study, folder / "out", "work/sources/deaths")
        peer = subprocess.check_output([sys.executable, "-c", _PEER, folder / "deaths.csv"])
    return cost, float(peer)


def main() -> None:
    results = {millions: measure(millions) for millions in (1, 10)}
    print("| Records | CPU seconds | Times pandas' | Peak memory, GB |\n|---|---|---|---|")
    for millions, (cost, peer) in results.items():
        figures = (
            f"{cost.cpu_seconds:.1f} | {cost.cpu_seconds / peer:.1f} | {cost.peak_gigabytes:.2f}"
        )
        print(f"| {millions} million | {figures} |")
    once, tenfold = (cost for cost, _ in results.values())
    print(
        f"\nTen times the records take {tenfold.cpu_seconds / once.cpu_seconds:.1f} times the CPU "
        f"and {tenfold.peak_gigabytes / once.peak_gigabytes:.1f} times the memory."
    )


if __name__ == "__main__":
    main()
