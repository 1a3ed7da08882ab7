"""Redistribution packages: which ill-defined codes go to which causes, and by what weights."""

from functools import cache, reduce
from operator import or_
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import AfterValidator, Field, ValidationError, model_validator

from oncoburden._core import icd
from oncoburden._core.cell_filters import CellFilter
from oncoburden._core.errors import InputError
from oncoburden._core.sections import Settings
from oncoburden._core.yaml_files import refuse_repeated_keys
from oncoburden._reference.causes import causes
from oncoburden._reference.tables import FOLDER, reference_table

OTHER_CAUSES = "other_causes"
"""Deaths from anything but a neoplasm."""
RESIDUAL_CAUSE = "other_malignant"
"""Takes counts that no cause of their own can, at that age and sex."""

NEOPLASMS = {"icd10": "C00-D49,C4A,C7A,C7B,D3A", "icd9": "140-239"}
INVASIVE = {"icd10": "C00-C97,C4A,C7A,C7B", "icd9": "140-209.3"}

# Registries differ so much in whether they count skin cancer that it must not compete for cases.
_NOT_AMONG_CANCERS = ("squamous_skin", "basal_skin", "other_neoplasms")


def cancers() -> tuple[str, ...]:
    """The causes that the target `cancers` stands for."""
    return tuple(cause for cause in causes() if cause not in _NOT_AMONG_CANCERS)


def _expand_targets(targets: tuple[str, ...]) -> tuple[str, ...]:
    expanded = [each for name in targets for each in (cancers() if name == "cancers" else [name])]
    for name in expanded:
        if name not in (*causes(), OTHER_CAUSES):
            raise ValueError(f'"{name}" is not cancers, {OTHER_CAUSES} or in {", ".join(causes())}')
    return tuple(dict.fromkeys(expanded))


Targets = Annotated[tuple[str, ...], Field(min_length=1), AfterValidator(_expand_targets)]


class Weight(CellFilter):
    """A share for a group of targets, in the cells that match."""

    targets: Targets
    weight: Annotated[float, Field(gt=0)]


class Package(Settings):
    name: Annotated[str, Field(pattern="^[a-z][a-z0-9_]*$")]
    icd10: str = ""
    icd9: str = ""
    targets: Targets
    method: Literal["proportional", "regression", "reference", "excess"] = "proportional"
    weights: tuple[Weight, ...] = ()
    major: bool = False

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not any([self.codes(coding) for coding in icd.CODINGS]):  # noqa: C419 (parse both)
            raise ValueError("give icd10 or icd9 codes")
        if self.name in (*causes(), OTHER_CAUSES):
            raise ValueError(f'"{self.name}" is the name of a cause')
        if stray := {name for w in self.weights for name in w.targets} - set(self.targets):
            raise ValueError(f"weights name {', '.join(sorted(stray))}; add them to targets")
        return self

    def codes(self, coding: str) -> icd.CodeSet:
        text = getattr(self, coding)
        return icd.parse(text, coding) & ~icd.SKIN_TYPES if text else 0


@cache
def load_packages(path: str | Path | None = None) -> tuple[Package, ...]:
    """The packages in a user's file, or else ours, in the order in which they are applied."""
    path = Path(path or FOLDER / "packages.yaml")
    try:
        # Every value stays text, or YAML would read the code 194.0 as a number and 010 as octal.
        entries = yaml.load(path.read_bytes(), Loader=yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not readable as YAML. Save it as UTF-8.\n{error}") from None
    refuse_repeated_keys(path)
    if not isinstance(entries, list):
        raise InputError(f"{path}: expected a list of packages; see docs/methods/preparation.md.")
    packages = [_package(entry, number, path) for number, entry in enumerate(entries, start=1)]
    for position, package in enumerate(packages):
        for earlier in packages[:position]:
            if earlier.name == package.name:
                raise InputError(f"{path}: two packages are named {package.name}. Rename one.")
            for coding in icd.CODINGS:
                if shared := earlier.codes(coding) & package.codes(coding):
                    raise InputError(
                        f"{path}: {icd.describe(shared, coding)} is in both {earlier.name} and "
                        f"{package.name}. Remove it from one."
                    )
    return tuple(packages)


def _package(entry: Any, number: int, path: Path) -> Package:
    try:
        return Package.model_validate(entry)
    except ValidationError as error:
        fault = error.errors()[0]
        where = ", ".join([f"package {number}", *map(str, fault["loc"])])
        message = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{path}, {where}: {message}. See docs/methods/preparation.md.") from None


def detailed_codes(coding: str, path: str | Path | None = None) -> icd.CodeSet:
    """The codes that preparation tells apart. A reader may pool all others."""
    mapped = reference_table("icd_map").query("coding == @coding")
    texts = [NEOPLASMS[coding], *filter(None, mapped["deaths_only"])]
    packaged = [package.codes(coding) for package in load_packages(path)]
    return reduce(or_, [icd.parse(text, coding) for text in texts] + packaged)
