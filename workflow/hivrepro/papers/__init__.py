"""One folder for each paper that has code of its own. Its code.py has a subclass of `plugins.PaperCode`."""
