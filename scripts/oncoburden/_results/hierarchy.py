"""The causes that are reported as sums or parts of the modelled ones."""

from collections.abc import Collection, Mapping, Sequence

from oncoburden._reference.causes import (
    ALL_CANCERS,
    LEUKAEMIA,
    LIVER,
    aetiologies,
    leukaemias,
    modelled_causes,
)
from oncoburden._settings.results import PARTIAL

Groups = Mapping[str, Sequence[str]]


def selected_sums(selected: Collection[str], groups: Groups) -> dict[str, list[str]]:
    """Each sum whose members are all `selected`, with them in that order."""
    sums = {ALL_CANCERS: modelled_causes(), LEUKAEMIA: leukaemias(), **groups}
    return {
        name: [cause for cause in selected if cause in members]
        for name, members in sums.items()
        if set(members) <= set(selected)
    }


def reported_sums(sums: Groups, left_out: Collection[str]) -> dict[str, list[str]]:
    """A sum that lacks a member takes another name, so that it cannot pass for the whole."""
    reported = {}
    for name, members in sums.items():
        if kept := [cause for cause in members if cause not in left_out]:
            reported[name if len(kept) == len(members) else name + PARTIAL] = kept
    return reported


def most_detailed(reported: Sequence[str], sums: Groups) -> dict[str, list[str]]:
    """For each reported cause, the causes without parts that add up to it."""
    split = {LIVER: [part for part in aetiologies() if part in reported]}
    return {
        name: [part for member in sums.get(name, [name]) for part in split.get(member) or [member]]
        for name in reported
    }


def membership(sums: Groups, left_out: Mapping[str, str]) -> list[dict[str, str]]:
    """For each member of each reported sum, the reason if it is left out."""
    return [
        {"cause": name, "member": member, "left_out": left_out.get(member, "")}
        for name in reported_sums(sums, left_out)
        for member in sums[name.removesuffix(PARTIAL)]
    ]
