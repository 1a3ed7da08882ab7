# The five cancers whose operations leave lasting disability, in the simulated world, with hospital
# counts and with prevalence by following cohorts. See docs/methods/procedures.md.
#
#   snakemake --cores 2 --configfile examples/procedures.yaml

extends: ../config.yaml
output_dir: results/procedures
causes: [larynx, breast, colorectal, bladder, prostate]
draws: 100

sources:
  hospitals:
    reader: procedures
    path: procedures.csv
  other_survival:
    reader: survival
    path: survival_other_cancers.csv
  survival:
    # The simulated world has no men with breast cancer, and every sex of a cause needs a curve.
    stand_ins: {breast: larynx}

mortality:
  model: stgpr

nonfatal:
  prevalence: cohorts
