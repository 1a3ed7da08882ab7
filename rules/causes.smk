# The causes that are estimated and reported. With `causes: all`, they depend on the data.

from oncoburden._core.artefacts import read_record
from oncoburden._reference.causes import LIVER, aetiologies
from oncoburden._reference.causes import causes as known_causes
from oncoburden._results.hierarchy import reported_sums, selected_sums
from oncoburden._settings.results import PARTIAL

SUMS = selected_sums(STUDY.causes, STUDY.results.cause_groups)
SUM_NAMES = [name + suffix for name in SUMS for suffix in ("", PARTIAL)]
AETIOLOGY_SOURCES = list(STUDY.sources_of("aetiologies")) if LIVER in STUDY.causes else []
# The input of a rule whose params depend on which causes are left out.
LEFT_OUT = [WORK / "left_out.json"] if STUDY.has_all_causes else []


def left_out(wildcards=None):
    """By cause, why it cannot be estimated. A dry run goes by the last answer, to show all jobs."""
    if STUDY.has_all_causes and not workflow.output_settings.dryrun:
        (checkpoints.select_observed if OBSERVED else checkpoints.assess_causes).get()
    return next((read_record(path)["left_out"] for path in LEFT_OUT if path.exists()), {})


def estimated_causes(wildcards=None):
    reasons = left_out()
    return [cause for cause in STUDY.causes if cause not in reasons]


def reported_causes(wildcards=None):
    modelled = estimated_causes()
    parts = aetiologies() if AETIOLOGY_SOURCES and LIVER in modelled else []
    return [*modelled, *reported_sums(SUMS, left_out()), *parts]


def sums_first(wildcards):
    """A sum works every member's draws out again, so its jobs are the longest."""
    return 10 * (wildcards.cause in SUM_NAMES)


def members_of(wildcards):
    """The causes whose draws a job works out again: those of its sum, or else none."""
    name = wildcards.get("cause")
    return [] if name in STUDY.causes else SUMS.get(str(name).removesuffix(PARTIAL), [])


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
