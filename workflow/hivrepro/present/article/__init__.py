"""The article: its values, and their typesetting. Its text is in workflow/article."""
