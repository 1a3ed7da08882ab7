"""Common words of tables in English, Spanish, Portuguese, French, German, Italian, Japanese and
Chinese. All are written as `folded` leaves them."""

import re
import unicodedata
from functools import cache


def words(text: str) -> frozenset[str]:
    """The set of the words and phrases between the commas of `text`."""
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


TOTAL = words("""
    total, totals, all, sum, t, _t, tot, overall, grand total, totales, todos, todas, todo, totais,
    total general, total geral, tous, toutes, ensemble, insgesamt, gesamt, zusammen, alle, summe,
    totale, tutti, tutte, 総数, 合計, 計, 総計, 全体, 合计, 总计, 总数, 全部, 小计, 總計""")
UNKNOWN = words("""
    unknown, unk, unspecified, not stated, not specified, not known, not reported, ns, missing,
    sin especificar, no especificado, no especificada, desconocido, desconocida, ignorado, ignorada,
    ign, ignorados, no consta, se ignora, indeterminado, sin dato, sin datos, nao informado,
    nao informada, inconnu, inconnue, non precise, indetermine, unbekannt, ohne angabe, ignoto,
    ignota, sconosciuto, sconosciuta, non indicato, non indicata, 不詳, 不明, 不详, 未知""")
MALE = words("""
    male, males, men, man, mle, boys, hombre, hombres, varon, varones, masculino, masculina, masc,
    homem, homens, homme, hommes, masculin, mannlich, maennlich, manner, maenner, mann, maschi,
    maschio, maschile, uomini, uomo, 男, 男性, 男子""")
FEMALE = words("""
    female, females, women, woman, fmle, girls, mujer, mujeres, femenino, femenina, fem, mulher,
    mulheres, feminino, feminina, femme, femmes, feminin, weiblich, frauen, frau, femmine, femmina,
    femminile, donne, donna, 女, 女性, 女子""")
BOTH_SEXES = TOTAL | words("""
    both, both sexes, all sexes, persons, all persons, people, male and female, males and females,
    men and women, btsx, ambos, ambos sexos, ambos os sexos, deux sexes, les deux sexes,
    tous sexes, beide geschlechter, entrambi i sessi, maschi e femmine, 男女計, 男女, 男女合计""")
ALL_CAUSES = words("""
    all causes, all causes of death, all deaths, todas las causas, todas as causas, toutes causes,
    toutes causes de deces, alle todesursachen, tutte le cause, 全死因, 全部死因""")
EXCEPT = words("""
    but not, but, except, excluding, excludes, excl, exc, without, less, minus, excepto, salvo, sin,
    menos, excluido, excluye, exceto, sem, sauf, hors, sans, ohne, ausser,
    escluso, esclusi, esclusa, eccetto, senza, を除く, 除く, 除外, 不含, 不包括, 除""")
REST = words("""
    rest, remainder, remaining, residual, resto, restantes, demas, demais, reste, ubrige, ubrigen,
    restanti, 残り, 其余""")
PLACE = words("""
    region, regions, province, provinces, prov, provres, state, county, district, municipality,
    area, geo, geography, location, place, territory, residence, oblast, provincia, provincias,
    departamento, depto, entidad, municipio, comuna, comunidad, ccaa, jurisdiccion, estado,
    residencia, uf, regiao, distrito, concelho, departement, commune, canton, bundesland, kreis,
    kanton, bezirk, gemeinde, regione, comune, territorio,
    都道府県, 地域, 市区町村, 省, 省份, 地区""")

_ACCENTS = re.compile("[\u0300-\u036f]")


@cache
def plain(label: str) -> str:
    """A label without its differences of case, spacing and dashes."""
    text = re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", label))
    return " ".join(text.casefold().replace("’", "'").split())


@cache
def folded(label: str) -> str:
    """A `plain` label without the accents of Latin letters."""
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", plain(label)))
    return unicodedata.normalize("NFC", bare)


def mentions(label: str, vocabulary: frozenset[str]) -> bool:
    """Whether a label has one of the words. Those of Japanese and Chinese need no spaces."""
    apart = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    spaced = f" {' '.join(re.findall(r'[a-z]+', apart))} "
    return any(f" {word} " in spaced if word.isascii() else word in apart for word in vocabulary)


def is_total(label: str) -> bool:
    """Whether a label such as `Total`, `All races` or `Total del país` stands for all others."""
    text = folded(label)
    first = re.search(r"[^\W\d_]+", text)
    has_other = mentions(label, frozenset({"other", "others", "santos"}) | REST)
    is_led = first is not None and len(first[0]) > 2 and first[0] in TOTAL and not has_other
    return is_led or text in TOTAL or text in ("全国", "national", "nacional")
