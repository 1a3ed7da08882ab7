"""The unit of a table's numbers: counts or rates, persons or thousands, shares or percentages."""

from typing import Any

import pandas as pd

from oncoburden._cli.add import vocabulary
from oncoburden._cli.add.draft import Draft
from oncoburden._cli.add.measures import is_standardised
from oncoburden._core.errors import InputError
from oncoburden._sources.labels import parse_period
from oncoburden._sources.words import mentions

# The highest death rate by age, per person-year, lies between these in any population.
_HIGHEST_DEATH_RATE = (0.03, 3)
_USUAL_RATE_UNITS = (1, 1000, 100_000)
_HIGHEST_SURVIVAL = 1.5
# No age group has more thousands of people than this.
_MOST_THOUSANDS = 200_000
_COUNTS_OR_RATES = {
    "counts": None,
    "rates per 100,000": 100_000,
    "rates per 1,000,000": 10**6,
    "rates per 1,000": 1000,
}
# What `person_years` can take over from a source of population.
_OF_A_POPULATION = {"path", "columns", "location", "year", "sex", "rows", "labels", "scale"}
_OF_A_POPULATION |= {"header_rows", "fill_down", "skip_columns", "sum_over", "add_repeats"}


def describe_unit(draft: Draft, values: pd.Series) -> None:
    """Give the settings that turn a table's `values` into the study's unit."""
    distinct = values.drop_duplicates()
    has_fractions = bool(2 * (distinct % 1 > 0).sum() > len(distinct))
    if draft.request.is_of_counts:
        _of_counts(draft, has_fractions)
    elif draft.request.kind == "population":
        _of_population(draft, has_fractions and values.max() < _MOST_THOUSANDS)
    elif draft.request.kind == "death_rates":
        _of_death_rates(draft, values.max())
    elif values.max() > _HIGHEST_SURVIVAL:
        draft.settings["scale"] = 0.01
        draft.remarks.append("Survival is read as percentages.")


def _of_counts(draft: Draft, has_fractions: bool) -> None:
    """Tell counts from rates, which need a population."""
    captions, header = draft.captions(), draft.columns[draft.request.role]
    counted = vocabulary.MEASURES[draft.request.kind]
    is_called_a_count = mentions(captions, vocabulary.COUNT) or mentions(header, counted)
    is_called_a_rate = vocabulary.names_a_rate(captions) and not is_called_a_count
    if not (has_fractions or is_called_a_rate or vocabulary.names_a_rate(header)):
        if vocabulary.scale_in(captions):
            draft.asker.insist(f"{draft.name} speaks of thousands. Are its numbers single persons?")
        return
    per = vocabulary.rate_unit(captions) if has_fractions else None
    if per is None:
        question = f"The numbers of {draft.name} do not look like counts. What are they?"
        per = _COUNTS_OR_RATES[draft.asker.pick(question, list(_COUNTS_OR_RATES))]
    if per is None:
        return
    if is_standardised(captions) and len(draft.labels_of("age")) < 2:
        raise InputError(f"{draft.name} holds standardised rates, from which no counts follow.")
    draft.columns.pop("rate", None)
    draft.settings["rate_per"] = per
    draft.remarks.append(f"The numbers are read as rates per {per:,}.")
    if "person_years" not in draft.columns:
        draft.settings["person_years"] = _population_of_the_study(draft)
        draft.remarks.append("The counts are right only if the rates are of this population.")
        _select_study_years(draft)


def _select_study_years(draft: Draft) -> None:
    """Leave out the rates of other years, for which the study need have no population."""
    own = draft.labels_of("year") if "year" in draft.columns else []
    periods = {
        label: parse_period(label) for label in own if vocabulary.has_meaning(parse_period, label)
    }
    years = draft.request.years
    kept = [
        label for label, (first, last) in periods.items() if first <= years[-1] and years[0] <= last
    ]
    if kept and kept != own:
        draft.select(draft.columns["year"], kept)
        draft.remarks.append("Only the rates of the study's years are read, as `rows` lists them.")


def _of_population(draft: Draft, may_be_thousands: bool) -> None:
    scale = vocabulary.scale_in(draft.captions())
    if scale is None and may_be_thousands:
        units = {"persons": None, "thousands": 1000}
        question = f"The numbers of {draft.name} are not whole. What are they?"
        scale = units[draft.asker.pick(question, list(units))]
    if scale:
        draft.settings["scale"] = scale
        draft.remarks.append(f"The population is read in units of {scale:,} people.")


def _of_death_rates(draft: Draft, highest: float) -> None:
    """Take the unit that the file names, or else the one that makes the highest rate plausible."""
    low, high = _HIGHEST_DEATH_RATE
    said = vocabulary.rate_unit(draft.captions())
    fitting = [per for per in ([said] if said else _USUAL_RATE_UNITS) if low < highest / per < high]
    units = {f"per {per:,} person-years": per for per in fitting or (1, 100, 1000, 10_000, 100_000)}
    per = units[draft.asker.pick(f"In what unit are the rates of {draft.name}?", list(units))]
    if per > 1:
        draft.settings["scale"] = 1 / per
        draft.remarks.append(f"The rates are read as per {per:,}.")


def _population_of_the_study(draft: Draft) -> dict[str, Any]:
    """Describe the study's population as the `person_years` of a table of rates."""
    sources = draft.request.populations
    if not sources:
        raise InputError(
            f"{draft.name} holds rates, which need a population to become counts. Add that first, "
            "with --as population, and then this file."
        )
    question = f"Which population are the rates of {draft.name} of?"
    source = sources[draft.asker.choose(question, [own.path[0] for own in sources])]
    settings = source.model_dump(mode="json", include=_OF_A_POPULATION, exclude_defaults=True)
    columns = settings.get("columns") or {key: key for key in ("location", "year", "sex", "age")}
    columns["person_years"] = columns.pop("population", "population")
    return settings | {"columns": columns, "age_numbers": source.age_numbers or "first_ages"}
