# Snakemake reads this file by itself.

# A killed build resumes with the same command. The Snakefile takes a lock that ends with its process.
rerun-incomplete: true
nolock: true

# A failed check still leaves the site to read, and its reasons on the screen.
keep-going: true
show-failed-logs: true
quiet: [rules, host]
