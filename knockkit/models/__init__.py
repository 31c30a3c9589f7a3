"""Laws of X, with their estimation and their checks of fit. None of them sees y."""
