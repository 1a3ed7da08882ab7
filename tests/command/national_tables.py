"""One set of invented counts, written as national offices lay theirs out.

Each layout writes into the working folder, and returns the arguments of `oncoburden add`.
"""

import json
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import openpyxl

YEARS, SEXES, AGES = (2018, 2019), ("male", "female"), tuple(range(0, 90, 5))
SITES = ("C16", "C34", "C53", "C61")
_CURVE = (0, 0, 0, 1, 1, 2, 3, 7, 13, 29, 61, 127, 251, 397, 523, 601, 557, 449)
_WEIGHTS = {"male": (2, 5, 0, 3), "female": (1, 3, 1, 0)}


def count(year=None, sex=None, age=None, site=None):
    """The cases or deaths, summed over whatever is None."""
    return sum(
        _CURVE[a // 5] * (weight := _WEIGHTS[s][SITES.index(c)])
        + (y - 2018) * bool(weight) * (a // 20)
        for y, s, a, c in product(*map(_each, (year, sex, age, site), (YEARS, SEXES, AGES, SITES)))
    )


def people(year, sex=None, age=None):
    return sum(
        900_000 - 8_100 * a + 1_500 * (year - 2018) + 20_500 * (s == "female")
        for s, a in product(_each(sex, SEXES), _each(age, AGES))
    )


def death_rate(sex, age):
    return round((0.0002 if sex == "male" else 0.0001) * 1.085**age, 5)


def survival(site, years):
    return {"lung": 40.5, "stomach": 50.5}[site] - 4 * years


def _each(value, values):
    return values if value is None else [value]


def ages(closed="{}-{}", last="{}+", width=4):
    """By first age, its label."""
    return {a: (last if a == AGES[-1] else closed).format(a, a + width) for a in AGES}


def sexes(male, female, both=None):
    return ({None: both} if both else {}) | {"male": male, "female": female}


def sites(*names):
    return dict(zip(SITES, names, strict=True))


def grouped(number, mark):
    return f"{number:,}".replace(",", mark)


def write(name, rows, delimiter=",", encoding="utf-8", quoted=False):
    def cell(value):
        is_quoted = delimiter in str(value) or (quoted and isinstance(value, str) and value != "-")
        return '"{}"'.format(value.replace('"', '""')) if is_quoted else str(value)

    text = "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)
    Path(name).write_text(text, encoding=encoding)
    return name


def workbook(name, sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(str(title))
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(name)
    return name


def long_rows(years=YEARS, sex=None, age=None, site=None):
    """Rows of year, sex, age, site and count, under the labels given."""
    labels = (sex or sexes(*SEXES), age or ages(), site or sites(*SITES))
    return [
        [y, labels[0][s], labels[1][a], labels[2][c], count(y, s, a, c)]
        for y, s, a, c in product(years, *labels)
    ]


def one_by_one(year=2019):
    """A sex, an age in years and a site for each person counted."""
    return [
        (s, a + n % 5, c)
        for s, a, c in product(SEXES, AGES, SITES)
        for n in range(count(year, s, a, c))
    ]


@dataclass
class Invented:
    write: object
    kind: str
    years: tuple


LAYOUTS = {}


def layout(kind, years=YEARS):
    def register(function):
        LAYOUTS[function.__name__] = Invented(function, kind, years)
        return function

    return register


# Latin America


@layout("deaths", [2019])
def tabnet_file_per_sex():
    groups = ages("{} a {} anos", "{} anos e mais")
    names = sites(
        "C16   Neopl malig do estomago",
        "C34   Neopl malig dos bronquios e dos pulmoes",
        "C53   Neopl malig do colo do utero",
        "C61   Neopl malig da prostata",
    ) | {None: "Total"}
    return [
        write(
            f"A18{n}512189_28_143_208.csv",
            [
                [" Mortalidade - Brasil"],
                ["Óbitos p/Residênc por Categoria CID-10 e Faixa Etária det"],
                [f"Sexo: {label}"],
                ["Período:2019"],
                ["Categoria CID-10", *groups.values(), "Idade ignorada", "Total"],
                *(
                    [name, *(count(2019, s, a, c) or "-" for a in AGES), "-", total]
                    for c, name in names.items()
                    if (total := count(2019, s, None, c))
                ),
                [" Fonte: MS/SVS/CGIAE - Sistema de Informações sobre Mortalidade - SIM"],
            ],
            ";",
            "cp1252",
        )
        for n, (s, label) in enumerate(sexes("Masc", "Fem").items())
    ]


@layout("deaths", [2019])
def datasus_records():
    """An age is a unit, 4 for years, and two digits."""
    header = ["CONTADOR", "TIPOBITO", "DTOBITO", "DTNASC", "IDADE", "SEXO", "RACACOR"]
    rows = [
        [
            *(n, 2, f"{n % 28 + 1:02}032019", f"0101{2019 - a}", 400 + a, SEXES.index(s) + 1),
            *(n % 5 + 1, 355030 + n % 7, f"*{c}9", f"{c}9" if c != "C61" else c),
        ]
        for n, (s, a, c) in enumerate(one_by_one())
    ]
    return [write("DO19OPEN.csv", [[*header, "CODMUNRES", "LINHAA", "CAUSABAS"], *rows], ";")]


@layout("deaths", [2019])
def inegi_records():
    """An age is a unit, 4 for years, and three digits."""
    header = ["ent_resid", "causa_def", "sexo", "edad", "dia_ocurr", "anio_ocur", "anio_nacim"]
    rows = [
        [n % 32 + 1, f"{c}X", SEXES.index(s) + 1, 4000 + a, n % 28 + 1, 2019, 2019 - a]
        for n, (s, a, c) in enumerate(one_by_one())
    ]
    return [write("defunciones.csv", [header, *rows])]


@layout("deaths", [2019])
def provinces_with_a_few_flagged_rows():
    rows = [
        [province, SEXES.index(s) + 1, c, flag, f"{a // 5 + 1:02}_{ages('{} a {}')[a]}", part]
        for s, a, c in product(SEXES, AGES, SITES)
        for late in [int((s, a, c) == ("female", 40, "C53"))]
        for n in [count(2019, s, a, c) - late]
        for province, flag, part in ((2, "", n // 3), (6, "", n - n // 3), (6, "T", late))
        if part
    ]
    header = ["PROVRES", "SEXO", "CAUSA", "MAT", "GRUPEDAD", "CUENTA"]
    return [write("defweb19.csv", [header, *rows])]


@layout("deaths")
def regions_with_the_nation_and_unknown_residence():
    rows = [
        [region, *row[:-1], part]
        for row in long_rows(sex=sexes("Hombres", "Mujeres"))
        for n in row[-1:]
        for region, part in (
            ("Total nacional", n),
            ("Norte", n // 2),
            ("Sur", n - n // 2 - n // 20),
            ("Sin especificar", n // 20),
        )
    ]
    return [write("t.csv", [["Región", "Año", "Sexo", "Edad", "CIE-10", "Defunciones"], *rows])]


# Europe


@layout("deaths")
def ine_spain():
    """Its list of causes has numbers of its own, and no ICD codes."""
    names = sites(
        "011 Tumor maligno del estómago",
        "018 Tumor maligno de la tráquea, de los bronquios y del pulmón",
        "024 Tumor maligno del cuello del útero",
        "028 Tumor maligno de la próstata",
    )
    groups = {None: "Todas las edades"} | ages("De {} a {} años", "{} y más años")
    rows = [
        [c, s, a, y, grouped(n, ".")]
        for y, s, a, c, n in long_rows(YEARS, sexes("Hombres", "Mujeres", "Total"), groups, names)
    ]
    header = ["Causa de muerte", "Sexo", "Edad", "Periodo", "Total"]
    return [write("7947.csv", [header, *rows], ";", "utf-8-sig")]


@layout("deaths")
def istat():
    names = sites(
        "di cui tumori maligni dello stomaco",
        "di cui tumori maligni della trachea, dei bronchi e dei polmoni",
        "di cui tumori maligni della cervice uterina",
        "di cui tumori maligni della prostata",
    )
    groups = ages("{}-{} anni", "{} anni e più") | {None: "totale"}
    rows = [
        ["IT", "Italia", "morti", s, a, c, y, y, grouped(n, "."), ""]
        for y, s, a, c, n in long_rows(YEARS, sexes("maschi", "femmine", "totale"), groups, names)
    ]
    header = ["ITTER107", "Territorio", "Tipo dato", "Sesso", "Classe di età"]
    header += ["Causa iniziale di morte", "TIME", "Seleziona periodo", "Value", "Flags"]
    return [write("DCIS_CMORTE1_EV.csv", [header, *rows], "|")]


@layout("deaths")
def destatis_genesis():
    groups = ages("{} bis unter {} Jahre", "{} Jahre und mehr", 5)
    names = sites(
        "Bösartige Neubildung des Magens",
        "Bösartige Neubildung der Bronchien und der Lunge",
        "Bösartige Neubildung der Cervix uteri",
        "Bösartige Neubildung der Prostata",
    )
    rows = [
        ["GENESIS-Tabelle: 23211-0004"],
        ["Gestorbene: Deutschland, Jahre, Todesursachen, Geschlecht, Altersgruppen", *[""] * 37],
        ["", "", *["männlich"] * 18, *["weiblich"] * 18],
        ["", "", *groups.values(), *groups.values()],
        *(
            [y, name, *(count(y, s, a, c) or "-" for s in SEXES for a in AGES)]
            for y in YEARS
            for c, name in names.items()
        ),
        ["__________"],
        ["© Statistisches Bundesamt (Destatis), 2021"],
    ]
    return [write("23211-0004.csv", rows, ";", "cp1252")]


@layout("deaths")
def destatis_flat_file():
    groups = ages("{} bis unter {} Jahre", "{} Jahre und mehr", 5)
    header = ["Statistik_Code", "Statistik_Label", "Zeit_Code", "Zeit"]
    header += [f"{n}_{part}" for n in (1, 2, 3) for part in ("Merkmal_Label", "Auspraegung_Label")]
    rows = [
        [
            *(23211, "Todesursachenstatistik", "JAHR", y, "Geschlecht", s, "Altersgruppen", a),
            *("Todesursachen", c, n or "-"),
        ]
        for y, s, a, c, n in long_rows(YEARS, sexes("männlich", "weiblich"), groups)
    ]
    return [write("flat.csv", [[*header, "BEV002__Gestorbene__Anzahl"], *rows], ";")]


@layout("cases")
def zfkd_with_sparse_labels():
    names = sites("Magen (C16)", "Lunge (C33-C34)", "Gebärmutterhals (C53)", "Prostata (C61)")
    groups = ages("{} - {}", "{} und älter")
    rows = [
        ["Inzidenz, Fallzahlen in Deutschland"],
        ["", "", "", *YEARS],
        *(
            [name * (s == "male" and not a), label * (not a), groups[a]]
            + [grouped(count(y, s, a, c), ".") for y in YEARS]
            for c, name in names.items()
            for s, label in sexes("männlich", "weiblich").items()
            for a in AGES
        ),
    ]
    return [write("Krebsdaten.csv", rows, ";", "cp1252")]


@layout("cases")
def zfkd_with_two_header_rows():
    names = sites("Magen (C16)", "Lunge (C33-C34)", "Gebärmutterhals (C53)", "Prostata (C61)")
    rows = [
        ["", "", 2018, "", 2019, ""],
        ["Diagnose", "Altersgruppe", *["männlich", "weiblich"] * 2],
        *(
            [name * (not a), ages()[a], *(count(y, s, a, c) for y in YEARS for s in SEXES)]
            for c, name in names.items()
            for a in AGES
        ),
    ]
    return [workbook("Krebsdaten.xlsx", {"Tabelle1": rows})]


@layout("deaths", [2019])
def cepidc():
    names = sites(
        "Tumeur maligne de l'estomac",
        "Tumeur maligne de la trachée, des bronches et du poumon",
        "Tumeur maligne du col de l'utérus",
        "Tumeur maligne de la prostate",
    )
    rows = [
        ["Effectifs de décès, France métropolitaine, 2019"],
        ["Code CIM", "Libellé", "Sexe", "Total", *ages().values()],
        *(
            [c * (s == "male"), name * (s == "male"), label]
            + [grouped(count(2019, s, a, c), " ") for a in (None, *AGES)]
            for c, name in names.items()
            for s, label in {"male": "M", "female": "F", None: "T"}.items()
        ),
    ]
    return [write("export.csv", rows, ";", "cp1252")]


def _eurostat_rows():
    groups = {None: "TOTAL"} | ages("Y{}-{}", "Y_GE{}") | {0: "Y_LT5"}
    return long_rows(YEARS, sexes("M", "F", "T"), groups, sites("C16", "C33_C34", "C53", "C61"))


@layout("deaths")
def eurostat_sdmx():
    header = ["DATAFLOW", "LAST UPDATE", "freq", "unit", "sex", "age", "icd10", "resid", "geo"]
    rows = [
        [
            *("ESTAT:HLTH_CD_ARO(1.0)", "21/03/24 23:00:00", "A", "NR", s, a, c, "TOT_RESID", geo),
            *(y, n * times, "p" * (y == 2019)),
        ]
        for y, s, a, c, n in _eurostat_rows()
        for geo, times in (("AT", 1), ("BE", 2), ("EU27_2020", 9))
    ]
    return [write("hlth_cd_aro.csv", [[*header, "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"], *rows])]


@layout("deaths")
def eurostat_tsv():
    counts = {tuple(row[:-1]): row[-1] for row in _eurostat_rows()}
    lines = ["freq,unit,sex,age,icd10,geo\\TIME_PERIOD\t2018 \t2019 "] + [
        f"A,NR,{s},{a},{c},{geo}\t{n * times} \t{counts[2019, s, a, c] * times} p"
        for (y, s, a, c), n in counts.items()
        for geo, times in (("AT", 1), ("BE", 2))
        if y == 2018
    ]
    Path("estat.tsv").write_text("\n".join(lines) + "\n")
    return ["estat.tsv"]


@layout("deaths")
def pxweb_csv():
    rows = [
        ["Deaths by cause of death, sex, age and year"],
        [],
        ["cause of death", "sex", "age", *(f"Deaths {y}" for y in YEARS)],
        *(
            [f"{c} Malignant neoplasm", label, age, *(count(y, s, a, c) for y in YEARS)]
            for c in SITES
            for s, label in sexes("men", "women").items()
            for a, age in ages("{}-{} years", "{}+ years").items()
        ),
    ]
    return [write("HS0301A1_20240312-101500.csv", rows, quoted=True)]


@layout("cases")
def pxweb_json_stat():
    categories = {
        "Site": [f"Site ({c})" for c in SITES],
        "Sex": ["Men", "Women"],
        "Age group": list(ages().values()),
        "Year": list(map(str, YEARS)),
    }
    cube = {
        "version": "2.0",
        "class": "dataset",
        "id": list(categories),
        "size": list(map(len, categories.values())),
        "dimension": {name: {"category": {"index": own}} for name, own in categories.items()},
        "value": [count(y, s, a, c) for c, s, a, y in product(SITES, SEXES, AGES, YEARS)],
    }
    Path("PK10.json").write_text(json.dumps(cube))
    return ["PK10.json"]


# Asia


@layout("deaths", [2019])
def e_stat():
    names = sites(
        "02103 胃の悪性新生物＜腫瘍＞",
        "02110 気管，気管支及び肺の悪性新生物＜腫瘍＞",
        "子宮頸部の悪性新生物＜腫瘍＞",
        "02115 前立腺の悪性新生物＜腫瘍＞",
    )
    groups = {None: "総数"} | ages("{}～{}歳", "{}歳以上")
    rows = [
        ["死亡数", c, s, a, f"{y}年", "人", grouped(n, ",") if n else "-", ""]
        for y, s, a, c, n in long_rows([2019], sexes("男", "女", "総数"), groups, names)
    ]
    header = ["表章項目", "死因簡単分類", "性別", "年齢(5歳階級)", "時間軸(年次)", "unit", "value"]
    return [write("FEH_00450011.csv", [[*header, "annotation"], *rows], ",", "cp932")]


@layout("cases", [2019])
def chinese_registry():
    names = sites("胃", "气管,支气管,肺", "子宫颈", "前列腺")
    groups = ages("{}~", "{}+")
    rows = [
        ["2019年肿瘤登记地区发病数"],
        ["部位", "ICD-10", "性别", "合计", *groups.values(), "粗率(1/10万)"],
        *(
            [
                name,
                c,
                label,
                *(count(2019, s, a, c) for a in (None, *AGES)),
                round(100000.0 * count(2019, s, None, c) / people(2019, s), 2),
            ]
            for c, name in names.items()
            for s, label in sexes("男性", "女性", "合计").items()
        ),
    ]
    return [write("发病.csv", rows, ",", "gb18030")]


@layout("deaths")
def kosis_years_over_sexes():
    labels = sexes("Male", "Female", "Total")
    rows = [
        ["By cause of death", "By age", *(y for y in YEARS for _ in labels)],
        ["By cause of death", "By age", *[*labels.values()] * 2],
        *(
            [f"Malignant neoplasm ({c})", age, *(count(y, s, a, c) for y in YEARS for s in labels)]
            for c in SITES
            for a, age in ({None: "Total"} | ages("{}-{} Years old", "{} Years old & over")).items()
        ),
    ]
    return [write("101_DT_1B34E01.csv", rows)]


# Elsewhere


@layout("cases")
def statistics_canada():
    groups = {None: "Total, all ages"} | ages("{} to {} years", "{} years and over")
    names = sites(
        "Stomach [C16.0-C16.9]",
        "Lung and bronchus [C34.0-C34.9]",
        "Cervix uteri [C53.0-C53.9]",
        "Prostate [C61.9]",
    )
    header = ["REF_DATE", "GEO", "DGUID", "Age Group", "Sex", "Primary types of cancer (ICD-O-3)"]
    header += ["Characteristics", "UOM", "UOM_ID", "SCALAR_ID", "VECTOR", "COORDINATE", "VALUE"]
    rows = [
        [
            *(y, geo, f"2016A{g}", a, s, c, what, unit, 223 + w, 0, f"v{at}{g}{w}"),
            *(f"{g}.{w}.{at}", value, "", w),
        ]
        for at, (y, s, a, c, n) in enumerate(
            long_rows(YEARS, sexes("Males", "Females", "Both sexes"), groups, names)
        )
        for g, (geo, own) in enumerate((("Austria", n), ("Tyrol", n // 3)))
        for w, (what, unit, value) in enumerate(
            (
                ("Number of new cancer cases", "Number", own),
                ("Cancer incidence rate", "Rate per 100,000 population", round(own / 7, 1)),
            )
        )
    ]
    return [write("13100111.csv", [[*header, "STATUS", "DECIMALS"], *rows], encoding="utf-8-sig")]


@layout("cases", [2019])
def canreg5_records():
    """The topography has no C, and the rows of behaviour 2 are no invasive cancers."""
    header = ["REGNO", "SEX", "BIRTHD", "AGE", "INCID", "TOP", "MOR", "BEH", "BAS", "I10"]
    tumours = [(*one, 3) for one in one_by_one()] + [("female", 30, "C53", 2)] * 40
    rows = [
        [
            *(20190000 + n, SEXES.index(s) + 1, f"{2019 - a}0101", a, f"201906{n % 28 + 1:02}"),
            *(f"{c[1:]}9", 8140, behaviour, n % 8, f"{c}9" if behaviour == 3 else "D069"),
        ]
        for n, (s, a, c, behaviour) in enumerate(tumours)
    ]
    return [write("export.tsv", [header, *rows], "\t")]


def _by_age(year):
    header = ["ICD-10", "Sex", *ages().values()]
    return [header, *([c, s, *(count(year, s, a, c) for a in AGES)] for c in SITES for s in SEXES)]


@layout("cases")
def sheet_per_year():
    notes = [["Notes"], ["Counts are provisional."]]
    return [workbook("cancer.xlsx", {"Notes": notes} | {y: _by_age(y) for y in YEARS})]


@layout("deaths")
def file_per_year():
    return [write(f"deaths_{y}.csv", _by_age(y)) for y in YEARS]


@layout("deaths")
def file_per_year_named_in_its_title():
    return [
        write(f"table{n}.csv", [[f"Deaths registered in {y}"], *_by_age(y)])
        for n, y in enumerate(YEARS, start=11)
    ]


@layout("cases", [2019])
def sheet_per_sex():
    def sheet(s):
        rows = ([c, *(count(2019, s, a, c) for a in AGES)] for c in SITES)
        return [["New cases, 2019"], ["Site", *ages().values()], *rows]

    labels = sexes("Males", "Females", "Persons")
    return [workbook("cancer.xlsx", {label: sheet(s) for s, label in labels.items()})]


@layout("deaths", [2019])
def three_header_rows():
    rows = [
        ["Site", "Age", 2019, "", "", ""],
        ["", "", "Male", "", "Female", ""],
        ["", "", "Number", "Rate", "Number", "Rate"],
    ]
    for c, a in product(SITES, AGES):
        own = [(n := count(2019, s, a, c), round(1e5 * n / people(2019, s, a), 4)) for s in SEXES]
        rows.append([c, ages()[a], *own[0], *own[1]])
    return [write("t.csv", rows)]


@layout("deaths")
def sexes_as_columns():
    rows = [
        [y, c, ages()[a], *(count(y, s, a, c) for s in (*SEXES, None))]
        for y, c, a in product(YEARS, SITES, AGES)
    ]
    return [write("t.csv", [["Année", "Cause", "Âge", "Hommes", "Femmes", "Ensemble"], *rows], ";")]


@layout("cases")
def sites_as_columns():
    rows = [
        [y, s, ages()[a], *(count(y, s, a, c) for c in SITES)]
        for y, s, a in product(YEARS, SEXES, AGES)
    ]
    return [
        write("t.csv", [["year", "sex", "age", "Stomach", "Lung", "Cervix", "Prostate"], *rows])
    ]


@layout("deaths")
def cases_beside_deaths_and_rates():
    rows = [[*row[:-1], 3 * row[-1], row[-1], round(row[-1] / 7.3, 2)] for row in long_rows()]
    header = ["year", "sex", "age", "icd", "cases", "deaths", "ASR"]
    return [write("t.csv", [header, *rows])]


@layout("deaths")
def sexes_0_and_1_that_the_sites_show():
    return [write("t.csv", [["yr", "sex", "agegrp", "icd", "n"], *long_rows(sex=sexes("0", "1"))])]


@layout("deaths")
def headers_in_an_unknown_language():
    return [
        write("t.csv", [["rok", "pohlavi", "vek", "dg", "pocet"], *long_rows(sex=sexes("M", "F"))])
    ]


@layout("deaths")
def labels_that_yaml_would_misread():
    header = ["year: #1", "NO", 'age "group"', "010", "[n], {all}"]
    return [write("a b: c.csv", [header, *long_rows()], quoted=True)]


@layout("deaths")
def age_groups_by_number():
    groups = {a: a // 5 + 1 for a in AGES}
    return [write("t.csv", [["year", "sex", "age_group", "site", "n"], *long_rows(age=groups)])]


@layout("deaths")
def icd9():
    names = sites("151", "162", "180", "185")
    return [write("t.csv", [["year", "sex", "age", "ICD-9", "deaths"], *long_rows(site=names)])]


@layout("cases")
def urban_and_rural_with_their_total():
    rows = [
        [*row[:-1], area, part]
        for row in long_rows()
        for area, part in (
            ("城市", row[-1] // 3),
            ("农村", row[-1] - row[-1] // 3),
            ("全国", row[-1]),
        )
    ]
    return [write("t.csv", [["年份", "性别", "年龄组", "ICD", "城乡", "发病数"], *rows])]


# Populations, death rates and survival


@layout("population")
def population_in_thousands():
    rows = [
        [label, age, *(f"{people(y, s, a) / 1000:.1f}".replace(".", ",") for y in YEARS)]
        for s, label in sexes("männlich", "weiblich", "Insgesamt").items()
        for a, age in ages("{} bis unter {}", "{} und mehr", 5).items()
    ]
    return [write("t.csv", [["Bevölkerung in 1 000"], ["Geschlecht", "Alter", *YEARS], *rows], ";")]


@layout("population")
def population_whose_unit_is_a_column():
    rows = [
        [y, s, ages()[a], "Persons", "thousands", people(y, s, a) / 1000]
        for y, s, a in product(YEARS, SEXES, AGES)
    ]
    return [write("t.csv", [["REF_DATE", "Sex", "Age", "UOM", "SCALAR_FACTOR", "VALUE"], *rows])]


@layout("population")
def population_by_single_years():
    def single(y, s, a):
        return people(y, s, min(a // 5 * 5, 85)) // (1 if a == 85 else 5)

    rows = [
        [y, "85 y más" if a == 85 else f"{a} año" + "s" * (a != 1)]
        + [grouped(single(y, s, a), ".") for s in (None, *SEXES)]
        for y in YEARS
        for a in range(86)
    ]
    header = ["Año", "Edad", "Ambos sexos", "Hombres", "Mujeres"]
    return [write("t.csv", [header, *rows], ";", "cp1252")]


@layout("population")
def population_with_single_years_as_columns():
    rows = [
        [
            y,
            SEXES.index(s) + 1,
            people(y, s),
            *(people(y, s, a // 5 * 5) // 5 for a in range(85)),
            people(y, s, 85),
        ]
        for y, s in product(YEARS, SEXES)
    ]
    return [write("t.csv", [["year", "sex", "All ages", *range(85), "85+"], *rows])]


@layout("population", [2019])
def population_of_sexes_over_ages():
    rows = [
        ["年齢階級", "2019年", "", ""],
        ["", "男女計", "男", "女"],
        *(
            [age, *(people(2019, s, a) for s in (None, *SEXES))]
            for a, age in ({None: "総数"} | ages("{}～{}歳", "{}歳以上")).items()
        ),
    ]
    return [write("jinko.csv", rows, ",", "cp932")]


@layout("population")
def population_of_regions():
    rows = [
        [region, y, s, a, part]
        for y, s, a in product(YEARS, SEXES, AGES)
        for n in [people(y, s, a)]
        for region, part in (("Nord", n // 4), ("Sud", n - n // 4))
    ]
    return [write("t.csv", [["Regione", "Anno", "Sesso", "Età", "Popolazione"], *rows])]


@layout("death_rates")
def life_table():
    rows = [
        [
            *(y, s, ages()[a], (m := death_rate(s, a)), round(5 * m / (1 + 2.5 * m), 5), 2.5),
            *(100000 - 900 * a, 4500, 480000 - 4000 * a, round(82.5 - 0.9 * a, 2)),
        ]
        for y, s, a in product(YEARS, SEXES, AGES)
    ]
    header = ["Year", "Sex", "Age", "mx", "qx", "ax", "lx", "dx", "Lx", "ex"]
    return [write("t.csv", [header, *rows])]


@layout("death_rates")
def death_rates_per_thousand():
    rows = [
        [y, ages()[a], *(f"{1000 * death_rate(s, a):.2f}".replace(".", ",") for s in SEXES)]
        for y, a in product(YEARS, AGES)
    ]
    title = ["Tasas de mortalidad por mil habitantes"]
    return [write("t.csv", [title, ["Año", "Edad", "Hombres", "Mujeres"], *rows], ";")]


@layout("survival")
def survival_in_percent():
    rows = [
        [site.title(), "Persons", "15-99", "2014-2018", n, 900, own := survival(site, n), own - 2.1]
        for site in ("lung", "stomach")
        for n in (1, 3, 5)
    ]
    header = ["Cancer site", "Sex", "Age", "Period", "Years since diagnosis", "Patients"]
    return [write("t.csv", [[*header, "Net survival (%)", "Lower CI"], *rows])]


@layout("survival")
def survival_with_years_as_columns():
    rows = [
        [name, "Ambos sexos", "15+", "2014-2018", *(survival(site, n) for n in (1, 3, 5))]
        for site, name in {"lung": "Pulmón", "stomach": "Estómago"}.items()
    ]
    header = ["Localización", "Sexo", "Edad", "Periodo", "1 año", "3 años", "5 años"]
    return [write("t.csv", [header, *rows])]
