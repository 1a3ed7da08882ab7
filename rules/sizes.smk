# The sizes of the study, in which the rules state their resources. See docs/cluster.md.

from oncoburden._core.grid import AGE_LABELS, SEXES
from oncoburden._running.costs import light, needs
from oncoburden._running.size import location_count, source_megabytes

LOCATIONS = location_count(STUDY, DATA)
YEARS = STUDY.years[1] - STUDY.years[0] + 1
CAUSES = len(STUDY.causes)
# Location-years, of the results and of the models.
GRID = LOCATIONS * YEARS
SPAN = LOCATIONS * (STUDY.model_years[1] - STUDY.model_years[0] + 1)
# The draws of an age group and sex, in all locations and in one.
DRAWS = GRID * STUDY.draws
DRAWS_OF_A_PLACE = YEARS * STUDY.draws
# In MB: a file of draws, each source of counts, and all of those.
DRAWS_MB = DRAWS * len(SEXES) * len(AGE_LABELS) * 4 / 1e6
SOURCE_MB = {name: source_megabytes(STUDY, DATA, name) for name in STUDY.sources_of("counts")}
COUNTS_MB = sum(SOURCE_MB.values())

DEFAULT_RESOURCES = light(
    seconds=1.2 + 0.003 * COUNTS_MB + 5e-5 * SPAN, memory=300 + 0.6 * COUNTS_MB + 0.03 * SPAN
)


def by_source(base, per_megabyte):
    """An amount that grows with the job's source, or without one with the largest."""
    largest = max(SOURCE_MB.values(), default=0)
    return lambda wildcards: base + per_megabyte * SOURCE_MB.get(wildcards.get("source"), largest)
