"""Makes the draws of a cause's patients, prevalence and YLDs, and their means by sequela."""

from dataclasses import replace
from pathlib import Path

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_dataset, write_dataset, write_table
from oncoburden._core.draws import Draws
from oncoburden._core.formula_summary import summary_dataset
from oncoburden._core.formulas import draws_reader, grid_of, write_formula
from oncoburden._core.ledger import Account
from oncoburden._nonfatal.patient_formulas import patients_formula, prevalence_formula, ylds_formula
from oncoburden._nonfatal.phases import Durations
from oncoburden._nonfatal.prevalence import (
    Course,
    Disability,
    notify_assumptions,
    summarise_patients,
)
from oncoburden._nonfatal.sequelae import Surgery, sequela_weights
from oncoburden._sources.course_of_disease import read_disability_weights, read_durations


def main(job: Job) -> None:
    cause, seed, account = job.wildcards.cause, job.params.seed, Account("prevalence")
    proportions = read_dataset(job.input.proportions[0]) if job.input.proportions else None
    folder, durations, own_weights = Path(job.params.data_dir), Durations.of(cause), None
    for name, source in job.params.durations.items():
        months = read_durations(folder / source["path"], source["encoding"])
        if cause in months.index:
            durations = Durations(*months.loc[cause].tolist())
        whose = f"those of {name}, and not" if cause in months.index else f"not in {name}, so are"
        account.notify(cause, f"The durations of its phases are {whose} GBD's.")
    for name, source in job.params.weights.items():
        own_weights = read_disability_weights(folder / source["path"], source["encoding"])
        account.notify(name, f"These replace GBD's weights for {', '.join(own_weights.index)}.")
    course = Course(
        durations,
        read_dataset(job.input.survival).sel(cause=cause),
        read_dataset(job.input.life_table),
        by_cohort=job.params.method == "cohorts",
        surgery=Surgery.of(cause, proportions, seed),
    )
    grid, people = grid_of(job.input.incidence), job.output.people
    patients = patients_formula(course, grid, [job.input.incidence, *job.input.deaths])
    weights = sequela_weights(course.surgery, seed, grid.draws, own_weights)
    disability = Disability.of(course, weights, grid)
    with draws_reader() as read:

        def five_year(block: slice) -> Draws:
            cases, *deaths = (read(path)[block] for path in patients.inputs)
            return course.five_year(deaths[0] if deaths else None, cases, grid, block)

        found = summarise_patients(read(patients), disability, five_year)
    write_dataset(summary_dataset(found.survival, grid), job.output.five_year, job.simulated)
    write_formula(people, replace(patients, summary=found.prevalence), job.simulated, job.digest)
    measures = {
        "prevalence": replace(prevalence_formula(people), summary=found.prevalence),
        "ylds": replace(ylds_formula(people, disability), summary=found.ylds),
    }
    save_measures(job, measures)
    write_table(found.sequelae.assign(simulated=job.simulated), job.output.sequelae, job.simulated)
    notify_assumptions(cause, course, grid.years[0], account)
    account.write(job.output.account, job.simulated)


if __name__ == "__main__":
    run(main)
