"""Text, YAML, CSV and numbers, as people save and type them."""
