"""What the Snakefile reads, and the commands that its rules run."""
