"""What runs in Snakemake's own process. No job uses it, so an edit here reruns none."""
