"""The calls that users make: `select` and its kin, and the scikit-learn selector."""
