"""The parts of the default method, which docs/default.md describes.

One rule holds throughout: all that enters the test of a variable is chosen from y and the other
columns. Read `default_tests.py` first, and then `null_model.py`, `adjustment.py` and `pvalue.py`.
"""
