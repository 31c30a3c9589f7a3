"""The p-value of one hypothesis, from the law of its columns given the others."""
