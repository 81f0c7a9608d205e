# Settings of the build. README.md in this folder describes every key.
format: 1

papers: []                 # the papers to build, such as [kaur2014]; none named means all in papers/
strict: false              # true also fails the check on any not_reproduced
require_simulators: false  # true fails `snakemake crosscheck` when a simulator is missing
preload: true              # false has each job load its own libraries: slower, with the same results

figures:
  formats: [png, pdf]      # add svg for a third file of each figure
  dpi: 200

# Passed by papermill to each notebook's parameters cell.
notebooks:
  hsieh2004: {map_points: 401}
  mismatches: {reach: 5}
  theorems: {seed: 2004, samples: 5000, starts: 100}

# Papers with other values, each into results/what_ifs/NAME: {half: {paper: hsieh2006, set: {beta_m22: 0.005}}}
what_ifs: {}

# Further files that a notebook reads, so that it runs again when they change: {kaur2014: [../counts/*.csv]}
notebook_inputs: {}

# The target `calibrate`, which measures how often the search for causes is wrong.
calibration: {seed: 2026, false_values: 540, planted: 225}

# These ranges are our assumption. The papers give none, and they are not estimates of real uncertainty.
robustness:
  seed: 2006
  samples: 1024            # a power of 2; a sweep has samples × (parameters + 2) sets
  jobs: 1                  # Snakemake jobs for each model's sweep
  models:
    hsieh:
      base: hsieh2006/fig02
      within_factor:       # log-uniform from the printed value ÷ factor to the printed value × factor
        beta_f11: 2
        beta_f12: 2
        beta_f21: 2
        beta_f22: 2
        beta_m11: 2
        beta_m12: 2
        beta_m21: 2
        beta_m22: 2
        c_f1: 1.5
        c_f2: 1.5
        c_m1: 1.5
        c_m2: 1.5
        cbar_f1: 1.5
        cbar_f2: 1.5
        cbar_m1: 1.5
        cbar_m2: 1.5
        mu_f: 1.25
        mu_m: 1.2
        mubar_f: 1.25
        mubar_m: 1.2
        gamma_f: 3
        gamma_m: 3
        gammabar_f: 3
        gammabar_m: 3
        alpha: 1.5
        delta: 1.25
      between:             # uniform
        theta: [0.35, 0.65]
        phi: [0.7, 0.9]
        p11: [0.3, 0.7]
        p22: [0.8, 1]
      one_minus: {p12: p11, p21: p22}
    kaur:
      base: kaur2014/fig03
      within_factor:
        beta1: 2
        beta2: 2
        beta3: 2
        beta4: 2
        Lambda1: 1.5
        Lambda2: 1.5
        Lambda3: 1.5
        b1: 1.5
        b2: 1.5
        b3: 1.5
        mu: 1.25
        d: 1.25
