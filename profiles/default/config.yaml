# Snakemake reads this file by itself.

# A killed build resumes with the same command. The Snakefile takes a lock that ends with its process.
rerun-incomplete: true
nolock: true

# The default scheduler calls the cbc solver, which crashes on some processors and gains nothing here.
scheduler: greedy

# A failed check still leaves the site to read.
keep-going: true

quiet: [host]

# All but source-cache, which Snakemake would keep in a home folder that may be read-only.
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
