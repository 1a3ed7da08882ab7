# The example study. It needs no download: a simulator invents a world of 36 countries and writes
# its data in the layouts of WHO, IARC and the UN. The results are marked as simulated.
#
# For real data, start from examples/public.yaml. docs/configuration.md lists every setting.

output_dir: results
causes: [lung, larynx, lip_oral, other_pharynx]
years: [1990, 2019]

# Draws behind each 95% uncertainty interval. Fewer than GBD's 1,000 are quicker and noisier.
draws: 500
seed: 0

# Writes the files below, and truth.parquet, into results/simulated_inputs. A study of real data
# has `data_dir`, the folder of its files, instead. See docs/simulation-study.md.
simulate:
  seed: 1

# Each source has a name of your choice, the reader of its layout, and its file.
sources:
  # The countries and their regions. Without this source, they are GBD's 204.
  locations:
    reader: locations
    path: locations.csv
  # Deaths from vital registration.
  who:
    reader: who_raw
    path: who_deaths.zip
    countries: who_country_codes.zip
  # Cases from cancer registries.
  ci5:
    reader: ci5
    path: ci5_summary.csv.gz
  # Relative survival, which turns incidence into prevalence.
  survival:
    reader: survival
    path: survival.csv
  population:
    reader: wpp_population
    path: population.csv.gz
  # Deaths from all causes, to which the causes are scaled.
  death_rates:
    reader: wpp_death_rates
    path: death_rates.csv.gz
  # Each covariate's name, and its column in the file. Only haq_index is required.
  covariates:
    reader: covariates
    path: covariates.csv
    columns:
      sdi: sdi
      haq_index: haq_index
      income: income
      education: education
      smoking_prevalence: {male: smoking_prevalence_male, female: smoking_prevalence_female}
      cigarettes: cigarettes
      alcohol: alcohol
      fruit: fruit
      vegetables: vegetables
      pm25: pm25
      clean_cooking: clean_cooking
      bmi: {male: bmi_male, female: bmi_female}
      diabetes: {male: diabetes_male, female: diabetes_female}

results:
  # The measures whose draws stay in results/draws.
  keep_draws: [deaths, incidence, prevalence, ylls, ylds, dalys]
