# Which of the selected causes are estimated. With `causes: all`, that depends on the data.

from oncoburden._core.artefacts import read_record
from oncoburden._core.grid import SEXES
from oncoburden._reference.causes import causes as known_causes


checkpoint assess_causes:
    input:
        pairs=rules.select_for_mir.output.pairs,
        deaths=rules.select_for_mortality.output.deaths,
        incidence=rules.select_for_mortality.output.incidence,
        survival=WORK / "nonfatal" / "survival.parquet",
    output:
        left_out=WORK / "left_out.json",
        account=account_of("assess_causes"),
    log:
        log_of("assess_causes"),
    benchmark:
        benchmark_of("assess_causes")
    priority: 100
    conda:
        ENVIRONMENT
    params:
        **step(
            causes=STUDY.causes,
            may_leave_out=STUDY.has_all_causes,
            mir=STUDY.mir,
            nonfatal=STUDY.nonfatal,
        ),
    message:
        "Finding the causes with too little data"
    script:
        "../scripts/steps/assess_causes.py"


PREPARE_ACCOUNTS.append(account_of("assess_causes"))
# The input of a rule whose params depend on which causes are left out.
LEFT_OUT = [WORK / "left_out.json"] if STUDY.has_all_causes else []


def left_out(wildcards=None):
    """By cause, why it cannot be estimated."""
    if not STUDY.has_all_causes:
        return {}
    assessment = checkpoints.select_observed if OBSERVED else checkpoints.assess_causes
    return read_record(assessment.get().output.left_out)["left_out"]


def estimated_causes(wildcards=None):
    reasons = left_out()
    return [cause for cause in STUDY.causes if cause not in reasons]


def files_of(pattern, causes):
    """For each cause, and for each sex that it occurs in if `pattern` has one."""
    return [
        str(pattern).format(cause=cause, sex=sex)
        for cause in causes
        for sex in (known_causes()[cause].sexes if "{sex}" in str(pattern) else [None])
    ]


def each_cause(pattern, among=STUDY.causes):
    """An input function: the files of the estimated causes."""
    return lambda wildcards: files_of(pattern, [c for c in estimated_causes() if c in among])


def each_sex(pattern):
    """An input function: the files of the sexes in which an estimated cause occurs."""
    return lambda wildcards: [str(pattern).format(sex=sex) for sex in estimated_sexes()]


def estimated_sexes(wildcards=None):
    occurring = {sex for cause in estimated_causes() for sex in known_causes()[cause].sexes}
    return [sex for sex in SEXES if sex in occurring]
