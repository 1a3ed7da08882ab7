"""The covariates that the papers offer to each cancer's mortality model."""

import pandas as pd

from oncoburden._core.rounds import DEFAULT_ROUND, Round
from oncoburden._reference.tables import reference_table


def candidates(cause: str, sex: str = "both", round: Round = DEFAULT_ROUND) -> pd.DataFrame:
    """`covariate`, `level` (1-3), `direction`, `published_as`, `status` and `source`.

    The direction is the sign that the coefficient must have, or 0 for either. The table lists all
    that the papers do, whether or not a study's inputs have them. Any status but `published`
    tells how the row departs from its source. For both sexes, it lists what is offered to both.
    """
    table = reference_table("covariates")
    applies = table["sex"].isin([sex, "both"]) & table["round"].isin([round, "both"])
    own = table[applies & (table["cause"] == cause)]
    return own.drop(columns=["cause", "round", "sex"]).reset_index(drop=True)
