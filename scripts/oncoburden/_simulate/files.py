"""The names of the simulated files. Light to import, because Snakemake reads it for every job."""

from oncoburden._core.simulated import SIMULATED_NOTE

LOCATIONS = "locations.csv"
POPULATION = "population.csv.gz"
DEATH_RATES = "death_rates.csv.gz"
COVARIATES = "covariates.csv"
WHO_DEATHS = "who_deaths.zip"
WHO_COUNTRIES = "who_country_codes.zip"
REGISTRIES = "ci5_summary.csv.gz"
SURVIVAL = "survival.csv"
OTHER_SURVIVAL = "survival_other_cancers.csv"
PROCEDURES = "procedures.csv"
TRUTH = "truth.parquet"

ALL = (
    LOCATIONS,
    POPULATION,
    DEATH_RATES,
    COVARIATES,
    WHO_DEATHS,
    WHO_COUNTRIES,
    REGISTRIES,
    SURVIVAL,
    OTHER_SURVIVAL,
    PROCEDURES,
    TRUTH,
    SIMULATED_NOTE,
)
