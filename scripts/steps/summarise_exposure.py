from _attribution import grid_context, reporting
from _job import Job, run
from oncoburden._risk.fractions import RiskFolder
from oncoburden._risk.reports import write_exposure


def main(job: Job) -> None:
    context = grid_context(job, job.params.years, job.params.draws)
    folder = RiskFolder.read(job.input.folder)
    write_exposure(folder, context.grid, reporting(job, context), job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
