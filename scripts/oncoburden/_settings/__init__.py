"""The configuration's schema. Light to import, because Snakemake reads it for every job."""
