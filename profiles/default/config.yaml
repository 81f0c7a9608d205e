# Snakemake reads this file by itself.

# A killed build resumes with the same command. The Snakefile takes a lock that ends with its process.
rerun-incomplete: true
nolock: true

# The default scheduler calls the cbc solver, which crashes on some processors and gains nothing here.
scheduler: greedy

# A failed check still leaves the site to read.
keep-going: true

# Each job's list of files would fill the screen. The Snakefile prints why a job failed.
quiet: [rules, host]

# All but source-cache, which Snakemake would keep in a home folder that may be read-only.
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]

# All but code: a rule's command holds paths that change when a folder moves, and its job's receipt covers the code.
rerun-triggers: [mtime, params, input, software-env]
