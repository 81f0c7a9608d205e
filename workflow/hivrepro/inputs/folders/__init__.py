"""A user's config folder, and how it lies over the one that ships with the package."""
