"""A regular package, or IPython 7 would put its own `tests` in the place of this folder."""
