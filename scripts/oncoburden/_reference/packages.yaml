# Redistribution packages, applied in order. docs/methods/preparation.md explains the keys.
#
# These packages are ours, because IHME's are unreleased. The neoplasm codes are those that the
# GBD 2021 cause of death code map lists as garbage, with leukaemia of unspecified type and
# untyped skin cancer added. The targets are inferred from anatomy.

# "Pharynx, unspecified" and Waldeyer's ring, which are not in the mouth.
- name: pharynx_unspecified
  icd10: C14.0-C14.2, D10.9
  icd9: 149.0-149.1
  targets: [nasopharynx, other_pharynx]

- name: oral_pharynx_unspecified
  icd10: C14.3-C14.9
  icd9: 149.2-149.9
  targets: [lip_oral, nasopharynx, other_pharynx]

- name: liver_unspecified
  icd10: C22.9
  icd9: "155.2"
  targets: [liver]

- name: digestive_unspecified
  icd10: C26-C28, D01.4-D01.9, D13.9, D37.6-D37.9
  icd9: 159, 211.9, 230.9, 235.5
  method: regression
  targets: [oesophagus, stomach, colorectal, liver, gallbladder, pancreas, other_malignant]
  weights:
    - {age: 0-14, targets: [liver, other_malignant], weight: 1}

- name: respiratory_unspecified
  icd10: C39, D02.4-D02.9, D14.4
  icd9: 165-168, 212.9, 231.8-231.9, 235.9
  targets: [larynx, lung, mesothelioma, other_malignant]

- name: kaposi_sarcoma
  icd10: C46
  icd9: "176"
  method: excess
  targets: [other_malignant]

- name: skin_unspecified
  icd10: C44
  icd9: "173"
  method: reference
  targets: [squamous_skin, basal_skin]

- name: uterus_unspecified
  icd10: C55
  icd9: "179"
  method: regression
  targets: [cervix, uterus]

- name: female_genital_unspecified
  icd10: C57.9, D07.3, D28.9, D39.7, D39.9
  icd9: 183.9, 184.5, 184.9, 221.9, 233.3, 236.3
  targets: [cervix, uterus, ovary, other_malignant]

- name: male_genital_unspecified
  icd10: C63.9, D29.9, D40.9
  icd9: 187.9, 222.9, 233.6, 236.6
  targets: [prostate, testis, other_malignant]

- name: urinary_unspecified
  icd10: C68.9, D09.1, D30.9, D41.9
  icd9: 189.9, 223.9, 233.9, 236.9
  targets: [kidney, bladder, other_malignant]

- name: eye_or_adrenal
  icd10: C69.9, C74
  icd9: 190.9, 194.0
  targets: [other_malignant]

- name: endocrine_unspecified
  icd10: D44.9
  icd9: 194.9, 237.4
  targets: [thyroid, other_malignant]

- name: lymphoma_unspecified
  icd10: C83.9, C85.1, C85.9
  icd9: "202.9"
  targets: [non_hodgkin]

- name: lymphoid_leukaemia_unspecified
  icd10: C91.4-C91.5, C91.7-C91.9
  icd9: 204.5-204.9
  targets: [acute_lymphoid_leukaemia, chronic_lymphoid_leukaemia]

- name: myeloid_leukaemia_unspecified
  icd10: C92.7-C92.9, C93.2, C93.5-C93.7, C93.9
  icd9: 205.8-205.9, 206.2-206.9
  targets: [acute_myeloid_leukaemia, chronic_myeloid_leukaemia, other_leukaemia]

- name: myelodysplastic_unclassified
  icd10: C94.6
  targets: [other_neoplasms, other_leukaemia]

- name: leukaemia_unspecified
  icd10: C95
  icd9: "208"
  targets:
    - acute_lymphoid_leukaemia
    - chronic_lymphoid_leukaemia
    - acute_myeloid_leukaemia
    - chronic_myeloid_leukaemia
    - other_leukaemia

- name: unknown_site
  icd10: C75.9-C80
  icd9: 195-199
  method: regression
  targets: [cancers]

- name: vague_neoplasm
  icd10: >-
    C35, C36, C42, C59, C87, C97-D00.0, D07.6-D08, D09.7, D09.9, D17-D21, D36.0, D36.9-D37.0,
    D38.6-D39.0, D48.7-D49.1, D49.5, D49.7-D49.9
  icd9: >-
    177-178, 209.2-209.3, 209.6-209.9, 214-216, 229.1, 229.9-230.0, 234.9, 235.1-235.3,
    239.0-239.1, 239.5, 239.7-239.9
  targets: [cancers]

# The ICD's chapter of symptoms and ill-defined conditions.
- name: ill_defined
  icd10: R00-R99
  icd9: 780-799
  targets: [cancers, squamous_skin, other_neoplasms, other_causes]
  major: true
