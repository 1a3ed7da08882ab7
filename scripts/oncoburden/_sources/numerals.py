"""Numbers as people write them. A spelling that could mean two numbers is refused."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from oncoburden._sources.faults import refuse

_PLAIN = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_LEADING_GROUP = "[+-]?[1-9][0-9]{0,2}"
_SPACES = "[ '’\u00a0\u202f\u2009]"
_AS_ASCII = str.maketrans("−０１２３４５６７８９．，", "-0123456789.,")
_OTHER_DECIMAL_MARK = {".": ",", ",": "."}


def numbers(
    rows: pd.DataFrame,
    column: str,
    *,
    missing: Collection[str] = (),
    minimum: float | None = None,
    maximum: float | None = None,
    whole: bool = False,
    of_people: bool = False,
    remedy: str = "Correct it.",
) -> pd.Series:
    """A column of `read_rows` as floats. The texts in `missing`, which may include "", are NaN.

    In a column `of_people`, 1.234 is as likely a thousand as a fraction, whatever the delimiter.
    """
    cells = rows[column]
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct, dtype="str")
    texts = texts.mask(texts.isin(list(missing)))
    if not texts.str.isascii().all():
        texts = texts.str.translate(_AS_ASCII)

    def check(wrong: pd.Series, complaint: str) -> None:
        if wrong.any():
            refuse(cells, pd.Series(wrong.to_numpy()[codes]), complaint)

    is_stored = _is_stored_number(rows, texts)
    stored, texts = texts[is_stored], texts.mask(is_stored)
    if not texts.dropna().str.fullmatch("[0-9]+").all():
        decimal = (
            rows.attrs.get("decimal")
            or _decimal_mark(texts)
            or _usual_decimal_mark(rows, texts, of_people)
        )
        if decimal is None:
            check(
                texts.str.fullmatch(_LEADING_GROUP + "[.,][0-9]{3}"),
                "could have a decimal mark or a thousands separator. Say which is the decimal "
                'mark in this source, by `decimal: "."` or `decimal: ","`.',
            )
        texts = _with_decimal_point(texts, decimal or ".")
        check(texts.notna() & ~texts.str.fullmatch(_PLAIN), f"is not a number. {remedy}")
    values = texts.fillna(stored).astype("float64")
    check(values.abs() == np.inf, f"is not a number. {remedy}")
    if minimum is not None:
        check(values < minimum, f"is below {minimum:g}. {remedy}")
    if maximum is not None:
        check(values > maximum, f"is above {maximum:g}. {remedy}")
    if whole:
        check(values % 1 > 0, f"is not a whole number. {remedy}")
    result = pd.Series(values.to_numpy()[codes], rows.index, name=column)
    result.attrs = rows.attrs
    return result


def _is_stored_number(rows: pd.DataFrame, texts: pd.Series) -> pd.Series:
    """Find the numeric cells, which say nothing of how text was typed. See `typed_cells`."""
    if not rows.attrs.get("numeric_cells"):
        return pd.Series(False, texts.index)
    return texts.str.fullmatch(_PLAIN) & ~texts.str.fullmatch(_LEADING_GROUP + "[.][0-9]{3}")


def _grouped(separator: str, decimal: str) -> str:
    return f"{_LEADING_GROUP}(?:{separator}[0-9]{{3}})+(?:[{decimal}][0-9]*)?"


def _decimal_mark(texts: pd.Series) -> str | None:
    """The mark that most of the texts prove, as 0.5 and 1,234,567 prove a point."""
    telling = texts[~texts.str.fullmatch(_LEADING_GROUP + "[.,][0-9]{3}")]
    proofs = {
        decimal: telling.str.fullmatch(
            f"[+-]?(?:[0-9]|{_SPACES})*[{decimal}][0-9]+(?:[eE][+-]?[0-9]+)?"
            f"|{_grouped(f'[{other}]', decimal)}"
        ).sum()
        for decimal, other in _OTHER_DECIMAL_MARK.items()
    }
    return max(proofs, key=lambda decimal: proofs[decimal]) if any(proofs.values()) else None


def _usual_decimal_mark(rows: pd.DataFrame, texts: pd.Series, of_people: bool) -> str | None:
    """For a column that proves nothing: what its file's delimiter or other columns imply."""
    has_commas = texts.str.contains(",").any()
    is_usual = rows.attrs.get("delimiter", ",") == "," and not of_people
    if not has_commas and (is_usual or not texts.str.contains(".", regex=False).any()):
        return "."
    # Codes such as 162.9 have a point whatever the decimal mark, so only fractions of one count.
    cells = pd.concat(
        [texts.drop_duplicates() for _, texts in rows.items() if texts.dtype == "str"]
    )
    cells = cells[~_is_stored_number(rows, cells)]
    decimals = cells[cells.str.fullmatch("0[.,][0-9]+")].str[1].unique()
    return decimals[0] if len(decimals) == 1 else None


def _with_decimal_point(texts: pd.Series, decimal: str) -> pd.Series:
    for separator in (_SPACES, f"[{_OTHER_DECIMAL_MARK[decimal]}]"):
        is_grouped = texts.str.fullmatch(_grouped(separator, decimal))
        texts = texts.mask(is_grouped, texts.str.replace(separator, "", regex=True))
    # Swapped, so that a stray point among decimal commas is refused.
    return texts.str.translate(str.maketrans(",.", ".,")) if decimal == "," else texts
