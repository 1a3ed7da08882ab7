"""The year of a date, however it is written."""

import re

import pandas as pd

_YEAR = r"((?:19|20)\d\d)"
_MONTH, _DAY = r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_TIME = r"(?:[ T:]\d\d?:\d\d.*)?"
# No month is 19 or 20, so eight digits can hold a year at one end only.
_FORMS = (
    rf"{_YEAR}[-/.]\d\d?[-/.]\d\d?\.?{_TIME}",
    rf"{_YEAR}(?:[-/.M]{_MONTH}|{_MONTH}(?:{_DAY}|00|99)|9999|0000)(?:\.0)?",
    rf"{_YEAR} ?年.*",
    rf"\w+\.?[-/. ]\w+[,.]?[-/. ]{_YEAR}\.?{_TIME}",
    rf"\d\d?(?:[-/.]|[^\W\d]{{3}}){_YEAR}{_TIME}",
    rf"\d?\d[0-3]\d{_YEAR}(?:\.0)?",
)
# The years before the first of each Japanese era.
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018}
_IN_AN_ERA = re.compile(rf"({'|'.join(_ERAS)}) ?(元|\d\d?) ?年.*")


def years_of(texts: pd.Series) -> pd.Series:
    """Each date's year. Any other text stays as it is."""
    positions, distinct = pd.factorize(texts)
    years = pd.Series(distinct, dtype="str")
    # Six digits are a year and month only if all are, since 190301 is also 1 March 2019.
    of_six = years[years.str.fullmatch(r"\d{6}")]
    has_months = of_six.str.fullmatch(rf"(?:19[5-9]\d|20\d\d){_MONTH}").all()
    for form in (*_FORMS, rf"{_YEAR}{_MONTH}") if has_months else _FORMS:
        years = years.str.replace(f"^{form}$", r"\1", regex=True)
    for at in years.index[years.str.startswith(tuple(_ERAS))]:
        if match := _IN_AN_ERA.fullmatch(years[at]):
            years[at] = str(_ERAS[match[1]] + int(match[2].replace("元", "1")))
    return years.iloc[positions].set_axis(texts.index)
