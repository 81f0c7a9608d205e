# snakemake --profile profiles/slurm; docs/robustness.md says how to use it.
executor: slurm
jobs: 50
local-cores: 1
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 30
