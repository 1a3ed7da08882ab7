"""What the jobs of a run used, from the last lines of their logs."""

import re
from pathlib import Path

import pandas as pd

_IN_A_LOG = {"seconds": "CPU time", "memory": "Peak memory", "disk": "Written"}


def finished_jobs(output_dir: Path) -> pd.DataFrame:
    """By the log's name: the `rule`, its CPU `seconds`, and its `memory` and `disk` in MB."""
    found = {}
    for log in sorted((output_dir / "logs").rglob("*.log")):
        text, name = log.read_text(encoding="utf-8"), log.relative_to(output_dir / "logs")
        lines = {key: re.findall(rf"{label}: ([\d.]+)", text) for key, label in _IN_A_LOG.items()}
        if all(lines.values()):
            amounts = {key: float(values[-1]) for key, values in lines.items()}
            found[str(name.with_suffix(""))] = amounts
    jobs = pd.DataFrame(found).T
    return jobs.assign(rule=jobs.index.str.split("/").str[0])
