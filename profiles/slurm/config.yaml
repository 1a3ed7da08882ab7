# snakemake --profile profiles/slurm. Each job's memory and time come from its rule.
# docs/cluster.md says how to add your account and partition.

executor: slurm
jobs: 100

# Short jobs run on the machine that submits, this many at a time.
local-cores: 2

# Each further attempt asks for twice the memory and time.
retries: 2

# How long a file that one node wrote may take to show on another, in seconds.
latency-wait: 60

# Unlike sacct, squeue works without an accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

# Spares file names and settings a second round of the shell's quoting.
slurm-pass-command-as-script: true
