# The public study at full scale: all cancers, 204 countries, 1990-2019, 1,000 draws.
#
#   snakemake --cores 2 --configfile examples/all_cancers.yaml --config data_dir=DIR output_dir=DIR
#
# docs/performance.md gives its time, memory and disk.

extends: public.yaml

output_dir: results/all_cancers
causes: all

results:
  # By default the draws of deaths and incidence are kept, which would add 2 GB for each cause.
  keep_draws: []
