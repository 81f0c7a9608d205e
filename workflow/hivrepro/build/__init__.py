"""What the Snakefile reads, and what its rules run."""
