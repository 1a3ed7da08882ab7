"""Settings: what the sections and sources of all risks have in common."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BaseModel, Field, model_validator

from oncoburden._core.sections import Settings
from oncoburden._settings.source_base import Role, Source

Slug = Annotated[str, Field(pattern="^[a-z][a-z0-9_]*$")]
Sentence = Annotated[str, Field(pattern=r"\S")]


class Caveats(Settings):
    """Each labels every result that rests on the input, and its text goes into the notices."""

    stand_in: Sentence | None = None
    """Why this is not the quantity or curve that the method calls for."""
    derived: Sentence | None = None
    """How it was worked out from something else."""
    unverified: Sentence | None = None
    """What could not be checked against its source."""

    def given(self) -> dict[str, str]:
        return {kind.replace("_", "-"): text for kind, text in self if text}


class RiskSource(Source):
    role: ClassVar[Role] = "risk"
    caveats: Caveats | None = None
    """Labels for the results that rest on this file: `stand_in`, `derived` or `unverified`."""


class Counterfactual(Settings):
    """An exposure to compare with, in place of the one of minimum risk."""

    amount: Annotated[float, Field(ge=0)] = 1
    """Multiplies everyone's dose: 0.8 is 20% less."""
    prevalence: Annotated[float, Field(ge=0, le=1)] = 1
    """Multiplies the share of people who are exposed. The rest move to the minimum risk."""
    limit: Annotated[float, Field(ge=0)] | None = None
    """No one's dose is above this or, if the exposure protects, below it."""

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.changes():
            raise ValueError("changes nothing. Give amount, prevalence or limit, or remove it")
        return self

    def changes(self) -> dict[str, float]:
        return self.model_dump(exclude_defaults=True)

    def allow(self, *keys: str) -> None:
        """For the validator of a risk to which only some kinds of change apply."""
        for key in self.changes().keys() - set(keys):
            raise ValueError(f"counterfactual: {key} does not apply here. Use {' or '.join(keys)}")

    def describe(self) -> str:
        words = {"amount": "doses × {:g}", "prevalence": "prevalence × {:g}"}
        changes = self.changes().items()
        return ", ".join(words.get(key, "doses limited to {:g}").format(x) for key, x in changes)


class SourceReference(str):
    """A name under `sources`, which knows the readers that the source may have."""

    readers: tuple[str, ...]


def reads(*readers: str) -> AfterValidator:
    """Marks a setting as the name of a source: `Annotated[str, reads("exposure")]`."""

    def refer(name: str) -> SourceReference:
        reference = SourceReference(name)
        reference.readers = readers
        return reference

    return AfterValidator(refer)


ExposureName = Annotated[str, reads("exposure")]
RelativeRiskName = Annotated[str, reads("relative_risks", "risk_studies")]


def source_references(value: Any, key: str = "") -> Iterator[tuple[str, SourceReference]]:
    """Every source that a section names, at any depth, with the key that names it."""
    if isinstance(value, SourceReference):
        yield key, value
    elif isinstance(value, BaseModel | Mapping):
        for name, inner in dict(value).items():
            yield from source_references(inner, f"{key}.{name}")
    elif isinstance(value, tuple | list):
        for inner in value:
            yield from source_references(inner, key)
