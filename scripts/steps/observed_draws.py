from functools import partial

from _draws import save_measures
from _job import Job, run
from oncoburden._core.artefacts import read_dataset
from oncoburden._core.draws import DrawGrid
from oncoburden._core.formulas import Formula, Sampled
from oncoburden._core.seeds import generator
from oncoburden._observed.draws import count_sampler


def main(job: Job) -> None:
    cause, draws = job.wildcards.cause, job.params.draws
    counts = read_dataset(job.input.counts).sel(cause=cause)
    locations, years = (tuple(counts[dim].to_numpy().tolist()) for dim in ("location", "year"))
    formulas = {}
    for measure, _ in job.output.items():
        streams = partial(generator, job.params.seed, "observed", measure, cause)
        start = partial(count_sampler, counts.sel(measure=measure), draws, streams)
        formulas[measure] = Formula(DrawGrid(locations, years, draws), Sampled(start))
    save_measures(job, formulas)


if __name__ == "__main__":
    run(main)
