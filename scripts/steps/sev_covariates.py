"""Make a copy of the covariates with the risks' summary exposure values added."""

from _attribution import cause_risks, risk_folders
from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_dataset
from oncoburden._core.ledger import Account
from oncoburden._results.strata import ReportedStrata
from oncoburden._risk.context import RiskContext
from oncoburden._risk.covariates import sev_covariates


def main(job: Job) -> None:
    (first, last), account = job.params.years, Account("sev_covariates")
    context = RiskContext(
        demography=read_dataset(job.input.demography),
        years=tuple(range(first, last + 1)),
        causes=tuple(job.params.causes),
        simulated=job.simulated,
    )
    for risk in job.params.left_out:
        account.notify(risk, "It rests on the study's own burden, so it is in no covariate.")
    covariates = sev_covariates(
        context,
        read_dataset(job.input.covariates),
        risk_folders(job),
        cause_risks(job, context.grid.locations, context.causes),
        ReportedStrata.of([]).standards[0],
        account,
    )
    write_dataset(covariates, job.output.covariates, job.simulated)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
