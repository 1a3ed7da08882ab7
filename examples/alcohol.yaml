# Cancer cases of 2020 attributable to alcohol, by IARC's method (Rumgay et al. 2021).
#
#   snakemake --cores 2 --configfile examples/alcohol.yaml --config data_dir=DIR output_dir=DIR
#
# docs/methods/alcohol-cases.md explains the inputs and the results.

data_dir: data
output_dir: results/alcohol
# No cause's burden is modelled, so no deaths, survival or covariates are needed.
causes: []
draws: 1000
seed: 0

alcohol_cases:
  year: 2020
  # Registries' rates stand in for GLOBOCAN's estimates. If you have those, say `table` here and
  # add them as a source with the reader `globocan`.
  cases: registries
  registries: [ci5_xii, ci5_x]

sources:
  # Rates by site, sex and age in 2013-2017.
  ci5_xii:
    reader: ci5
    path: registries/ci5/ci5_xii_summary.csv.gz
  # The squamous share of oesophageal cancer, and the hepatocellular share of liver cancer.
  ci5_x:
    reader: ci5
    path: registries/ci5/CI5-Xd.zip
    download:
      url: https://gco.iarc.fr/media/ci5/data/CI5-Xd.zip
  # WHO's Global Information System on Alcohol and Health, whose codes tell indicator and ages.
  gisah:
    reader: survey_table
    path: risk/exposure/who_gisah_alcohol_long.csv
    percent: true
    check_limits: false # some of WHO's values lie outside their own limits
    columns: {location: iso3, indicator: code, age: code, survey: code}
    labels:
      indicator:
        SA_0000001413: current_drinking
        SA_0000001759: current_drinking
        SA_0000001414: former_drinking
        SA_0000001758: former_drinking
        SA_0000001749: litres_per_adult
        SA_0000001403: ignore
        SA_0000001404: ignore
        SA_0000001405: ignore
        SA_0000001406: ignore
        SA_0000001409: ignore
        SA_0000001747: ignore
        SA_0000001748: ignore
        SA_0000001751: ignore
        SA_0000001757: ignore
      age:
        SA_0000001413: 15+
        SA_0000001759: 15-19
        SA_0000001414: 15+
        SA_0000001758: 15-19
        SA_0000001749: 15+
      sex: {MLE: male, FMLE: female, BTSX: both}
    caveats:
      stand_in: An earlier edition of WHO's estimates for 2010 than the paper's, without its ages.
  population:
    reader: population
    path: demography/wpp_population_1980_2020.csv.gz
  # UNDP's Human Development Index, for the groups of countries.
  development:
    reader: covariates
    path: covariates/covariates_204_1980_2019.csv.gz
    columns: {hdi: hdi}
