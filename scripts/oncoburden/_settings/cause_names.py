"""Settings: naming causes."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Annotated

from pydantic import AfterValidator

from oncoburden._core.cell_filters import Texts
from oncoburden._reference.causes import (
    ALL_CANCERS,
    LEUKAEMIA,
    aetiologies,
    leukaemias,
    modelled_causes,
)


def _modelled(name: str) -> str:
    if name in aetiologies():
        raise ValueError(f'"{name}" is split from liver. Give liver, and a source of aetiologies')
    if name not in modelled_causes():
        alike = get_close_matches(name.lower(), modelled_causes(), n=1)
        hint = f" Did you mean {alike[0]}?" if alike else ""
        raise ValueError(f'cause "{name}" has no model.{hint} See docs/causes.md')
    return name


def _expanded(names: Sequence[str]) -> tuple[str, ...]:
    parents = {"all": modelled_causes(), ALL_CANCERS: modelled_causes(), LEUKAEMIA: leukaemias()}
    members = [_modelled(member) for name in names for member in parents.get(name, [name])]
    for position, member in enumerate(members):
        if member in members[:position]:
            raise ValueError(f"{member} is listed twice, by itself or within all or {LEUKAEMIA}")
    return tuple(members)


CauseName = Annotated[str, AfterValidator(_modelled)]

CauseList = Annotated[Texts, AfterValidator(_expanded)]
"""One name or several, in which `all` and `leukaemia` become the causes that they stand for."""
