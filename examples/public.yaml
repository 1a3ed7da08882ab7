# The public study: four cancers in 204 countries and territories, from published files.
#
#   snakemake --cores 2 --configfile examples/public.yaml --config data_dir=DIR output_dir=DIR
#
# docs/inputs.md says where each file comes from, and on what terms.

data_dir: data
output_dir: results/public
causes: [lung, larynx, lip_oral, other_pharynx]
years: [1990, 2019]
draws: 1000
seed: 0

prepare:
  # As in GBD, the models start ten years before the estimates.
  first_year: 1980

sources:
  # WHO Mortality Database, raw files. Add one source for each further part that you download.
  who_part6:
    reader: who_raw
    path: deaths/who_raw/morticd10_part6.zip
    download:
      url: https://cdn.who.int/media/docs/default-source/world-health-data-platform/mortality-raw-data/morticd10_part6.zip
    countries: &who_countries deaths/who_raw/mort_country_codes.zip
    countries_download: &who_countries_download
      url: https://cdn.who.int/media/docs/default-source/world-health-data-platform/mortality-raw-data/mort_country_codes.zip
  who_nordic:
    reader: who_raw
    path: deaths/who_subsets/Mort_DNK_NOR_SWE.csv.gz
    countries: *who_countries
    countries_download: *who_countries_download
  who_central_europe:
    reader: who_raw
    path: deaths/who_subsets/Mort_BGR_HUN_SVK_SVN.csv.gz
    countries: *who_countries
    countries_download: *who_countries_download
  who_icd9:
    reader: who_raw
    path: deaths/who_subsets/Morticd9_AUS_CAN_CUB_FRA_USA.csv.gz
    countries: *who_countries
    countries_download: *who_countries_download

  # Human Cause-of-Death Database. INED and MPIDR have already redistributed the ill-defined deaths.
  hcd:
    reader: table
    path:
      - deaths/hcd/CZE_d_interm_idr.csv.gz
      - deaths/hcd/EST_d_interm_idr.csv.gz
      - deaths/hcd/LTU_d_interm_idr.csv.gz
      - deaths/hcd/LVA_d_interm_idr.csv.gz
      - deaths/hcd/POL_d_interm_idr.csv.gz
      - deaths/hcd/RUS_d_interm_idr.csv.gz
      - deaths/hcd/UKR_d_interm_idr.csv.gz
    kind: vital_registration
    ill_defined: redistributed
    columns: {location: country, year: year, sex: sex, code: cause, deaths: d*}
    age_numbers: first_ages
    missing: .
    labels:
      sex: {3: both}
      # Inferred from the names in HCD's intermediate list. Groups of "other" cancers are left out.
      code:
        0: all
        10: C00-C14
        11: C15
        12: C16
        13: C18
        14: C19-C21
        15: C22
        16: C25
        18: C32
        19: C33-C34
        20: C43-C44
        21: C50
        22: C53
        23: C54-C55
        24: C56
        25: C61
        27: C67
        29: C70-C72
        30: C91-C95
        "*": ignore

  # Tables that others derived from WHO's database. They lack the ill-defined codes.
  who_36_sites:
    reader: table
    path: deaths/who_derived/ESP_GBR_POL_USA_icd10_detailed_sites.csv.gz
    kind: vital_registration
    ill_defined: absent
    columns: {location: geography_code, year: year, sex: sex, age: age_group_label, code: cancer_code, deaths: value}
    labels:
      age: {95-99: 95+}
      # As the file's column icd_codes lists them.
      code:
        ADRENAL: C74
        ANUS: C21
        BLADDER: C67
        BONE: C40-C41
        BRAIN_CNS: C70-C72
        BREAST: C50
        CERVIX: C53
        COLORECTUM: C18-C20
        CORPUS_UTERI: C54
        GALLBLADDER: C23
        HODGKIN: C81
        HYPOPHARYNX: C12-C13
        KIDNEY: C64
        LARYNX: C32
        LEUKAEMIA: C91-C95
        LIP_ORAL: C00-C06
        LIVER: C22
        LUNG: C33-C34
        MELANOMA: C43
        MYELOMA: C88, C90
        NASOPHARYNX: C11
        NHL: C82-C86, C96
        NMSC: C44
        OESOPHAGUS: C15
        OROPHARYNX: C09-C10
        OVARY: C56
        PANCREAS: C25
        PENIS: C60
        PROSTATE: C61
        SALIVARY: C07-C08
        SMALL_INTESTINE: C17
        STOMACH: C16
        TESTIS: C62
        THYROID: C73
        VAGINA: C52
        VULVA: C51
  who_20_sites:
    reader: table
    path: deaths/who_derived/ESP_GBR_POL_USA_20sites.csv.gz
    kind: vital_registration
    ill_defined: absent
    columns: {location: iso, year: year, sex: sex, age: age, code: site, deaths: deaths}
    age_numbers: first_ages
    labels:
      # Inferred by matching the USA's counts of 2021 with WHO's raw file.
      code:
        BLADDER: C67
        BONE: C40-C41
        BRAIN: C71
        BREAST: C50
        CERVIX: C53
        COLORECTUM: C18-C21
        LARYNX: C32
        LEUKAEMIA: C91-C95
        LIVER: C22
        LUNG: C33-C34
        LYMPHOMA: C81-C90, C96
        OESOPHAGUS: C15
        ORAL_PHARYNX: C00-C14
        OVARY: C56
        PANCREAS: C25
        PROSTATE: C61
        SKIN: C43-C44
        STOMACH: C16
        TESTIS: C62
        UTERUS: C54-C55
  who_portal_lung:
    reader: who_portal
    path: deaths/who_portal_lung.csv.gz
    code: C33-C34
  # Deaths from all causes, as denominators for the sources above that have none.
  who_all_causes:
    reader: table
    path: deaths/who_derived/who_all_cause_deaths.csv.gz
    kind: vital_registration
    ill_defined: absent
    code: all
    columns: {location: Country, year: Year, sex: Sex, deaths: "*"}
    merge_missing_ages: true
    labels:
      age: {Infant: ignore}

  # Registries that publish deaths beside their cases, which gives mortality-to-incidence ratios.
  england_cases: &england
    reader: table
    path:
      - registries/england/incidence_2001_2020_site_sex_age.csv.gz
      - registries/england/Inc_data_01to20_bysite_allandbysex.csv.gz
    kind: registry
    ill_defined: present
    location: GBR
    population: England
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
  scotland_cases: &scotland
    reader: table
    path: registries/scotland/opendata_inc9721_scotland.csv.gz
    kind: registry
    ill_defined: absent
    location: GBR
    population: Scotland
    columns: {year: Year, sex: Sex, code: CancerSiteICD10Code, cases: Incidences*, rate: IncidenceRate*}
    labels:
      code:
        C44, M-8050-8078, M-8083-8084: squamous
        C44, M-8090-8098: basal
  scotland_deaths:
    <<: *scotland
    path: registries/scotland/opendata_mort9217_scotland.csv.gz
    columns: {year: Year, sex: Sex, code: CancerSiteICD10Code, deaths: Deaths*, rate: MortalityRate*}
  australia_cases: &australia
    reader: table
    path: registries/australia/acimcombinedcounts.csv
    kind: registry
    ill_defined: absent
    location: AUS
    columns: {year: Year, sex: Sex, code: Cancer_Type, cases: Age_*}
    rows: {Type: Incidence}
    labels:
      # The file has names only, so the codes are recalled. Sites whose codes are doubtful are left
      # out, as are anal cancer (far too few cases) and mesothelioma (zeros for years without data).
      code:
        Bladder cancer: C67
        Bowel cancer: C18-C20
        Brain cancer: C71
        Breast cancer: C50
        Cervical cancer: C53
        Hodgkin lymphoma: C81
        Kidney cancer: C64
        Laryngeal cancer: C32
        Liver cancer: C22
        Lung cancer: C33-C34
        Melanoma of the skin: C43
        Myeloma: C90
        Oesophageal cancer: C15
        Ovarian cancer: C56
        Pancreatic cancer: C25
        Prostate cancer: C61
        Stomach cancer: C16
        Testicular cancer: C62
        Thyroid cancer: C73
        Uterine cancer: C54-C55
        "*": ignore
  australia_deaths:
    <<: *australia
    columns: {year: Year, sex: Sex, code: Cancer_Type, deaths: Age_*}
    rows: {Type: Mortality}
  usa:
    reader: table
    path: registries/usa/uscs_2019_site_sex_age.csv
    kind: registry
    ill_defined: absent
    location: USA
    columns: {year: year, sex: sex, age: age, code: site, cases: cases, deaths: deaths, person_years: population}
    suppressed: ["~", "+"]
    missing: .
    labels:
      # The file has names only, so the codes are recalled. Doubtful sites are left out.
      code:
        Urinary Bladder: C67
        Brain and Other Nervous System: C70-C72
        Female Breast: C50
        Male Breast: C50
        Cervix: C53
        Colon and Rectum: C18-C20
        Esophagus: C15
        Hodgkin Lymphoma: C81
        Kaposi Sarcoma: C46
        Kidney and Renal Pelvis: C64-C65
        Larynx: C32
        Liver and Intrahepatic Bile Duct: C22
        Lung and Bronchus: C34
        (no uscsId) mesothelioma: C45
        Oral Cavity and Pharynx: C00-C14
        Ovary: C56
        (no uscsId) pancreas: C25
        (no uscsId) prostate: C61
        Melanomas of the Skin: C43
        Stomach: C16
        (no uscsId) testis: C62
        Thyroid: C73
        Corpus and Uterus, NOS: C54-C55
        "*": ignore

  # IARC's Cancer Incidence in Five Continents.
  # docs/inputs.md says how to give XII and CI5plus as IARC's own zips instead.
  ci5_xii:
    reader: ci5
    path: registries/ci5/ci5_xii_summary.csv.gz
  ci5_xi:
    reader: ci5
    path: registries/ci5/ci5_xi_summary.csv.gz
  ci5_x:
    reader: ci5
    path: registries/ci5/CI5-Xd.zip
    download:
      url: https://gco.iarc.fr/media/ci5/data/CI5-Xd.zip
  ci5plus:
    reader: ci5
    path: registries/ci5/ci5plus_to2017/data.csv.gz
    registries: registries/ci5/ci5plus_to2017/id_dict.csv
    sites: registries/ci5/ci5plus_to2017/cancer_dict.csv

  # UN World Population Prospects.
  population:
    reader: population
    path: demography/wpp_population_1980_2020.csv.gz
  death_rates:
    reader: wpp_death_rates
    path: demography/wpp2024_mx5_1975_2025.csv.gz
  # Each covariate's name, and its column in the file. Gaps are filled, and counted in notices.parquet.
  covariates:
    reader: covariates
    path: covariates/covariates_204_1980_2019.csv.gz
    columns:
      sdi: sdi
      haq_index: haq_index
      income: gdp_pc_ppp2021
      education: schooling_years_undp # from 1990
      smoking_prevalence: {male: smoking_prev_male, female: smoking_prev_female} # from 1990
      cigarettes: cigs_per_adult_year_derived # to 2012
      alcohol: alcohol_litres_15plus # every fifth year from 2000
      fruit: fruit_kg
      vegetables: vegetables_kg
      pm25: pm25_ugm3
      clean_cooking: clean_cooking_pct
      bmi: {male: bmi_male, female: bmi_female}
      diabetes: {male: diabetes_pct_male, female: diabetes_pct_female}

  # Relative survival. A site that is given for several causes is paired with the MIR of their sum.
  seer21:
    reader: seer_survival
    path: survival/seer21_relative_survival.csv
    years: [2000, 2022]
    sites:
      lung: lung
      larynx: larynx
      breast: breast
      colorectal: colorectal
      prostate: prostate
      pancreas: pancreas
      liver: liver
      stomach: stomach
      bladder: bladder
      kidney: kidney
      melanoma: melanoma
      ovary: ovary
      cervix: cervix
      uterus: uterus
      thyroid: thyroid
      brain: brain
      hodgkin: hodgkin
      myeloma: myeloma
      gallbladder: gallbladder
      mesothelioma: mesothelioma
      testis: testis
      oesophagus: esophagus
      non_hodgkin: nhl
      lip_oral: oral
      other_pharynx: oral
      acute_lymphoid_leukaemia: leukaemia
      chronic_lymphoid_leukaemia: leukaemia
      acute_myeloid_leukaemia: leukaemia
      chronic_myeloid_leukaemia: leukaemia
      other_leukaemia: leukaemia
    # The file has no site for these, so they borrow only the shape of a curve.
    stand_ins: {nasopharynx: oral, other_malignant: all}
    note: >-
      Model-transcribed from a public copy of SEER's figures, so a last digit may be off.
      The file does not give its years of diagnosis; 2000-2022 is inferred.
  seer9:
    reader: seerstat_survival
    path: survival/seerstat/SEER9_Survival_6CancerSitesByStage_1975_2007.dic
    sites:
      lung: Lung and Bronchus
      colorectal: Colon and Rectum
      breast: Breast
      ovary: Ovary
      prostate: Prostate
      testis: Testis
  concord2:
    reader: concord
    path: survival/owid_concord2_five_year_survival.csv
    sites:
      lung: Lung
      stomach: Stomach
      liver: Liver
      breast: Breast
      cervix: Cervix
      ovary: Ovary
      prostate: Prostate
      colorectal: Colon
      acute_lymphoid_leukaemia: Leukaemia
      chronic_lymphoid_leukaemia: Leukaemia
      acute_myeloid_leukaemia: Leukaemia
      chronic_myeloid_leukaemia: Leukaemia
      other_leukaemia: Leukaemia
    note: Survival from colon cancer is a stand-in for that from colorectal cancer.

  # Risks: tobacco.
  smoking_prevalence:
    reader: exposure
    path: risk/exposure/gbd2019_smoking_prevalence_agestd.csv
    columns: {location: location_name, year: year_id, sex: sex_name, value: val}
    rows: {sex_name: [Male, Female]}
  smoking_by_age:
    reader: ihme_smoking_by_age
    path: risk/exposure/ihme_daily_smoking_by_age_both_sexes_1980_2012.csv
    fill: region
    caveats:
      stand_in: The age pattern is of daily smoking in both sexes together, and ends in 2012.
  nhanes_smoking:
    reader: survey_microdata
    path: risk/exposure/nhanes_2009_2010_smoking_alcohol.csv
    location: USA
    year: 2009-2010
    columns: {sex: RIAGENDR, age: RIDAGEYR, weight: WTINT2YR, stratum: SDMVSTRA, sampling_unit: SDMVPSU}
    oldest_age: 80
    questions:
      - indicator: current_smoking
        cases: {SMQ040: [1, 2]}
        others: [{SMQ020: 2}, {SMQ040: 3}]
      - indicator: former_smoking
        cases: {SMQ040: 3}
        others: [{SMQ020: 2}, {SMQ040: [1, 2]}]
      # Cigarettes on a day of smoking, times the days of smoking among the last 30.
      - indicator: cigarettes_per_day
        amount: [{column: SMD650, missing: [777, 999]}, {column: SMD641, missing: [77, 99]}]
        factor: 0.0333333
      - indicator: initiation_age
        among: {SMQ040: [1, 2]}
        amount: {column: SMD030, missing: [0, 777, 999]}
      # A number of days, weeks, months or years.
      - indicator: years_since_quitting
        amount:
          - {column: SMQ050Q, missing: [77777, 99999]}
          - {column: SMQ050U, recode: {1: 0.00274, 2: 0.01916, 3: 0.08333, 4: 1}}
  who_smokeless:
    reader: survey_table
    path: risk/exposure/who_smokeless_tobacco_surveys_2011.csv
    columns:
      indicator: Smkless_def
      location: COUNTRY
      year: Survey_year
      age: Survey_age_grp
      representative: Survey_national
    value_by_sex: {male: Smkless_tob_use_M, female: Smkless_tob_use_F}
    percent: true
    labels:
      indicator:
        Current users of smokeless tobacco: smokeless_tobacco
        Daily users of smokeless tobacco: smokeless_tobacco
        NR: smokeless_tobacco
        Current chewing tobacco: chewing_tobacco
        Daily users of chewing tobacco: chewing_tobacco
        Tobacco chewers: chewing_tobacco
        # Snuff, nasvay and shammah are not chewed, and too few surveys name them to be modelled.
        Current snuff user: ignore
        Users of snuff: ignore
        Current users of smokeless tobacco (nasvay user): ignore
        El-shama users: ignore
        Ever use of smokeless tobacco daily: ignore
      # Their smokeless tobacco is snus, as in Sweden and Finland. This is recalled, not in the file.
      location: {Denmark: ignore, Iceland: ignore, Norway: ignore}
      age: {"Males: 15 - 49 -": 15-49}
      representative: {National: "yes", Subnational: "no"}
    caveats:
      stand_in: >-
        One survey in each of about 40 countries, from 2002 to 2010, of all ages together, and
        nearly all of any smokeless tobacco. Daily use is read as current use.
  cigarette_supply:
    reader: supply
    path: covariates/covariates_204_1980_2019.csv.gz
    item: cigarettes
    columns: {location: iso3, value: cigs_per_adult_year_derived}
    caveats:
      derived: IHME's cigarettes per smoker times its daily smokers, to 2012, in place of sales.
  pack_year_risks: &gbd_smoking_curves
    reader: relative_risks
    path: risk/rr/gbd2019_smoking_dose_response_partial.csv
    columns: {rr: value}
    rows: {exposure: pack_years}
    causes: {colorectal: colorectum}
    caveats:
      unverified: Copied from the IMPACTncd model, without lower limits, and presumed GBD 2019's.
  cigarette_risks:
    <<: *gbd_smoking_curves
    rows: {exposure: cigarettes_per_day}
    causes: {}
  quitting_risks:
    <<: *gbd_smoking_curves
    rows: {exposure: years_since_quitting}
    offset: 1
  smoker_risks:
    reader: relative_risks
    path: risk/rr/smoking_current_former_rr_not_gbd.csv
    columns: {cause: site, rr: rr_current}
    causes:
      lip_oral: Oral cavity
      other_pharynx: Pharynx
      nasopharynx: Nasopharynx sinonasal
      oesophagus: Oesophageal (Squamous cell carcinoma)
      cervix: Cervical
      acute_myeloid_leukaemia: Acute myeloid leukaemia
    caveats:
      stand_in: One risk for all smokers (Webster 2018), in place of GBD's curve over pack-years.
  quitting_decline:
    reader: relative_risks
    path: risk/rr/smoking_cessation_decline_kontis.csv
    columns:
      cause: cause_group
      dose: years_since_cessation
      rr: excess_risk_percent
      lower: excess_risk_percent_lb
      upper: excess_risk_percent_ub
    offset: 1
    causes:
      larynx: Cancers
      lip_oral: Cancers
      other_pharynx: Cancers
      nasopharynx: Cancers
      oesophagus: Cancers
      stomach: Cancers
      liver: Cancers
      pancreas: Cancers
      cervix: Cancers
      kidney: Cancers
      bladder: Cancers
      acute_myeloid_leukaemia: Cancers
    caveats:
      stand_in: One decline after quitting for all cancers (Kontis 2014), in place of GBD's curve.
  chewing_risks:
    reader: relative_risks
    path: risk/rr/gbd2019_cancer_rr_table7a.csv
    rows: {risk: Chewing tobacco}
    causes: {oesophagus: Oesophageal cancer}

  # Risks: alcohol.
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
        SA_0000001751: grams_per_day
        SA_0000001403: ignore
        SA_0000001404: ignore
        SA_0000001405: ignore
        SA_0000001406: ignore
        SA_0000001409: ignore
        SA_0000001414: ignore
        SA_0000001747: ignore
        SA_0000001748: ignore
        SA_0000001749: ignore
        SA_0000001757: ignore
        SA_0000001758: ignore
      age:
        SA_0000001413: 15+
        SA_0000001759: 15-19
        SA_0000001751: 15+
      sex: {MLE: male, FMLE: female, BTSX: ignore}
    caveats:
      stand_in: WHO's estimates of drinking in 2010, by sex, stand in for surveys of all years.
  nhanes_alcohol:
    reader: survey_microdata
    path: risk/exposure/nhanes_2009_2010_smoking_alcohol.csv
    location: USA
    year: 2009-2010
    oldest_age: 80
    columns: {sex: RIAGENDR, age: RIDAGEYR, weight: WTMEC2YR, stratum: SDMVSTRA, sampling_unit: SDMVPSU}
    questions:
      # The unit of frequency is asked only of those who drank in the past 12 months.
      - indicator: current_drinking
        cases: {ALQ120U: [1, 2, 3]}
        others: [{ALQ110: [2]}, {ALQ120Q: [0]}]
      - indicator: grams_per_day
        among: {ALQ120U: [1, 2, 3]}
        amount:
          - {column: ALQ120Q, missing: [777, 999]}
          - {column: ALQ120U, recode: {1: 52, 2: 12, 3: 1}, missing: [7, 9]}
          - {column: ALQ130, missing: [777, 999]}
        factor: 0.03836 # a US drink of 14 g, over 365 days
    caveats:
      stand_in: The age pattern of drinking from age 20 is that of the USA in every country.
  alcohol_supply:
    reader: supply
    path: covariates/covariates_204_1980_2019.csv.gz
    item: ethanol
    columns: {location: iso3, value: alcohol_litres_15plus}
    caveats:
      stand_in: >-
        WHO's litres per adult, for every fifth year from 2000 and already adjusted for unrecorded
        alcohol and tourism, stand in for series of supply. The 1990s are extrapolated.
  alcohol_curves:
    reader: relative_risks
    path: risk/rr/gbd_alcohol_cancer_curves.csv
    columns: {cause: cause_name, dose: exposure_grams_per_day, rr: mean_rr, lower: lower_rr, upper: upper_rr}
    causes: {other_pharynx: Pharynx cancer}
    caveats:
      unverified: The copy of GBD's alcohol curves does not say which round they are from.

  # Risks: the others. No file here has second-hand smoke, mesothelioma or employment.
  ambient_pm25:
    reader: exposure
    path: risk/exposure/gbd2019_ambient_pm25.csv
    columns: {location: location_id, year: year_id, value: mean}
    location_codes: gbd_id
  pm25_curve:
    reader: relative_risks
    path: risk/rr/gbd2019_pm25_lung_mrbrt_curve.csv
    columns: {cause: label, dose: exposure_spline, rr: mean}
    causes: {lung: neo_lung}
  solid_fuels:
    reader: exposure
    path: covariates/covariates_204_1980_2019.csv.gz
    columns: {value: clean_cooking_pct}
    scale: -0.01
    offset: 1
    fill: region
    caveats:
      derived: Those without clean cooking fuels, who include users of kerosene.
  radon:
    reader: exposure
    path: risk/exposure/radon_11_countries.csv
    columns: {location: country, value: gm_bq_m3, geometric_sd: gsd}
  fruit:
    reader: exposure
    path: covariates/covariates_204_1980_2019.csv.gz
    columns: {value: fruit_kg}
    scale: 2.738 # from kg a year to g a day
    fill: region
    caveats:
      stand_in: FAO's supply, which includes waste, stands in for intake at every age.
  diabetes:
    reader: exposure
    path: covariates/covariates_204_1980_2019.csv.gz
    columns: {value: {male: diabetes_pct_male, female: diabetes_pct_female}}
    scale: 0.01
    fill: region
    caveats:
      stand_in: Age-standardised prevalence stands in for every age, which understates it in the old.

# Burden attributable to risks; see docs/methods/risks.md. `--config risk=false` leaves it out.
risk:
  covariates: false

  # Tobacco.
  smoking:
    exposures: {current: smoking_prevalence, age_pattern: smoking_by_age}
    surveys: nhanes_smoking
    supply: cigarette_supply
    relative_risks:
      pack_years: pack_year_risks
      cigarettes_per_day: cigarette_risks
      current: smoker_risks
      years_since_quitting: [quitting_risks, quitting_decline]
  chewing_tobacco:
    surveys: who_smokeless
    relative_risks: chewing_risks

  # Alcohol.
  alcohol:
    surveys: [gisah, nhanes_alcohol]
    supply: alcohol_supply
    relative_risks: alcohol_curves
    grams_per_litre: 789 # what ethanol weighs; the paper's equation has 1,000

  # The others.
  particulate_matter:
    ambient: ambient_pm25
    relative_risks: pm25_curve
    solid_fuels: solid_fuels
    # The mean in the living areas of 617 rural Indian homes that cook with solid fuels
    # (Balakrishnan 2013, Environ Health 12:77). GBD's values by country and sex are not at hand.
    household_excess: 163
  factors:
    radon: {exposure: radon}
    low_fruit: {exposure: fruit}
    high_fasting_glucose: {exposure: diabetes}
