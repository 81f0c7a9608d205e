"""Many parameter sets at once: samples, sweeps and sensitivity."""
