"""The pages of results/: no network, no external file but the results themselves."""
