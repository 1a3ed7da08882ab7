"""What a job costs in CPU time, memory and disk, by the size of its study.

Each cost in costs.csv is a sum of terms. A term is an amount times some of the job's `sizes`, so
that `1 + 2e-06 grid draws` is one second, and two more for each million location-year-draws.
benchmarks/costs.py fits the amounts to the logs of finished runs, as docs/performance.md says.
"""

import csv
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from oncoburden._core.grid import AGE_LABELS, SEXES
from oncoburden._core.limits import MOST_SPOOLED_FILES
from oncoburden._reference.causes import LIVER, aetiologies
from oncoburden._reference.risks import risks
from oncoburden._results.hierarchy import selected_sums
from oncoburden._running.size import Size
from oncoburden._settings.results import PARTIAL

TABLE = Path(__file__).with_suffix(".csv")
QUANTITIES = ("seconds", "memory", "disk")
MEGABYTES_OF_DRAWS = len(SEXES) * len(AGE_LABELS) * 4 / 1e6
"""For each location, year and draw."""

# YLLs and DALYs follow from these at no cost.
_COSTLY = ("deaths", "incidence", "prevalence", "ylds")

Term = tuple[float, tuple[str, ...]]


@dataclass(frozen=True)
class Rule:
    """A row of costs.csv."""

    name: str
    """`factor_*` stands for all rules that start so."""
    when: tuple[str, ...]
    """What a study must have for the rule to run."""
    each: str
    """What it has a job for."""
    place: str
    """On a cluster: `submitted`, `local`, or `either`, which is local if its jobs are small."""
    draws: tuple[str, ...]
    """The measures whose draws it writes if the study keeps them."""
    terms: Mapping[str, list[Term]]


@dataclass(frozen=True)
class Job:
    rule: str
    wildcards: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Cost:
    seconds: float
    """Of CPU."""
    memory: float
    """In MB, as are the others."""
    disk: float
    """What stays, apart from `draws`."""
    draws: float
    scratch: float
    """Disk that it needs only while it runs."""


@cache
def rules() -> dict[str, Rule]:
    with TABLE.open(encoding="utf-8") as file:
        return {
            row["rule"]: Rule(
                row["rule"],
                tuple(row["when"].split()),
                row["each"],
                row["place"],
                tuple(row["draws"].split()),
                {quantity: _terms(row[quantity]) for quantity in QUANTITIES},
            )
            for row in csv.DictReader(file)
        }


def rule_of(name: str) -> Rule:
    return rules().get(name) or rules()[f"{name.partition('_')[0]}_*"]


def cost_of(job: Job, size: Size) -> Cost:
    size_of = sizes(job, size)
    fitted = {
        quantity: sum(amount * math.prod(map(size_of, names)) for amount, names in terms)
        for quantity, terms in rule_of(job.rule).terms.items()
    }
    file = MEGABYTES_OF_DRAWS * size_of("grid") * size_of("draws")
    return Cost(**fitted, draws=file * size_of("kept"), scratch=file * _spooled_files(job, size))


def sizes(job: Job, size: Size) -> Callable[[str], float]:
    """From the name of a size to its value for this job."""
    study = size.study
    known: dict[str, Callable[[], float]] = {
        "locations": lambda: size.locations,
        "years": lambda: size.years,
        "grid": lambda: size.locations * size.years,
        "span": lambda: size.locations * size.model_years,
        "draws": lambda: study.draws,
        "causes": lambda: len(study.causes),
        # In MB: the job's own source, all cases and deaths, and all other sources.
        "source": lambda: size.megabytes(job.wildcards["source"]),
        "counts": lambda: sum(map(size.megabytes, study.sources_of("counts"))),
        "others": lambda: sum(
            size.megabytes(name) for name, own in study.sources.items() if own.role != "counts"
        ),
        "kept": lambda: _kept_files(job, size),
        "unkept": lambda: len(_unkept(size) & set(_COSTLY)),
        "repeats": lambda: _repeats(job, size),
        "members": lambda: len(_members(job, size)),
        "targets": lambda: len(_targets(job.wildcards.get("risk", job.rule), size)),
        "pairs": lambda: _pairs(job, size),
    }
    return lambda name: known[name]()


def estimated_risks(size: Size) -> list[str]:
    risk = size.study.risk
    if risk is None:
        return []
    sections = ("smoking", "chewing_tobacco", "alcohol", "occupational_asbestos")
    found = [*risk.factors, *(slug for slug in sections if getattr(risk, slug))]
    found += ["particulate_matter", "ambient_pm25", "household_pm25"] * bool(
        risk.particulate_matter
    )
    return found + risk.carcinogens(size.study.causes)


def _terms(text: str) -> list[Term]:
    words = (term.split() for term in text.split(" + "))
    return [(float(amount), tuple(names)) for amount, *names in words]


def _kept_files(job: Job, size: Size) -> int:
    if "measure" in job.wildcards:
        return 1
    kept = set(size.study.results.keep_draws) & set(size.study.measures)
    return len(kept & set(rule_of(job.rule).draws))


def _members(job: Job, size: Size) -> list[str]:
    """Of a sum, whose jobs work out the draws of them all. Other causes have none."""
    name, study = job.wildcards.get("cause", "").removesuffix(PARTIAL), size.study
    if name in study.causes:
        return []
    return selected_sums(study.causes, study.results.cause_groups).get(name, [])


def _targets(risk: str, size: Size) -> set[str]:
    """The study's causes that a risk acts on. A risk that is not GBD's may act on any."""
    known = risks().get(risk.removeprefix("factor_"))
    if known is None:
        return set(size.study.causes)
    acted_on = {LIVER if cause in aetiologies() else cause for cause in known.causes}
    return acted_on & set(size.study.causes)


def _pairs(job: Job, size: Size) -> int:
    """Of a risk and the job's cause, or a member of it."""
    causes = set(_members(job, size) or [job.wildcards["cause"]])
    return sum(len(causes & _targets(risk, size)) for risk in estimated_risks(size))


def _unkept(size: Size) -> set[str]:
    return set(size.study.measures) - set(size.study.results.keep_draws)


def _repeats(job: Job, size: Size) -> int:
    """How often attribution works out a measure. A sum's members share the disk by turns."""
    measures, members = len(_unkept(size) & {"deaths", "ylds"}), _members(job, size)
    at_risk = {cause for risk in estimated_risks(size) for cause in _targets(risk, size)}
    files = measures * len(at_risk.intersection(members))
    years_at_once = max(1, size.years * MOST_SPOOLED_FILES // max(1, files))
    return measures * max(1, len(members)) + files * math.ceil(size.years / years_at_once)


def _spooled_files(job: Job, size: Size) -> int:
    """Draws that are not kept are written out for the jobs that read them more than once."""
    if job.rule == "summarise":
        return len(_unkept(size) & set(_COSTLY))
    if job.rule == "attribute":
        own = len(_unkept(size) & {"deaths", "ylds"})
        return own + min(own * len(_members(job, size)), MOST_SPOOLED_FILES)
    return 0
