causes:
- cervix
data_dir: .
draws: 10
locations:
- LandA
- LandB
- LandC
- LandD
- LandE
- LandF
mortality:
  codem:
    holdouts: 2
prepare:
  first_year: 2014
report: false
results:
  age_ranges:
  - 0-49
  - 50+
  age_ratios:
  - - 0-49
    - 50+
  keep_draws:
  - deaths
  - incidence
  - dalys
risk:
  factors:
    habit:
      exposure: exposure
      first_age: 20
      parent: behavioural
      relative_risks: risks
sources:
  covariates:
    columns:
      haq_index: haq
    path: covariates.csv
    reader: covariates
  death_rates:
    path: people.csv
    reader: death_rates
  exposure:
    path: exposure.csv
    reader: exposure
  population:
    path: people.csv
    reader: population
  registry:
    columns:
      age: age
      cases: cases
      code: code
      deaths: deaths
      location: location
      sex: sex
      year: year
    ill_defined: absent
    kind: registry
    path: registry.csv
    reader: table
  risks:
    path: risks.csv
    reader: relative_risks
  survival:
    path: survival.csv
    reader: survival
  weights:
    path: weights.csv
    reader: disability_weights
years:
- 2018
- 2019
