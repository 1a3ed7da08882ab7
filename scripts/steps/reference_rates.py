"""Make the rates by cause, sex and age that are used to split coarse counts."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, write_dataset
from oncoburden._prepare.mapping import Mapped
from oncoburden._prepare.reference_rates import reference_rates


def main(job: Job) -> None:
    sources = map(Mapped.read, job.input.mapped)
    rates = reference_rates(sources, read_dataset(job.input.demography), code_map_of(job))
    write_dataset(rates, job.output[0], job.simulated)


if __name__ == "__main__":
    run(main)
