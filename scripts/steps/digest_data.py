from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_text
from oncoburden._core.digests import dataset_digest, table_digest
from oncoburden._core.grid import SEXES
from oncoburden._reference.covariates import candidates


def main(job: Job) -> None:
    history = Path(job.input.history).read_text(encoding="utf-8")

    def write(path: str, *digests: str) -> None:
        write_text("\n".join([history, *digests]), path)

    haq = read_dataset(job.input.covariates)[["haq_index"]]
    write(job.output.haq, dataset_digest(haq))
    write(job.output.demography, dataset_digest(read_dataset(job.input.demography)))
    write(job.output.stars, table_digest(read_table(job.input.stars)[["location", "stars"]]))
    covariates = read_dataset(job.input.model_covariates)
    for position, cause in enumerate(job.params.causes):
        pairs, deaths, cases = (
            table_digest(read_table(job.input[name], cause))
            for name in ("pairs", "deaths", "incidence")
        )
        write(job.output.pairs[position], pairs)
        write(job.output.counts[position], deaths, cases)
        offered = {name for sex in SEXES for name in candidates(cause, sex, job.round)["covariate"]}
        offered.update(job.params.configured.get(cause, ()))
        own = covariates[[name for name in covariates if name in offered]]
        write(job.output.covariates[position], dataset_digest(own))


if __name__ == "__main__":
    run(main)
