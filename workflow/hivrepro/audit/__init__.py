"""The only code that reads a printed result: verdicts, their causes, and the check."""
