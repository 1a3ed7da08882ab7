"""Make the tables of cancer cases attributable to alcohol, by IARC's method."""

from pathlib import Path

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, replacing, write_table
from oncoburden._core.ledger import Account
from oncoburden._core.locations import Locations
from oncoburden._risk.alcohol_cases.attribution import MAIN, Attribution
from oncoburden._risk.alcohol_cases.published import general_notes, published_table
from oncoburden._risk.alcohol_cases.regions import hdi_groups, un_regions
from oncoburden._risk.alcohol_cases.sites import stand_in_former_risks
from oncoburden._settings.alcohol_cases import AlcoholCasesSettings
from oncoburden._sources.registry import Reading, read_source


def main(job: Job) -> None:
    locations, account = Locations(read_table(job.input.locations)), Account("alcohol_cases")
    settings, year = AlcoholCasesSettings.model_validate(job.params.settings), job.params.year
    regions, points, hdi = un_regions(locations), read_table(job.input.points), None
    for source in job.params.hdi[:1]:
        reading = Reading(Path(job.params.data_dir), locations, account, [year])
        hdi = hdi_groups(read_source("hdi", source, reading)["hdi"], regions.index, year)
    attribution = Attribution(
        read_dataset(job.input.cases),
        points,
        read_dataset(job.input.population)["population"],
        regions,
        hdi,
        settings,
        job.params.draws,
        job.params.seed,
        account,
    )
    table = attribution.table()
    is_main = table["analysis"] == MAIN
    results = table[is_main].drop(columns="analysis")
    unverified = [site for site, risk in attribution.risks.items() if not risk.verified]
    notes = general_notes(
        settings,
        points,
        job.params.surveys,
        job.simulated,
        attribution.has_stand_in_exposure,
        account,
    )
    metadata = {"unverified_risks": " ".join(unverified), "notes": "; ".join(notes)}
    former = {"stand_in_former_risks": " ".join(stand_in_former_risks())}
    write_table(results, job.output.results, job.simulated, metadata)
    write_table(table[~is_main], job.output.sensitivity, job.simulated, metadata | former)
    with replacing(job.output.published) as path:
        published_table(results, unverified, attribution.imputed, notes).to_csv(path, index=False)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
