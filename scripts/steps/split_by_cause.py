"""Makes each cause's own copy of the prepared data, which changes only if its own data do."""

import pandas as pd

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_dataset, write_table
from oncoburden._core.grid import SEXES
from oncoburden._reference.covariates import candidates


def alone(table: pd.DataFrame) -> pd.DataFrame:
    """The rows without the labels that only other rows use."""
    labelled = table.select_dtypes("category")
    return table.assign(
        **{str(n): own.cat.remove_unused_categories() for n, own in labelled.items()}
    )


def main(job: Job) -> None:
    write_dataset(read_dataset(job.input.covariates)[["haq_index"]], job.output.haq, job.simulated)
    stars = read_table(job.input.stars)[["location", "stars"]]
    write_table(stars, job.output.stars, job.simulated)
    covariates, of_any = read_dataset(job.input.model_covariates), set()
    names = set(map(str, covariates))
    for position, cause in enumerate(job.params.causes):
        for name in ("pairs", "deaths", "incidence"):
            rows = alone(read_table(job.input[name], cause))
            write_table(rows, job.output[name][position], job.simulated)
        offered = {name for sex in SEXES for name in candidates(cause, sex, job.round)["covariate"]}
        configured = set(job.params.configured.get(cause, ()))
        # A model that is told of a covariate which is not there lists all that are.
        unused = names - offered - configured if configured <= names else set()
        write_dataset(covariates.drop_vars(unused), job.output.covariates[position], job.simulated)
        of_any |= offered
    write_dataset(covariates.drop_vars(names - of_any), job.output.all_covariates, job.simulated)


if __name__ == "__main__":
    run(main)
