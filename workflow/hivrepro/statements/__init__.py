"""The papers' theorems and conclusions. Each function is named after its key in config/published."""
