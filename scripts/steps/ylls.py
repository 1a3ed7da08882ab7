from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.formulas import Formula, cellwise, grid_of
from oncoburden._core.measures import on_grid, years_of_life_lost


def main(job: Job) -> None:
    table = read_dataset(job.input.life_table)
    years_lost = on_grid(table["years_lost"], grid_of(job.input.deaths))
    ylls = Formula.of(cellwise(years_of_life_lost, years_lost), job.input.deaths)
    save_measures(job, {"ylls": ylls})


if __name__ == "__main__":
    run(main)
