"""Make one cause's tables of estimates, changes and age ratios, from its draws."""

from _job import Job, run
from oncoburden._core.artefacts import read_dataset, read_table, write_table
from oncoburden._core.grid import MEASURES
from oncoburden._core.spooling import spooled
from oncoburden._results.summaries import age_ratios, estimates_and_changes
from oncoburden._results.summary_tables import write_summaries


def main(job: Job) -> None:
    demography, aggregates = read_dataset(job.input.demography), read_table(job.input.aggregates)
    standard = read_table(job.input.standard).set_index("age")["share"]
    measures = [name for name in MEASURES if hasattr(job.input, name)]
    with spooled([getattr(job.input, name) for name in measures], job.scratch) as sources:
        files = dict(zip(measures, sources, strict=True))
        tables = estimates_and_changes(
            files,
            demography,
            read_dataset(job.input.life_table)["years_lost"],
            aggregates,
            job.params.age_ranges,
            job.params.year_pairs,
            standard,
        )
        write_summaries(tables, [job.output.estimates, job.output.changes], job.simulated)
        if pairs := job.params.age_ratios:
            ratios = age_ratios(files, demography, aggregates, pairs, standard)
            write_table(ratios.assign(simulated=job.simulated), job.output.ratios, job.simulated)


if __name__ == "__main__":
    run(main)
