"""What each report observes. A cause that it does not list is unknown there, not zero."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from oncoburden._core import icd
from oncoburden._prepare import strata
from oncoburden._prepare.code_map import CodeMap

Mask = NDArray[np.bool_]
_Sets = list[NDArray[np.intp] | list[int]]

_WHOLE = 1 - 1e-5


class Coverage:
    """For the `pieces` of reports that share a measure and a coding."""

    def __init__(
        self, pieces: pd.DataFrame, scopes: pd.Series, measure: str, coding: str, code_map: CodeMap
    ) -> None:
        self._pieces = pieces.assign(
            report=scopes.index.get_indexer(pd.Index(pieces["report"])),
            code=pieces["code"].cat.remove_unused_categories(),
        )
        self._scopes, self._coding, self._map = scopes, coding, code_map
        self._codes = self._pieces["code"].cat.categories
        self._groups = [code_map.group(measure, coding, code) for code in self._codes]
        self._extent = strata.extent(pieces["stratum"].cat.categories)
        self._required = code_map.required_codes(measure, coding)
        self._code_at, self._category_at = np.nonzero(self._required)
        # A cause needs each of its stems. A package, many of whose codes are unused, needs any one.
        stem = self._code_at // 10 * code_map.is_cause[self._category_at]
        stems = np.column_stack([self._category_at, stem])
        requirements, self._requirement_at = np.unique(stems, axis=0, return_inverse=True)
        self._belongs = requirements[:, [0]] == np.arange(len(code_map.categories))

    def observed(self, has_population: Mask) -> Mask:
        """Over report, sex, age and category: the count is known, and a missing one is zero."""
        counted = self._pieces[self._pieces["count"].notna()]
        narrow: _Sets = [[] if g.is_wide or g.dropped else g.members for g in self._groups]
        observed = self._is_whole(self._on_grid(counted, self._meets(narrow)) > _WHOLE)

        tabulated = (self._on_grid(counted, np.ones((len(self._codes), 1))) > _WHOLE)[..., 0]
        in_scope = self._is_whole(self._meets(self._scope_members()))
        observed |= (tabulated | has_population)[..., None] & in_scope[:, None, None]

        is_dropped = np.array([bool(group.dropped) for group in self._groups], dtype=bool)
        is_lost = is_dropped[self._pieces["code"].cat.codes] & (self._pieces["count"] > 0)
        unknown = self._pieces[self._pieces["count"].isna() | is_lost]
        return observed & (self._on_grid(unknown, self._hidden()) == 0)

    def _hidden(self) -> Mask:
        """Over code and category: what is unknown if the code's count is.

        The rest of a wide total holds odd codes of every cause, and hides only those not listed.
        """
        hidden = np.zeros((len(self._codes), len(self._map.categories)), dtype=bool)
        owner, invasive = self._map.owner[self._coding], self._map.invasive[self._coding]
        for position, code in enumerate(self._codes):
            codes = icd.parse(code, self._coding)
            members = icd.members(codes)
            hidden[position] = self._required[members].any(axis=0)
            if self._map.is_narrow(codes, self._coding):
                held = [members[invasive[members]], *self._groups[position].sites.values()]
                hidden[position] |= np.isin(range(hidden.shape[1]), owner[np.concatenate(held)])
        return hidden

    def listed(self) -> Mask:
        """Over report and category: the report has a place for it, if only in a wide group."""
        touches = self._touches([[] if g.dropped else g.members for g in self._groups])
        present = self._pieces.loc[self._pieces["count"].notna(), ["report", "code"]]
        listed = self._touches(self._scope_members())
        rows = present.drop_duplicates()
        np.logical_or.at(listed, rows["report"].to_numpy(), touches[rows["code"].cat.codes])
        # ICD-9 has no code for mesothelioma, so no report could have listed it.
        return np.asarray(listed | ~self._touches([np.arange(icd.SIZE)]))

    def exact(self) -> Mask:
        """Over report, sex and age: no count there is pooled with another sex or age group."""
        is_pooled = (self._extent > 0).sum(axis=(1, 2)) > 1
        # Zeros count too, or the reports without a case at 85+ would seem to have its detail.
        pooled = self._pieces[is_pooled[self._pieces["stratum"].cat.codes]]
        return self._on_grid(pooled, np.ones((len(self._codes), 1)))[..., 0] == 0

    def _scope_members(self) -> _Sets:
        members = {s: icd.members(icd.parse(s, self._coding)) for s in set(self._scopes) if s}
        return [members.get(scope, []) for scope in self._scopes]

    def _touches(self, sets: _Sets) -> Mask:
        """Over set and category."""
        owner, categories = self._map.owner[self._coding], np.arange(len(self._map.categories))
        known = {id(s): np.isin(categories, owner[s]) for s in {id(s): s for s in sets}.values()}
        return np.array([known[id(s)] for s in sets]).reshape(len(sets), len(categories))

    def _meets(self, sets: _Sets) -> Mask:
        """Over set and requirement, which is one of a category's three-character codes."""
        known = {}
        for members in {id(s): s for s in sets}.values():
            known[id(members)] = np.zeros(len(self._belongs), dtype=bool)
            known[id(members)][self._requirement_at[np.isin(self._code_at, members)]] = True
        return np.array([known[id(s)] for s in sets]).reshape(len(sets), len(self._belongs))

    def _is_whole(self, met: Mask) -> Mask:
        """From requirements met to the categories that have all of theirs met."""
        belongs = self._belongs.astype(np.float32)
        return ((~met).astype(np.float32) @ belongs == 0) & self._belongs.any(axis=0)

    def _on_grid(self, rows: pd.DataFrame, by_code: NDArray[np.generic]) -> NDArray[np.float32]:
        """Over report, sex, age and `by_code`'s columns: the share of the cell that rows mark."""
        cells = rows.groupby(["report", "stratum"], observed=True)
        keys = cells.size().index.to_frame(index=False)
        holds = sparse.csr_array(
            (np.ones(len(rows), dtype=np.float32), (cells.ngroup(), rows["code"].cat.codes)),
            shape=(len(keys), len(self._codes)),
        )
        marked = holds @ by_code.astype(np.float32) > 0
        shape = (len(self._scopes), *self._extent.shape[1:])
        extents = sparse.coo_array(self._extent.reshape(len(self._extent), -1)).tocsr()
        spread = extents[keys["stratum"].cat.codes.to_numpy()].tocoo()
        cell = keys["report"].to_numpy()[spread.row] * shape[1] * shape[2] + spread.col
        onto_grid = sparse.csr_array(
            (spread.data.astype(np.float32), (cell, spread.row)),
            shape=(int(np.prod(shape)), len(keys)),
        )
        return np.asarray(onto_grid @ marked.astype(np.float32)).reshape(*shape, marked.shape[1])
