"""The writer through which a risk fills its folder, whose format `_fractions/folder.py` gives."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from oncoburden._core.artefacts import stamp, write_table
from oncoburden._core.grid import AGE_LABELS, AGES, DIMS, OPEN_END, SEXES, age_label
from oncoburden._fractions.caveats import Caveat
from oncoburden._fractions.folder import FractionWriter, RiskFolder
from oncoburden._risk.context import RiskContext
from oncoburden._settings.risk_base import Counterfactual

EXPOSURE_COLUMNS = ["quantity", "unit", *DIMS, "val", "lower", "upper"]


class RiskWriter:
    """Gathers one risk's fractions, exposure, caveats and notices. `write_risk` opens it."""

    def __init__(
        self, folder: Path, context: RiskContext, counterfactual: Counterfactual | None
    ) -> None:
        self._folder, self._context, self._counterfactual = folder, context, counterfactual
        self.stack = ExitStack()
        self._writers: dict[str, FractionWriter] = {}
        self._reasons: dict[str, str] = {}
        self._exposures: list[pd.DataFrame] = []
        self.caveats: list[Caveat] = []
        self.notices: list[str] = []
        if counterfactual:
            message = f"Compared with {counterfactual.describe()}, not with the minimum risk."
            self.add_caveat("counterfactual", message)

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

    def add_caveat(
        self, kind: str, message: str, causes: Iterable[str] = (), locations: Iterable[str] = ()
    ) -> None:
        """Label the results of these causes and locations, or of all if none is named."""
        self.caveats.append(Caveat(kind, message, tuple(causes), tuple(locations)))

    def notify(self, message: str) -> None:
        """For the notices alone. An empty message is dropped."""
        self.notices += [message] if message else []

    def add_source_caveats(self, name: str, causes: Collection[str] = ()) -> None:
        """Pass on the `caveats` that the configuration gives a source."""
        declared = self._context.sources[name].caveats
        for kind, text in declared.given().items() if declared else ():
            self.add_caveat(kind, f"{name}: {text}", causes)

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
        """Check that every location was written, and add `about.json` and the exposure."""
        locations, missing = np.array(self._context.grid.locations), {}
        for cause, writer in self._writers.items():
            if not writer.written.all():
                raise ValueError(f"{self._folder}, {cause}: not every location was written")
            if writer.estimated.any():
                missing[cause] = locations[~writer.estimated].tolist()
            else:
                self._reasons.setdefault(cause, "No location has exposure data.")
        RiskFolder(
            path=self._folder,
            missing=missing,
            reasons=self._reasons,
            caveats=tuple(dict.fromkeys(self.caveats)),
            notices=list(dict.fromkeys(self.notices)),
        ).write(self._context.simulated)
        table = pd.concat(self._exposures or [pd.DataFrame(columns=EXPOSURE_COLUMNS)])
        write_table(table, self._folder / "exposure.parquet", self._context.simulated)


@contextmanager
def write_risk(
    folder: str | Path, context: RiskContext, counterfactual: Counterfactual | None = None
) -> Iterator[RiskWriter]:
    """A writer of `folder`, which is complete once the block has ended without an error."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    writer = RiskWriter(Path(folder), context, counterfactual)
    with writer.stack:
        yield writer
    writer.finish()
