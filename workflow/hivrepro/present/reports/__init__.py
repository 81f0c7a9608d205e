"""What `hivrepro check` prints, and the report that it writes for a paper's authors."""
