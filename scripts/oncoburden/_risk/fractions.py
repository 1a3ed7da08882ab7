"""The folder in which a risk hands over its attributable fractions, exposure and marks.

`<cause>.nc` has draws over location, year, sex, age and draw. The ages start at the risk's first
age, and any axis but location has length 1 if nothing varies along it. A location is NaN throughout
if the risk is not estimated there.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from oncoburden._core.artefacts import check_format, read_record, stamp, write_record, write_table
from oncoburden._core.draws import DrawGrid, Draws
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, OPEN_END, SEXES, age_label
from oncoburden._risk.context import RiskContext
from oncoburden._risk.marks import Mark
from oncoburden._settings.risk_base import Counterfactual

EXPOSURE_COLUMNS = ["quantity", "unit", *DIMS, "val", "lower", "upper"]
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


class RiskWriter:
    def __init__(
        self, folder: Path, context: RiskContext, counterfactual: Counterfactual | None
    ) -> None:
        self._folder, self._context, self._counterfactual = folder, context, counterfactual
        self.stack = ExitStack()
        self._writers: dict[str, FractionWriter] = {}
        self._reasons: dict[str, str] = {}
        self._exposures: list[pd.DataFrame] = []
        self.marks: list[Mark] = []
        self.notices: list[str] = []
        if counterfactual:
            message = f"Compared with {counterfactual.describe()}, not with the minimum risk."
            self.mark("counterfactual", message)

    def fractions(self, cause: str, first_age: int, rr_max: ArrayLike | None) -> FractionWriter:
        """`rr_max`, for the summary exposure value, broadcasts over sex, age and draw.

        It is the RR of the top category or of the 99th percentile of exposure, or None where there
        is no RR, as for a cause that is wholly attributed.
        """
        dataset = self.stack.enter_context(netCDF4.Dataset(self._folder / f"{cause}.nc", "w"))
        dataset.setncatts({"first_age": first_age, **stamp(self._context.simulated)})
        if rr_max is not None:
            shape = (len(SEXES), len(AGES) - AGES.index(first_age), self._context.draws)
            np.broadcast_to(rr_max, shape)
            values, axes = np.array(rr_max, np.float32, ndmin=3), ("rr_sex", "rr_age", "rr_draw")
            for axis, length in zip(axes, values.shape, strict=True):
                dataset.createDimension(axis, length)
            dataset.createVariable("rr_max", "f4", axes)[:] = values
        self._writers[cause] = FractionWriter(
            dataset, self._context.grid, self._counterfactual is not None
        )
        return self._writers[cause]

    def not_estimated(self, cause: str, reason: str) -> None:
        """For a cause that the risk is known to affect."""
        self._reasons[cause] = reason

    def mark(
        self, kind: str, message: str, causes: Iterable[str] = (), locations: Iterable[str] = ()
    ) -> None:
        self.marks.append(Mark(kind, message, tuple(causes), tuple(locations)))

    def notify(self, message: str) -> None:
        """For the notices alone. An empty message is dropped."""
        self.notices += [message] if message else []

    def mark_source(self, name: str, causes: Collection[str] = ()) -> None:
        """Pass on the `caveats` that the configuration gives a source."""
        caveats = self._context.sources[name].caveats
        for kind, text in caveats.given().items() if caveats else ():
            self.mark(kind, f"{name}: {text}", causes)

    def exposure(
        self,
        quantity: str,
        unit: str,
        first_age: int,
        mean: ArrayLike,
        lower: ArrayLike = np.nan,
        upper: ArrayLike = np.nan,
    ) -> None:
        """Publish values over location, year, sex and age. The last three may have length 1."""
        grid = self._context.grid
        shape = np.broadcast_shapes(np.shape(mean), (len(grid.locations), len(grid.years), 1, 1))
        sexes = SEXES if shape[2] > 1 else ("both",)
        groups = AGE_LABELS[AGES.index(first_age) :]
        ages = groups if shape[3] > 1 else (age_label(first_age, OPEN_END),)
        index = pd.MultiIndex.from_product([grid.locations, grid.years, sexes, ages], names=DIMS)
        columns = {"val": mean, "lower": lower, "upper": upper}
        table = pd.DataFrame(
            {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()},
            index,
        )
        table = table.dropna(subset="val").reset_index().assign(quantity=quantity, unit=unit)
        self._exposures.append(table[EXPOSURE_COLUMNS])

    def finish(self) -> None:
        locations, missing = np.array(self._context.grid.locations), {}
        for cause, writer in self._writers.items():
            if not writer.written.all():
                raise ValueError(f"{self._folder}, {cause}: not every location was written")
            if writer.estimated.any():
                missing[cause] = locations[~writer.estimated].tolist()
            else:
                self._reasons.setdefault(cause, "No location has exposure data.")
        about = {
            "missing": missing,
            "reasons": self._reasons,
            "notices": list(dict.fromkeys(self.notices)),
            "marks": [asdict(mark) for mark in dict.fromkeys(self.marks)],
        }
        write_record(about, self._folder / "about.json", self._context.simulated)
        table = pd.concat(self._exposures or [pd.DataFrame(columns=EXPOSURE_COLUMNS)])
        write_table(table, self._folder / "exposure.parquet", self._context.simulated)


@contextmanager
def write_risk(
    folder: str | Path, context: RiskContext, counterfactual: Counterfactual | None = None
) -> Iterator[RiskWriter]:
    Path(folder).mkdir(parents=True, exist_ok=True)
    writer = RiskWriter(Path(folder), context, counterfactual)
    with writer.stack:
        yield writer
    writer.finish()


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
        """Against the minimum risk, over year, sex, the ages from `first_age`, and draw."""
        return np.asarray(self._dataset["paf"][leaf])

    def avoided(self, leaf: int) -> Draws:
        """Against the counterfactual, which by default is the minimum risk."""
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
    path: Path
    missing: dict[str, list[str]]
    """For each cause that is estimated, the locations in which it is not."""
    reasons: dict[str, str]
    """For each cause that is not estimated, why."""
    marks: tuple[Mark, ...]
    notices: list[str]

    @classmethod
    def read(cls, path: str | Path) -> "RiskFolder":
        about = read_record(Path(path, "about.json"))
        marks = [
            Mark(mark["kind"], mark["message"], tuple(mark["causes"]), tuple(mark["locations"]))
            for mark in about["marks"]
        ]
        return cls(Path(path), about["missing"], about["reasons"], tuple(marks), about["notices"])

    @property
    def causes(self) -> set[str]:
        """Those that it names, estimated or not."""
        return {*self.missing, *self.reasons}

    def estimated(self, cause: str, leaves: Sequence[str]) -> NDArray[np.bool_]:
        return ~np.isin(leaves, self.missing.get(cause, leaves))

    @contextmanager
    def open(self, cause: str) -> Iterator[FractionFile]:
        path = self.path / f"{cause}.nc"
        with netCDF4.Dataset(path) as dataset:
            check_format(path, dataset.__dict__)
            yield FractionFile(dataset)
