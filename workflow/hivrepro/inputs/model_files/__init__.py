"""Models read from YAML and from SBML."""
