"""What a cell means, for files and frames alike."""
