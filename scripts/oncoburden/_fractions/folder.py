"""The folder in which a risk hands over its attributable fractions, exposure and caveats.

`<cause>.nc` has draws over location, year, sex, age and draw. The ages start at the risk's first
age, and any axis but location has length 1 if nothing varies along it. A location is NaN throughout
if the risk is not estimated there. `exposure.parquet` has the exposure to publish, and
`about.json` the fields of `RiskFolder`.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import ArrayLike, NDArray

from oncoburden._core.artefacts import check_format, read_record, write_record
from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.grid import AGES, DIMS, SEXES
from oncoburden._fractions.caveats import Caveat

_AXES = (*DIMS, "draw")


class FractionWriter:
    """One cause's file. The first block that is written settles which axes have length 1."""

    def __init__(self, dataset: netCDF4.Dataset, grid: DrawGrid, has_counterfactual: bool) -> None:
        self._dataset, self._has_counterfactual = dataset, has_counterfactual
        ages = len(AGES) - AGES.index(dataset.first_age)
        self._full = (len(grid.years), len(SEXES), ages, grid.draws)
        self.written = np.zeros(len(grid.locations), dtype=bool)
        self.estimated = np.zeros(len(grid.locations), dtype=bool)

    def write(self, block: slice, paf: ArrayLike, avoided: ArrayLike | None = None) -> None:
        """`paf` is 1 − 1/E[RR], with RR relative to the minimum risk.

        `avoided` is 1 − E'[RR]/E[RR], where E' is under the counterfactual, if there is one.
        """
        if (avoided is not None) != self._has_counterfactual:
            raise ValueError("Give `avoided` if, and only if, the risk has a counterfactual")
        given = [np.asarray(values, np.float32) for values in (paf, avoided) if values is not None]
        if "paf" not in self._dataset.variables:
            self._create(np.broadcast_shapes(*(values.shape for values in given))[1:], len(given))
        shape = (len(self.written[block]), *self._dataset["paf"].shape[1:])
        for name, values in zip(("paf", "avoided"), given, strict=False):
            values = np.broadcast_to(values, shape)
            is_valid = (values.min(axis=(1, 2, 3, 4)) > -np.inf) & (
                values.max(axis=(1, 2, 3, 4)) <= 1
            )
            if not np.isnan(values[~is_valid]).all():
                raise ValueError(f"{self._dataset.filepath()}: fractions above 1 or undefined")
            self._dataset[name][block] = values
            self.estimated[block] = is_valid
        self.written[block] = True

    def skip(self, block: slice) -> None:
        """Say that the risk is not estimated in these locations."""
        self.written[block] = True

    def _create(self, shape: tuple[int, ...], variables: int) -> None:
        if len(shape) != len(self._full) or np.broadcast_shapes(shape, self._full) != self._full:
            raise ValueError(f"Fractions of shape {shape} do not fit {self._full}")
        for axis, length in zip(_AXES, (len(self.written), *shape), strict=True):
            self._dataset.createDimension(axis, length)
        for name in ("paf", "avoided")[:variables]:
            self._dataset.createVariable(name, "f4", _AXES, contiguous=True, fill_value=False)


class FractionFile:
    """One cause's fractions, read one location or one year at a time."""

    def __init__(self, dataset: netCDF4.Dataset) -> None:
        dataset.set_auto_mask(False)
        self._dataset = dataset
        self.first_age = int(dataset.first_age)
        self.has_counterfactual = "avoided" in dataset.variables
        self.rr_max: NDArray[np.float32] | None = (
            np.asarray(dataset["rr_max"][:]) if "rr_max" in dataset.variables else None
        )

    def paf(self, leaf: int) -> Draws:
        """One location's fractions against the minimum risk, as (year, sex, age, draw).

        The ages start at `first_age`.
        """
        return np.asarray(self._dataset["paf"][leaf])

    def avoided(self, leaf: int) -> Draws:
        """The same fractions against the counterfactual, which by default is the minimum risk."""
        return np.asarray(self._dataset["avoided" if self.has_counterfactual else "paf"][leaf])

    def in_year(self, name: str, year: int, leaves: slice, estimated: NDArray[np.bool_]) -> Draws:
        """`paf` or `avoided` over location, sex, all ages and draw; 0 where not `estimated`."""
        variable = self._dataset[name if self.has_counterfactual else "paf"]
        stored = variable[leaves, year if variable.shape[1] > 1 else 0]
        values = np.zeros((*stored.shape[:2], len(AGES), stored.shape[-1]), np.float32)
        values[:, :, AGES.index(self.first_age) :] = stored
        values[~estimated[leaves]] = 0
        return values


@dataclass(frozen=True)
class RiskFolder:
    """What one risk has estimated, with the way to each cause's fractions."""

    path: Path
    missing: dict[str, list[str]]
    """For each cause that is estimated, the locations in which it is not."""
    reasons: dict[str, str]
    """For each cause that is not estimated, why."""
    caveats: tuple[Caveat, ...]
    notices: list[str]

    @classmethod
    def read(cls, path: str | Path) -> "RiskFolder":
        about = read_record(Path(path, "about.json"))
        caveats = [
            Caveat(
                caveat["kind"],
                caveat["message"],
                tuple(caveat["causes"]),
                tuple(caveat["locations"]),
            )
            for caveat in about["marks"]
        ]
        return cls(Path(path), about["missing"], about["reasons"], tuple(caveats), about["notices"])

    def write(self, simulated: bool) -> None:
        """Write `about.json`, in which the caveats have the key "marks"."""
        about = {
            "missing": self.missing,
            "reasons": self.reasons,
            "notices": self.notices,
            "marks": [asdict(caveat) for caveat in self.caveats],
        }
        write_record(about, self.path / "about.json", simulated)

    @property
    def causes(self) -> set[str]:
        """The causes that the risk acts on, whether or not they are estimated."""
        return {*self.missing, *self.reasons}

    def estimated(self, cause: str, leaves: Sequence[str]) -> NDArray[np.bool_]:
        """Whether the cause has fractions, for each of the locations `leaves`."""
        return ~np.isin(leaves, self.missing.get(cause, leaves))

    @contextmanager
    def open(self, cause: str) -> Iterator[FractionFile]:
        path = self.path / f"{cause}.nc"
        with netCDF4.Dataset(path) as dataset:
            check_format(path, dataset.__dict__)
            yield FractionFile(dataset)
