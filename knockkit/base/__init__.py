"""What every layer shares: arrays, checks of arguments, seeds and safe writing."""
