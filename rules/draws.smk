# Where a measure's draws are: in draws/ if the study keeps them, and otherwise only as a formula.

from oncoburden._core.grid import MEASURES

STORED = RESULTS / "draws" / "{measure}" / "{cause}.nc"
FORMULA = WORK / "draws" / "{measure}" / "{cause}.formula.nc"
KEPT = set(STUDY.results.keep_draws) & set(STUDY.measures)
# YLLs and DALYs of sums and parts of causes follow from these, as those of any cause do.
PRIMARY_MEASURES = [measure for measure in STUDY.measures if measure not in ("ylls", "dalys")]


def draws_of(measure, cause="{cause}"):
    return str(STORED if measure in KEPT else FORMULA).format(measure=measure, cause=cause)


def new_draws(*measures):
    return {measure: draws_of(measure) for measure in measures}


def drawing(*measures):
    """The resources of a rule that works these measures out only if the study keeps them."""
    files = len(KEPT.intersection(measures))
    memory = 210 + 0.003 * (SPAN + DRAWS_OF_A_PLACE)
    return light(seconds=1 + 1.5e-6 * DRAWS * files, memory=memory, draws=DRAWS_MB * files)


rule store_draws:
    """For a file that is asked for as a target, of a measure that the study does not keep."""
    input:
        FORMULA,
    output:
        STORED,
    wildcard_constraints:
        cause="[a-z_]+",
        measure="|".join(m for m in MEASURES if m not in KEPT) or "none",
    resources:
        **needs(
            seconds=2 + 3e-6 * DRAWS,
            memory=320 + 0.02 * SPAN + 0.003 * DRAWS_OF_A_PLACE,
            draws=DRAWS_MB,
        ),
    message:
        "Writing the draws of {wildcards.measure}: {wildcards.cause}"
    script:
        "../scripts/steps/store_draws.py"


ON_REQUEST.add("store_draws")
