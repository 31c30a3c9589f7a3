"""The subcommands of `knockkit`. Each module has `describe`, for its arguments, and `run`.

Help must come at once, so whatever needs numpy is imported inside the function that uses it.
"""
