"""What is checked across files, before anything is computed."""
