"""How often the search for causes is wrong, measured on papers whose truth we know."""
