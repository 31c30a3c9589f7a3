"""Methods that the papers compare knockoffs with."""
