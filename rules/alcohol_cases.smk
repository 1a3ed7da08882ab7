# Cancer cases attributable to alcohol, by IARC's method. It needs no model unless it takes its cases
# from one.

from oncoburden._reference.causes import ALL_CANCERS

ALCOHOL_CASES = STUDY.alcohol_cases
CASE_YEAR = ALCOHOL_CASES.year_within(STUDY.years)
CASE_TABLES = source_settings("site_cases")
HDI_SOURCES = {
    name: {**source, "columns": {"hdi": source["columns"]["hdi"]}}
    for name, source in source_settings("covariates").items()
    if "hdi" in source["columns"]
}


def incidence_of_sites(wildcards):
    """The draws of only the causes that the method needs."""
    from oncoburden._risk.alcohol_cases.sites import sites

    wanted = {ALL_CANCERS, *(site.cause for site in sites().values())}
    return files_of(draws_of("incidence"), [c for c in reported_causes() if c in wanted])


rule read_registry_sites:
    input:
        files=lambda wildcards: source_files(wildcards.source),
        locations=rules.locations.output[0],
    output:
        WORK / "alcohol_cases" / "registries" / "{source}.nc",
    resources:
        **light(seconds=14, memory=760),
    params:
        data_dir=str(DATA),
        settings=lambda wildcards: source_settings("counts")[wildcards.source],
    message:
        "Reading the sites and histologies of {wildcards.source}"
    script:
        "../scripts/steps/read_registry_sites.py"


rule alcohol_population:
    input:
        files=source_files(*STUDY.sources_of("population")),
        locations=rules.locations.output[0],
    output:
        population=WORK / "alcohol_cases" / "population.nc",
        account=account_of("alcohol_population"),
    resources:
        **light(seconds=2, memory=400),
    params:
        data_dir=str(DATA),
        years=sorted({CASE_YEAR - ALCOHOL_CASES.latency, CASE_YEAR}),
        sources=ranked_sources("population"),
    message:
        "Reading the population in the years of drinking and of diagnosis"
    script:
        "../scripts/steps/alcohol_population.py"


rule alcohol_site_cases:
    input:
        files=source_files(*CASE_TABLES),
        incidence=incidence_of_sites if ALCOHOL_CASES.cases == "incidence" else [],
        registries=expand(rules.read_registry_sites.output, source=ALCOHOL_CASES.registries),
        population=rules.alcohol_population.output.population,
        locations=rules.locations.output[0],
    output:
        cases=WORK / "alcohol_cases" / "cases.nc",
        account=account_of("alcohol_site_cases"),
    resources:
        **needs(seconds=2, memory=400),
    params:
        data_dir=str(DATA),
        origin=ALCOHOL_CASES.cases,
        tables=CASE_TABLES,
        year=CASE_YEAR,
    message:
        "Gathering the cases of the cancers that alcohol causes"
    script:
        "../scripts/steps/alcohol_site_cases.py"


rule alcohol_cases:
    input:
        files=source_files(*HDI_SOURCES),
        cases=rules.alcohol_site_cases.output.cases,
        points=rules.read_surveys.output.points,
        population=rules.alcohol_population.output.population,
        locations=rules.locations.output[0],
    output:
        results=RESULTS / "alcohol_cases.parquet",
        sensitivity=RESULTS / "alcohol_cases_sensitivity.parquet",
        published=RESULTS / "alcohol_cases.csv",
        account=account_of("alcohol_cases"),
    resources:
        **needs(seconds=1 + 1.7e-4 * LOCATIONS * STUDY.draws, memory=1540, disk=0.12 * LOCATIONS),
    params:
        data_dir=str(DATA),
        settings=plain(ALCOHOL_CASES),
        surveys=source_settings("surveys"),
        hdi=list(HDI_SOURCES.values()),
        year=CASE_YEAR,
        draws=STUDY.draws,
        seed=STUDY.seed,
    message:
        "Attributing cases to alcohol"
    script:
        "../scripts/steps/alcohol_cases.py"
