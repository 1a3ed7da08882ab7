"""How right the estimates are: against a simulated truth, unseen data and published results.

The studies are kept in FOLDER, so a second run repeats only what has changed.
"""

import argparse
from pathlib import Path

import pandas as pd

import simulated_truth
from finished_run import markdown
from validation import cancer_papers, gbd, held_out, later_deaths
from validation.scores import Row
from validation.studies import Studies


def simulated(studies: Studies) -> list[Row]:
    cells = simulated_truth.compared(studies.folder, simulated_truth.DRAWS, studies.cores)
    return simulated_truth.rows(cells)


SECTIONS = {
    "simulated": ("Simulated truth", simulated),
    "countries": ("Countries held out", held_out.countries),
    "years": ("2015–2019 held out", held_out.last_years),
    "who": ("WHO's deaths of 2021", later_deaths.rows),
    "gbd": ("GBD 2019", gbd.rows),
    "cunha": ("Cunha 2023", cancer_papers.cunha),
    "force": ("Force 2019", cancer_papers.force),
    "rumgay": ("Rumgay 2021", cancer_papers.rumgay),
}


def printed(against: str, row: Row) -> dict[str, str]:
    return {
        "Against": against,
        "What": row.what,
        "Where": row.where,
        "n": f"{row.n:,}",
        "Ratio of totals": f"{row.ratio:.2f}",
        "Median difference": f"{row.median_difference:.0%}",
        "Intervals agree": "" if row.agreement is None else f"{row.agreement:.1%}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--data-dir", type=Path, required=True, help="the public study's files")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--public", type=Path, help="the output_dir of a public study, to reuse")
    parser.add_argument("--cores", type=int, default=2)
    given = parser.parse_args()
    if not given.data_dir.is_dir() and list(given.only) != ["simulated"]:
        parser.error(f"{given.data_dir} is not a folder. docs/inputs.md says how to get the data.")
    studies = Studies(given.data_dir.resolve(), given.folder.resolve(), given.cores, given.public)
    lines = [
        printed(against, row)
        for against, rows in (SECTIONS[name] for name in given.only)
        for row in rows(studies)
    ]
    print(markdown(pd.DataFrame(lines).set_index("Against")))


if __name__ == "__main__":
    main()
