"""Settings: preparing counts."""

from typing import Annotated

from pydantic import Field

from oncoburden._core.sections import Settings
from oncoburden._settings.cause_names import CauseList
from oncoburden._settings.paths import PathText

Share = Annotated[float, Field(ge=0, le=1)]


class PrepareSettings(Settings):
    first_year: Annotated[int, Field(ge=1900, le=2100)] | None = None
    """Models use data from this year on. By default, from the first of `years`."""
    packages: PathText | None = None
    """A file of redistribution packages, relative to `data_dir`, in place of the built-in one."""
    min_completeness: Share = 0.5
    """Vital registration that holds a smaller share of all deaths is dropped."""
    representative_completeness: Share = 0.7
    """Vital registration that holds a smaller share counts as non-representative, and is not
    paired with cases."""
    max_garbage_share: Share = 0.5
    """Vital registration with a larger share of deaths under major garbage codes is dropped."""
    verbal_autopsy_causes: CauseList = ("lung", "lip_oral")
    """The causes for which verbal autopsy is accepted. GBD's list is unreleased; this is ours."""
