"""Make one source's counts by sex and five-year age group, from its coarser groups."""

from _job import Job, run
from _preparation import code_map_of
from oncoburden._core.artefacts import read_dataset, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._prepare.mapping import Mapped
from oncoburden._prepare.splitting import split_age_sex


def main(job: Job) -> None:
    account = Account("split_age_sex")
    source, reference = Mapped.read(job.input.mapped), read_dataset(job.input.reference)
    split = split_age_sex(source, reference, code_map_of(job), account)
    write_dataset(split, job.output.split, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
