"""The jobs of a whole study. Snakemake cannot list them before its checkpoints have run."""

from oncoburden._core.grid import SEXES
from oncoburden._reference.causes import LIVER, aetiologies, causes
from oncoburden._results.hierarchy import selected_sums
from oncoburden._running.costs import Job, estimated_risks, rules
from oncoburden._running.size import Size
from oncoburden._settings.study import Study


def planned_jobs(size: Size) -> list[Job]:
    """As if no cause were left out for lack of data."""
    features, each = _features(size.study), _wildcards(size)
    return [
        Job(rule.name.replace("*", wildcards.get("name", "")), wildcards)
        for rule in rules().values()
        if features.issuperset(rule.when)
        for wildcards in each[rule.each]
    ]


def _features(study: Study) -> set[str]:
    """The words of the column `when`."""
    found = {*study.measures, *(source.role for source in study.sources.values())}
    if study.causes:
        found |= {"burden", study.mode, study.mortality.model}
    if study.risk is not None:
        found |= {"risks", *(f"risk.{key}" for key, value in study.risk if value)}
    given = {
        "simulate": study.simulate is not None,
        "report": study.report.enabled,
        "alcohol_cases": study.alcohol_cases is not None,
        "sums": bool(selected_sums(study.causes, study.results.cause_groups)),
        "liver": LIVER in study.causes,
    }
    return found | {name for name, is_so in given.items() if is_so}


def _wildcards(size: Size) -> dict[str, list[dict[str, str]]]:
    """By the words of the column `each`."""
    study = size.study
    sums = list(selected_sums(study.causes, study.results.cause_groups))
    parts = list(aetiologies()) if LIVER in study.causes and study.sources_of("aetiologies") else []
    sexes = {cause: causes()[cause].sexes for cause in study.causes}
    families = ("tobacco", "alcohol", "other_risks") if study.risk else ()
    registries = study.alcohol_cases.registries if study.alcohol_cases else ()
    return {
        "study": [{}],
        "request": [],
        "source": [{"source": name} for name in study.sources_of("counts")],
        "registry": [{"source": name} for name in registries],
        "cause": [{"cause": cause} for cause in study.causes],
        "cause and sex": [{"cause": c, "sex": sex} for c, own in sexes.items() for sex in own],
        "sex": [{"sex": sex} for sex in SEXES if any(sex in own for own in sexes.values())],
        "sum": [{"cause": cause} for cause in sums],
        "aetiology": [{"cause": cause} for cause in parts],
        "result": [{"cause": cause} for cause in (*study.causes, *sums, *parts)],
        "risk": [{"risk": risk} for risk in estimated_risks(size)],
        "factor": [{"name": slug} for slug in (study.risk.factors if study.risk else ())],
        "family": [{"name": family} for family in families],
        "download": [{"name": str(number)} for number, _ in enumerate(size.to_download(), 1)],
    }
