"""The largest inputs and studies that are attempted. docs/inputs.md states them."""

from oncoburden._core.errors import InputError

FILE_BYTES = 2 * 10**9
UNPACKED_BYTES = 4 * 10**9
# A workbook is held in memory whole, with its empty cells.
WORKBOOK_BYTES = 10**9
SHEET_CELLS = 50 * 10**6
LINE_BYTES = 4 * 10**6
# JSON-stat and PC-Axis files are held whole too, and list each cell's labels once they are read.
CUBE_BYTES = 200 * 10**6
CUBE_CELLS = 10 * 10**6
YAML_BYTES = 2 * 10**6
YAML_VALUES = 200_000
"""In a file of settings, with each alias counted as all that it stands for."""

GBD_LOCATIONS = 204
"""Those of a study that names none."""
LOCATIONS = 5_000
# One location's draws are in memory at once, and all locations' make one file.
YEAR_DRAWS = 500_000
LOCATION_YEAR_DRAWS = 200 * 10**6

MOST_SPOOLED_FILES = 7
"""The disk that the attribution of a sum may take for its members, in files of draws."""


def check_size(name: object, size: int, limit: int, what: str = "is") -> None:
    if size > limit:
        raise InputError(
            f"{name} {what} over {limit / 1e9:g} GB, the limit. Check that it is the right file, "
            "or divide it into several sources."
        )


def check_grid(locations: int, years: int, draws: int) -> None:
    for size, limit, what in (
        (locations, LOCATIONS, "locations"),
        (years * draws, YEAR_DRAWS, "years × draws"),
        (locations * years * draws, LOCATION_YEAR_DRAWS, "locations × years × draws"),
    ):
        if size > limit:
            raise InputError(
                f"the study is too large: its {what} are {size:,}, and the limit is {limit:,}. "
                "Use fewer, or divide the study."
            )
