# The example study with risk factors. The simulator also writes their raw inputs, and the true
# attributable fractions, which `make validate` holds the results against.
#
#   snakemake --cores 2 --configfile examples/risks.yaml
#
# docs/methods/risks.md explains the `risk` section, and config.yaml the rest.

output_dir: results/risks
causes: [lung, larynx, lip_oral, other_pharynx]
years: [1990, 2019]
draws: 200
seed: 0

simulate:
  seed: 1

prepare:
  # Smoking acts through past exposure, so the models start before the estimates.
  first_year: 1980

mortality:
  model: stgpr

sources:
  locations: {reader: locations, path: locations.csv}
  who: {reader: who_raw, path: who_deaths.zip, countries: who_country_codes.zip}
  ci5: {reader: ci5, path: ci5_summary.csv.gz}
  survival: {reader: survival, path: survival.csv}
  population: {reader: wpp_population, path: population.csv.gz}
  death_rates: {reader: wpp_death_rates, path: death_rates.csv.gz}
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

  # Tobacco.
  tobacco_surveys: {reader: survey_table, path: tobacco_surveys.csv}
  tobacco_microdata:
    reader: survey_microdata
    path: tobacco_microdata.csv
    oldest_age: 80
    questions:
      - {indicator: current_smoking, cases: {smoking: current}, others: {smoking: [former, never]}}
      - {indicator: former_smoking, cases: {smoking: former}, others: {smoking: [current, never]}}
      - {indicator: cigarettes_per_day, amount: {column: cigarettes, missing: 999}}
      - {indicator: initiation_age, amount: {column: age_started, missing: 999}}
      - {indicator: years_since_quitting, amount: {column: years_quit, missing: 999}}
      - {indicator: chewing_tobacco, cases: {smokeless: chews}, others: {smokeless: [snuff, none]}}
      - indicator: other_smokeless_tobacco
        cases: {smokeless: snuff}
        others: {smokeless: [chews, none]}
  tobacco_supply: {reader: supply, path: tobacco_supply.csv}
  pack_year_risks: &tobacco_curves
    reader: relative_risks
    path: tobacco_risks.csv
    columns: {dose: amount}
    rows: {exposure: pack_years}
  cigarette_risks: {<<: *tobacco_curves, rows: {exposure: cigarettes_per_day}}
  quitting_risks: {<<: *tobacco_curves, rows: {exposure: years_since_quitting}}
  smoker_risks: {reader: relative_risks, path: tobacco_risks.csv, rows: {exposure: current}}
  chewing_risks: {reader: relative_risks, path: tobacco_risks.csv, rows: {exposure: chewing}}

  # Alcohol.
  alcohol_surveys: {reader: survey_table, path: alcohol_surveys.csv}
  alcohol_supply: {reader: supply, path: alcohol_supply.csv}
  alcohol_tourism: {reader: tourism, path: alcohol_tourism.csv}
  alcohol_studies: {reader: risk_studies, path: alcohol_studies.csv, shape: increasing}

  # The other risks.
  ambient_pm25: {reader: exposure, path: ambient_pm25.csv}
  solid_fuels: {reader: exposure, path: solid_fuels.csv}
  household_pm25: {reader: exposure, path: household_pm25.csv}
  pm25_curve: {reader: relative_risks, path: pm25_curve.csv}
  secondhand_smoke: {reader: exposure, path: secondhand_smoke.csv}
  radon: {reader: exposure, path: radon.csv} # three countries have no survey
  fruit: {reader: exposure, path: fruit.csv}
  diabetes: {reader: exposure, path: diabetes.csv.gz}
  mesothelioma: {reader: exposure, path: mesothelioma.csv.gz}
  employment: {reader: exposure, path: employment.csv.gz}
  industries: {reader: exposure, path: industries.csv.gz}
  carcinogen_rates: {reader: carcinogen_rates, path: carcinogen_rates.csv}
  turnover: {reader: exposure, path: turnover.csv}
  betel: {reader: exposure, path: betel.csv}
  betel_risks: {reader: relative_risks, path: betel_risks.csv}

risk:
  # Offers the summary exposure values to the mortality models.
  covariates: true

  # Tobacco.
  smoking:
    surveys: [tobacco_surveys, tobacco_microdata]
    supply: tobacco_supply
    relative_risks:
      pack_years: pack_year_risks
      cigarettes_per_day: cigarette_risks
      current: smoker_risks
      years_since_quitting: quitting_risks
  chewing_tobacco:
    surveys: [tobacco_surveys, tobacco_microdata]
    relative_risks: chewing_risks

  # Alcohol.
  alcohol:
    surveys: alcohol_surveys
    supply: alcohol_supply
    tourism: alcohol_tourism
    relative_risks: alcohol_studies

  # The other risks.
  particulate_matter:
    ambient: ambient_pm25
    solid_fuels: solid_fuels
    household_excess: household_pm25
    relative_risks: pm25_curve
  occupational_asbestos:
    mesothelioma: mesothelioma
    # The simulated world's rates. They describe no real population.
    unexposed_rate: {male: 0.15, female: 0.1}
    exposed_rate: 40
  occupational_carcinogens:
    employment: employment
    industries: industries
    exposure_rates: carcinogen_rates
    turnover: turnover
    developed: Arborea
  factors:
    secondhand_smoke: {exposure: secondhand_smoke}
    radon: {exposure: radon}
    low_fruit: {exposure: fruit, distribution: gamma}
    high_fasting_glucose: {exposure: diabetes}
    # A risk of one's own needs only its two tables and its place in the hierarchy.
    betel: {exposure: betel, relative_risks: betel_risks, parent: behavioural}
