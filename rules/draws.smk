# Where a measure's draws are: in draws/ if the study keeps them, and otherwise only as a formula.

from oncoburden._core.grid import MEASURES

STORED = OUT / "draws" / "<measure>" / "{cause}.nc"
FORMULA = WORK / "draws" / "<measure>" / "{cause}.formula"
# YLLs and DALYs of sums and parts of causes follow from these, as those of any cause do.
PRIMARY_MEASURES = [measure for measure in STUDY.measures if measure not in ("ylls", "dalys")]
# A priority. The longest jobs are those of sums, which wait for the draws of their last member.
BEFORE_SUMS = 20


def draws_of(measure, cause="{cause}"):
    pattern = STORED if measure in STUDY.results.keep_draws else FORMULA
    return str(pattern).replace("<measure>", measure).replace("{cause}", cause)


def new_draws(*measures):
    return {measure: draws_of(measure) for measure in measures}


def draws_step(**settings):
    return step(forms=[str(STORED), str(FORMULA)], **settings)


rule store_draws:
    """For a file that is asked for as a target, of a measure that the study does not keep."""
    input:
        str(FORMULA).replace("<measure>", "{measure}"),
    output:
        str(STORED).replace("<measure>", "{measure}"),
    log:
        log_of("store_draws/{measure}.{cause}"),
    benchmark:
        benchmark_of("store_draws/{measure}.{cause}")
    wildcard_constraints:
        cause="[a-z_]+",
        measure="|".join(m for m in MEASURES if m not in STUDY.results.keep_draws) or "none",
    conda:
        ENVIRONMENT
    params:
        **step(),
    message:
        "Writing the draws of {wildcards.measure}: {wildcards.cause}"
    script:
        "../scripts/steps/store_draws.py"
