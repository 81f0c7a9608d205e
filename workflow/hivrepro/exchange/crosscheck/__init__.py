"""Our numbers against simulators that we did not write, which read only the exported files."""
