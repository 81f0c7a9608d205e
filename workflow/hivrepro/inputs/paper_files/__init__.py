"""A paper's own file, and the tables that are pasted into it."""
