"""The words by which headers and labels tell what they hold, in the languages of `words`."""

from oncoburden._sources.words import words

KEYS = {
    "year": words("""
        year, years, yr, period, time, date, ano, anio, periodo, fecha, data, dtobito, annee,
        periode, jahr, zeit, datum, anno, 年, 年次, 年份, 日付, 日期"""),
    "sex": words("sex, gender, sexo, genero, sexe, geschlecht, sesso, 性別, 性别"),
    "age": words("""
        age, ages, agegroup, agegrp, edad, edades, grupedad, idade, faixa etaria, alter,
        altersgruppe, altersgruppen, eta, 年齢, 年龄"""),
    "code": words("""
        icd, cie, cid, cim, code, cause, site, cancer, diagnosis, topography, causa, causabas,
        localizacion, localizacao, categoria, localisation, todesursache, diagnose, lokalisation,
        sede, 部位, 死因, 病种"""),
    "years": words("years since, follow up, followup, fu, interval, duration, years"),
}
GROUP = words("group, grp, grupo, groupe, gruppe, classe")
COUNTRY = words("country, iso, pais, pays, land, paese, 国")
BIRTH = words(
    "birth, born, dob, nacimiento, nascimento, dtnasc, naissance, geburt, nascita, 生年, 出生"
)
UNDERLYING = words(
    "underlying, ucd, basica, causabas, initiale, grundleiden, iniziale, 原死因, 根本"
)
MORPHOLOGY = words(
    "morphology, morph, mor, histology, histo, hist, morfologia, morphologie, 形態, 形态"
)
BEHAVIOUR = words("behaviour, behavior, beh, comportamiento, comportamento, dignitat, 性状")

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
NUMBER = words("""
    n, nr, count, counts, number, numbers, value, values, freq, frequency, cuenta, cantidad, numero,
    valor, frecuencia, quantidade, nombre, effectif, valeur, anzahl, wert, valore, 数, 人数""")
RATE = words("""
    rate, rates, rt, crude, per, percent, percentage, pct, asr, ratio, tasa, tasas, taxa, taxas,
    taux, raten, ziffer, tasso, tassi, 率""")
STANDARDISED = words("""
    standardised, standardized, adjusted, asr, easr, wasr, estandarizada, ajustada, padronizada,
    standardise, standardisiert, altersstandardisiert, standardizzato, 調整, 标化, 标率""")
NOT_STANDARDISED = words("non standardised, non standardized, not standardised, not adjusted")
LIMIT = words("lower, upper, lci, uci, ci, se, error, interval, confidence, qx, lx, ex")
THOUSANDS = words("thousands, thousand, miles, milhares, milliers, tausend, migliaia, 千人")
# What a number in a file's name may follow without being a year.
NUMBERED = words("""
    table, tab, t, tabla, cuadro, tabela, tableau, tabelle, tavola, sheet, hoja, part, file, fig,
    figure, v, icd, cie, cid, cim, c, no, n""")

WITHHELD = words("x, *, **, ~, s, c, : c, +, suppressed, confidential, sup, supp")
MISSING = words("na, n/a, nan, null, ., .., ..., …, :, /, #n/a, n.d., nd, s/d, not applicable")
