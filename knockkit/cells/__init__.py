"""What a cell means, for files and frames alike: a number, a date, a label or a missing value.

`reader` turns spelt cells into typed columns. `columns` says what an analysis finds in each.
"""
