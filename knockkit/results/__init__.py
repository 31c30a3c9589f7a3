"""A `Selection`, and how it looks in a terminal, in Jupyter, in a plot and in a file."""
