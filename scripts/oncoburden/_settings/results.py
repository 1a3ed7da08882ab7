"""Settings: Summaries and stored draws."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from oncoburden._core.grid import AGE_LABELS, age_label, age_range
from oncoburden._core.sections import Settings
from oncoburden._reference.causes import ALL_CANCERS, LEUKAEMIA, aetiologies, causes
from oncoburden._settings.cause_names import CauseList

Measure = Literal["deaths", "incidence", "prevalence", "ylls", "ylds", "dalys"]
GroupName = Annotated[str, Field(pattern="^[a-z][a-z_]*$")]
Sdi = Annotated[float, Field(gt=0, lt=1)]

PARTIAL = "_partial"
"""Ends the name of a sum that lacks a cause."""


class ResultsSettings(Settings):
    """Summaries and stored draws."""

    age_ranges: tuple[str, ...] = ("20+",)
    """Ranges of age groups to report, crude and age-standardised, such as 20+ or 50-69."""
    age_ratios: tuple[tuple[str, str], ...] = ()
    """Pairs of `age_ranges`, such as [0-19, 20+], to give the ratio of standardised rates for."""
    cause_groups: dict[GroupName, Annotated[CauseList, Field(min_length=1)]] = Field(default={})
    """Sums to report as causes: for a name of your choice, the causes in it."""
    standard_population: Literal["gbd", "who", "segi", "european", "derived"] | None = None
    """`gbd`, `who`, `segi`, `european`, or `derived` from the study's countries. By default that of
    a source with the reader `standard_population`, or else `gbd`."""
    sdi_cut_offs: tuple[Sdi, Sdi, Sdi, Sdi] | None = None
    """The four bounds between SDI quintiles. By default, from the study's own countries."""
    changes: tuple[tuple[int, int], ...] | None = None
    """Pairs of years to give the percent change between. By default, the first and the last."""
    keep_draws: tuple[Measure, ...] = ("deaths", "incidence")
    """The measures whose draws stay in `draws/`. The others are worked out where needed."""

    @field_validator("age_ranges")
    @classmethod
    def _ranges_are_new(cls, labels: tuple[str, ...]) -> tuple[str, ...]:
        reported = {*AGE_LABELS, "all"}
        for label in labels:
            usual_label = age_label(*age_range(label))
            if usual_label in reported:
                raise ValueError(f'"{label}" is reported already, as {usual_label}. Remove it')
            reported.add(usual_label)
        return labels

    @field_validator("cause_groups")
    @classmethod
    def _names_are_free(cls, groups: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        taken = {*causes(), *aetiologies(), LEUKAEMIA, ALL_CANCERS, "all"}
        for name in groups:
            if name in taken or name.endswith(PARTIAL):
                raise ValueError(f'"{name}" has a meaning already. Give the group another name')
        return groups

    @field_validator("sdi_cut_offs")
    @classmethod
    def _cut_offs_rise(cls, cut_offs: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if cut_offs and list(cut_offs) != sorted(set(cut_offs)):
            raise ValueError("each must be above the one before")
        return cut_offs

    @model_validator(mode="after")
    def _ratios_are_of_ranges(self) -> Self:
        for label in (label for pair in self.age_ratios for label in pair):
            if label not in self.age_ranges:
                raise ValueError(f'age_ratios names "{label}". Add it to age_ranges')
        return self

    def year_pairs(self, years: tuple[int, int]) -> list[tuple[int, int]]:
        """The start and end of each change, given the study's first and last year."""
        first, last = years
        if self.changes is None:
            return [(first, last)] if first < last else []
        for start, end in self.changes:
            if not first <= start < end <= last:
                raise ValueError(
                    f"results.changes: [{start}, {end}] is not an earlier and a later year "
                    f"within the study's years, {first}-{last}"
                )
        return list(dict.fromkeys(self.changes))
