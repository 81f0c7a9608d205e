"""A model's equations and their derivatives, compiled to functions."""
