"""Make one risk's table of exposure and summary exposure values."""

from _attribution import leaves_of, reporting
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.draws import DrawGrid
from oncoburden._fractions.folder import RiskFolder
from oncoburden._results.risk_reports import write_exposure


def main(job: Job) -> None:
    demography, (first, last) = read_dataset(job.input.demography), job.params.years
    grid = DrawGrid(leaves_of(demography), tuple(range(first, last + 1)), job.params.draws)
    folder = RiskFolder.read(job.input.folder)
    write_exposure(folder, grid, reporting(job, demography, grid), job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
