"""The words by which headers and labels tell what they hold, in the languages of `words`."""

import re
from collections.abc import Callable

import pandas as pd

from oncoburden._sources.words import folded, mentions, words

NUMERAL = "[-+]?(?:\\d[\\d.,'’ \xa0\u202f\u2009]*|[.,]\\d+)(?:[eE][-+]?\\d+)?"
"""A number in any country's spelling."""

KEY_NOUNS = {
    "year": "year",
    "sex": "sex",
    "age": "age",
    "code": "cause or site",
    "cause": "site",
    "years": "years since diagnosis",
}
KEYS = {
    "year": words("""
        year, years, yr, period, time, date, ano, anio, periodo, fecha, data, dtobito, annee,
        periode, jahr, zeit, datum, anno, incid, 年, 年次, 年份, 日付, 日期"""),
    "sex": words("sex, gender, sexo, genero, sexe, geschlecht, sesso, 性別, 性别"),
    "age": words("""
        age, ages, agegroup, agegrp, edad, edades, grupedad, idade, faixa etaria, alter,
        altersgruppe, altersgruppen, eta, 年齢, 年龄"""),
    "code": words("""
        icd, cie, cid, cim, code, cause, site, cancer, diagnosis, topography, causa, causabas,
        localizacion, localizacao, categoria, localisation, todesursache, diagnose, lokalisation,
        sede, causes, causas, todesursachen, 部位, 死因, 病种"""),
    "years": words("years since, follow up, followup, fu, interval, duration, years"),
}
GROUP = words("""
    group, groups, grp, agegroup, agegrp, grupo, groupe, gruppe, altersgruppe, classe, faixa, 階級,
    组""")
COUNTRY = words("country, iso, pais, pays, land, paese, 国")
MONTHS = words("month, months, mes, meses, mois, monate, mesi, 月")
UNIT = words("unit, units, unidad, unidade, unite, einheit, unita, type, tipo, 単位, 单位")
UNDERLYING = words(
    "underlying, ucd, basica, causabas, initiale, grundleiden, iniziale, 原死因, 根本"
)
MORPHOLOGY = words(
    "morphology, morph, mor, histology, histo, hist, morfologia, morphologie, 形態, 形态"
)
BEHAVIOUR = words("behaviour, behavior, behav, beh, comportamiento, comportamento, dignitat, 性状")

MEASURES = {
    "cases": words("""
        cases, case, incidence, incidences, registrations, diagnoses, casos, incidencia, cas,
        falle, fallzahl, fallzahlen, neuerkrankungen, inzidenz, casi, incidenza, 罹患, 发病"""),
    "deaths": words("""
        deaths, death, mortality, defunciones, muertes, fallecidos, mortalidad, obitos, mortes,
        mortalidade, deces, mortalite, sterbefalle, gestorbene, todesfalle, mortalitat, morti,
        decessi, mortalita, 死亡"""),
    "population": words("""
        population, pop, person years, pyears, py, poblacion, habitantes, populacao, bevolkerung,
        einwohner, popolazione, residenti, 人口"""),
    "survival": words("""
        survival, rs, supervivencia, sobrevida, sobrevivencia, survie, uberleben, uberlebensrate,
        sopravvivenza, 生存"""),
    "death_rates": words("mx, nmx, death rate, death rates, mortality rate, sterberate, 死亡率"),
}
ANY_MEASURE = frozenset().union(*MEASURES.values())
COUNT = words("""
    n, nr, count, counts, number, numbers, freq, frequency, cuenta, cantidad, numero, frecuencia,
    quantidade, nombre, effectif, effectifs, anzahl, fallzahl, fallzahlen, 数, 人数""")
NUMBER = COUNT | words("value, values, obs, valor, valeur, wert, valore")
SHARE = words("percent, percentage, pct, share, ratio, porcentaje, pourcentage, anteil, 比, 割合")
_RATE = SHARE | words("""
    rate, rates, rt, crude, asr, tasa, tasas, taxa, taxas,
    taux, raten, ziffer, sterberate, sterbeziffer, quoziente, quozienti, tasso, tassi, 率""")
STANDARDISED = words("""
    standardised, standardized, adjusted, asr, easr, wasr, estandarizada, ajustada, padronizada,
    standardise, standardisiert, altersstandardisiert, standardizzato, 調整, 标化, 标率""")
NOT_STANDARDISED = words("non standardised, non standardized, not standardised, not adjusted")
LIMIT = words("lower, upper, lci, uci, ci, se, error, interval, confidence")
# The columns of a life table that are no death rates.
PROBABILITY = words("""
    qx, nqx, px, npx, ax, nax, lx, nlx, dx, ndx, tx, ex, probability, probabilities, expectancy,
    probabilidad, probabilidade, riesgo de muerte, probabilite, quotient, quotients,
    sterbewahrscheinlichkeit, probabilita, 確率, 概率""")
OBSERVED = words("""
    observed, overall, expected, observada, esperada, observee, brute, absolute, absolutes,
    beobachtet, osservata, attesa, 実測, 观察""")
RELATIVE = words("relative, net, relativa, neta, liquida, nette, relatives, netta, 相対, 相对")
_SCALES = {
    1000: words("""
        thousands, thousand, ths, en miles, miles de, milhares, mil, milliers, tausend, tsd,
        migliaia, 千人"""),
    10_000: words("万人"),
    10**6: words("millions, million, millones, milhoes, millionen, milioni"),
}
# What a number in a file's name may follow without being a year.
NUMBERED = words("""
    table, tab, t, tabla, cuadro, tabela, tableau, tabelle, tavola, sheet, hoja, part, file, fig,
    figure, export, data, query, report, v, icd, cie, cid, cim, c, no, n""")

WITHHELD = words("x, *, **, ~, s, c, : c, +, suppressed, confidential, sup, supp")
MISSING = words("na, n/a, nan, null, ., .., ..., …, :, /, #n/a, n.d., nd, s/d, not applicable")
_MARKS = WITHHELD | MISSING | {"", "-", "–", "—", "－", "・"}

_BIRTH = re.compile("birth|born|dob|naci|nasc|naiss|geb|生年|出生")
_PER = r"\b(?:per|por|pour|pro|je|auf|x|cada)[ _]?|/ ?"
_PER_UNITS = {
    100_000: rf"(?:{_PER}|\b)(?:100[ ,._]?000\b(?![ ,.]\d{{3}})|100 ?(?:k|mil)\b)|10万",
    10_000: rf"(?:{_PER})10[ ,.]?000\b(?![ ,.]\d{{3}})",
    1000: rf"(?:{_PER})(?:1[ ,.]?000\b(?![ ,.]\d{{3}})|mille\b|mil\b|thousand)|‰|千対",
    10**6: rf"(?:{_PER})(?:1[ ,.]?000[ ,.]?000|million|millon|milhao)",
}


def has_meaning(parse: Callable[[str], object], label: str) -> bool:
    """Tell whether `parse` finds a meaning in the label."""
    try:
        return parse(label) is not None
    except ValueError:
        return False


def is_number_or_mark(cells: pd.Series) -> pd.Series:
    """Find the cells that are numbers, or stand where a number could."""
    return cells.str.fullmatch(f"[<≤]? ?{NUMERAL}") | cells.str.casefold().isin(_MARKS)


def is_named_for(key: str, column: str) -> bool:
    """Tell whether a column's name has a word for the key."""
    return mentions(column, KEYS["code" if key == "cause" else key])


def says_only(name: str, said: frozenset[str]) -> bool:
    """Tell whether a name is made of these words alone, as `Number of deaths` may be."""
    parts = set(re.findall(r"[^\W_]+", folded(name))) - {"of", "de", "di", "der", "new"}
    return bool(parts) and all(mentions(part, said) for part in parts)


def names_a_birth(column: str) -> bool:
    """Tell whether a column of dates is of births, however its name is shortened."""
    return bool(_BIRTH.search(folded(column)))


def names_a_rate(text: str) -> bool:
    """Tell whether a text speaks of rates or shares."""
    return mentions(text, _RATE) or "%" in text or rate_unit(text) is not None


def rate_unit(text: str) -> int | None:
    """Find the person-years that a text gives rates for, if it names just one such number."""
    found = [per for per, said in _PER_UNITS.items() if re.search(said, folded(text))]
    return found[0] if len(found) == 1 else None


def other_measures(kind: str) -> frozenset[str]:
    """Give the words for all measures but one."""
    return ANY_MEASURE - MEASURES[kind]


def scale_in(text: str) -> int | None:
    """Find the multiple of people that a text names, as `in 1 000` and `thousands` do."""
    for line in (line for line in text.splitlines() if rate_unit(line) is None):
        if re.search(r"(?<![\d,.])1[ ,.]?000(?![\d,.])|['’(]000|\(miles\)", folded(line)):
            return 1000
        for scale, said in _SCALES.items():
            if mentions(line, said):
                return scale
    return None
