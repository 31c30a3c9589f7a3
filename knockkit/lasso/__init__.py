"""The lasso's solver. `knockkit.scores` makes statistics of it."""
