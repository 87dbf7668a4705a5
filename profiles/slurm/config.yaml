# snakemake atlas --profile profiles/slurm
# Add your account and partition with: --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60
# A place's steps take seconds each, so they go to the queue together.
groups:
  - clean_series=place
  - build_covariates=place
  - identify_parameters=place
  - estimate_rt=place
  - fit_transmission=place
  - forecast_weeks=place
  - project_scenarios=place
  - project_circulation=place
  - cost_scenarios=place
  - draw_situation=place
  - draw_scenarios=place
  - fit_seairpdq=place
  - relax_quarantine=place
  - compare_barriers=place
  - sweep_distancing=place
