# A national study in observed mode: four cancers in England and Scotland, from the open data of
# NHS England and Public Health Scotland. docs/national.md explains it.
#
#   snakemake --cores 2 --configfile examples/national.yaml --config data_dir=DIR output_dir=DIR

mode: observed
data_dir: ../shared/data
output_dir: results/national
causes: [lung, larynx, oesophagus, prostate]
years: [2001, 2017]

locations:
  # The UN has no death rates for the two nations, so the United Kingdom's (M49 826) stand in.
  - {location: England and Scotland, m49: 826}
  - {location: England, parent: England and Scotland}
  - {location: Scotland, parent: England and Scotland}

sources:
  # There is no table of population: it follows from the counts and their rates.
  england_cases: &england
    reader: table
    # Ages under 20 are what the totals of the second file leave over.
    path:
      - registries/england/incidence_2001_2020_site_sex_age.csv.gz
      - registries/england/Inc_data_01to20_bysite_allandbysex.csv.gz
    kind: registry
    ill_defined: present
    location: England
    columns: {year: Year, sex: Gender, age: Age_at_Diagnosis, code: ICD10_code, cases: Count, rate: Rate}
    missing: NA
    rows:
      Type_of_rate: [Age-specific, Non-standardised]
  england_deaths:
    <<: *england
    path:
      - registries/england/mortality_2001_2020_site_sex_age.csv.gz
      - registries/england/Mort_data_01to20_bysite_allandbysex.csv.gz
    columns: {year: Year, sex: Gender, age: Age_at_Diagnosis, code: ICD10_code, deaths: Count, rate: Rate}

  # Scotland publishes no cancers of unknown site, so its deaths are not redistributed as England's are.
  scotland_cases: &scotland
    reader: table
    path: registries/scotland/opendata_inc9721_scotland.csv.gz
    kind: registry
    ill_defined: absent
    location: Scotland
    columns: {year: Year, sex: Sex, code: CancerSiteICD10Code, cases: Incidences*, rate: IncidenceRate*}
    labels:
      code:
        C44, M-8050-8078, M-8083-8084: squamous
        C44, M-8090-8098: basal
  scotland_deaths:
    <<: *scotland
    path: registries/scotland/opendata_mort9217_scotland.csv.gz
    columns: {year: Year, sex: Sex, code: CancerSiteICD10Code, deaths: Deaths*, rate: MortalityRate*}

  # Without these two, the study would have deaths, cases and YLLs only.
  death_rates:
    reader: wpp_death_rates
    path: demography/wpp2024_mx5_1975_2025.csv.gz
  survival:
    reader: seer_survival
    path: survival/seer21_relative_survival.csv
    years: [2000, 2022]
    sites: {lung: lung, larynx: larynx, oesophagus: esophagus, prostate: prostate}
    note: >-
      US survival stands in for British, so prevalence and YLDs only illustrate the method.
      Model-transcribed from a public copy of SEER's figures; the years 2000-2022 are inferred.

results:
  standard_population: european
  age_ranges: [20+, 90+]
