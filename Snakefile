"""Rebuilds three papers on HIV and commercial sex, and checks them: `snakemake --cores 8`."""

# A plain `include:` would not pass on the default target.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
