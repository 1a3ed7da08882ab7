"""Hold the cost model against finished runs, or with --fit, fit its amounts to them.

Each job's log ends with its CPU time, its peak memory and what it wrote. Time and disk are fitted
so that they add up. Memory is fitted from above, so that no measured job needs more. A rule that
none of the runs has keeps its row.
"""

import argparse
import csv
import json
import math
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import linprog, nnls

from oncoburden._running.costs import QUANTITIES, TABLE, Job, cost_of, rule_of, rules, sizes
from oncoburden._running.plan import planned_jobs
from oncoburden._running.size import Size
from oncoburden._settings.load import load_study
from usage import finished_jobs

# What a step costs that does nothing. It decides the constant where a rule has only one size.
_AT_LEAST = {"seconds": 0.9, "memory": 190.0, "disk": 0.0}


@dataclass(frozen=True)
class Measured:
    job: Job
    size: Size
    amounts: dict[str, float]


def measured_jobs(output_dir: Path) -> list[Measured]:
    settings = json.loads((output_dir / "settings.json").read_bytes())["settings"]
    study = load_study({**settings, "output_dir": str(output_dir)}, str(output_dir))
    if study.data_dir is not None:
        study = study.model_copy(update={"data_dir": str(output_dir.parent / study.data_dir)})
    size, logged, found = Size(study), finished_jobs(output_dir), []
    for job in planned_jobs(size):
        own = ".".join(value for key, value in job.wildcards.items() if key != "name")
        name = re.sub("^factor_", "risk_factor/", job.rule) + f"/{own}" * bool(own)
        if name in logged.index:
            amounts = {quantity: float(logged[quantity][name]) for quantity in QUANTITIES}
            amounts["disk"] = max(0, amounts["disk"] - cost_of(job, size).draws)
            found.append(Measured(job, size, amounts))
    return found


def fitted(jobs: list[Measured], quantity: str) -> str:
    names = [names for _, names in rule_of(jobs[0].job.rule).terms[quantity]]
    terms = np.array([[math.prod(map(sizes(m.job, m.size), own)) for own in names] for m in jobs])
    scale = np.maximum(terms.max(axis=0), 1e-9)
    terms = terms / scale
    floor = np.array([0 if own else _AT_LEAST[quantity] for own in names])
    found = np.array([each.amounts[quantity] for each in jobs])
    # Each study's mean is the yardstick, so that small studies count as much as large ones.
    usual = pd.Series(found).groupby([id(each.size) for each in jobs]).transform("mean") + 0.1
    weighted = terms / usual.to_numpy()[:, None]
    if quantity == "memory":
        bounds = [(lowest, None) for lowest in floor]
        amounts = linprog(weighted.sum(axis=0), -terms, -found, bounds=bounds).x
    else:
        # With one size, a constant and a slope fit alike. The slight handicap prefers the slope.
        design = np.vstack([weighted, 0.01 * (floor > 0)])
        amounts = floor + nnls(design, np.append((found - terms @ floor) / usual, 0))[0]
    texts = (f"{float(f'{amount:.3g}'):g}" for amount in amounts / scale)
    return " + ".join(" ".join([text, *own]) for text, own in zip(texts, names, strict=True))


def fit(jobs: list[Measured]) -> None:
    by_rule = defaultdict(list)
    for each in jobs:
        by_rule[rule_of(each.job.rule).name].append(each)
    with TABLE.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        if own := by_rule[row["rule"]]:
            row |= {quantity: fitted(own, quantity) for quantity in QUANTITIES}
            row["measured_jobs"] = str(len(own))
    with TABLE.open("w", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    rules.cache_clear()


def compared(jobs: list[Measured]) -> dict[str, str]:
    """Each as measured, and then as forecast."""
    found = pd.DataFrame([each.amounts for each in jobs])
    expected = pd.DataFrame([vars(cost_of(each.job, each.size)) for each in jobs])
    draws = expected["draws"].sum()
    return {
        "jobs": str(len(jobs)),
        "CPU minutes": " / ".join(f"{t['seconds'].sum() / 60:.1f}" for t in (found, expected)),
        "largest job, MB": " / ".join(f"{t['memory'].max():.0f}" for t in (found, expected)),
        "disk, MB": " / ".join(f"{t['disk'].sum() + draws:.0f}" for t in (found, expected)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output_dirs", type=Path, nargs="+", metavar="OUTPUT_DIR")
    parser.add_argument("--fit", action="store_true", help=f"rewrite {TABLE.name}")
    arguments = parser.parse_args()
    runs = {str(folder): measured_jobs(folder.resolve()) for folder in arguments.output_dirs}
    if arguments.fit:
        fit([each for jobs in runs.values() for each in jobs])
    print("Measured / forecast")
    print(pd.DataFrame({name: compared(jobs) for name, jobs in runs.items()}).T.to_string())


if __name__ == "__main__":
    main()
